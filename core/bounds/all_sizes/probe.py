"""Trying single cells against a region: the one place that calls the compiled search."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from clevergreedy.core.functions.box import Box

from .bound import UNIT, shaves_text
from .envelope import MAX_SHAVES, ONE, Cell, Whole
from .routes import follow, shorten, sweep

# Whether a state is settled is a matter of luck within about this many units of `x`.
NOISE = 3
_REPEATS = 1, 0.995, 1.005, 0.99, 1.01, 0.98


@dataclass(frozen=True)
class Region:
    """The states that a proof allows. `pieces[level, i]` is `(c1, c2, c3)`; a level has a least size."""

    rho: Fraction
    sizes: Whole
    pieces: Whole


@dataclass(eq=False)
class Stuck(Exception):
    """A state for which the search found no successor, in the units of its phase's size and value.

    `corners` and `last_slope` give the envelope that was left: a curve on which it has no move.
    """

    size: int
    x: Fraction
    t: Fraction
    d: Fraction
    corners: tuple[tuple[Fraction, Fraction], ...]
    last_slope: Fraction

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Stuck, (self.size, self.x, self.t, self.d, self.corners, self.last_slope)

    @property
    def box(self) -> Box:
        """A box with the envelope's corners at whole sizes, and one more point on its last slope."""
        k, v = self.corners[-1]
        corners = [*self.corners, (2 * k, v + k * self.last_slope)]
        sizes = sorted({math.floor(k * self.size) for k, _ in corners})
        values = np.interp(sizes, [float(k * self.size) for k, _ in corners], [float(v) for _, v in corners])
        return Box(sizes, [round(Fraction(value), 4) for value in values])


class Probe:
    """Tries cells whose phase has this `size`, or any size from it on, with so many `passes` of shaves."""

    def __init__(self, region: Region, size: int, exact: bool, passes: int) -> None:
        self.region, self.size, self.exact, self.passes = region, size, exact, passes
        self._envelope = np.zeros((MAX_SHAVES + 3, 2), np.int64)
        self._shaves = np.zeros((MAX_SHAVES + 1, 4), np.int64)
        self._tools = self._envelope, region.sizes, region.pieces
        self._seed = np.array([20250101], np.int64)

    def cell(self, x: int, t: int, d0: int, d1: int) -> Cell:
        rho = self.region.rho
        return Cell(x, t, d0, d1, self.size, int(self.exact), rho.numerator, rho.denominator)

    def settles(self, cell: Cell) -> bool:
        return sweep(cell, *self._tools, self.passes, self._shaves) >= 0

    def settles_at_all(self, cell: Cell) -> bool:
        """One sweep can fail by bad luck, so this makes several, from coarse to fine."""
        efforts = self.passes // 3 + 2, self.passes, self.passes + 1, 3 * self.passes // 2
        return any(sweep(cell, *self._tools, passes, self._shaves) >= 0 for passes in efforts)

    def reach(self, cell: Cell, guess: int, most: int, share: float) -> int:
        """The greatest `x` from `cell.x` to `most` that is settled, or less than `cell.x` if none is.

        The answer may fall short by a few units, or by this `share` of its distance from `cell.x`.
        """
        low, high, x = cell.x - 1, most + 1, max(cell.x, min(guess, most))
        step = max(NOISE, int(share * (x - cell.x)))
        while high - low > (max(NOISE, share * (low - cell.x)) if low >= cell.x else 1):
            if self.settles(cell._replace(x=x)):
                low, x = x, min(x + step, (x + high) // 2 if high <= most else most)
            else:
                high, x = x, max(x - step, (x + low) // 2 if low >= cell.x else cell.x)
            step *= 3
        return low

    def shaves(self, cell: Cell, route: list[float], tries: int) -> tuple[str, list[float]] | None:
        """A short proof for the cell and its route, starting from a neighbour's route."""
        # The route comes again and again, each time at slightly other slopes, until there is an exit.
        slopes = np.outer(_REPEATS, route).ravel().clip(max=1)[: MAX_SHAVES - 1]
        count, distance = follow(cell, *self._tools, slopes, self._shaves)
        count = count if distance == 0 else -1
        passes = 3
        while count < 0 and passes <= 4 * self.passes:  # The coarsest sweep that works is the shortest.
            count = sweep(cell, *self._tools, passes, self._shaves)
            passes += 1 + passes // 5
        if count < 0:
            return None
        found = self._shaves[: shorten(cell, *self._tools, self._shaves, count, tries, self._seed)].tolist()
        return shaves_text(found), [shave[0] / cell.d0 for shave in found]

    def stuck(self, cell: Cell) -> Stuck:
        self.settles(cell)
        count, last = self._envelope[0].tolist()
        corners = tuple(
            (Fraction(k, UNIT), Fraction(v, ONE)) for k, v in self._envelope[1 : count + 1].tolist()
        )
        x, t, d, slope = (Fraction(number, UNIT) for number in (cell.x, cell.t, cell.d1, last))
        return Stuck(self.size, x, t, d, corners, slope)
