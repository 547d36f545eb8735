"""Finding the deepest shave of a given slope. Floats propose it, and `envelope.shave` decides."""

import math

from clevergreedy.core.compiled import compiled

from .bound import UNIT
from .envelope import ONE, Cell, Whole, height, overshoot, pace, shave, whole_size

_NEVER = 1e30
# How many steps are tried for a shave whose cap ends on the right.
_STEPS = 5


@compiled
def deepest(
    cell: Cell, envelope: Whole, sizes: Whole, pieces: Whole, e: int, gain: int, found: Whole
) -> bool:
    """Make a shave of slope `e` that cuts at least `gain` deep, and write its four numbers to `found`."""
    corners, last = envelope[0, 0], envelope[0, 1]
    if e == last:
        e -= 1
    peak, best = corners + 1, float(ONE - UNIT)
    if e > last:
        peak = 1
        for i in range(2, corners + 1):
            if height(envelope, i, e) > height(envelope, peak, e):
                peak = i
        best = min(best, height(envelope, peak, e) - gain * UNIT)
    early, late = _useful_steps(cell, envelope, e)
    if best <= 0 or e < 1 or early > UNIT or (e < last and late > UNIT):
        return False
    late, step, piece, tried = min(late, UNIT), -1, found[3], -1
    for attempt in range(1 if e < last else _STEPS + 1):
        share = late + (early - late) * attempt / _STEPS
        for whole in range(1 + cell.exact):
            j = _whole_step(cell, math.ceil(share)) if whole else min(UNIT - 1, math.ceil(share))
            if j != tried:
                top, by = _lowest_line(cell, envelope, sizes, pieces, e, j, peak, best, piece)
                if top < best:
                    best, step, piece = top, j, by
        tried = j
    if step >= 0:
        lowest = math.ceil(best / UNIT)
        for h in range(lowest, lowest + 3):
            if shave(cell, envelope, sizes, pieces, e, h, step, piece):
                found[0], found[1], found[2], found[3] = e, h, step, piece
                return True
    return False


@compiled
def _useful_steps(cell: Cell, envelope: Whole, e: int) -> tuple[float, float]:
    """The first share of the phase after which some pace keeps the target, and the first for the pace `e`."""
    rho, slope = cell.rho_over / cell.rho_under, UNIT - cell.t
    early = max(0.0, (ONE + cell.d0 * (cell.x - UNIT) - rho * cell.t * UNIT) / (rho * slope - cell.d0))
    if cell.exact:
        early = max(0.0, (cell.x + early) * cell.size // UNIT * UNIT // cell.size - cell.x)
    if envelope[0, 1] > rho * e or slope <= e:
        return early, _NEVER
    lack = 0.0
    for i in range(1, envelope[0, 0] + 1):
        lack = max(lack, envelope[i, 1] / rho - cell.t * UNIT - e * (envelope[i, 0] - cell.x))
    late = lack / (slope - e)
    if not cell.exact:
        return early, max(early, late)
    for held in range(whole_size(cell, cell.x + int(min(UNIT, max(early, late)))), cell.size - 1):
        z = (held + 1) * UNIT // cell.size
        share = ((ONE - cell.d0 * (UNIT - z)) / rho - cell.t * UNIT - e * (z - cell.x)) / (slope - e)
        if cell.x + math.ceil(share) <= held * UNIT // cell.size:
            return early, max(late, share, (held - 1) * UNIT // cell.size + 1.0 - cell.x)
        late = max(late, held * UNIT // cell.size + 1 - cell.x)
    return early, late


@compiled
def _whole_step(cell: Cell, j: int) -> int:
    """The last share of the phase at which the order holds as many elements as it does at `j`."""
    return min(UNIT - 1, whole_size(cell, cell.x + j) * UNIT // cell.size - cell.x)


@compiled
def _lowest_line(
    cell: Cell,
    envelope: Whole,
    sizes: Whole,
    pieces: Whole,
    e: int,
    j: int,
    peak: int,
    best: float,
    hint: int,
) -> tuple[float, int]:
    """The least height under `best` that the step `j` allows, and the piece that holds its cap."""
    p, spare = pace(cell, envelope, j, e), overshoot(cell, j)
    endless = peak > envelope[0, 0]
    if not 0 <= p <= UNIT - cell.t or (endless and p > e):
        return _NEVER, hint
    y, u = cell.x + j + spare, cell.t * UNIT + j * (UNIT - cell.t)
    floor = _height_for(envelope, e, peak, float(-p), 1.0, float(u + spare * p), 0.0)
    floor = _height_for(envelope, e, peak, 1.0, 0.0, float(y), floor)
    if floor >= best:
        return _NEVER, hint
    count, piece = pieces.shape[1], hint
    for level in range(len(sizes)):
        # A level serves a cap that holds no smaller size. It is skipped if the next one comes free.
        following = _NEVER
        if level + 1 < len(sizes):
            if sizes[level + 1] <= cell.size + 1:
                continue
            boundary = (sizes[level + 1] - 1) * UNIT / cell.size + 1
            following = _height_for(envelope, e, peak, 1.0, 0.0, boundary, floor)
        if following > floor:
            for turn in range(count):
                i = hint + turn if hint + turn < count else hint + turn - count
                c1, c2, c3 = pieces[level, i, 0], pieces[level, i, 1], pieces[level, i, 2]
                if endless and c1 + c3 < 0:
                    continue
                need = e * y * UNIT - c2 * (u + spare * e)
                if not endless and c1 * e * envelope[peak, 0] + c3 * envelope[peak, 1] < need:
                    continue
                top = _height_for(envelope, e, peak, float(c1 * e), float(c3), float(need), floor)
                if top < best:
                    best, piece = top, i
                    if best <= floor:
                        break
        floor = following
        if floor >= best:
            break
    return best, piece


@compiled
def _height_for(envelope: Whole, e: int, peak: int, a: float, b: float, c: float, floor: float) -> float:
    """The least height from `floor` on whose cap has `a k + b v >= c` at each of its corners `(k, v)`.

    `peak` is the corner that lies highest above the slope `e`, or one past the last if the cap has no end.
    """
    corners, last = envelope[0, 0], envelope[0, 1]
    drift, i = a + b * last, min(peak, corners)
    at_peak = a * envelope[i, 0] + b * envelope[i, 1] - c
    if peak > corners:
        if drift < 0 or (drift == 0 and at_peak < 0):
            return _NEVER
        if at_peak < 0:
            return max(floor, height(envelope, i, e) - at_peak / drift * (last - e))
    elif at_peak < 0:
        return _NEVER
    for side in range(-1, 0 if peak > corners else 2, 2):
        i, room = min(peak, corners), at_peak
        high = height(envelope, i, e)
        while high > floor and i + side >= 1:
            if i + side > corners:
                if drift < 0:
                    floor = max(floor, high - room / drift * (last - e))
                break
            i += side
            beyond, low = a * envelope[i, 0] + b * envelope[i, 1] - c, height(envelope, i, e)
            if beyond < 0:
                floor = max(floor, high + (low - high) * room / (room - beyond))
                break
            room, high = beyond, low
    return floor
