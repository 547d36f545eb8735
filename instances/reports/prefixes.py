"""The few values that decide an order's ratio: its prefixes up to the worst one, each beside a best set.

A randomized algorithm has several orders, each after its probability, and its values are expected ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, compress

from clevergreedy.core.algorithms.execution import Blocks, follow_orders
from clevergreedy.core.algorithms.plans import value_at
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box, elements_of
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, to_table

from .elements import counts_after

_MOST_PREFIXES = 8

Orders = tuple[tuple[Fraction, Blocks], ...]


def as_orders(order: Blocks | None, orders: Orders | None) -> Orders:
    """What a claim or a run holds, in one form: a single order is certain."""
    return orders or (() if order is None else ((Fraction(1), order),))


@dataclass(frozen=True)
class Prefix:
    """The order's first `k` elements are `held`, and `best` is an optimum. Both are counts by group.

    Where chance decides which they are, `held` is None.
    """

    k: int
    held: tuple[int, ...] | None
    value: Exact
    best: tuple[int, ...]
    optimum: Exact

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.optimum, self.value) if self.value else Fraction(1)


def key_prefixes(instance: Instance, orders: Orders) -> list[Prefix]:
    """The last one is the worst. Of many, only those are kept at which the order turns to another group."""
    function = instance if isinstance(instance, Box) else to_table(instance)
    run = follow_orders(function, orders)
    if run.worst_k <= _MOST_PREFIXES:
        ks = list(range(1, run.worst_k + 1))
    else:
        turns = sorted(k for k in turning_points(orders) if k < run.worst_k)
        ks = [*turns[1 - _MOST_PREFIXES :], run.worst_k]
    prefixes = []
    for k in ks:
        optimum: Exact
        if isinstance(function, Box):
            best, optimum = function.optimum_counts(k), function.optimum(k)
        else:
            point = function.best_points[k]
            best, optimum = function.lattice.counts(point), function.values[point]
        held, *others = {counts_after(order, k, len(best)) for _, order in orders}
        prefixes.append(Prefix(k, None if others else held, value_at(run.corners, k), best, optimum))
    return prefixes


def turning_points(orders: Orders) -> set[int]:
    """Each `k` after which some order turns to another group, or ends."""
    return {k for _, order in orders for k in accumulate(count for _, count in order)}


def value_of_counts(instance: Instance, counts: Sequence[int]) -> Exact:
    if isinstance(instance, Coverage):
        return instance(compress(instance.ground, counts))
    return instance.value(counts) if isinstance(instance, Box) else instance(elements_of(counts))
