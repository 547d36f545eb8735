"""Choosing the next piece of work while `order` solves a coverage function.

Such an errand looks for better sets, for a lower upper bound on an optimum, or for a better order.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from clevergreedy.core.algorithms.runs import worst_ratio
from clevergreedy.core.algorithms.tuned import Improver
from clevergreedy.core.optima.coverage_intervals import CoverageOptima
from clevergreedy.core.optima.coverage_program import Solved, relaxed_prices, solve
from clevergreedy.core.optima.incidence import GreedyOrder, Incidence
from clevergreedy.core.optima.prices import descended_prices

from .schedule import Errand

# A size, and the value that its optimum must be shown not to exceed.
Goal = tuple[int, int]

# A good set is extended and reduced by at least this many sets.
_REACH = 30

# A relaxation also bounds the sizes within this part of its own.
_NEAR = 1 / 16

# With more pairs than this, a linear program is slow, and prices are first found by descent.
_MANY_PAIRS = 30_000


def ratio_goals(optima: CoverageOptima, values: Sequence[Any]) -> list[Goal]:
    """The sizes that could still raise the ratio of an order with these prefix values, the most first."""
    top, bottom = worst_ratio(optima.lower[1:], values)[0].as_integer_ratio()
    goals = [(k, goal) for k in optima.open() if optima.upper[k] > (goal := values[k - 1] * top // bottom)]
    return sorted(goals, key=lambda goal: values[goal[0] - 1] / optima.upper[goal[0]])


class Bounding:
    """Errands for HiGHS. Relaxations come before solves, and a solve that ran out of time gets more later."""

    def __init__(self, optima: CoverageOptima, seconds: float) -> None:
        self._optima, self._first_seconds = optima, max(seconds / 40, 0.5)
        self._descended: set[int] = set()
        self._relaxed: set[int] = set()
        self._barred: set[int] = set()
        self._failures: Counter[int] = Counter()

    def next_errand(self, wanted: Callable[[], Iterable[Goal]], patient: bool, left: float) -> Errand | None:
        """A `patient` caller needs its first goal most, however hard it is. Others prefer an easy one."""
        optima = self._optima
        goals = [(k, goal) for k, goal in wanted() if optima.upper[k] > goal and k not in self._barred]
        if not goals:
            return None
        many = len(optima.incidence.items) > _MANY_PAIRS
        if many and (k := _far_from(self._descended, goals)):
            return Errand(partial(descended_prices, optima.incidence, k), optima.apply_prices, k)
        if k := _far_from(self._relaxed, goals):
            work = partial(relaxed_prices, optima.incidence, k, left / 3)
            return Errand(work, optima.apply_prices, k, _overrun(left / 3))
        costs = [3 ** self._failures[k] * place for place, (k, _) in enumerate(goals[:100], 1)]
        k, goal = goals[0 if patient else costs.index(min(costs))]
        seconds = min(self._first_seconds * 3 ** self._failures[k], max(left - 0.3, left / 2))
        self._barred.add(k)
        work_on = partial(_solved, optima.incidence, k, list(optima.best_set(k)), goal, seconds)
        return Errand(work_on, partial(self._record, k, goal, left < math.inf), k, _overrun(seconds))

    def _record(self, k: int, goal: int, timed: bool, solved: Solved | None) -> None:
        if solved is not None:
            self._optima.offer(solved.chosen)
            self._optima.cap(k, solved.upper)
        if self._optima.upper[k] > max(goal, self._optima.lower[k]):
            self._failures[k] += 1
            if not timed or (solved and solved.finished):
                return  # Another try would end the same way.
        self._barred.remove(k)


def _overrun(seconds: float) -> float:
    return 1.5 * seconds + 3


def _far_from(done: set[int], goals: Sequence[Goal]) -> int | None:
    """The first size that is near none of those `done`. It and its neighbours now count as done."""
    for k, _ in goals:
        if k not in done:
            done.update(range(k - int(k * _NEAR), k + int(k * _NEAR) + 1))
            return k
    return None


def _solved(incidence: Incidence, k: int, known: list[int], goal: int, seconds: float) -> Solved:
    """The solver's sets come back as the start of a greedy order, which serves other sizes too."""
    solved, cover = solve(incidence, k, known, goal, seconds), GreedyOrder(incidence)
    cover.extend(solved.chosen)
    cover.extend(steps=_REACH)
    return Solved(cover.order, solved.upper, solved.finished)


class SetSearch:
    """Rounds of tabu search over the open sizes, which try harder while they find nothing, and then end."""

    _SIZES_A_ROUND = 40

    def __init__(self, optima: CoverageOptima, timed: bool) -> None:
        self._optima = optima
        self._most_rounds, self._most_idle = math.inf if timed else 6, 3 if timed else 1
        self._due: list[int] = []
        self._rounds = self._last_gain = self._doublings = 0

    @staticmethod
    def pays(incidence: Incidence) -> bool:
        """HiGHS settles a smaller function before Numba has loaded."""
        return incidence.sets > 100 or (incidence.sets > 40 and len(incidence.items) > 1000)

    def next_errand(self, left: float) -> Errand | None:
        optima = self._optima
        self._due = [k for k in self._due if optima.lower[k] < optima.upper[k]] or self._next_round()
        if not self._due:
            return None
        k, pairs = self._due.pop(0), len(optima.incidence.items)
        effort = min(3000 * pairs, 10**7 + 30 * pairs) << self._doublings
        reach = max(_REACH, optima.last // self._SIZES_A_ROUND)
        start, seed = list(optima.best_set(k)), self._rounds * optima.last + k
        return Errand(partial(_searched, optima.incidence, start, reach, effort, seed), self._record, k)

    def _next_round(self) -> list[int]:
        idle = self._rounds - self._last_gain
        if self._rounds >= self._most_rounds or idle >= self._most_idle:
            return []
        self._rounds, self._doublings = self._rounds + 1, min(self._doublings + (idle > 0), 4)
        sizes = self._optima.open()
        stride = len(sizes) // (self._SIZES_A_ROUND + 1) + 1
        return sizes[self._rounds * 7919 % stride :: stride]

    def _record(self, order: list[int] | None) -> None:
        if order is not None and self._optima.offer(order):
            self._last_gain = self._rounds


def _searched(incidence: Incidence, start: list[int], reach: int, effort: int, seed: int) -> list[int]:
    from clevergreedy.core.optima.tabu_search import improve_set  # Numba is slow to import.

    return improve_set(incidence, start, reach, effort, seed)


class Tuning:
    """Attempts of an `Improver` at the best order so far: its own, or one of the `starts`."""

    def __init__(
        self,
        algorithm: Improver,
        optima: CoverageOptima,
        starts: Callable[[], list[Sequence[int]]],
        timed: bool,
    ) -> None:
        self._algorithm, self._optima, self._starts = algorithm, optima, starts
        self._most_attempts, self._most_idle = math.inf if timed else 100, 150 if timed else 20
        self._attempts = self._failures = self._idle = 0
        self._version = optima.version
        self.found: list[Sequence[int]] = []

    def best(self) -> Sequence[int]:
        return min((*self._starts(), *self.found), key=self._ratio)

    def _ratio(self, order: Sequence[int]) -> Fraction:
        optima = self._optima
        return worst_ratio(optima.lower[1:], optima.incidence.prefix_values(order[: optima.last]))[0]

    def next_errand(self, left: float) -> Errand | None:
        optima = self._optima
        if self._version != optima.version:
            self._version, self._idle = optima.version, 0
        if self._attempts >= self._most_attempts or self._idle >= self._most_idle:
            return None
        if self._ratio(order := self.best()) == 1:
            return None
        self._attempts += 1
        arguments = optima.incidence, list(order), optima.lower[1:], self._failures, self._attempts
        return Errand(partial(self._algorithm.improve, *arguments), self._record, optima.last)

    def _record(self, order: list[int] | None) -> None:
        if order is not None:
            self._optima.offer(order)
        if order is not None and self._ratio(order) < self._ratio(self.best()):
            self.found, self._idle = [order], 0
        else:
            self._failures, self._idle = self._failures + 1, self._idle + 1
