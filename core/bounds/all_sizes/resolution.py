"""How fine a search has to be for a given target."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .bound import UNIT

# The room that a proof has shrinks in proportion as its target comes down to about this ratio.
_NO_ROOM = 1.307
_LEAST_ROOM, _MOST_ROOM = 0.005, 0.1


@dataclass(frozen=True)
class Resolution:
    """The levels' `sizes`, the `margin` in `d x` that is left for cells, and the `passes` for one state."""

    sizes: tuple[int, ...]
    margin: int
    passes: int


def attempts(rho: Fraction) -> list[Resolution]:
    """Ever finer resolutions, which find longer proofs for harder targets."""
    room = max(_LEAST_ROOM, min(_MOST_ROOM, float(rho) - _NO_ROOM))
    return [_for_room(room * share) for share in (1, 0.7, 0.5) if room * share >= _LEAST_ROOM]


def _for_room(room: float) -> Resolution:
    """Each small size has a level. Larger ones share levels, which lose room to the overshoot of a step."""
    exact, top = math.ceil(2.2 / math.sqrt(room)), math.ceil(1 / room)
    count = math.ceil(math.log2(top / exact)) if top >= 1.5 * exact else 0
    shared = [round(exact * (top / exact) ** (step / count)) for step in range(1, count + 1)]
    return Resolution((*range(2, exact + 1), *shared), round(0.21 * room * UNIT), math.ceil(0.26 / room) + 2)
