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
# How many failed changes of a route's slopes are borne before it gets one more shave.
_PATIENCE = 8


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
def _route(cell: Cell, shaves: Whole, count: int, without: int) -> Floats:
    route = np.empty(count - 1 if 0 <= without < count else count)
    for i in range(len(route)):
        route[i] = shaves[i + 1 if 0 <= without <= i else i, 0] / cell.d0
    return route


@compiled
def _changed(route: Floats, longer: bool, seed: Whole) -> Floats:
    """The route with a few neighbouring slopes moved, or with one more."""
    place = int(_draw(seed) * len(route))
    if not longer:
        changed, factor = route.copy(), 1 + 0.06 * (_draw(seed) - 0.5) * _draw(seed)
        for i in range(place, min(len(route), place + 1 + int(6 * _draw(seed) ** 3))):
            changed[i] = min(1.0, route[i] * factor)
        return changed
    changed = np.empty(len(route) + 1)
    for i in range(len(route)):
        changed[i if i <= place else i + 1] = route[i]
    if place + 1 == len(route) or _draw(seed) < 0.3:
        changed[place + 1] = min(1.0, route[place] * (0.9 + 0.2 * _draw(seed)))
    else:
        changed[place + 1] = (route[place] + route[place + 1]) / 2
    return changed


@compiled
def mend(
    cell: Cell,
    envelope: Whole,
    sizes: Whole,
    pieces: Whole,
    route: Floats,
    tries: int,
    grow: bool,
    shaves: Whole,
    seed: Whole,
) -> int:
    """Change the route until it settles the cell. The count of `shaves` is -1 if so many `tries` fail."""
    count, distance = follow(cell, envelope, sizes, pieces, route, shaves)
    for attempt in range(tries if len(route) else 0):
        if distance == 0:
            break
        longer = grow and attempt % _PATIENCE == _PATIENCE - 1 and len(route) < MAX_SHAVES - 1
        other = _changed(route, longer, seed)
        count, left = follow(cell, envelope, sizes, pieces, other, shaves)
        if left < distance:
            route, distance = other, left
    return count if distance == 0 else -1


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
    """Drop shaves from the `count` that settle the cell, and return how many are left."""
    trial = shaves[: count + 1].copy()
    nearest, distance, failures = -1, 1e30, 0
    while count > 0 and failures < tries:
        without = int(_draw(seed) * count)
        fewer, left = follow(cell, envelope, sizes, pieces, _route(cell, shaves, count, without), trial)
        failures += 1
        if left < distance:
            nearest, distance = without, left
        if left > 0 and failures % _PATIENCE == 0:
            route, distance = _route(cell, shaves, count, nearest), 1e30
            fewer = mend(cell, envelope, sizes, pieces, route, 2 * _PATIENCE, False, trial, seed)
        elif left > 0:
            continue
        if fewer >= 0:
            count, distance, failures = fewer, 1e30, 0
            for i in range(count):
                for part in range(4):
                    shaves[i, part] = trial[i, part]
    return count
