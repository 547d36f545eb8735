"""An order or its first picks alone, for which no optimum is computed."""

from functools import partial
from typing import NoReturn

from clevergreedy.core.algorithms.asking import ask
from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.runs import Run
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.set_functions import Element, SetFunction, empty_solution
from clevergreedy.core.optima.incidence import GreedyOrder, Incidence
from clevergreedy.core.optima.numbering import incidence_of
from clevergreedy.core.running.deadlines import Deadline, needed

from .function_ranking import box_run
from .request import before_any_order, call_seconds


def first_picks(
    function: SetFunction, elements: tuple[Element, ...], algorithm: Algorithm, picks: int, deadline: Deadline
) -> Run:
    if algorithm is GREEDY and isinstance(function, Coverage):
        incidence = before_any_order(partial(incidence_of, function), deadline)
        return coverage_picks(incidence, elements, picks, deadline)

    def no_optimum(k: int = 0) -> NoReturn:
        raise InputError(
            f"the algorithm {algorithm.name} needs optima, and the order alone has none. Use the algorithm "
            f"{GREEDY.name}, or else max-k with only-needed, which solve as few as they can"
        )

    if algorithm.rule is not None or algorithm.coverage_only:
        no_optimum()
    if algorithm is GREEDY:
        run = before_any_order(partial(_greedy_picks, function, elements, picks), deadline)
    else:
        task = Task(function, elements, no_optimum, len(elements), call_seconds=call_seconds(deadline))
        with needed("before there was any order"):
            [(_, answer)] = ask(algorithm, task, deadline.overtime())
        run = answer.run(task)
    return Run(run.order[:picks], run.values[:picks])


def coverage_picks(incidence: Incidence, names: tuple[Element, ...], picks: int, deadline: Deadline) -> Run:
    cover, picks = GreedyOrder(incidence), min(picks, len(names))
    cover.extend(steps=picks, deadline=deadline.overtime().shifted(-0.3))  # The rest is for printing.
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
