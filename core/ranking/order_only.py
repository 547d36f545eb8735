"""An order or its first picks alone, for which no optimum is computed."""

import time
from typing import NoReturn

from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.own.adapter import replayed
from clevergreedy.core.algorithms.runs import Run
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.set_functions import Element, SetFunction, empty_solution
from clevergreedy.core.optima.incidence import Cover, Incidence
from clevergreedy.core.optima.numbering import incidence_of

from .function_ranking import box_run
from .request import Clock


def first_picks(
    function: SetFunction, elements: tuple[Element, ...], algorithm: Algorithm, picks: int, clock: Clock
) -> Run:
    if algorithm is GREEDY and isinstance(function, Coverage):
        return coverage_picks(clock.require(lambda: incidence_of(function)), elements, picks, clock)

    def no_optimum(k: int = 0) -> NoReturn:
        raise InputError(
            f"the algorithm {algorithm.name} needs optima, and the order alone has none. Use the algorithm "
            f"{GREEDY.name}, or else max-k with only-needed, which solve as few as they can"
        )

    if algorithm.rule is not None or algorithm.coverage_only:
        no_optimum()
    task = Task(function, elements, no_optimum, len(elements), deadline=clock.finish)
    if algorithm is GREEDY:
        run = clock.require(lambda: _greedy_picks(function, elements, picks))
    else:
        run = clock.require(lambda: replayed(algorithm, lambda: algorithm.run(task)))
    return Run(run.order[:picks], run.values[:picks])


def coverage_picks(incidence: Incidence, names: tuple[Element, ...], picks: int, clock: Clock) -> Run:
    cover, picks = Cover(incidence), min(picks, len(names))
    cover.extend(steps=picks, deadline=max(clock.finish - 0.5, time.monotonic() + 0.2))
    if len(cover.order) < picks:
        notify(f"the time ran out after {len(cover.order):,} of {picks:,} picks")
    return Run(
        tuple(map(names.__getitem__, cover.order)), incidence.in_weights(incidence.prefix_values(cover.order))
    )


def _greedy_picks(function: SetFunction, elements: tuple[Element, ...], picks: int) -> Run:
    if isinstance(function, Box):
        return box_run(function, ())
    solution, left = empty_solution(function), list(elements)
    for _ in range(min(picks, len(elements))):
        left.remove(best := max(left, key=solution.gain))
        solution.add(best)
    return Run(tuple(solution.order), tuple(solution.values))
