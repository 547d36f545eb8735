"""Running algorithms on a coverage function, against optima that are still being narrowed.

Sets go by their numbers here, and values are whole.
"""

import math
import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.own.adapter import replayed
from clevergreedy.core.algorithms.plans import Plan, guaranteed_corners
from clevergreedy.core.algorithms.runs import Run
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.table import Table
from clevergreedy.core.optima.coverage_intervals import CoverageOptima
from clevergreedy.core.optima.incidence import Cover, Incidence
from clevergreedy.core.optima.numbering import incidence_of
from clevergreedy.core.optima.subsets import subset_values
from clevergreedy.core.optima.workers import Worker, WorkerError
from clevergreedy.core.running.deadlines import finish_by

from .request import Clock
from .result import Outcome, Yardstick

# Merging equal items helps HiGHS, and takes a step of Python for each.
_MERGED_ITEMS = 100_000

_LONG_CURVE = 100


class CoverageRuns:
    """`latest` has each algorithm's last outcome, and `seconds` how long that took."""

    def __init__(self, coverage: Coverage, last: int, clock: Clock) -> None:
        self._coverage, self._names = coverage, coverage.ground
        incidence = clock.require(partial(incidence_of, coverage))
        self.incidence = incidence.merged() if len(incidence.weights) <= _MERGED_ITEMS else incidence
        started, cover = time.monotonic(), Cover(self.incidence)
        cover.extend(steps=1)
        # What follows takes about half as long again.
        cover.extend(deadline=started + max((clock.finish - started) * 2 / 3, 0.2))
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
        self.latest = {GREEDY: Outcome(GREEDY, self.plain, not self.is_cut)}
        self.seconds: dict[Algorithm, float] = {}
        self._versions: dict[Algorithm, int] = {}

    def as_run(self, order: Sequence[int]) -> Run:
        return Run(tuple(order), tuple(self.incidence.prefix_values(order[: self.last])))

    def is_current(self, algorithm: Algorithm) -> bool:
        if algorithm is GREEDY or algorithm.exhaustive:
            return algorithm in self.latest
        return self._versions.get(algorithm) == self.optima.version

    def update(self, algorithm: Algorithm, deadline: float, *, replay: bool = False) -> None:
        """Run it against the best sets so far, and offer its prefixes too. It may raise `TimeoutError`."""
        if self.is_current(algorithm) and not (replay and algorithm.source):
            return
        if deadline < math.inf and (warming := self.warm_up(algorithm)):
            warming.join(max(deadline - time.monotonic(), 0))
            if warming.is_alive():
                raise TimeoutError
        started, version = time.monotonic(), self.optima.version
        if algorithm.exhaustive:
            run = self.as_run(_exhaustively(algorithm, self.incidence, self.last, deadline))
        else:
            once = partial(self._run, algorithm, deadline)
            run = finish_by(deadline, partial(replayed, algorithm, once) if replay else once)
        lower, shown = self._curve(self.last), algorithm.reports_guarantee
        guaranteed = guaranteed_corners(run.plan, lower.__getitem__) if shown else None
        self.latest[algorithm] = Outcome(algorithm, run, True, guaranteed)
        self._versions[algorithm], self.seconds[algorithm] = version, time.monotonic() - started
        self.optima.offer(run.order)

    def warm_up(self, algorithm: Algorithm) -> threading.Thread | None:
        """On a long curve a built-in rule may load Numba, which a deadline must not cut off half way."""
        needed = algorithm.rule is not None and algorithm.source is None and self.optima.last > _LONG_CURVE
        return _warming(algorithm.rule) if needed else None

    def is_settled(self, algorithm: Algorithm) -> bool:
        """No open optimum could change the algorithm's choices in its latest run."""
        if algorithm is GREEDY or algorithm.exhaustive:
            return self.latest[algorithm].settled
        if self.is_cut or algorithm.open_sizes(self.optima.lower, self.optima.upper):
            return False
        return self.is_current(algorithm)

    def yardstick(self) -> Yardstick:
        return Yardstick(
            self.optima.lower[1:],
            self.optima.upper[1:],
            self.last,
            self.plain,
            lambda order: tuple(map(self._names.__getitem__, order)),
            self.incidence.in_weights,
        )

    def _curve(self, last: int) -> list[int]:
        return self.optima.lower + self.optima.lower[-1:] * (last - self.optima.last)

    def _run(self, algorithm: Algorithm, deadline: float) -> Run:
        if algorithm.rule is not None and algorithm.source is None:
            # The built-in rules ignore the scale, and look no further than this once the curve is level.
            return self._follow(algorithm.rule(self._curve(min(self.last, 2 * self.optima.last + 1))))
        curve: Sequence[Exact] = self.incidence.in_weights(self._curve(self.last))
        if algorithm.rule is not None:
            return self._follow(algorithm.rule(curve))

        def optimum(k: int) -> frozenset[Any]:
            return frozenset(map(self._names.__getitem__, self.optima.best_set(k)))

        run = algorithm.run(Task(self._coverage, self._names, optimum, self.last, curve, deadline))
        number = {name: j for j, name in enumerate(self._names)}
        return self.as_run([number[name] for name in run.order])

    def _follow(self, plan: Plan) -> Run:
        """The run of `follow_plan`. Phases that only build greedy's own prefixes need no work."""
        targets = [(self.optima.best_set(size), steps) for size, steps in plan]
        ends = [0]
        if all(tuple(target) == self.plain.order[: len(target)] for target, _ in targets):
            run = self.plain
            for target, steps in targets:
                ends.append(max(ends[-1], min(ends[-1] + steps, len(target))))
        else:
            cover = Cover(self.incidence)
            for target, steps in targets:
                cover.extend(target, steps)
                ends.append(len(cover.order))
            cover.extend()
            run = self.as_run(cover.order)
        return replace(run, phases=tuple(size for size, _ in plan), phase_ends=tuple(ends[1:]), plan=plan)


@cache
def _warming(rule: Any) -> threading.Thread:
    curve = [k * (4 * _LONG_CURVE - k) for k in range(2 * _LONG_CURVE)]
    thread = threading.Thread(target=rule, args=(curve,), daemon=True)
    thread.start()
    return thread


def _exhaustively(algorithm: Algorithm, incidence: Incidence, last: int, deadline: float) -> list[int]:
    work = partial(_order_from_table, algorithm, incidence, last)
    if deadline == math.inf or incidence.total.bit_length() << incidence.sets <= 2**22:
        return finish_by(deadline, work)
    # One operation on a large table of long numbers can outlast a deadline, and no thread can end it.
    worker = Worker()
    try:
        return worker.submit(work).result(max(deadline - time.monotonic(), 0))
    except WorkerError as error:
        raise InputError(f"the {algorithm.title} could not be computed: {error}") from None
    finally:
        worker.release()


def _order_from_table(algorithm: Algorithm, incidence: Incidence, last: int) -> list[int]:
    table = Table([1] * incidence.sets, subset_values(incidence).tolist())
    task = Task(table, table.ground, lambda k: frozenset(table.optimum_set(k)), last)
    return [j for j, _ in algorithm.run(task).order]
