"""Finding a region of states in which each has a successor, with a margin to spare. All of this is in floats.

The top level starts with all states. Those that fail on a grid are cut off by lowering the pieces, which
makes others fail, until nothing changes. Each lower level then starts from the one above it.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from .bound import UNIT
from .envelope import Whole
from .probe import NOISE, Probe, Region
from .resolution import Resolution
from .routes import Floats

# The pieces' directions (c1, c2) are chosen from a grid with this step.
_DIRECTION_STEP = 64
# Below this slope, the bounds on x that every state obeys leave much room.
_LEAST_SLOPE = 1536
_MAX_ROUNDS = 60


def ceiling(rho: Fraction, size: int, t: Whole) -> Floats:
    """The bound on `x` that holds in any region."""
    ratio = float(rho)
    by_value = ratio * t + UNIT * (ratio - 1) / size
    return np.minimum(np.minimum(UNIT, by_value), UNIT * UNIT * (1 - 1 / ratio) / np.maximum(UNIT - t, 1))


def find_region(rho: Fraction, resolution: Resolution, report: Callable[[int], None]) -> Region:
    """Raises `Stuck` if the region collapses. `report` hears how many levels are done."""
    report(0)
    levels = [_top_level(rho, resolution)]
    for index in range(len(resolution.sizes) - 2, -1, -1):
        report(len(levels))
        sizes = resolution.sizes[index:]
        if sizes[1] == sizes[0] + 1:
            levels.insert(0, _exact_level(rho, resolution, sizes, [levels[0], *levels]))
        else:
            levels.insert(0, _steady_level(rho, resolution, sizes, [levels[0], *levels]))
    return _region(rho, resolution.sizes, levels)


def _region(rho: Fraction, sizes: Sequence[int], levels: Sequence[Whole]) -> Region:
    return Region(rho, np.array(sizes, np.int64), np.array(levels, np.int64))


def _grid(step: int) -> Whole:
    """Points (d, t) of the triangle, with both ends of each column."""
    slopes = range(UNIT, _LEAST_SLOPE, -step)
    return np.array([(d, t) for d in slopes for t in (*range(UNIT - d, 0, -step), 0)], np.int64)


def _heights(pieces: Whole, points: Whole) -> Floats:
    """The greatest `d x` that each piece allows at each point."""
    heights: Floats = pieces[:, :2] @ points.T / UNIT + pieces[:, 2:]
    return heights


def _top_level(rho: Fraction, resolution: Resolution) -> Whole:
    """Lower all directions at once, but try states only against the few that give the region its shape."""
    steps = range(0, UNIT, _DIRECTION_STEP)
    every = np.array(
        [(0, math.ceil((rho - 1) * UNIT), 0)]
        + [(c1, c2, UNIT // 2 - min(c1, 0)) for c1 in {*steps, *(-step for step in steps)} for c2 in steps]
    )
    every[1:] = every[1:][np.lexsort(every[1:].T)]
    sizes, points = resolution.sizes[-1:], _grid(96)
    few = np.array([every[0], (0, 0, UNIT // 2)])
    for _ in range(_MAX_ROUNDS):
        probe = Probe(_region(rho, sizes, [few]), sizes[0], False, resolution.passes)
        failures = _failures(probe, resolution.margin, few, points)
        if not failures:
            break
        every = _lowered(every, failures, probe)
        few = every[_shaping(every, points, ceiling(rho, sizes[0], points[:, 1]) * points[:, 0] / UNIT)]
    return _steady_level(rho, resolution, sizes, [few])


def _shaping(pieces: Whole, points: Whole, ceilings: Floats) -> list[int]:
    """The pieces that are highest where the region ends under the ceiling, and enough others for the rest."""
    heights, near = _heights(pieces, points), ceilings + UNIT / 64
    top = heights.max(0)
    kept = sorted({0, *heights[:, top < near].argmax(0).tolist()})
    serves = heights >= np.minimum(top, near) - NOISE
    while (left := ~serves[kept].any(0)).any():
        kept.append(int(serves[:, left].sum(1).argmax()))
    return kept


def _steady_level(rho: Fraction, resolution: Resolution, sizes: Sequence[int], levels: list[Whole]) -> Whole:
    """Lower the first of `levels`, whose states may lead to its own, until none fails."""
    points, (pieces, *above) = _grid(max(32, min(96, 6 * resolution.margin))), levels
    for _ in range(_MAX_ROUNDS):
        probe = Probe(_region(rho, sizes, [pieces, *above]), sizes[0], False, resolution.passes)
        failures = _failures(probe, resolution.margin, pieces, points)
        if not failures:
            break
        pieces = _lowered(pieces, failures, probe)
    return pieces


def _failures(probe: Probe, margin: int, pieces: Whole, grid: Whole) -> list[tuple[int, int, float]]:
    """Each point at which the region must end lower, with the greatest `d x` that it may keep."""
    failures, points = [], np.concatenate([grid, _seam(probe, pieces)])
    limits = ceiling(probe.region.rho, probe.size, points[:, 1]) * points[:, 0] / UNIT
    heights = np.minimum(_heights(pieces, points).max(0) - NOISE, limits)
    for (d, t), height in zip(points.tolist(), heights.tolist(), strict=True):
        wanted = int((height + margin) * UNIT / d)
        if not probe.settles_at_all(probe.cell(wanted, t, d, d)):
            x = probe.reach(probe.cell(0, t, d, d), wanted - NOISE, wanted, 0)
            if x < 0:
                raise probe.stuck(probe.cell(0, t, d, d))
            failures.append((d, t, x * d / UNIT - margin))
    return failures


def _seam(probe: Probe, pieces: Whole) -> Whole:
    """The points at which the pieces meet the ceiling, where the room is least. A grid would miss them."""
    points = []
    for d in range(UNIT, _LEAST_SLOPE, -32):
        column = _column(d)
        under = (
            _heights(pieces, column).max(0) < ceiling(probe.region.rho, probe.size, column[:, 1]) * d / UNIT
        )
        points.append(column[1:][under[1:] != under[:-1]])
    return np.concatenate(points)


def _column(d: int) -> Whole:
    values = np.arange(UNIT - d + 1, dtype=np.int64)
    return np.stack([np.full_like(values, d), values], 1)


def _exact_level(rho: Fraction, resolution: Resolution, sizes: Sequence[int], levels: list[Whole]) -> Whole:
    """For each whole `x` and each slope, only the least `t` in the region needs a try."""
    probe, size, failures = (
        Probe(_region(rho, sizes, levels), sizes[0], True, resolution.passes),
        sizes[0],
        [],
    )
    # The smaller the size, the more one step matters, and the faster the room changes with the slope.
    for d in range(UNIT, _LEAST_SLOPE, -max(4, min(48, resolution.margin * (size + 2) // 8))):
        column, lower = _column(d), d - resolution.margin // 3
        heights = _heights(levels[0], column).max(0)
        limits = np.minimum((heights + resolution.margin) * UNIT / d, ceiling(rho, size, column[:, 1]))
        for x in (-(-held * UNIT // size) for held in range(size)):
            if x > limits[-1]:
                break
            # A cell begins a little before its first state, since its bound on x is rounded up.
            low, high = max(0, int(np.argmax(limits >= x)) - 2 * NOISE), UNIT - d
            if probe.settles_at_all(probe.cell(x, low, lower, d)):
                continue
            while high - low > NOISE:
                middle = (low + high) // 2
                settled = probe.settles_at_all(probe.cell(x, middle, lower, d))
                low, high = (low, middle) if settled else (middle, high)
            failures.append((d, high, x * d / UNIT - resolution.margin))
    return _lowered(levels[0], failures, probe) if failures else levels[0]


def _lowered(pieces: Whole, failures: Sequence[tuple[int, int, float]], probe: Probe) -> Whole:
    """Piece 0 holds the states that follow an exit, so a failure inside it ends the search."""
    points, most = np.array([failure[:2] for failure in failures]), np.array([f[2] for f in failures])
    excess = _heights(pieces, points) - most
    if excess[0].max() > 0:
        d, t = points[excess[0].argmax()].tolist()
        raise probe.stuck(probe.cell(min(UNIT, -(-int(pieces[0, 1]) * t // d)), t, d, d))
    lowered = pieces.copy()
    lowered[:, 2] -= np.ceil(excess.max(1).clip(0)).astype(np.int64)
    return lowered
