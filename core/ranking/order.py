"""Ordering the user's own function, with each prefix set against its optimum."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.greedy import greedy
from clevergreedy.core.algorithms.own.adapter import replayed
from clevergreedy.core.algorithms.plans import Plan
from clevergreedy.core.algorithms.registry import ALGORITHMS, AlgorithmLike, as_algorithm
from clevergreedy.core.algorithms.runs import Run, worst_ratio
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, brief, to_exact, to_seconds
from clevergreedy.core.functions.coverage import Coverage, matrix_coverage
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS
from clevergreedy.core.functions.set_functions import FLOAT_SLACK, Element, SetFunction, ground_set
from clevergreedy.core.functions.violations import find_violation
from clevergreedy.core.optima.coverage_intervals import CoverageOptima
from clevergreedy.core.optima.sources import (
    Optima,
    brute_force_optima,
    horizon,
    optimum_sets,
    require_brute_force,
)

from .solve_schedule import open_for_ratio, settle

Interval = tuple[Exact, Exact]


@dataclass(frozen=True)
class Ranking:
    """`order` is the whole ground set. The other sequences run from `k = 1` to the horizon.

    Each interval holds the true number, and `optima` and `ratio` are their lower ends. `exact` says that all
    the intervals are single points. `phases_settled` says that no open optimum could change a phase.
    """

    algorithm: str
    order: tuple[Element, ...]
    values: tuple[Exact, ...]
    optima_intervals: tuple[Interval, ...]
    phases: tuple[int, ...]
    phase_ends: tuple[int, ...]
    phases_settled: bool
    ratio_interval: tuple[Fraction, Fraction]
    worst_k: int
    greedy_values: tuple[Exact, ...]
    greedy_ratio_interval: tuple[Fraction, Fraction]
    title: str = ""
    plan: Plan = ()

    @property
    def optima(self) -> tuple[Exact, ...]:
        return tuple(lower for lower, _ in self.optima_intervals)

    @property
    def ratio(self) -> Fraction:
        return self.ratio_interval[0]

    @property
    def greedy_ratio(self) -> Fraction:
        return self.greedy_ratio_interval[0]

    @property
    def exact(self) -> bool:
        return all(lower == upper for lower, upper in self.optima_intervals)

    @property
    def greedy_wins(self) -> bool:
        """Plain greedy's ratio is certainly the smaller one."""
        return self.greedy_ratio_interval[1] < self.ratio


def order(
    function: Any,
    ground: Iterable[Element] | None = None,
    *,
    weights: Any = None,
    optima: Optima | None = None,
    algorithm: AlgorithmLike = ALGORITHMS.default.name,
    max_k: int | None = None,
    timeout: float | None = None,
    only_needed: bool = False,
    check: bool = True,
    progress: Callable[[int, int, int], None] | None = None,
) -> Ranking:
    """Order the elements, and compare each prefix up to `max_k` with the best set of its size.

    `function` is a `Coverage`, a mapping from names to items, a matrix with a row for each set (`ground` then
    names the rows), or a callable on frozensets of `ground`. `weights` go with a mapping or a matrix.
    A callable is tested for violations unless `check` is false. Its optima come from `optima`, or else from
    brute force. Those of coverage come from HiGHS within `timeout` seconds: all of them, or with
    `only_needed` just enough to settle the order and the ratios. `progress(settled, total, k)` follows that.
    """
    deadline = time.monotonic() + (math.inf if timeout is None else to_seconds(timeout))
    chosen = as_algorithm(algorithm)
    function, elements = _set_function(function, ground, weights)
    last = horizon(elements, max_k)
    if chosen.exhaustive and len(elements) > MAX_BRUTE_FORCE_ELEMENTS:
        others = " or ".join(each.name for each in ALGORITHMS if not each.exhaustive)
        raise InputError(
            f"the {chosen.title} is limited to {MAX_BRUTE_FORCE_ELEMENTS} elements, but there are "
            f"{len(elements):,}; use the algorithm {others}"
        )
    if isinstance(function, Coverage):
        if optima is None and not chosen.exhaustive:
            return _order_coverage(function, chosen, last, deadline, only_needed, progress)
    elif timeout is not None:
        raise InputError("a timeout applies to coverage only; for a callable, lower max_k or pass optima")
    else:
        if optima is None:
            require_brute_force(len(elements), last)
        if check and (violation := find_violation(function, elements)):
            raise InputError(f"{violation}. Pass check=False to go on without any guarantee")

    plain = greedy(function, elements)

    @cache
    def sets() -> list[frozenset[Element]]:
        source = brute_force_optima(function, elements, max_k=last) if optima is None else optima
        return optimum_sets(function, elements, source, last)

    task = Task(function, elements, lambda k: sets()[k], last)
    run = replayed(chosen, lambda: chosen.run(task))
    values = task.table.optima[:last] if chosen.exhaustive else task.optima[1:]
    for k, (optimum, *prefixes) in enumerate(zip(values, run.values, plain.values, strict=False), 1):
        if max(prefixes) > optimum * (1 + FLOAT_SLACK):
            raise InputError(f"the set given for k = {k} is no optimum: a prefix of that size is worth more")
    return _ranking(chosen, run, plain, [(value, value) for value in values], True)


def _set_function(function: Any, ground: Any, weights: Any) -> tuple[SetFunction, tuple[Element, ...]]:
    if isinstance(function, Mapping) and ground is None:
        function = Coverage(function, weights)
    elif hasattr(function, "shape"):
        function = matrix_coverage(function, ground, weights)
    elif weights is not None or (ground is not None and isinstance(function, Coverage | Mapping)):
        raise InputError(
            "weights go with a mapping or a matrix, and a ground set with a callable or a matrix"
        )
    if isinstance(function, Coverage):
        return function, function.ground
    if not callable(function) or ground is None:
        raise InputError(
            "give a mapping of sets, a matrix, a Coverage (load_coverage reads one from a file), "
            f"or a callable with its ground set, but not {brief(function)} alone"
        )
    return function, ground_set(ground)


def _order_coverage(
    coverage: Coverage, algorithm: Algorithm, last: int, deadline: float, only_needed: bool, progress: Any
) -> Ranking:
    plain = greedy(coverage, coverage.ground)
    optima = CoverageOptima(coverage, plain.order, last)
    report, known = progress or (lambda *_: None), len(optima.lower) - 1

    def curve() -> list[Exact]:
        return [optima.lower[min(k, known)] * optima.unit for k in range(last + 1)]

    def current_run() -> Run:
        task = Task(coverage, coverage.ground, optima.best_set, last, curve(), deadline)
        return replayed(algorithm, lambda: algorithm.run(task))

    if only_needed:
        settle(optima, lambda: algorithm.open_sizes(optima.lower, optima.upper), deadline, report)
        run = current_run()
        units = [[int(value / optima.unit) for value in each.values[:last]] for each in (run, plain)]
        settle(
            optima, lambda: [k for values in units for k in open_for_ratio(optima, values)], deadline, report
        )
    else:
        settle(optima, optima.open, deadline, report)
        run = current_run()

    intervals = [
        (
            max(optima.lower[min(k, known)] * optima.unit, value),
            max(optima.upper[min(k, known)] * optima.unit, value),
        )
        for k, value in enumerate(run.values[:last], 1)
    ]
    settled = not algorithm.open_sizes(optima.lower, optima.upper) and (
        algorithm.rule is None or run.plan == algorithm.rule(curve())
    )
    whole = [(to_exact(lower, "an optimum"), to_exact(upper, "an optimum")) for lower, upper in intervals]
    return _ranking(algorithm, run, plain, whole, settled)


def _ranking(
    algorithm: Algorithm, run: Run, plain: Run, intervals: Sequence[Interval], settled: bool
) -> Ranking:
    lower, upper = zip(*intervals, strict=True)
    ratio, worst_k = worst_ratio(lower, run.values)
    return Ranking(
        algorithm.name,
        run.order,
        run.values[: len(intervals)],
        tuple(intervals),
        run.phases,
        run.phase_ends,
        settled,
        (ratio, worst_ratio(upper, run.values)[0]),
        worst_k,
        plain.values[: len(intervals)],
        (worst_ratio(lower, plain.values)[0], worst_ratio(upper, plain.values)[0]),
        algorithm.title,
        run.plan,
    )
