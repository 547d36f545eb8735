"""Ranking a function whose optima are at hand: a box's or table's own, the caller's, or by brute force."""

import time
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from itertools import count, islice, pairwise

from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.execution import MAX_RUN_ELEMENTS, follow_plan_on_box, instance_task
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.own.adapter import replayed
from clevergreedy.core.algorithms.plans import Plan, guaranteed_corners
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.algorithms.runs import Run, follow_plan, worst_ratio
from clevergreedy.core.errors import InputError
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import lattice_points
from clevergreedy.core.functions.set_functions import FLOAT_SLACK, Element, SetFunction
from clevergreedy.core.functions.table import Table
from clevergreedy.core.optima.sources import Optima, brute_force_optima, optimum_sets
from clevergreedy.core.running.deadlines import finish_by

from .request import Clock, notify_of_stand_in
from .result import Outcome, Ranking, Yardstick

# Only within these limits are algorithms run merely to see whether they would do better.
_RIVAL_POINTS, _RIVAL_ELEMENTS = 2**12, 200


def rank_function(
    function: SetFunction,
    elements: tuple[Element, ...],
    optima: Optima | None,
    algorithms: Sequence[Algorithm],
    last: int,
    clock: Clock,
    *,
    with_rivals: bool,
) -> list[Ranking]:
    task = clock.require(partial(_task, function, elements, optima, last, clock.finish))
    follow = cache(partial(_follow, task))

    def run(algorithm: Algorithm) -> Run:
        if algorithm is GREEDY:
            return follow(())
        if isinstance(function, Box) and algorithm.box_rule and last == len(elements):
            return follow(algorithm.box_rule(function))
        if (rule := algorithm.rule) is not None:
            return follow(replayed(algorithm, lambda: rule(task.optima)))
        if isinstance(function, Box) and len(elements) > MAX_RUN_ELEMENTS:
            raise InputError(f"{algorithm.title} runs on a box of at most {MAX_RUN_ELEMENTS:,} elements")
        return replayed(algorithm, lambda: algorithm.run(task))

    def outcome(algorithm: Algorithm) -> Outcome:
        result, shown = finish_by(clock.finish, partial(run, algorithm)), algorithm.reports_guarantee
        guaranteed = guaranteed_corners(result.plan, task.optima.__getitem__) if shown else None
        return Outcome(algorithm, result, True, guaranteed)

    plain = clock.require(partial(run, GREEDY))
    # Where the algorithm needs the whole table, that also has the optima.
    tabulated = any(each.exhaustive for each in algorithms) and task.known_optima is None
    values = clock.require(lambda: task.table.optima[:last] if tabulated else task.optima[1:])
    outcomes = []
    for algorithm in algorithms:
        try:
            outcomes.append(outcome(algorithm))
        except TimeoutError:
            notify_of_stand_in(algorithm, GREEDY)
            outcomes.append(Outcome(GREEDY, plain, False))
    columns = zip(values, plain.values, *(each.run.values for each in outcomes), strict=False)
    for k, (optimum, *prefixes) in enumerate(columns, 1):
        if max(prefixes) > optimum * (1 + FLOAT_SLACK):
            raise InputError(f"the set given for k = {k} is no optimum: a prefix of that size is worth more")

    rivals = [Outcome(GREEDY, plain)]
    if with_rivals and any(worst_ratio(values, each.run.values)[0] > 1 for each in outcomes):
        for algorithm in _rivals(function, len(elements)):
            with suppress(TimeoutError, InputError):
                if algorithm not in algorithms and time.monotonic() < clock.deadline:
                    worst_ratio(values, (rival := outcome(algorithm)).run.values)
                    rivals.append(rival)
    yardstick = Yardstick(values, values, last, plain)
    return [yardstick.ranking(each, rivals if with_rivals else ()) for each in outcomes]


def _task(
    function: SetFunction, elements: tuple[Element, ...], optima: Optima | None, last: int, finish: float
) -> Task:
    if isinstance(function, Box | Table) and optima is None:
        whole = instance_task(function)
        return Task(function, elements, whole.optimum, last, whole.optima[: last + 1], finish)

    @cache
    def sets() -> list[frozenset[Element]]:
        source = brute_force_optima(function, elements, max_k=last) if optima is None else optima
        return optimum_sets(function, elements, source, last)

    return Task(function, elements, lambda k: sets()[k], last, deadline=finish)


def _rivals(function: SetFunction, elements: int) -> list[Algorithm]:
    if elements > _RIVAL_ELEMENTS:
        return []
    small = lattice_points(function.sizes if isinstance(function, Box | Table) else [1] * elements)
    others = (each for each in ALGORITHMS if each is not GREEDY and not each.coverage_only)
    return [each for each in others if small <= _RIVAL_POINTS or not each.exhaustive]


def _follow(task: Task, plan: Plan) -> Run:
    if isinstance(task.function, Box) and task.known_optima is not None:
        return box_run(task.function, plan)
    return follow_plan(task.function, task.ground, plan, task.optimum)


def box_run(box: Box, plan: Plan) -> Run:
    """The run of `follow_plan`, spelt out from its closed form."""
    execution, copies = follow_plan_on_box(box, plan), [count() for _ in box.sizes]
    order = ((group, copy) for group, taken in execution.blocks for copy in islice(copies[group], taken))
    values: list[Fraction] = []
    for (left, low), (right, high) in pairwise(execution.corners):
        slope = (high - low) / (right - left)
        values += [low + slope * step for step in range(1, right - left + 1)]
    return Run(tuple(order), tuple(values), tuple(size for size, _ in plan), execution.phase_ends, plan)
