"""The best ordering of an instance, and bounds on randomized ones. Exact, in O(q) steps a lattice point.

Floats only choose between orderings of the same exact ratio.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .algorithms import worst_ratio
from .box import Box
from .errors import InputError
from .exact import Exact, common_scale
from .table import Table, tabulate


@dataclass(frozen=True)
class Ordering:
    """`groups[k - 1]` is the group (from 0) of the `k`-th element, and `values[k - 1]` the prefix's value."""

    groups: tuple[int, ...]
    values: tuple[Exact, ...]
    ratio: Fraction
    worst_k: int


def as_table(instance: Box | Table) -> Table:
    return tabulate(instance) if isinstance(instance, Box) else instance


def best_ordering(instance: Box | Table, *, max_k: int | None = None) -> Ordering:
    """An ordering of the least ratio: a bottleneck path. No deterministic algorithm does better here.

    With `max_k`, larger prefixes do not count.
    """
    table = as_table(instance)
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


def weighted_bound(instance: Box | Table, weights: Mapping[int, Exact]) -> Fraction:
    """The lower bound that weights `p_k` prove on the ratio of every randomized ordering."""
    table = as_table(instance)
    if not any(weights.values()) or any(p < 0 or not 1 <= k <= table.elements for k, p in weights.items()):
        raise InputError(f"weights need a k from 1 to {table.elements}, and must not be negative or all 0")
    if not all(table.optima):
        return Fraction(1)
    prices, scale = common_scale(
        [Fraction(weights.get(k, 0), table.scaled[point] or 1) for k, point in enumerate(table.best_points)]
    )
    worth = table.scaled * np.array(prices, dtype=object)[table.lattice.level]
    return Fraction(sum(weights.values()) * scale, table.lattice.sweep(worth, np.add)[-1])
