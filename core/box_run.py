"""Clever-Greedy's real run on a box instance, whether or not the condition holds.

Exact, in O(q^2) operations for q groups. docs/mathematics.md proves the three facts used here.
"""

from dataclasses import dataclass
from fractions import Fraction

from .box import Box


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
    groups: list[int] = []
    reached, forced = Fraction(0), True
    while reached < box.volumes[-1]:
        # No set is denser than the densest whole group.
        densities = [(volume - reached) / size for size, volume in zip(box.sizes, box.volumes, strict=True)]
        densest = max(densities)
        forced = forced and densities.count(densest) == 1
        groups.append(densities.index(densest))
        reached = box.volumes[groups[-1]]
    phases = tuple(box.sizes[group] for group in groups)

    # The run's value is concave and OPT is a maximum of line segments, so the worst k is a group size.
    ratio, worst_k = Fraction(1), 1
    for size, volume in zip(box.sizes, box.volumes, strict=True):
        if (candidate := volume / box.value_along(groups, size)) > ratio:
            ratio, worst_k = candidate, size

    # In phase 1, every part of the densest group ties with the whole of it.
    return BoxRun(tuple(groups), phases, ratio, worst_k, forced and phases[0] == 1)
