"""What is searched: boxes or tables of fixed sizes, whose values are linear in a point. Floats.

A form is a row vector that gives a value from the point. A wall is a form that must stay positive.
"""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import Lattice
from clevergreedy.core.functions.table import Table
from clevergreedy.search.refining.table_program import Floats, repaired, shape_rows

Counts = tuple[int, ...]

# No element is worth less than this part of the best one. That keeps the ratio of a blind algorithm finite.
LEAST_SHARE = 1e-3

# How far inside each wall a point stays, as a part of the values compared, and the digits that keep it there.
MARGIN, _DIGITS = 1e-6, 7


class Boxes:
    """The point holds the volumes."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes, self.elements = tuple(sizes), sum(sizes)
        self._sizes = np.array(sizes, float)

    def forms(self, counts: Any) -> Floats:
        """`v_i` counts where group `i` is the last one to cover a spot. The last axis is the groups."""
        taken = np.asarray(counts, float) / self._sizes
        forms = taken.copy()
        forms[..., :-1] *= np.cumprod(1 - taken[..., :0:-1], axis=-1)[..., ::-1]
        return np.asarray(forms)

    def options(self, k: int) -> tuple[list[Counts], Floats]:
        """A best set of `k` elements is one of these: a full group or none, and part of a later one."""
        k, groups = min(k, self.sizes[-1]), range(len(self.sizes))
        fitting = bisect_right(self.sizes, k)
        held = [(-1, 0), *enumerate(self.sizes[:fitting])]
        options = [{i: size, j: k - size} for i, size in held for j in groups[fitting:]] or [dict(held[-1:])]
        counts = list(dict.fromkeys(tuple(option.get(group, 0) for group in groups) for option in options))
        return counts, self.forms(counts)

    def curve(self, point: Floats) -> Floats:
        """The form of `OPT(k)` for each `k` up to the last size."""
        blocks = []
        for start, end in zip((0, *self.sizes), self.sizes, strict=False):
            fitting, ks = bisect_right(self.sizes, start), np.arange(start, end)
            held = np.vstack([np.zeros(len(point)), np.eye(len(point))[:fitting]])
            later = np.eye(len(point))[fitting:]
            slopes = (later[None] - held[:, None]) / self._sizes[fitting:, None]
            steepest = slopes[np.arange(len(held)), (slopes @ point).argmax(axis=1)]
            lines = held + (ks[:, None] - np.append(0, self._sizes[:fitting]))[..., None] * steepest
            blocks.append(lines[np.arange(len(ks)), (lines @ point).argmax(axis=1)])
        return np.vstack([*blocks, np.eye(len(point))[-1]])

    @property
    def shape(self) -> Any:
        return np.zeros((0, len(self.sizes)))

    @cached_property
    def walls(self) -> Floats:
        """Volumes rise and densities fall. Nothing is lost: a denser group would hide the one before it."""
        volumes = np.eye(len(self.sizes))
        densities = volumes / self._sizes[:, None]
        floor = densities[-1] - LEAST_SHARE * densities[0]
        return np.vstack([np.diff(volumes, axis=0), -np.diff(densities, axis=0), floor])

    def scale(self, point: Floats) -> Floats:
        """Volumes may differ by many powers of ten, so a program measures each against its present value."""
        return point

    def point(self, powers: Floats) -> Floats:
        """Each volume grows by a power, from 0 to 1, of its size's growth."""
        growth = (self._sizes[1:] / self._sizes[:-1]) ** np.clip(powers, 1e-4, 1 - 1e-7)
        volumes = np.append(1, np.cumprod(growth))
        return np.asarray(volumes / volumes[-1])

    def powers(self, point: Floats) -> Floats:
        return np.asarray(np.diff(np.log(point)) / np.diff(np.log(self._sizes)))

    def random_point(self, random: np.random.Generator) -> Floats:
        return self.point(np.cumprod(random.uniform(0.6, 1, len(self.sizes) - 1), dtype=np.float64))

    def instance(self, point: Floats) -> Box:
        places = (_DIGITS + 1 - len(str(int(volume))) for volume in point / point[0])
        return Box(
            self.sizes, sorted(round(Fraction(v / point[0]), p) for v, p in zip(point, places, strict=True))
        )


class Tables:
    """The point holds every value."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes, self.elements, self._lattice = tuple(sizes), sum(sizes), Lattice(sizes)
        self._identity = np.eye(self._lattice.points)
        self._counts: NDArray[np.int64] = np.column_stack(
            np.unravel_index(np.arange(self._lattice.points), self._lattice.shape)
        )

    def forms(self, counts: Any) -> Floats:
        return np.asarray(self._identity[np.dot(counts, self._lattice.strides)])

    def options(self, k: int) -> tuple[list[Counts], Floats]:
        level = self._lattice.by_level[k]
        return list(map(tuple, self._counts[level].tolist())), self._identity[level]

    @cached_property
    def shape(self) -> Any:
        """Forms that are not negative exactly on monotone submodular tables that start at 0."""
        empty = scipy.sparse.csr_array(self._identity[:1])
        return scipy.sparse.vstack([-shape_rows(self._lattice)[:, :-1], -empty], format="csr")

    @cached_property
    def walls(self) -> Floats:
        _, singles = self.options(1)
        return np.asarray(singles - LEAST_SHARE * self._identity[-1])

    def scale(self, point: Floats) -> Floats:
        return np.ones(len(point))

    def random_point(self, random: np.random.Generator) -> Floats:
        """A few items that each element covers by chance, which leaves no two values equal."""
        items, density = random.integers(1, 2 * self.elements), random.uniform(0.2, 0.7)
        chances = random.random((len(self.sizes), items))
        chances = np.where(random.random(chances.shape) < density, chances**0.3, 0.02 * chances)
        missed = np.exp(self._counts @ np.log1p(-0.98 * chances / np.array(self.sizes)[:, None]))
        values = (1 - missed) @ random.exponential(size=items)
        return np.asarray(values / values[-1])

    def instance(self, point: Floats) -> Table:
        unit = 10**_DIGITS / point[list(self._lattice.strides)].max()
        values = [round(value * unit) for value in point.clip(0).tolist()]
        return repaired(self.sizes, values)


Family = Boxes | Tables
