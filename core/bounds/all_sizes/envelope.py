"""The envelope: a broken line that lies above every curve of optima for which a cell has no move yet.

These kernels repeat the checks of docs/all-sizes.md in 64-bit whole numbers, so that the search keeps only
shaves that the referee will accept. Sizes and slopes count units of `1 / UNIT`, and values `1 / UNIT**2`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.compiled import compiled

from .bound import UNIT

Whole = NDArray[np.int64]

ONE = UNIT * UNIT
MAX_SHAVES = 1000
# Corners past this size are refused, which keeps every product within 64 bits.
_FAR = 256 * UNIT


class Cell(NamedTuple):
    """States with at most `x` elements, a value of at least `t`, and a slope from `d0` to `d1`.

    Their phase has the size `size` if `exact` is 1, and at least that size if it is 0. The target is
    `rho_over / rho_under`.
    """

    x: int
    t: int
    d0: int
    d1: int
    size: int
    exact: int
    rho_over: int
    rho_under: int


@compiled
def start(cell: Cell, envelope: Whole) -> None:
    """Row 0 of an envelope holds the number of its corners and its last slope, and the corners follow."""
    envelope[0, 0], envelope[0, 1] = 1, cell.d1
    envelope[1, 0], envelope[1, 1] = UNIT, ONE


@compiled
def whole_size(cell: Cell, y: int) -> int:
    """The first whole number of elements from `y` on, in a cell of one exact size."""
    return -(-y * cell.size // UNIT)


@compiled
def overshoot(cell: Cell, j: int) -> int:
    """How far past the share `j` the phase may have to run, since it can stop only after a whole step."""
    y = cell.x + j
    reach = -(-whole_size(cell, y) * UNIT // cell.size) - y if cell.exact else -(-UNIT // cell.size)
    return min(UNIT - j, reach)


@compiled
def pace(cell: Cell, envelope: Whole, j: int, least: int) -> int:
    """The lowest slope from `least` on that keeps the target after the share `j` of the phase, or -1."""
    over, under = cell.rho_over, cell.rho_under
    y, u = cell.x + j, cell.t * UNIT + j * (UNIT - cell.t)
    z = min(UNIT, (whole_size(cell, y) + 1) * UNIT // cell.size if cell.exact else y)
    p = max(least, -(-envelope[0, 1] * under // over))
    for i in range(envelope[0, 0], -1, -1):
        k, v = (envelope[i, 0], envelope[i, 1]) if i else (z, ONE - cell.d0 * (UNIT - z))
        run, lack = over * (k - y), under * v - over * u
        if lack > p * run:
            if run <= 0:
                return -1
            p = -(-lack // run)
    return int(p)


@compiled
def exits(cell: Cell, envelope: Whole) -> bool:
    p = pace(cell, envelope, UNIT, 0)
    return p >= 0 and p * (cell.x + UNIT) * cell.rho_under <= (cell.rho_over - cell.rho_under) * ONE


@compiled
def height(envelope: Whole, i: int, e: int) -> int:
    """How far corner `i` lies above the line of slope `e` through the phase's own point."""
    return int(envelope[i, 1] - ONE - e * (envelope[i, 0] - UNIT))


@compiled
def shave(
    cell: Cell, envelope: Whole, sizes: Whole, pieces: Whole, e: int, h: int, j: int, piece: int
) -> bool:
    """Cut the envelope down to the line of slope `e` and height `h`, if the rules allow that.

    `pieces[level, piece]` holds the three numbers of a piece, and `sizes[level]` the level's least size.
    """
    corners, last = envelope[0, 0], envelope[0, 1]
    p, top = pace(cell, envelope, j, e), h * UNIT
    if not (0 < e <= min(cell.d0, UNIT - 1) and h < UNIT and j < UNIT and 0 <= p <= UNIT - cell.t):
        return False
    first, final = corners + 1, 0
    for i in range(1, corners + 1):
        if height(envelope, i, e) > top:
            first, final = min(first, i), i
    endless = e <= last
    if final == 0 and e >= last:
        return False
    left, right = _crossing(envelope, first - 1, e, top, False), 0
    if endless:
        final = corners
    else:
        right = _crossing(envelope, final, e, top, True)
    spare, base = overshoot(cell, j), ONE + top - e * UNIT
    y, u = cell.x + j + spare, cell.t * UNIT + j * (UNIT - cell.t)
    if max(left, right) > _FAR or y > left or (endless and p > e) or base - (p - e) * right < u + spare * p:
        return False

    level = np.searchsorted(sizes, left * cell.size // UNIT + 1, "right") - 1
    c1, c2, c3 = pieces[level, piece, 0], pieces[level, piece, 1], pieces[level, piece, 2]
    need = e * y * UNIT - c2 * (u + spare * e)
    holds = (c1 + c3) * e * left + c3 * base >= need
    if endless:
        holds &= c1 + c3 >= 0 and c1 * e + c3 * last >= 0
    else:
        holds &= (c1 + c3) * e * right + c3 * base >= need
    for i in range(first, final + 1):
        holds &= c1 * e * envelope[i, 0] + c3 * envelope[i, 1] >= need
    if holds:
        _cut(envelope, first, final, left, right, e, base)
    return bool(holds)


@compiled
def _crossing(envelope: Whole, i: int, e: int, top: int, up: bool) -> int:
    """The size at which the line meets the envelope's edge after corner `i`, rounded up or down."""
    gap = top - height(envelope, i, e)
    if i == envelope[0, 0]:
        run, rise = 1, envelope[0, 1] - e
    else:
        run, rise = envelope[i + 1, 0] - envelope[i, 0], height(envelope, i + 1, e) - height(envelope, i, e)
    return int(envelope[i, 0] + (-(-gap * run // rise) if up else gap * run // rise))


@compiled
def _cut(envelope: Whole, first: int, final: int, left: int, right: int, e: int, base: int) -> None:
    """Replace the corners from `first` to `final` by the line's two ends. A `right` of 0 means no end."""
    corners = envelope[0, 0]
    if right == 0:
        envelope[0, 0], envelope[0, 1] = first, e
    else:
        shift = first + 1 - final
        for step in range(corners - final):
            i = corners - step if shift > 0 else final + 1 + step
            envelope[i + shift, 0], envelope[i + shift, 1] = envelope[i, 0], envelope[i, 1]
        envelope[0, 0] += shift
        envelope[first + 1, 0], envelope[first + 1, 1] = right, base + e * right
    envelope[first, 0], envelope[first, 1] = left, base + e * left
