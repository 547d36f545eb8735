"""The tape of a search: it answers each comparison at a point, and keeps it as a linear inequality."""

from collections.abc import Iterator
from typing import Any

from clevergreedy.core.algorithms.recording import BaseTape, Comparison, Recorded


class Tape(BaseTape):
    """`comparisons` holds the strict ones as (greater, lesser), and `ties` the others.

    Floats within `slack` and a part `tolerance` of each other tie. `linear` turns false when a value is
    used in a way that no inequality describes.
    """

    def __init__(self, tolerance: float = 0, slack: float = 0) -> None:
        self.tolerance, self.slack = tolerance, slack
        self.comparisons: list[tuple[Any, Any]] = []
        self.ties: list[tuple[Any, Any]] = []
        self.linear = True

    def holds(self, left: Recorded, test: Comparison, right: Any) -> bool:
        return bool(test(self.sign(left, right), 0))

    def not_linear(self, use: str) -> None:
        self.linear = False

    def sign(self, left: Recorded, right: Any) -> int:
        other = right.value if type(right) is Recorded else right
        if left is right:
            return 0
        gap = left.value - other
        if abs(gap) <= self.slack + self.tolerance * abs(other):
            self.ties.append((left, right))
            return 0
        self.comparisons.append((left, right) if gap > 0 else (right, left))
        return 1 if gap > 0 else -1

    def decisive(self) -> Iterator[tuple[Any, Any]]:
        """The comparisons, with each scan for a maximum or minimum told as its winner against all the others.

        How the losers rank among themselves seldom matters, and would fence a search in. This is a guess,
        which only a replay can confirm.
        """
        scan: list[tuple[Any, Any]] = []
        side = None  # Where the survivor of each comparison stands: 0 for a maximum, 1 for a minimum.
        for pair in (*self.comparisons, (None, None)):
            if scan and pair[0] is scan[-1][0] and pair[1] is scan[-1][1]:
                continue
            sides = (0, 1) if side is None else (side,)
            going_on = [s for s in sides if scan and (scan[-1][s] is pair[0] or scan[-1][s] is pair[1])]
            if going_on:
                side = going_on[0]
            else:
                for greater, lesser in scan:
                    yield (greater, scan[-1][1]) if side else (scan[-1][0], lesser)
                scan, side = [], None
            scan.append(pair)
