"""Plans: orders that are built from best sets, and the values that this guarantees.

A phase takes a best set of some size, and adds its elements greedily, all or only so many. A plan is a list
of phases.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from operator import itemgetter
from typing import NamedTuple

from clevergreedy.core.exact import Exact


class Phase(NamedTuple):
    """Add greedily `steps` elements of an optimum of this `size`, or all that the order lacks of it."""

    size: int
    steps: int


# After its last phase, the remaining elements follow greedily.
Plan = tuple[Phase, ...]

# The points (k, value) of a broken line, from k = 0.
Corners = Sequence[tuple[int, Fraction]]


def whole_phases(sizes: Iterable[int]) -> Plan:
    return tuple(Phase(size, size) for size in sizes)


def guaranteed_corners(plan: Plan, optimum: Callable[[int], Exact]) -> Corners:
    """The broken line `A(k) <= f(S_k)` that a plan guarantees on every function with these optima."""
    corners = [(0, Fraction(0))]
    for size, steps in plan:
        held, value = corners[-1]
        if steps:
            corners.append(
                (held + steps, value + Fraction(steps, size) * max(optimum(size) - value, Fraction(0)))
            )
    return corners


def value_at(corners: Corners, k: int) -> Fraction:
    """The broken line at `k`. It is level after its last corner."""
    place = bisect_right(corners, k, key=itemgetter(0))
    if place == len(corners):
        return corners[-1][1]
    (left, low), (right, high) = corners[place - 1 : place + 1]
    return low + (high - low) * (k - left) / (right - left)
