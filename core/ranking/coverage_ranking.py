"""What `order` does on a coverage function, whose optima may be too hard to solve in time.

Each optimum is known to lie in an interval. These are narrowed while there is time, and then the algorithms
run against the best sets found.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest
from typing import TypeVar

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.algorithms.runs import worst_ratio
from clevergreedy.core.algorithms.tuned import Improver
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS
from clevergreedy.core.optima.subsets import is_quick_to_tabulate
from clevergreedy.core.running.deadlines import NEVER, Deadline, needed

from .coverage_runs import CoverageRuns
from .errands import Bounding, Goal, SetSearch, Tuning, ratio_goals
from .request import notify_of_stand_in
from .result import AlgorithmRun, Ranking
from .schedule import Supply, work_through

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
    deadline: Deadline,
    *,
    only_needed: bool,
    with_rivals: bool,
    progress: Progress | None,
) -> list[Ranking]:
    deadline = deadline.shifted(-_SECONDS_A_SET * len(coverage.sets))
    with closing(CoverageRuns(coverage, last, deadline)) as runs:
        ranker = _Ranker(runs, algorithms, deadline, only_needed)
        ranker.narrow(progress or (lambda *_: None))
        return ranker.rankings(with_rivals)


class _Ranker:
    """The algorithms run until `_finish`. Solving ends at `_solved_by`, which leaves them time for that."""

    def __init__(
        self, runs: CoverageRuns, chosen: Sequence[Algorithm], deadline: Deadline, only_needed: bool
    ) -> None:
        self._runs, self._optima, self._chosen = runs, runs.optima, chosen
        self._timed, self._solved_by, self._finish = deadline.is_set, deadline, deadline.overtime()
        self._only_needed, self._next_refresh = only_needed, Deadline.after(0)
        few = runs.incidence.sets <= MAX_BRUTE_FORCE_ELEMENTS
        fixed = (each for each in ALGORITHMS if not isinstance(each, Improver))
        self._built_in = sorted((a for a in fixed if few or not a.exhaustive), key=lambda a: a.exhaustive)
        self._tunings = {
            each: Tuning(each, self._optima, self._starts, self._timed)
            for each in chosen
            if isinstance(each, Improver)
        }
        # A user's code comes last, so that it cannot take the others' time.
        needed = dict.fromkeys(
            chain((a for a in chosen if a not in self._tunings), self._built_in if self._tunings else [])
        )
        self._needed = sorted(needed, key=lambda each: (each.own, each.exhaustive))

    def narrow(self, progress: Progress) -> None:
        runs, optima, deadline = self._runs, self._optima, self._solved_by
        exhaustive = any(each.exhaustive for each in self._needed)
        quick = is_quick_to_tabulate(runs.incidence) and (exhaustive or not deadline.passed)
        if optima.open() and (quick or (exhaustive and not self._timed)):
            optima.try_all_subsets()
        if not optima.open() and not self._tunings:
            return
        # These first runs are an answer to fall back on, and show how much time the last ones need.
        for each in self._needed if self._timed else (each for each in self._needed if not each.own):
            self._update(each, self._finish)
        again = (each for each in runs.seconds if not each.exhaustive)
        cost = sum((runs.seconds[each] + runs.greedy_seconds) * (2 if each.own else 1) for each in again)
        self._solved_by = deadline.shifted(-1.5 * cost - runs.greedy_seconds)

        if self._timed and optima.last <= _RIVAL_SIZES and self._solved_by.left > 1:
            for each in self._built_in:
                runs.warm_up(each)

        bounding = Bounding(optima, deadline.left)
        searches = [Supply("the local search", SetSearch(optima, self._timed).next_errand, 2)]
        for_ratio = Supply("HiGHS", partial(bounding.next_errand, self._for_ratios, True), 3)
        for_order = Supply("HiGHS", partial(bounding.next_errand, self._for_orders, False), 1)
        for_rest = Supply("HiGHS", partial(bounding.next_errand, self._for_all, False), 1)
        solves = [for_order, for_ratio] if self._only_needed else [for_rest, for_ratio, for_order]
        # Nothing improves on an order that has tried all others.
        tunings = [] if any(each.exhaustive for each in runs.latest) else self._tunings.values()
        work_through(
            searches if SetSearch.pays(runs.incidence) else [],
            solves,
            [Supply("tuning", tuning.next_errand, 5) for tuning in tunings],
            self._solved_by,
            lambda k: progress(optima.last - len(optima.open()), optima.last, k),
        )

    def _update(self, algorithm: Algorithm, deadline: Deadline) -> None:
        """An algorithm that nobody chose may be past its limits."""
        if algorithm.own:
            with needed(f"before {algorithm.name} had an order"):
                return self._runs.update(algorithm, deadline)
        with suppress(TimeoutError) if algorithm in self._chosen else suppress(TimeoutError, InputError):
            if not deadline.passed:
                self._runs.update(algorithm, deadline)
        return None

    def _refresh(self) -> None:
        """Keep the built-in runs up to date. Under a deadline that gets a tenth of the time."""
        started = time.monotonic()
        if self._timed and not self._only_needed and not self._next_refresh.passed:
            return
        version = None
        while version != self._optima.version:
            version = self._optima.version
            for each in self._needed:
                if not each.own and each in self._runs.latest:
                    self._update(each, self._solved_by)
        self._next_refresh = Deadline.after(9 * (time.monotonic() - started))

    def _starts(self) -> list[Sequence[int]]:
        self._refresh()
        return [self._runs.latest[each].run.order for each in self._built_in if each in self._runs.latest]

    def _for_all(self) -> list[Goal]:
        return [(k, self._optima.lower[k]) for k in self._optima.open()]

    def _for_orders(self) -> list[Goal]:
        lower = self._optima.lower
        if self._optima.last > _RIVAL_SIZES and not self._only_needed:
            return []
        try:
            sizes = [self._runs.open_sizes(each, self._solved_by) for each in self._chosen]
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
        runs, finish = self._runs, self._finish
        self._run_built_in()
        self._run_own()
        # Comparing is a courtesy, and gets half of the time that is left.
        courtesy = finish.part(1 / 2)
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
        finish, version = self._finish, None
        while version != self._optima.version and not finish.passed:
            version = self._optima.version
            for each in self._needed:
                if not each.own:
                    self._update(each, finish)

    def _run_own(self) -> None:
        runs, finish = self._runs, self._finish
        for each in (each for each in self._needed if each.own):
            try:
                runs.update(each, finish, replay=True)
            except TimeoutError:
                if each not in runs.latest:
                    with needed(f"before {each.name} had an order"):
                        raise
                notify(
                    f"there was no time to run {each.name} again, so this is its first order, not replayed"
                )

    def _outcome(self, algorithm: Algorithm) -> AlgorithmRun:
        runs = self._runs
        if algorithm in self._tunings:
            if missing := [each.name for each in self._built_in if each not in runs.latest]:
                notify(f"{algorithm.name} had to start without the order of {' and '.join(missing)}")
            self._next_refresh = NEVER
            return AlgorithmRun(
                algorithm, runs.as_run(self._tunings[algorithm].best()), not self._optima.open()
            )
        if algorithm not in runs.latest:
            notify_of_stand_in(algorithm, GREEDY)
            return replace(runs.latest[GREEDY], settled=False)
        settled = runs.is_settled(algorithm, max(self._finish, Deadline.after(0.1)))
        return replace(runs.latest[algorithm], settled=settled)


def _in_turn(lists: Iterable[Sequence[T]]) -> list[T]:
    """The first of each list, then the second of each, and so on."""
    return [entry for entries in zip_longest(*lists) for entry in entries if entry is not None]
