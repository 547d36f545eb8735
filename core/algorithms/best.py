"""The order of an instance that has the least ratio, found among all orders. Exact.

With q groups, it takes O(q) steps for each vector of counts taken from them.

Floats only choose between orderings of the same exact ratio.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, count

import numpy as np

from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.instances import to_table
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS

from .base import Algorithm
from .runs import worst_ratio
from .tasks import Places, Task


@dataclass(frozen=True)
class Ordering:
    """`groups[k - 1]` is the group (from 0) of the `k`-th element, and `values[k - 1]` the prefix's value."""

    groups: tuple[int, ...]
    values: tuple[Exact, ...]
    ratio: Fraction
    worst_k: int


def best_ordering(instance: object, *, max_k: int | None = None) -> Ordering:
    """An ordering of the least ratio: a bottleneck path. No deterministic algorithm does better here.

    With `max_k`, larger prefixes do not count.
    """
    table = to_table(instance)
    lattice, values = table.lattice, table.scaled
    optima = values[list(table.best_points)]
    # Two different quotients with denominators up to D differ by at least 1 / D^2, so these integer
    # keys compare exactly as the shares f / OPT do. A share 0 / 0 counts as 1.
    unit, optimum = int(optima.max()) ** 2 + 1, optima[lattice.level]
    free = (optimum == 0) | (lattice.level > (max_k or table.elements))
    keys = np.where(free, unit, values * unit // np.maximum(optimum, 1)).tolist()
    rank = {key: position for position, key in enumerate(sorted(set(keys)))}
    ranks = np.array([rank[key] for key in keys])
    allowed = ranks >= lattice.sweep(ranks, np.minimum)[-1]
    # Many paths share the bottleneck. Of those, take one whose other prefixes are good too.
    quality = (values / np.maximum(optimum, 1)).astype(float)
    path = lattice.best_path(lattice.sweep(allowed * (table.elements + 2.0) + quality, np.add))
    along = tuple(table.values[point] for point in path)
    return Ordering(lattice.groups_along(path), along, *worst_ratio(table.optima[:max_k], along))


def best_places(task: Task) -> Places:
    best = best_ordering(task.table, max_k=task.last)
    # The ground set lists the table's groups one after the other.
    unused = [count(start) for start in accumulate(task.table.sizes, initial=0)]
    return tuple(next(unused[group]) for group in best.groups)


BEST = Algorithm(
    "best",
    "best ordering",
    f"the least ratio, for up to {MAX_BRUTE_FORCE_ELEMENTS} sets",
    order=best_places,
    exhaustive=True,
)
