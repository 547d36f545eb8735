"""The tuned order of a coverage function: the best of the other built-in orders, improved by annealing.

It is judged exactly, against the same optima as they are, so it is never worse than any of them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from clevergreedy.core.errors import InputError
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS
from clevergreedy.core.optima.incidence import GreedyOrder, Incidence

from .base import Algorithm
from .best import best_places
from .runs import worst_ratio
from .tasks import Places, Task

# Attempts take these in turn: a temperature, and the part of the ratio's excess over 1 that it aims to keep.
_HEATS, _AIMS = (0.5, 0.02, 0.8, 0.15, 0.4), (0.8, 0.5, 0.95)
_EFFORT = 6 * 10**7


@dataclass(frozen=True)
class Improver(Algorithm):
    """`order` hands it the best order so far, again and again, while the optima are being narrowed.

    `improve(incidence, order, optima, failures, seed)` proposes another. `failures` counts those in vain.
    """

    improve: Callable[[Incidence, list[int], list[int], int, int], list[int]] = field(kw_only=True)


def _on_few_sets(task: Task) -> Places:
    """Here the best order is among those that it starts from."""
    if len(task.ground) > MAX_BRUTE_FORCE_ELEMENTS:
        raise InputError("the algorithm tuned needs a coverage function and its solved optima")
    return best_places(task)


def _annealed(
    incidence: Incidence, order: list[int], optima: list[int], failures: int, seed: int
) -> list[int]:
    from .tuned_annealing import anneal  # Numba is slow to import.

    ratio = float(worst_ratio(optima, incidence.prefix_values(order[: len(optima)]))[0])
    aim, heat = 1 + (ratio - 1) * _AIMS[failures % len(_AIMS)], _HEATS[failures % len(_HEATS)]
    effort = min(_EFFORT, 20_000 * len(incidence.items)) + 10 * len(incidence.items)
    shares = [value / incidence.total for value in optima]
    cover = GreedyOrder(incidence, anneal(incidence, order, shares, aim, heat, effort, seed))
    cover.extend()
    return cover.order


TUNED = Improver(
    "tuned",
    "tuned order",
    "on coverage, the best of these improved by local search",
    order=_on_few_sets,
    coverage_only=True,
    improve=_annealed,
)
