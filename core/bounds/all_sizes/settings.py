"""How fine a search has to be for a given target."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .bound import UNIT

# The room that a proof has shrinks in proportion as its target comes down to about this ratio.
_NO_ROOM = 1.31
_LEAST_ROOM, _MOST_ROOM = 0.005, 0.1


@dataclass(frozen=True)
class Settings:
    """The levels' `sizes`, the `margin` in `d x` that is left for cells, and the `passes` for one state."""

    sizes: tuple[int, ...]
    margin: int
    passes: int


def attempts(rho: Fraction) -> list[Settings]:
    """Ever finer settings, which find longer proofs for harder targets."""
    room = max(_LEAST_ROOM, min(_MOST_ROOM, float(rho) - _NO_ROOM))
    return [_for_room(room * share) for share in (1, 0.7, 0.5) if room * share >= _LEAST_ROOM]


def _for_room(room: float) -> Settings:
    """A level for many sizes costs as much as dozens of exact ones, so there is only one."""
    top = math.ceil(0.6 / room)
    return Settings(tuple(range(2, top + 1)), round(0.18 * room * UNIT), math.ceil(1.1 / math.sqrt(room)))
