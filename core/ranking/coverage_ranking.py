"""Ranking a coverage function: narrow its optima while there is time, and then run the algorithms."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest
from typing import TypeVar

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.algorithms.runs import worst_ratio
from clevergreedy.core.algorithms.tuned import Improver
from clevergreedy.core.errors import AlgorithmError, InputError, notify
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS
from clevergreedy.core.optima.subsets import is_quick_to_tabulate
from clevergreedy.core.running.deadlines import finish_by

from .coverage_runs import CoverageRuns
from .jobs import Bounding, Goal, SetSearch, Tuning, ratio_goals
from .request import Clock, notify_of_stand_in
from .result import Outcome, Ranking
from .schedule import Source, work_through

T = TypeVar("T")

# Called with the number of settled optima, their total, and the size that is being worked on.
Progress = Callable[[int, int, int], None]

# On a longer curve, phase rules are not run merely to see whether they would do better.
_RIVAL_SIZES = 2000

# To put a ranking together and print it.
_SECONDS_A_SET = 5e-6


def rank_coverage(
    coverage: Coverage,
    algorithms: Sequence[Algorithm],
    last: int,
    clock: Clock,
    *,
    only_needed: bool,
    with_rivals: bool,
    progress: Progress | None,
) -> list[Ranking]:
    clock = clock.leaving(_SECONDS_A_SET * len(coverage.sets))
    ranker = _Ranker(CoverageRuns(coverage, last, clock), algorithms, clock, only_needed)
    ranker.narrow(progress or (lambda *_: None))
    return ranker.rankings(with_rivals)


class _Ranker:
    def __init__(
        self, runs: CoverageRuns, chosen: Sequence[Algorithm], clock: Clock, only_needed: bool
    ) -> None:
        self._runs, self._optima, self._chosen, self._clock = runs, runs.optima, chosen, clock
        self._only_needed, self._refreshed, self._deadline = only_needed, 0.0, clock.deadline
        few = runs.incidence.sets <= MAX_BRUTE_FORCE_ELEMENTS
        fixed = (each for each in ALGORITHMS if not isinstance(each, Improver))
        self._built_in = sorted((a for a in fixed if few or not a.exhaustive), key=lambda a: a.exhaustive)
        self._tunings = {
            each: Tuning(each, self._optima, self._starts, clock.timed)
            for each in chosen
            if isinstance(each, Improver)
        }
        # A user's code comes last, so that it cannot take the others' time.
        needed = dict.fromkeys(
            chain((a for a in chosen if a not in self._tunings), self._built_in * bool(self._tunings))
        )
        self._needed = sorted(needed, key=lambda each: (each.source is not None, each.exhaustive))

    def narrow(self, progress: Progress) -> None:
        runs, optima, clock = self._runs, self._optima, self._clock
        exhaustive = any(each.exhaustive for each in self._needed)
        quick = is_quick_to_tabulate(runs.incidence) and (exhaustive or time.monotonic() < clock.deadline)
        if optima.open() and (quick or (exhaustive and not clock.timed)):
            optima.try_all_subsets()
        if not optima.open() and not self._tunings:
            return
        # These first runs are an answer to fall back on, and show how much time the last ones need.
        for each in self._needed if clock.timed else (each for each in self._needed if not each.source):
            self._update(each, clock.finish)
        again = (each for each in runs.seconds if not each.exhaustive)
        cost = sum((runs.seconds[each] + runs.greedy_seconds) * (2 if each.source else 1) for each in again)
        self._deadline = clock.deadline - 1.5 * cost - runs.greedy_seconds

        if clock.timed and optima.last <= _RIVAL_SIZES and self._deadline > time.monotonic() + 1:
            for each in self._built_in:
                runs.warm_up(each)

        bounding = Bounding(optima, clock.deadline - time.monotonic())
        searches = [Source("the local search", SetSearch(optima, clock.timed).next_job, 2)]
        for_ratio = Source("HiGHS", partial(bounding.next_job, self._for_ratios, True), 3)
        for_order = Source("HiGHS", partial(bounding.next_job, self._for_orders, False), 1)
        for_rest = Source("HiGHS", partial(bounding.next_job, self._for_all, False), 1)
        solves = [for_order, for_ratio] if self._only_needed else [for_rest, for_ratio, for_order]
        # Nothing improves on an order that has tried all others.
        tunings = [] if any(each.exhaustive for each in runs.latest) else self._tunings.values()
        work_through(
            searches if SetSearch.pays(runs.incidence) else [],
            solves,
            [Source("tuning", tuning.next_job, 5) for tuning in tunings],
            self._deadline,
            lambda k: progress(optima.last - len(optima.open()), optima.last, k),
        )

    def _update(self, algorithm: Algorithm, deadline: float) -> None:
        """An algorithm that nobody chose may be past its limits."""
        with suppress(TimeoutError) if algorithm in self._chosen else suppress(TimeoutError, InputError):
            if time.monotonic() < deadline:
                self._runs.update(algorithm, deadline)

    def _refresh(self) -> None:
        """Keep the built-in runs up to date. Under a deadline that gets a tenth of the time."""
        started = time.monotonic()
        if self._clock.timed and not self._only_needed and started < self._refreshed:
            return
        version = None
        while version != self._optima.version:
            version = self._optima.version
            for each in self._needed:
                if not each.source and each in self._runs.latest:
                    self._update(each, self._deadline)
        self._refreshed = started + 10 * (time.monotonic() - started)

    def _starts(self) -> list[Sequence[int]]:
        self._refresh()
        return [self._runs.latest[each].run.order for each in self._built_in if each in self._runs.latest]

    def _for_all(self) -> list[Goal]:
        return [(k, self._optima.lower[k]) for k in self._optima.open()]

    def _for_orders(self) -> list[Goal]:
        lower, upper = list(self._optima.lower), list(self._optima.upper)
        if self._optima.last > _RIVAL_SIZES and not self._only_needed:
            return []
        try:
            sizes = finish_by(
                self._deadline, lambda: [each.open_sizes(lower, upper) for each in self._chosen]
            )
        except TimeoutError:
            return []
        return [(k, lower[k]) for k in _in_turn(sizes)]

    def _for_ratios(self) -> list[Goal]:
        self._refresh()
        runs = self._runs
        watched = [runs.latest[each].run for each in self._chosen if each in runs.latest]
        watched += [runs.as_run(tuning.best()) for tuning in self._tunings.values()]
        goals = _in_turn(ratio_goals(self._optima, run.values) for run in watched)
        return goals or ratio_goals(self._optima, runs.plain.values)

    def rankings(self, with_rivals: bool) -> list[Ranking]:
        runs, finish = self._runs, self._clock.finish
        self._run_built_in()
        self._run_own()
        # Comparing is a courtesy, and gets half of the time that is left.
        courtesy = (time.monotonic() + finish) / 2
        rivals = self._built_in if with_rivals else []
        if rivals and self._optima.last <= _RIVAL_SIZES and self._can_be_beaten():
            for each in rivals:
                if each not in self._needed and (is_quick_to_tabulate(runs.incidence) or not each.exhaustive):
                    self._update(each, courtesy)
        self._run_built_in()
        outcomes = [self._outcome(each) for each in self._chosen]
        yardstick = runs.yardstick()
        others = [runs.latest[each] for each in rivals if each in runs.latest]
        return [yardstick.ranking(outcome, others) for outcome in outcomes]

    def _can_be_beaten(self) -> bool:
        chosen = (self._runs.latest.get(each) for each in self._chosen)
        return any(each and worst_ratio(self._optima.lower[1:], each.run.values)[0] > 1 for each in chosen)

    def _run_built_in(self) -> None:
        """A run's prefixes may beat the best sets, and then the others run again."""
        finish, version = self._clock.finish, None
        while version != self._optima.version and time.monotonic() < finish:
            version = self._optima.version
            for each in self._needed:
                if not each.source:
                    self._update(each, finish)

    def _run_own(self) -> None:
        runs, finish = self._runs, self._clock.finish
        for each in (each for each in self._needed if each.source):
            try:
                runs.update(each, finish, replay=True)
            except (TimeoutError, AlgorithmError) as error:
                if isinstance(error, AlgorithmError) and time.monotonic() < finish - 0.3:
                    raise
                if each not in runs.latest:
                    raise AlgorithmError(
                        str(error) or f"{each.name} did not end in time"
                    ) from error.__cause__
                notify(
                    f"there was no time to run {each.name} again, so this is its first order, not replayed"
                )

    def _outcome(self, algorithm: Algorithm) -> Outcome:
        runs = self._runs
        if algorithm in self._tunings:
            if missing := [each.name for each in self._built_in if each not in runs.latest]:
                notify(f"{algorithm.name} had to start without the order of {' and '.join(missing)}")
            self._refreshed = math.inf
            return Outcome(algorithm, runs.as_run(self._tunings[algorithm].best()), not self._optima.open())
        if algorithm not in runs.latest:
            notify_of_stand_in(algorithm, GREEDY)
            return replace(runs.latest[GREEDY], settled=False)
        try:
            soon = max(self._clock.finish, time.monotonic() + 0.1)
            settled = finish_by(soon, partial(runs.is_settled, algorithm))
        except TimeoutError:
            settled = False
        return replace(runs.latest[algorithm], settled=settled)


def _in_turn(lists: Iterable[Sequence[T]]) -> list[T]:
    """The first of each list, then the second of each, and so on."""
    return [entry for entries in zip_longest(*lists) for entry in entries if entry is not None]
