"""Finding a short list of shaves that settles a cell, which is to say that it ends in an exit.

A route is the list of the shaves' slopes alone. Following it makes the deepest shave of each slope, so a
route that settles one cell nearly settles its neighbour. Floats steer, and `envelope.shave` decides.
"""

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.compiled import compiled

from .bound import UNIT
from .envelope import MAX_SHAVES, Cell, Whole, exits, start
from .shaves import deepest

Floats = NDArray[np.float64]

# The least depth, in units, that makes a shave worth keeping.
_GAIN = 3
# So many tries make a round of shortening: a third drop one shave, and the rest mend the best of those.
_ROUND = 24
_FAR = 1e30


@compiled
def sweep(cell: Cell, envelope: Whole, sizes: Whole, pieces: Whole, passes: int, shaves: Whole) -> int:
    """Shave at falling slopes, in up to `passes` shifted rounds. The count of shaves is -1 on failure."""
    start(cell, envelope)
    count, ratio, shaves[0, 3] = 0, 1 - 0.2 / passes, 0
    if exits(cell, envelope):
        return 0
    for turn in range(passes):
        e, before = cell.d0 * ratio ** (1 - turn * 0.618 % 1), count
        while e >= 1 and e * cell.rho_over >= envelope[0, 1] * cell.rho_under and count < MAX_SHAVES - 1:
            if deepest(cell, envelope, sizes, pieces, int(e), _GAIN, shaves[count]):
                count += 1
                shaves[count, 3] = shaves[count - 1, 3]
                if exits(cell, envelope):
                    return count
            e *= ratio
        if count == before:
            break
    return -1


@compiled
def follow(
    cell: Cell, envelope: Whole, sizes: Whole, pieces: Whole, route: Floats, shaves: Whole
) -> tuple[int, float]:
    """The number of shaves that the route gives, and how far they leave the cell from an exit; 0 is there.

    A route's slopes are shares of the cell's lowest.
    """
    start(cell, envelope)
    count = 0
    for share in route:
        if exits(cell, envelope):
            break
        if deepest(cell, envelope, sizes, pieces, round(share * cell.d0), _GAIN, shaves[count]):
            count += 1
    if exits(cell, envelope):
        return count, 0.0
    rho, pace = cell.rho_over / cell.rho_under, 0.0
    for i in range(1, envelope[0, 0] + 1):
        if envelope[i, 0] > cell.x + UNIT:
            pace = max(pace, (envelope[i, 1] / rho - UNIT * UNIT) / (envelope[i, 0] - cell.x - UNIT))
    ahead = envelope[0, 1] / rho
    return count, 1 + max(pace, ahead) + 0.5 * pace


@compiled
def _draw(seed: Whole) -> float:
    """A number from 0 to 1, by a generator that is the same everywhere."""
    seed[0] = seed[0] * 48271 % 2147483647
    return float(seed[0] / 2147483647)


@compiled
def _without(cell: Cell, shaves: Whole, count: int, dropped: int, seed: Whole) -> Floats:
    """The route of the `shaves`, less so many of them at random."""
    route, kept = np.empty(count - dropped), 0
    for i in range(count):
        if _draw(seed) * (count - i) < count - dropped - kept:
            route[kept], kept = shaves[i, 0] / cell.d0, kept + 1
    return route


@compiled
def _moved(route: Floats, seed: Whole) -> Floats:
    """The route with a few neighbouring slopes changed a little."""
    place, factor = int(_draw(seed) * len(route)), 1 + 0.06 * (_draw(seed) - 0.5) * _draw(seed)
    end, moved = place + 1 + int(6 * _draw(seed) ** 3), np.empty(len(route))
    for i in range(len(route)):
        moved[i] = min(1.0, route[i] * factor) if place <= i < end else route[i]
    return moved


@compiled
def shorten(
    cell: Cell,
    envelope: Whole,
    sizes: Whole,
    pieces: Whole,
    shaves: Whole,
    count: int,
    tries: int,
    seed: Whole,
) -> int:
    """Drop shaves from the `count` that settle the cell, until so many `tries` in a row fail.

    Many go at once while that works. Later, the nearest of a few misses has its slopes moved.
    """
    trial, batch, failures = shaves[: count + 1].copy(), count / 8, 0
    nearest, distance = np.empty(0), _FAR
    while count > 0 and failures < tries:
        if failures % _ROUND < _ROUND // 3 or len(nearest) == 0:
            route = _without(cell, shaves, count, max(1, int(batch)), seed)
        else:
            route = _moved(nearest, seed)
        fewer, left = follow(cell, envelope, sizes, pieces, route, trial)
        if left == 0:
            count, failures, batch, distance = fewer, 0, min(1.2 * batch, fewer / 4), _FAR
            for i in range(count):
                for part in range(4):
                    shaves[i, part] = trial[i, part]
        elif batch >= 2:
            batch *= 0.85
        else:
            if left < distance or failures % _ROUND == 0:
                nearest, distance = route, left
            failures += 1
    return count
