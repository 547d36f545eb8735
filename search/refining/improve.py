"""Going beyond boxes: a local search over blocking sets, with a linear program for the best table of each.

Floats steer it, and the table that it returns is exact.
"""

from collections.abc import Callable

import numpy as np

from clevergreedy.core.algorithms.best import best_ordering
from clevergreedy.core.bounds.claims import Certificate
from clevergreedy.core.exact import to_integer
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, instance_of, to_table
from clevergreedy.core.functions.table import Table

from .table_program import Floats, TableProgram, exact_table

DEFAULT_TRIES = 1000

# After this many tries without a gain, the search starts again from the given instance.
_PATIENCE = 150


def improve_table(
    instance: Instance | Certificate,
    *,
    tries: int = DEFAULT_TRIES,
    seed: int = 0,
    progress: Callable[[int], None] | None = None,
) -> Table:
    """An exactly monotone submodular table of the same sizes, whose best ordering is at least as bad.

    Each of the `tries` shakes the table, takes the blocking set of its weakest points, and solves for it.
    """
    tries = to_integer(tries, "tries", 1)
    random = np.random.default_rng(to_integer(seed, "the seed", 0))
    if isinstance(instance := instance_of(instance), Coverage):
        instance = to_table(instance)
    program = TableProgram(instance.sizes)  # It refuses a large lattice before anything is tabulated.
    table = to_table(instance)
    table.require_submodular()
    start = unit_values(table)
    best = current = first = start, program.share(start)
    gained = 0
    for attempt in range(tries):
        if attempt - gained > _PATIENCE:
            current, gained = first, attempt
        noise = 10 ** random.uniform(-3.5, -1.2) if attempt else 1e-9
        if found := program.beat(program.obstacle(current[0], noise, random), *current):
            current, gained = found, attempt
            best = min(best, current, key=lambda pair: pair[1])
        if progress is not None:
            progress(attempt + 1)
    return max(table, exact_table(table.sizes, best[0]), key=lambda option: best_ordering(option).ratio)


def unit_values(table: Table) -> Floats:
    """The table in floats, from 0 on the empty set to 1 on the full one."""
    gains = table.scaled - table.scaled[0]
    values: Floats = (gains / (gains[-1] or 1)).astype(float)
    return values
