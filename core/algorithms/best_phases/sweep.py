"""Looking for a plan that stays within a given ratio, in one pass over the optima of all sizes. Floats.

It is plain Python, which `curves` compiles where there are many sizes.

A value is held as its *gap*: the share of the last optimum that it lacks. So a curve that has all but
levelled off keeps its precision.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# A slope from a start with the gap D is off by a few roundings of D, far less than TOLERANCE * D + TINY.
TOLERANCE, TINY = 1e-13, 1e-290


class Curve(NamedTuple):
    """`gaps[s]` is that of `OPT(s)`, and `following[s]` the next corner of the curve's hull from `s` on.

    A phase to that corner is at least as steep as one to `s` if it starts with a gap of at most `turns[s]`.
    """

    gaps: Floats
    following: Integers
    turns: Floats


class Starts(NamedTuple):
    """For each number `x` of elements: the least gap found, and the steepest phase from there up to now.

    That phase has the size `sizes[x]` and has come to the gap `ends[x]`, which is 2 once it has missed the
    target. `paces[x]` is the slope that it must exceed, and `margins[x]` by how much it does.
    """

    gaps: Floats
    sizes: Integers
    ends: Floats
    paces: Floats
    margins: Floats


def sweep(curve: Curve, starts: Starts, slack: float, first: int, last: int, origins: Integers) -> bool:
    """Extend all phases to each `y` from `first` to `last`, for `slack = 1 - 1 / rho`. False if none is left.

    `origins[y]` receives the start and the size of the best phase. In doubt, a phase counts as on target.
    """
    gaps, following, turns = curve
    start_gaps, sizes, ends, paces, margins = starts
    for y in range(first, last + 1):
        allowed = slack + (1 - slack) * gaps[y]
        sizes[y - 1], ends[y - 1], paces[y - 1], start_gaps[y] = 0, 0.0, -1.0, 2.0
        for x in range(y):
            if ends[x] > 1.5:
                continue
            gap, steps, size = start_gaps[x], y - x, sizes[x]
            if size < steps:
                size = steps
                while following[size] and gap <= turns[size]:
                    size = following[size]
                sizes[x] = size
            paces[x] = max(paces[x], (gap - allowed) / steps)
            margins[x] = (gap - gaps[size]) / size - paces[x]
            if margins[x] < -TOLERANCE * gap - TINY:
                ends[x] = 2.0
                continue
            ends[x] = ((size - steps) * gap + steps * gaps[size]) / size
            if ends[x] < start_gaps[y]:
                start_gaps[y], origins[y, 0], origins[y, 1] = ends[x], x, size
        if start_gaps[y] > 1.5:
            return False
    return True
