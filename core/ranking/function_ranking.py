"""Ranking a function whose optima are at hand: a box's or table's own, the caller's, or by brute force."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import count, islice, pairwise

from clevergreedy.core.algorithms.asking import MAX_RUN_ELEMENTS, ask
from clevergreedy.core.algorithms.base import Algorithm, Answer, Task
from clevergreedy.core.algorithms.execution import follow_plan_on_box
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.plans import Plan
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.algorithms.runs import Run, worst_ratio
from clevergreedy.core.algorithms.tasks import instance_task
from clevergreedy.core.errors import InputError
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import lattice_points
from clevergreedy.core.functions.set_functions import FLOAT_SLACK, Element, SetFunction
from clevergreedy.core.functions.table import Table
from clevergreedy.core.optima.sources import Optima, brute_force_optima, optimum_sets
from clevergreedy.core.running.deadlines import LEAST_SECONDS, Deadline, needed
from clevergreedy.core.running.pool import in_time

from .request import call_seconds, notify_of_stand_in
from .result import AlgorithmRun, Ranking, Yardstick

# Only within these limits are algorithms run merely to see whether they would do better.
_RIVAL_POINTS, _RIVAL_ELEMENTS = 2**12, 200


def rank_function(
    function: SetFunction,
    elements: tuple[Element, ...],
    optima: Optima | None,
    algorithms: Sequence[Algorithm],
    last: int,
    deadline: Deadline,
    *,
    with_rivals: bool,
) -> list[Ranking]:
    finish = deadline.overtime()

    def by_places() -> list[Ranking]:
        """Elements may be objects that do not survive the way from a worker."""
        task, place = (
            _task(function, elements, optima, last, deadline),
            {e: i for i, e in enumerate(elements)},
        )
        rankings = _rank(task, algorithms, deadline, finish, with_rivals)
        return [replace(each, order=tuple(map(place.__getitem__, each.order))) for each in rankings]

    with needed("before there was any order"):
        rankings = in_time(by_places, finish.shifted(LEAST_SECONDS))
    return [replace(each, order=tuple(map(elements.__getitem__, each.order))) for each in rankings]


def _rank(
    task: Task, algorithms: Sequence[Algorithm], deadline: Deadline, finish: Deadline, with_rivals: bool
) -> list[Ranking]:
    function, last, follow = task.function, task.last, cache(partial(_follow, task))

    def outcome(algorithm: Algorithm) -> AlgorithmRun:
        [(_, answer)] = ask(algorithm, _question_for(algorithm, task), finish)
        return AlgorithmRun.of(algorithm, follow(answer), task.optima if algorithm.rule else ())

    plain = follow(Answer())
    # Where the algorithm needs the whole table, that also has the optima.
    tabulated = any(each.exhaustive for each in algorithms) and task.known_optima is None
    values = task.table.optima[:last] if tabulated else task.optima[1:]
    outcomes = []
    for algorithm in algorithms:
        try:
            outcomes.append(AlgorithmRun(GREEDY, plain) if algorithm is GREEDY else outcome(algorithm))
        except TimeoutError:
            if algorithm.own:
                raise
            notify_of_stand_in(algorithm, GREEDY)
            outcomes.append(AlgorithmRun(GREEDY, plain, False))
    columns = zip(values, plain.values, *(each.run.values for each in outcomes), strict=False)
    for k, (optimum, *prefixes) in enumerate(columns, 1):
        if max(prefixes) > optimum * (1 + FLOAT_SLACK):
            raise InputError(f"the set given for k = {k} is no optimum: a prefix of that size is worth more")

    rivals = [AlgorithmRun(GREEDY, plain)]
    if with_rivals and any(worst_ratio(values, each.run.values)[0] > 1 for each in outcomes):
        for algorithm in _rivals(function, len(task.ground)):
            with suppress(TimeoutError, InputError):
                if algorithm not in algorithms and not deadline.passed:
                    worst_ratio(values, (rival := outcome(algorithm)).run.values)
                    rivals.append(rival)
    yardstick = Yardstick(values, values, last, plain)
    return [yardstick.ranking(each, rivals if with_rivals else ()) for each in outcomes]


def _task(
    function: SetFunction, elements: tuple[Element, ...], optima: Optima | None, last: int, deadline: Deadline
) -> Task:
    if isinstance(function, Box | Table) and optima is None:
        whole = instance_task(function)
        return Task(function, elements, whole.optimum, last, whole.optima[: last + 1], call_seconds(deadline))

    @cache
    def sets() -> list[frozenset[Element]]:
        source = brute_force_optima(function, elements, max_k=last) if optima is None else optima
        return optimum_sets(function, elements, source, last)

    return Task(function, elements, lambda k: sets()[k], last, call_seconds=call_seconds(deadline))


def _rivals(function: SetFunction, elements: int) -> list[Algorithm]:
    if elements > _RIVAL_ELEMENTS:
        return []
    small = lattice_points(function.sizes if isinstance(function, Box | Table) else [1] * elements)
    others = (each for each in ALGORITHMS if each is not GREEDY and not each.coverage_only)
    return [each for each in others if small <= _RIVAL_POINTS or not each.exhaustive]


def _question_for(algorithm: Algorithm, task: Task) -> Task | Box:
    """A whole box stands for its task, since a built-in rule has a closed form for it."""
    if not isinstance(box := task.function, Box):
        return task
    if algorithm.order is not None and box.elements > MAX_RUN_ELEMENTS:
        raise InputError(f"{algorithm.title} runs on a box of at most {MAX_RUN_ELEMENTS:,} elements")
    return box if algorithm.box_rule and task.last == box.elements else task


def _follow(task: Task, answer: Answer) -> Run:
    if isinstance(task.function, Box) and task.known_optima is not None and answer.places is None:
        return box_run(task.function, answer.plan)
    return answer.run(task)


def box_run(box: Box, plan: Plan) -> Run:
    """The run of `follow_plan`, spelt out from its closed form."""
    execution, copies = follow_plan_on_box(box, plan), [count() for _ in box.sizes]
    order = ((group, copy) for group, taken in execution.blocks for copy in islice(copies[group], taken))
    values: list[Fraction] = []
    for (left, low), (right, high) in pairwise(execution.corners):
        slope = (high - low) / (right - left)
        values += [low + slope * step for step in range(1, right - left + 1)]
    return Run(tuple(order), tuple(values), tuple(size for size, _ in plan), execution.phase_ends, plan)
