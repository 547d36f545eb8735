"""Clever-Greedy and plain greedy, element by element, on any monotone submodular function.

Clever-Greedy is the paper's Algorithm 1. It needs an optimum of each size, and O(n^2) values beyond those.
"""

import heapq
import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import itemgetter

from .errors import InputError
from .exact import Exact
from .functions import Element, SetFunction, Solution, empty_solution, ground_set, value_of
from .optima import Optima, horizon, optimum_sets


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


def clever_greedy(
    function: SetFunction,
    ground: Iterable[Element],
    optima: Optima,
    *,
    ties: TieRule = FIRST,
    max_k: int | None = None,
) -> Run:
    """Order `ground` by Clever-Greedy. `optima` gives a best set for each size up to `max_k`."""
    ground = ground_set(ground)
    sets = optimum_sets(function, ground, optima, horizon(ground, max_k))
    phases = choose_phases([value_of(function, chosen) for chosen in sets], ties)
    return follow_phases(function, ground, {k: sets[k] for k in phases}, ties)


def greedy(function: SetFunction, ground: Iterable[Element], *, ties: TieRule = FIRST) -> Run:
    """Order `ground` by always adding the element of the largest gain."""
    return follow_phases(function, ground_set(ground), {}, ties)


def choose_phases(optima: Sequence[Exact], ties: TieRule = FIRST) -> tuple[int, ...]:
    """The phase lengths, from `optima[k] = OPT(k)` for `k` from 0, until `OPT` stops growing."""
    phases = [0]
    while optima[phases[-1]] < optima[-1]:
        previous = phases[-1]
        lengths = range(previous + 1, len(optima))
        densities = [Fraction(optima[k] - optima[previous], k) for k in lengths]
        phases.append(_best(lengths, densities, ties.phase))
    return tuple(phases[1:])


def follow_phases(
    function: SetFunction,
    ground: Sequence[Element],
    targets: dict[int, frozenset[Element]],
    ties: TieRule = FIRST,
) -> Run:
    """Add each phase's target set greedily, and then all that is left."""
    solution, ends = empty_solution(function), []
    for target in (*targets.values(), frozenset(ground)):
        _add_greedily(solution, [e for e in ground if e in target and e not in solution.members], ties)
        ends.append(len(solution.order))
    return Run(tuple(solution.order), tuple(solution.values), tuple(targets), tuple(ends[:-1]))


def _add_greedily(solution: Solution, missing: list[Element], ties: TieRule) -> None:
    if solution.gains_only_shrink and ties.element is FIRST.element:
        _add_lazily(solution, missing)
        return
    while missing:
        gains = [solution.gain(element) for element in missing]
        if not any(gains):
            break  # By submodularity they stay useless, so their order changes no value.
        chosen = _best(missing, gains, ties.element)
        missing.remove(chosen)
        solution.add(chosen)
    for element in missing:
        solution.add(element)


def _add_lazily(solution: Solution, missing: list[Element]) -> None:
    """The same order, from far fewer looks: an old gain bounds the present one."""
    queue = [(-solution.gain(element), place) for place, element in enumerate(missing)]
    heapq.heapify(queue)
    while queue:
        old, place = heapq.heappop(queue)
        if (now := -solution.gain(missing[place])) == old:
            solution.add(missing[place])
        else:
            heapq.heappush(queue, (now, place))


def _best(
    options: Sequence[Element], scores: Sequence[Exact], pick: Callable[[Sequence[Element]], Element]
) -> Element:
    top = max(scores)
    tied = [option for option, score in zip(options, scores, strict=True) if score == top]
    chosen = pick(tied)
    if chosen not in tied:
        raise InputError(f"the tie rule must return one of the tied options, but returned {chosen!r}")
    return chosen


def worst_ratio(optima: Sequence[Exact], values: Sequence[Exact]) -> tuple[Fraction, int]:
    """The largest `OPT(k) / f(S_k)` and the first `k` that has it. Both sequences start at `k = 1`."""
    ratio, worst_k = Fraction(1), 1
    for k, (optimum, value) in enumerate(zip(optima, values, strict=False), 1):
        if optimum > ratio * value:
            if value == 0:
                raise InputError(f"the first {k} elements have value 0, so the function is not submodular")
            ratio, worst_k = Fraction(optimum, value), k
    return ratio, worst_k
