"""Running algorithms on a large coverage function, against the best sets that have been found so far.

For speed, sets go by their numbers here, and values are scaled to whole numbers.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

from clevergreedy.core.algorithms.asking import ask
from clevergreedy.core.algorithms.base import Algorithm, Answer, Task
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.plans import Plan
from clevergreedy.core.algorithms.runs import Run
from clevergreedy.core.algorithms.tasks import coverage_task
from clevergreedy.core.errors import notify
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.table import Table
from clevergreedy.core.optima.coverage_intervals import CoverageOptima
from clevergreedy.core.optima.incidence import GreedyOrder, Incidence
from clevergreedy.core.optima.numbering import incidence_of
from clevergreedy.core.optima.subsets import subset_values
from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.core.running.pool import Pool, in_time

from .request import before_any_order, call_seconds
from .result import AlgorithmRun, Yardstick

T = TypeVar("T")

# Merging equal items helps HiGHS, and takes a step of Python for each.
_MERGED_ITEMS = 100_000

_LONG_CURVE = 100


class CoverageRuns:
    """`latest` has each algorithm's last outcome, and `seconds` how long that took."""

    def __init__(self, coverage: Coverage, last: int, deadline: Deadline) -> None:
        self._coverage, self._names, self._deadline = coverage, coverage.ground, deadline
        incidence = before_any_order(partial(incidence_of, coverage), deadline)
        self.incidence = incidence.merged() if len(incidence.weights) <= _MERGED_ITEMS else incidence
        started, cover = time.monotonic(), GreedyOrder(self.incidence)
        cover.extend(steps=1)
        cover.extend(deadline=deadline.overtime().part(2 / 3))  # What follows takes half as long again.
        self.is_cut = len(cover.order) < self.incidence.sets
        if self.is_cut:
            notify(
                f"the time ran out after plain greedy's first {len(cover.order):,} picks. "
                "No more are compared, and the other sets follow by their gain at that point"
            )
        self.last = min(last, len(cover.order))
        self.plain = self.as_run(cover.completed())
        self.optima = CoverageOptima(self.incidence, self.plain.order[: self.last])
        self.greedy_seconds = time.monotonic() - started
        self.latest = {GREEDY: AlgorithmRun(GREEDY, self.plain, not self.is_cut)}
        self.seconds: dict[Algorithm, float] = {}
        self._versions: dict[Algorithm, int] = {}
        self._pools: defaultdict[Algorithm, Pool] = defaultdict(Pool)

    def close(self) -> None:
        for pool in self._pools.values():
            pool.close()

    def as_run(self, order: Sequence[int]) -> Run:
        return Run(tuple(order), tuple(self.incidence.prefix_values(order[: self.last])))

    def is_current(self, algorithm: Algorithm) -> bool:
        if algorithm is GREEDY or algorithm.exhaustive:
            return algorithm in self.latest
        return self._versions.get(algorithm) == self.optima.version

    def update(self, algorithm: Algorithm, deadline: Deadline, *, replay: bool = False) -> None:
        """Run it against the best sets so far, and offer its prefixes too. It may raise `TimeoutError`."""
        if self.is_current(algorithm) and not (replay and algorithm.own):
            return
        started, version = time.monotonic(), self.optima.version
        answer = self._answer(algorithm, deadline, replay)
        run = self._follow(answer.plan, deadline) if answer.places is None else self.as_run(answer.places)
        self.latest[algorithm] = AlgorithmRun.of(algorithm, run, self.optima.curve(self.last))
        self._versions[algorithm], self.seconds[algorithm] = version, time.monotonic() - started
        self.optima.offer(run.order)

    def _answer(self, algorithm: Algorithm, deadline: Deadline, replay: bool) -> Answer:
        if algorithm.exhaustive:
            return in_time(partial(_from_table, algorithm, self.incidence, self.last), deadline)
        if algorithm.rule is not None and not algorithm.own:
            # The built-in rules ignore the scale, and look no further than this once the curve is level.
            curve = self.optima.curve(min(self.last, 2 * self.optima.last + 1))
            return Answer(self._in_time(algorithm, partial(algorithm.rule, curve), deadline))
        task = coverage_task(self._coverage, self.optima, self.last)
        task = replace(task, call_seconds=call_seconds(self._deadline))
        return ask(algorithm, task, deadline, replay=replay)[0][1]

    def _in_time(self, algorithm: Algorithm, work: Callable[[], T], deadline: Deadline) -> T:
        """Under a deadline each algorithm keeps a worker, so that it loads Numba only once."""
        return self._pools[algorithm].call(work, deadline) if deadline.is_set else work()

    def warm_up(self, algorithm: Algorithm) -> None:
        """On a long curve a built-in rule may load Numba. That can happen while the optima are solved."""
        if algorithm.rule is not None and self.optima.last > _LONG_CURVE:
            curve = [k * (4 * _LONG_CURVE - k) for k in range(2 * _LONG_CURVE)]
            self._pools[algorithm].submit(algorithm.rule, curve)

    def open_sizes(self, algorithm: Algorithm, deadline: Deadline) -> list[int]:
        """The open optima that could change the algorithm's choices. It may raise `TimeoutError`."""
        work = partial(algorithm.open_sizes, self.optima.lower, self.optima.upper)
        return self._in_time(algorithm, work, deadline if self.optima.last > _LONG_CURVE else NEVER)

    def is_settled(self, algorithm: Algorithm, deadline: Deadline) -> bool:
        """No open optimum could change the algorithm's choices in its latest run."""
        if algorithm is GREEDY or algorithm.exhaustive:
            return self.latest[algorithm].settled
        with suppress(TimeoutError):
            return not self.is_cut and self.is_current(algorithm) and not self.open_sizes(algorithm, deadline)
        return False

    def yardstick(self) -> Yardstick:
        return Yardstick(
            self.optima.lower[1:],
            self.optima.upper[1:],
            self.last,
            self.plain,
            lambda order: tuple(map(self._names.__getitem__, order)),
            self.incidence.in_weights,
        )

    def _follow(self, plan: Plan, deadline: Deadline) -> Run:
        """The run of `follow_plan`. Phases that only build greedy's own prefixes need no work."""
        targets = [(self.optima.best_set(size), steps) for size, steps in plan]
        ends = [0]
        if all(tuple(target) == self.plain.order[: len(target)] for target, _ in targets):
            run = self.plain
            for target, steps in targets:
                ends.append(max(ends[-1], min(ends[-1] + steps, len(target))))
        else:
            cover = GreedyOrder(self.incidence)
            for target, steps in targets:
                cover.extend(target, steps, deadline)
                ends.append(len(cover.order))
            cover.extend(deadline=deadline)
            if deadline.passed:
                raise TimeoutError
            run = self.as_run(cover.order)
        return replace(run, phases=tuple(size for size, _ in plan), phase_ends=tuple(ends[1:]), plan=plan)


def _from_table(algorithm: Algorithm, incidence: Incidence, last: int) -> Answer:
    table = Table([1] * incidence.sets, subset_values(incidence).tolist())
    return ask(algorithm, Task(table, table.ground, lambda k: frozenset(table.optimum_set(k)), last))[0][1]
