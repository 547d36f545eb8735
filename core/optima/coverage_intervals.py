"""Intervals for `OPT(k)` of a coverage function, narrowed on demand.

Lower ends are values of actual sets, and all bounds from prices and between sizes are exact. Only an upper
end from the mixed-integer solver rests on floats.
"""

import heapq
import math
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from clevergreedy.core.exact import Exact, common_scale
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.set_functions import Element

from .coverage_program import CoverageProgram
from .sources import first_best_set

# Where weights have more digits than the solver resolves, it is asked this often for a rival that it could
# not tell from the best. After that, a size with few enough subsets is settled by trying them all.
_RIVALS, _FEW_SUBSETS = 6, 200_000

# A solved set is extended and reduced by at most this many sets.
_REACH = 30


class CoverageOptima:
    """`lower[k] <= OPT(k) / unit <= upper[k]` for `k` up to `last`, or until greedy has covered all."""

    def __init__(self, coverage: Coverage, greedy_order: Sequence[Element], last: int) -> None:
        self._names = coverage.ground
        self._sets, self._weights, self.unit = _merged(coverage)
        self._coverage = Coverage(dict(enumerate(self._sets)), dict(enumerate(self._weights)))
        self._program: CoverageProgram | None = None
        self.attempts: Counter[int] = Counter()
        self.hopeless: set[int] = set()
        self.solves = 0

        number, total = {name: j for j, name in enumerate(self._names)}, sum(self._weights)
        solution = self._coverage.empty_solution()
        while len(solution.order) < last and solution.value < total:
            solution.add(number[greedy_order[len(solution.order)]])
        self._greedy = solution.order
        self._better: dict[int, list[int]] = {}
        self.lower = [0, *map(int, solution.values)]
        self.upper = [0] + [total] * len(solution.values)
        self._apply_prices(self._weights)

    def best_set(self, k: int) -> frozenset[Element]:
        return frozenset(self._names[j] for j in self._better.get(k, self._greedy[:k]))

    def open(self) -> list[int]:
        return [
            k for k, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)) if lower < upper
        ]

    def narrow(self, k: int, seconds: float) -> None:
        """First solve the relaxation, which bounds every size. Later calls solve the integer program."""
        self._program = program = self._program or CoverageProgram(self._sets, self._weights)
        self.attempts[k] += 1
        if self.attempts[k] == 1:
            if prices := program.prices(k, seconds):
                self._apply_prices(prices)
            return
        deadline = time.monotonic() + seconds
        beaten: list[set[int]] = []
        while self.lower[k] < self.upper[k] and len(beaten) < _RIVALS:
            solved = program.solve(k, max(deadline - time.monotonic(), 1e-3), beaten)
            self.solves += 1
            if solved.chosen is not None and len(solved.chosen) <= k:
                self._offer(solved.chosen)
            self._cap(k, max(solved.upper, self.lower[k]))
            if not solved.finished:
                return
            beaten.append({item for j in solved.chosen or () for item in self._sets[j]})
        if self.lower[k] < self.upper[k] and math.comb(len(self._sets), k) <= _FEW_SUBSETS:
            self._offer(list(first_best_set(self._coverage, self._coverage.ground, k)))
            self._cap(k, self.lower[k])
        if self.lower[k] < self.upper[k]:
            self.hopeless.add(k)

    def _apply_prices(self, prices: Sequence[Exact]) -> None:
        """Any `k` sets are worth at most the `k` highest price sums, plus all weight that has no price."""
        whole, scale = common_scale(prices)
        sums = heapq.nlargest(
            len(self.upper) - 1, (sum(whole[item] for item in items) for items in self._sets)
        )
        unpriced = sum(self._weights) * scale - sum(whole)
        for k, priced in enumerate(accumulate(sums), 1):
            self.upper[k] = min(self.upper[k], (unpriced + priced) // scale)

    def _cap(self, k: int, upper: int) -> None:
        """`OPT` does not decrease, `OPT(k) / k` does not increase, and `OPT(j + k) <= OPT(j) + OPT(k)`."""
        for j in range(1, len(self.upper)):
            bound = upper if j <= k else min(upper * j // k, upper + self.upper[j - k])
            self.upper[j] = max(self.lower[j], min(self.upper[j], bound))

    def _offer(self, chosen: list[int]) -> None:
        """Keep a good set, and for as long as that gains, its greedy extensions and reductions."""
        solution = self._coverage.empty_solution()
        for j in chosen:
            solution.add(j)
        self._keep(chosen, solution.value)
        while len(solution.order) + 1 < min(len(self.lower), len(chosen) + _REACH):
            solution.add(max(range(len(self._sets)), key=solution.gain))
            if not self._keep(solution.order, solution.value):
                break
        for _ in range(min(len(chosen) - 1, _REACH)):
            times = Counter(item for j in chosen for item in self._sets[j])
            loss = {j: sum(self._weights[item] for item in self._sets[j] if times[item] == 1) for j in chosen}
            chosen = sorted(chosen, key=loss.__getitem__)[1:]
            if not self._keep(chosen, self._coverage(chosen)):
                break

    def _keep(self, chosen: Sequence[int], value: Exact) -> bool:
        gains = [k for k in range(len(chosen), len(self.lower)) if value > self.lower[k]]
        kept = list(chosen)
        for k in gains:
            self.lower[k], self._better[k] = int(value), kept
            self.upper[k] = max(self.upper[k], self.lower[k])
        return bool(gains)


def _merged(coverage: Coverage) -> tuple[list[list[int]], list[int], Fraction]:
    """Numbered items with whole weights in some unit. Items that lie in the same sets become one."""
    merged: defaultdict[tuple[Element, ...], Exact] = defaultdict(int)
    for item, owners in coverage.owners.items():
        if coverage.weights[item]:
            merged[owners] += coverage.weights[item]
    sets: dict[Element, list[int]] = {name: [] for name in coverage.sets}
    for item, owners in enumerate(merged):
        for name in owners:
            sets[name].append(item)
    whole, scale = common_scale(list(merged.values()))
    divisor = math.gcd(*whole) or 1
    return list(sets.values()), [weight // divisor for weight in whole], Fraction(divisor, scale)
