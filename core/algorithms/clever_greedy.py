"""Clever-Greedy, the paper's Algorithm 1: each phase builds the optimum of the greatest density. Exact.

It needs an optimum of each size, and O(n^2) values beyond those. On a box of q groups its run takes O(q^2)
operations, whether or not the condition holds; docs/mathematics.md proves the facts used for that.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box, box_of
from clevergreedy.core.functions.set_functions import Element, SetFunction, ground_set, value_of
from clevergreedy.core.optima.sources import Optima, horizon, optimum_sets

from .base import Algorithm, Scoring
from .plans import Plan, whole_phases
from .runs import FIRST, Run, TieRule, best_of, follow_plan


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
    return follow_plan(function, ground, whole_phases(phases), sets.__getitem__, ties)


def choose_phases(optima: Sequence[Exact], ties: TieRule = FIRST) -> tuple[int, ...]:
    """The phase lengths, from `optima[k] = OPT(k)` for `k` from 0, until `OPT` stops growing."""
    phases = [0]
    while optima[phases[-1]] < optima[-1]:
        previous = phases[-1]
        lengths = range(previous + 1, len(optima))
        densities = [(optima[k] - optima[previous]) / Fraction(k) for k in lengths]
        phases.append(best_of(lengths, densities, ties.phase))
    return tuple(phases[1:])


def open_for_phases(lower: Sequence[int], upper: Sequence[int]) -> list[int]:
    """The sizes that could still change the first undecided phase, the most promising first."""
    previous = 0
    for k in choose_phases(lower):
        reached = lower[previous]
        # On a tie the smaller size is taken.
        leader = Fraction(lower[k] - reached, k), -k
        hopes = [(Fraction(upper[j] - reached, j), -j) for j in range(previous + 1, len(lower))]
        if rivals := sorted((hope for hope in hopes if hope > leader), reverse=True):
            return [-j for _, j in rivals]
        previous = k
    return [len(lower) - 1] if lower[-1] < upper[-1] else []


@dataclass(frozen=True)
class BoxRun:
    """`groups` are the indices (from 0) that the phases add, and `phases` their sizes `k_j`.

    `ratio` is the maximum over all `k`, first reached at `worst_k`. `tie_proof` says that no choice was open.
    """

    groups: tuple[int, ...]
    phases: tuple[int, ...]
    ratio: Fraction
    worst_k: int
    tie_proof: bool


def run_box(box: Box) -> BoxRun:
    """Run Clever-Greedy, taking the smallest group on a tie, as the paper's lower bound does."""
    box = box_of(box)
    groups, forced = _densest_groups(box)
    phases = tuple(box.sizes[group] for group in groups)

    # The run's value is concave and OPT is a maximum of line segments, so the worst k is a group size.
    ratio, worst_k = Fraction(1), 1
    for size, volume in zip(box.sizes, box.volumes, strict=True):
        if (candidate := volume / box.value_along(groups, size)) > ratio:
            ratio, worst_k = candidate, size

    # In phase 1, every part of the densest group ties with the whole of it.
    return BoxRun(tuple(groups), phases, ratio, worst_k, forced and phases[0] == 1)


def _densest_groups(box: Box) -> tuple[list[int], bool]:
    """The group of each phase, and whether it was always the only densest one."""
    groups: list[int] = []
    reached, forced = Fraction(0), True
    while reached < box.volumes[-1]:
        # No set is denser than the densest whole group.
        densities = [(volume - reached) / size for size, volume in zip(box.sizes, box.volumes, strict=True)]
        densest = max(densities)
        forced = forced and densities.count(densest) == 1
        groups.append(densities.index(densest))
        reached = box.volumes[groups[-1]]
    return groups, forced


def _densities(optimum: Callable[[int], Exact], sizes: Sequence[int], earlier: Plan) -> dict[int, Exact]:
    previous = earlier[-1].size if earlier else 0
    return {k: Fraction(optimum(k) - optimum(previous), k) for k in sizes if k > previous}


CLEVER_GREEDY = Algorithm(
    "clever-greedy",
    "Clever-Greedy",
    "the paper's",
    rule=lambda optima: whole_phases(choose_phases(optima)),
    box_rule=lambda box: whole_phases(box.sizes[group] for group in _densest_groups(box)[0]),
    open_sizes=open_for_phases,
    scoring=Scoring("(OPT(size) - OPT(previous size)) / size", _densities),
)
