"""The lattice: all ways to take so many elements from each group. Indices only, no values.

A point is a vector of counts, and an order is a path that raises one count at each step.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.errors import InputError

MAX_LATTICE_POINTS = 2_000_000
MAX_BRUTE_FORCE_ELEMENTS = 20

Indices = NDArray[np.int64]


def lattice_points(sizes: Sequence[int]) -> int:
    return math.prod(size + 1 for size in sizes)


def require_lattice(sizes: Sequence[int], limit: int = MAX_LATTICE_POINTS) -> None:
    points = lattice_points(sizes)
    if points > limit:
        count = f"{points:,}" if points < 10**15 else f"over 10^{int(math.log10(points))}"
        raise InputError(
            f"the lattice of count vectors has {count} points, past the limit of {limit:,}; "
            "use fewer or smaller groups"
        )


class Lattice:
    """Points are numbered with the last group's count varying fastest. `level[p]` is the size of set `p`."""

    def __init__(self, sizes: Sequence[int]) -> None:
        require_lattice(sizes)
        self.sizes = tuple(sizes)
        self.shape = tuple(size + 1 for size in sizes)
        self.points = math.prod(self.shape)
        self.strides = tuple(math.prod(self.shape[axis + 1 :]) for axis in range(len(sizes)))
        level = np.zeros(1, np.int64)
        for length in self.shape:
            level = np.add.outer(level, np.arange(length)).ravel()
        self.level: Indices = level
        self.by_level: list[Indices] = np.split(
            np.argsort(level, kind="stable"), np.cumsum(np.bincount(level))[:-1]
        )

    def counts(self, point: int) -> tuple[int, ...]:
        return tuple(
            point // stride % length for stride, length in zip(self.strides, self.shape, strict=True)
        )

    def steps_into(self, points: Indices) -> Iterator[tuple[NDArray[np.bool_], Indices]]:
        """For each group: which of `points` hold one of its elements, and those points without it."""
        for stride, length in zip(self.strides, self.shape, strict=True):
            holds = points // stride % length > 0
            yield holds, points[holds] - stride

    def sweep(self, worth: NDArray[Any], combine: np.ufunc) -> NDArray[Any]:
        """For each point, the best over paths to it of the path's `worth` (not negative) under `combine`."""
        best = worth.copy()
        for points in self.by_level[1:]:
            before = np.zeros(len(points), worth.dtype)
            for holds, previous in self.steps_into(points):
                before[holds] = np.maximum(before[holds], best[previous])
            best[points] = combine(before, worth[points])
        return best

    def best_path(self, best: NDArray[Any]) -> list[int]:
        """The points of a best path after the origin, from the result of `sweep`."""
        path = [self.points - 1]
        while point := path[-1]:
            steps = zip(self.strides, self.counts(point), strict=True)
            path.append(max((point - stride for stride, count in steps if count), key=best.__getitem__))
        return path[-2::-1]

    def groups_along(self, path: Sequence[int]) -> tuple[int, ...]:
        """The group (from 0) of each element that a path adds."""
        return tuple(self.strides.index(b - a) for a, b in zip([0, *path], path, strict=False))
