"""An order or its first picks alone, for which no optimum is computed."""

from typing import NoReturn

from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.own.adapter import replayed
from clevergreedy.core.algorithms.runs import Run
from clevergreedy.core.deadlines import finish_by
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.set_functions import Element, SetFunction, empty_solution
from clevergreedy.core.optima.incidence import Cover, incidence_of

from .function_ranking import box_run
from .request import Clock


def first_picks(
    function: SetFunction, elements: tuple[Element, ...], algorithm: Algorithm, picks: int, clock: Clock
) -> Run:
    if algorithm is GREEDY and isinstance(function, Coverage):
        return _coverage_picks(function, picks, clock)

    def no_optimum(k: int = 0) -> NoReturn:
        raise InputError(
            f"the algorithm {algorithm.name} needs optima, and the order alone has none. Use the algorithm "
            f"{GREEDY.name}, or else max-k with only-needed, which solve as few as they can"
        )

    if algorithm.rule is not None or algorithm.coverage_only:
        no_optimum()
    task = Task(function, elements, no_optimum, len(elements), deadline=clock.finish)
    try:
        if algorithm is GREEDY:
            run = finish_by(clock.finish, lambda: _greedy_picks(function, elements, picks))
        else:
            run = finish_by(clock.finish, lambda: replayed(algorithm, lambda: algorithm.run(task)))
    except TimeoutError:
        raise InputError("the time ran out before there was any order; raise the timeout") from None
    return Run(run.order[:picks], run.values[:picks])


def _coverage_picks(coverage: Coverage, picks: int, clock: Clock) -> Run:
    cover = Cover(incidence := incidence_of(coverage))
    cover.extend(steps=picks, deadline=(clock.deadline + clock.finish) / 2)
    if len(cover.order) < picks:
        notify(f"the time ran out after {len(cover.order):,} of {picks:,} picks")
    names = map(coverage.ground.__getitem__, cover.order)
    return Run(tuple(names), incidence.in_weights(incidence.prefix_values(cover.order)))


def _greedy_picks(function: SetFunction, elements: tuple[Element, ...], picks: int) -> Run:
    if isinstance(function, Box):
        return box_run(function, ())
    solution, left = empty_solution(function), list(elements)
    for _ in range(picks):
        left.remove(best := max(left, key=solution.gain))
        solution.add(best)
    return Run(tuple(solution.order), tuple(solution.values))
