"""Coverage as arrays of numbered sets and items with whole weights. Exact, and linear in the pairs."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from clevergreedy.core.exact import Exact
from clevergreedy.core.running.deadlines import NEVER, Deadline

Integers = NDArray[np.int64]
Numbers = Sequence[int] | Integers

# Machine integers hold a total weight up to here. Beyond it the arrays hold Python's own.
MACHINE_TOTAL = 2**62

# From here on, SciPy's transposition in linear time is worth its import.
_MANY_PAIRS = 500_000

# Up to so many items, a loop is quicker than gathering their sets into one array.
_FEW_ITEMS = 8


@dataclass(frozen=True, eq=False)
class Incidence:
    """Set `j` has the items `items[starts[j] : starts[j + 1]]`. A weight of 1 stands for `unit`."""

    starts: Integers
    items: Integers
    weights: NDArray[Any]
    unit: Fraction = Fraction(1)

    @property
    def sets(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def total(self) -> int:
        return int(self.weights.sum())

    @cached_property
    def owners(self) -> tuple[Integers, Integers]:
        """Like `starts` and `items`, for the sets that cover each item."""
        if len(self.items) > _MANY_PAIRS:
            parts = np.ones(len(self.items), bool), self.items, self.starts
            columns = scipy.sparse.csr_array(parts, (self.sets, len(self.weights))).tocsc()
            return columns.indptr.astype(np.int64, copy=False), columns.indices.astype(np.int64, copy=False)
        pairs = np.sort(self.items * self.sets + np.repeat(np.arange(self.sets), np.diff(self.starts)))
        return starts_of(np.bincount(self.items, minlength=len(self.weights))), pairs % self.sets

    @cached_property
    def coarse_weights(self) -> Integers:
        """For a search: the weights, rounded if their total is past what a float holds."""
        return np.array(np.maximum(self.weights >> max(self.total.bit_length() - 50, 0), 1), np.int64)

    def sums(self, amounts: NDArray[Any]) -> NDArray[Any]:
        """For each set, the sum of its items' `amounts`."""
        sums, filled = np.zeros(self.sets, amounts.dtype), np.flatnonzero(np.diff(self.starts))
        sums[filled] = np.add.reduceat(amounts[self.items], self.starts[filled])
        return sums

    def items_of(self, sets: Numbers) -> tuple[Integers, Integers]:
        """The items of these sets, one set after the other, and how many each has."""
        return _gathered(self.starts, self.items, np.asarray(sets, np.int64))

    def value(self, sets: Numbers) -> int:
        return int(self.weights[np.unique(self.items_of(sets)[0])].sum())

    def prefix_values(self, order: Numbers) -> list[int]:
        items, lengths = self.items_of(order)
        first = np.full(len(self.weights), len(order))
        np.minimum.at(first, items, np.repeat(np.arange(len(order)), lengths))
        gains = np.zeros(len(order) + 1, self.weights.dtype)
        np.add.at(gains, first, self.weights)
        return list(np.cumsum(gains[:-1]).tolist())

    def without_repeats(self) -> "Incidence":
        """All other methods assume that no set lists an item twice."""
        starts, owners = self.owners
        repeats = np.flatnonzero(owners[1:] == owners[:-1]) + 1
        if not len(faulty := np.unique(owners[repeats[starts[np.searchsorted(starts, repeats)] != repeats]])):
            return self
        places, lengths = _gathered(self.starts, np.arange(len(self.items)), faulty)
        pairs = np.repeat(faulty, lengths) * len(self.weights) + self.items[places]
        extra = np.sort(np.delete(places, np.unique(pairs, return_index=True)[1]))
        starts = self.starts - np.searchsorted(extra, self.starts)
        return Incidence(starts, np.delete(self.items, extra), self.weights, self.unit)

    def merged(self) -> "Incidence":
        """The same function, where the items that lie in the same sets have become one."""
        starts, owners = self.owners
        seen: dict[bytes, int] = {}
        spans = enumerate(pairwise(starts.tolist()))
        twins = np.array([seen.setdefault(owners[a:b].tobytes(), item) for item, (a, b) in spans], np.int64)
        weights = np.zeros_like(self.weights)
        np.add.at(weights, twins, self.weights)
        return trimmed(self.starts, self.items, weights.tolist(), self.unit)

    def in_weights(self, values: Iterable[int]) -> tuple[Exact, ...]:
        """Values in the weights of the coverage function that this came from."""
        if self.unit == 1:
            return tuple(values)
        values, (top, bottom) = list(values), self.unit.as_integer_ratio()
        exact = {v: Fraction(v * top, bottom) if v % bottom else v // bottom * top for v in set(values)}
        return tuple(map(exact.__getitem__, values))


def trimmed(starts: Integers, items: Integers, whole: list[int], unit: Fraction) -> Incidence:
    """Without the items that weigh nothing, and in the largest unit that divides all weights."""
    divisor = math.gcd(*whole) or 1
    whole = whole if divisor == 1 else [weight // divisor for weight in whole]
    weights = np.array(whole, np.int64 if sum(whole) < MACHINE_TOTAL else object)
    if not (kept := weights > 0).all():
        starts, items = starts_of(kept[items])[starts], (np.cumsum(kept) - 1)[items[kept[items]]]
    return Incidence(starts, items, weights[kept], unit * divisor)


def starts_of(lengths: NDArray[Any]) -> Integers:
    return np.concatenate(([0], np.cumsum(lengths, dtype=np.int64)))


def _gathered(starts: Integers, entries: Integers, rows: Integers) -> tuple[Integers, Integers]:
    ends = starts[1:][rows]
    lengths = ends - starts[rows]
    shifts = (ends - lengths.cumsum()).repeat(lengths)
    return entries[shifts + np.arange(len(shifts))], lengths


class GreedyOrder:
    """A growing order of sets, which keeps every set's gain up to date. Ties go to the first set."""

    def __init__(self, incidence: Incidence, first: Sequence[int] = ()) -> None:
        self._incidence, self.order = incidence, list(first)
        self._held = np.zeros(incidence.sets, bool)
        self._uncovered = np.ones(len(incidence.weights), bool)
        self._held[self.order], self._uncovered[incidence.items_of(first)[0]] = True, False
        self.gains = incidence.sums(np.where(self._uncovered, incidence.weights, 0))

    def extend(
        self, among: Numbers | None = None, steps: float = math.inf, deadline: Deadline = NEVER
    ) -> None:
        """Add greedily `steps` of the sets `among`, or all that it lacks. It stops short at the deadline."""
        lacking = np.flatnonzero(~self._held) if among is None else np.unique(np.asarray(among, np.int64))
        lacking = lacking[~self._held[lacking]]
        if not len(lacking):
            return
        # Gains only shrink, so a block's old maximum bounds its present one, and few blocks need a look.
        width, end = max(math.isqrt(len(lacking)), 64), len(self.order) + min(steps, len(lacking))
        blocks = [lacking[start : start + width] for start in range(0, len(lacking), width)]
        tops = np.maximum.reduceat(self.gains[lacking], np.arange(0, len(lacking), width))
        while len(self.order) < end and tops[block := tops.argmax()]:
            gains = self.gains[blocks[block]]
            if gains[place := gains.argmax()] < tops[block]:
                tops[block] = gains[place]
            elif not deadline.passed:
                self._add(int(blocks[block][place]))
            else:
                return
        useless = lacking[~self._held[lacking]][: int(end) - len(self.order)]
        self._held[useless] = True
        self.order += useless.tolist()

    def completed(self) -> list[int]:
        """The order, and then all other sets by their present gain."""
        lacking = np.flatnonzero(~self._held)
        return [*self.order, *lacking[np.argsort(-self.gains[lacking], kind="stable")].tolist()]

    def _add(self, j: int) -> None:
        incidence, (starts, owners) = self._incidence, self._incidence.owners
        items = incidence.items[incidence.starts[j] : incidence.starts[j + 1]]
        fresh = items[self._uncovered[items]]
        self._uncovered[fresh], self._held[j] = False, True
        self.order.append(j)
        if len(fresh) > _FEW_ITEMS:
            losers, lengths = _gathered(starts, owners, fresh)
            np.subtract.at(self.gains, losers, incidence.weights[fresh].repeat(lengths))
            return
        for item in fresh.tolist():
            self.gains[owners[starts[item] : starts[item + 1]]] -= incidence.weights[item]
