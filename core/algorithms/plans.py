"""Plans: which optima an order builds, and how much of each."""

from collections.abc import Iterable
from typing import NamedTuple


class Phase(NamedTuple):
    """Add greedily `steps` elements of an optimum of this `size`, or all that the order lacks of it."""

    size: int
    steps: int


# After its last phase, the remaining elements follow greedily.
Plan = tuple[Phase, ...]


def whole_phases(sizes: Iterable[int]) -> Plan:
    return tuple(Phase(size, size) for size in sizes)
