"""A run is an order of the elements with the value of each prefix. Here a plan of phases becomes one."""

import heapq
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from operator import itemgetter

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.set_functions import Element, SetFunction, Solution, empty_solution

from .plans import Plan


@dataclass(frozen=True)
class TieRule:
    """Picks one of the tied phase lengths (given in increasing order) and of the tied elements (in ground
    order). The default takes the first of each. Ties between optimal sets belong to the source of optima.
    """

    phase: Callable[[Sequence[int]], int] = itemgetter(0)
    element: Callable[[Sequence[Element]], Element] = itemgetter(0)

    @classmethod
    def last(cls) -> "TieRule":
        return cls(itemgetter(-1), itemgetter(-1))

    @classmethod
    def random(cls, seed: int) -> "TieRule":
        generator = random.Random(seed)
        return cls(generator.choice, generator.choice)


FIRST = TieRule()


@dataclass(frozen=True)
class Run:
    """An ordering of the whole ground set. `values[k - 1]` is the value of its first `k` elements.

    `phases` are the lengths `k_j`, and `phase_ends` the numbers of elements held after each phase.
    """

    order: tuple[Element, ...]
    values: tuple[Exact, ...]
    phases: tuple[int, ...] = ()
    phase_ends: tuple[int, ...] = ()
    plan: Plan = field(default=(), compare=False, repr=False)


def follow_plan(
    function: SetFunction,
    ground: Sequence[Element],
    plan: Plan = (),
    optimum: Callable[[int], frozenset[Element]] = lambda size: frozenset(),
    ties: TieRule = FIRST,
) -> Run:
    """Run each phase, and then add greedily all that is left."""
    solution, ends = empty_solution(function), []
    targets = [(optimum(phase.size), phase.steps) for phase in plan]
    for target, steps in (*targets, (frozenset(ground), len(ground))):
        missing = [element for element in ground if element in target and element not in solution.members]
        for element in islice(_greedily(solution, missing, ties), steps):
            solution.add(element)
        ends.append(len(solution.order))
    sizes = tuple(phase.size for phase in plan)
    return Run(tuple(solution.order), tuple(solution.values), sizes, tuple(ends[:-1]), plan)


def _greedily(solution: Solution, missing: list[Element], ties: TieRule) -> Iterator[Element]:
    """The best element in turn. The caller adds each to `solution` before it asks for the next."""
    if solution.gains_only_shrink and ties.element is FIRST.element:
        yield from _lazily(solution, missing)
        return
    while len(missing) > 1:
        gains = [solution.gain(element) for element in missing]
        if not max(gains) and not any(gains):
            break  # By submodularity they stay useless, so their order changes no value.
        chosen = best_of(missing, gains, ties.element)
        missing.remove(chosen)
        yield chosen
    yield from missing


def _lazily(solution: Solution, missing: list[Element]) -> Iterator[Element]:
    """The same order, from far fewer looks: an old gain bounds the present one."""
    queue = [(-solution.gain(element), place) for place, element in enumerate(missing)]
    heapq.heapify(queue)
    while queue:
        old, place = heapq.heappop(queue)
        if (now := -solution.gain(missing[place])) == old:
            yield missing[place]
        else:
            heapq.heappush(queue, (now, place))


def best_of(
    options: Sequence[Element], scores: Sequence[Exact], pick: Callable[[Sequence[Element]], Element]
) -> Element:
    if pick in (FIRST.element, FIRST.phase):  # Each test for a tie would be one more branch of a proof.
        return options[max(range(len(scores)), key=scores.__getitem__)]
    top = max(scores)
    tied = [option for option, score in zip(options, scores, strict=True) if score == top]
    chosen = pick(tied)
    if chosen not in tied:
        raise InputError(f"the tie rule must return one of the tied options, but returned {chosen!r}")
    return chosen


def worst_ratio(optima: Sequence[Exact], values: Sequence[Exact]) -> tuple[Fraction, int]:
    """The largest `OPT(k) / f(S_k)` and the first `k` that has it. Both sequences start at `k = 1`."""
    top: Exact = 1
    bottom: Exact = 1
    worst_k = 1
    for k, (optimum, value) in enumerate(zip(optima, values, strict=False), 1):
        if optimum * bottom > top * value:
            if value == 0:
                raise InputError(
                    f"the order is worth 0 at k = {k}, so its ratio is unbounded: "
                    "it starts with a useless element, or the function is not submodular"
                )
            top, bottom, worst_k = optimum, value, k
    return Fraction(top, bottom), worst_k
