"""The few values that decide an order's ratio: its prefixes up to the worst one, each beside a best set."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from clevergreedy.core.algorithms.execution import Blocks, follow_blocks
from clevergreedy.core.algorithms.plans import value_at
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance, to_table

from .elements import counts_after

_MOST_PREFIXES = 8


@dataclass(frozen=True)
class Prefix:
    """The order's first `k` elements are `held`, and `best` is an optimum. Both are counts by group."""

    k: int
    held: tuple[int, ...]
    value: Exact
    best: tuple[int, ...]
    optimum: Exact

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.optimum, self.value) if self.value else Fraction(1)


def key_prefixes(instance: Instance, order: Blocks) -> list[Prefix]:
    """The last one is the worst. Of many, only those are kept at which the order turns to another group."""
    function = instance if isinstance(instance, Box) else to_table(instance)
    run = follow_blocks(function, order)
    if run.worst_k <= _MOST_PREFIXES:
        ks = list(range(1, run.worst_k + 1))
    else:
        turns = [k for k in accumulate(count for _, count in order) if k < run.worst_k]
        ks = [*turns[1 - _MOST_PREFIXES :], run.worst_k]
    prefixes = []
    for k in ks:
        optimum: Exact
        if isinstance(function, Box):
            best, optimum = function.optimum_counts(k), function.optimum(k)
        else:
            point = function.best_points[k]
            best, optimum = function.lattice.counts(point), function.values[point]
        prefixes.append(Prefix(k, counts_after(order, k, len(best)), value_at(run.corners, k), best, optimum))
    return prefixes
