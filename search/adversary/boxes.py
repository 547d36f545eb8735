"""Boxes of given sizes as a family to search. Floats, at a cost that is free of the element count."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.random import Generator

from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import Indices
from clevergreedy.search.refining.table_program import Floats

from .families import Counts, Family


class Boxes(Family):
    """The point holds the volumes. The sizes increase."""

    def __init__(self, sizes: Sequence[int]) -> None:
        super().__init__(sizes)
        self.dimension, self._sizes = len(sizes), np.array(sizes)
        # A best set is one full group or none (the held one), and part of a later one.
        self._held, self._later, identity = _pairs(len(sizes))
        self._held_size, self._later_size = np.array([*sizes, 0])[self._held], self._sizes[self._later]
        self._identity = identity
        # Volumes rise and densities fall. Nothing is lost: a denser group would hide the one before it.
        densities = identity / self._sizes[:, None]
        self.walls = np.concatenate([identity[1:] - identity[:-1], densities[:-1] - densities[1:]])

    def forms(self, counts: Any) -> Floats:
        """`v_i` counts where group `i` is the last one to cover a spot."""
        forms = counts / self._sizes
        forms[..., :-1] *= (1 - forms[..., :0:-1]).cumprod(axis=-1)[..., ::-1]
        return np.asarray(forms)

    def options(self, k: int) -> Indices:
        k = min(k, self.sizes[-1])
        return self._counts(np.flatnonzero((self._held_size <= k) & (k <= self._later_size)), k)

    def best_sets(self, point: Floats, ks: Indices) -> Indices:
        ks = np.minimum(ks, self.sizes[-1])
        held, parts = np.append(point, 0)[self._held], ks[:, None] - self._held_size
        values = held + parts * ((point[self._later] - held) / self._later_size)
        values[(parts < 0) | (ks[:, None] > self._later_size)] = -1
        return self._counts(values.argmax(axis=1), ks)

    def _counts(self, pairs: Indices, ks: Any) -> Indices:
        counts, rows = np.zeros((len(pairs), self.dimension + 1), np.int64), np.arange(len(pairs))
        counts[rows, self._held[pairs]] = held = self._held_size[pairs]
        counts[rows, self._later[pairs]] = ks - held
        return counts[:, :-1]

    def unit(self, point: Floats) -> Floats:
        return np.asarray(self._identity[0])

    def scale(self, point: Floats) -> Floats:
        """Volumes may differ by many powers of ten, so each is measured against its present value."""
        return point

    def untied(self, point: Floats, random: Generator) -> Floats:
        return point * (1 + 1e-9 * random.random(self.dimension))

    def point(self, powers: Floats) -> Floats:
        """Each volume grows by a power, from 0 to 1, of its size's growth."""
        growth = (self._sizes[1:] / self._sizes[:-1]) ** powers.clip(1e-6, 1 - 1e-7)
        return np.append(1, growth.cumprod())

    def powers(self, point: Floats) -> Floats:
        return np.asarray(np.log(point[1:] / point[:-1]) / np.log(self._sizes[1:] / self._sizes[:-1]))

    def random_point(self, random: Generator) -> Floats:
        """A smooth curve of optima, or one with steep and nearly level stretches."""
        steps = self.dimension - 1
        if random.random() < 0.5:
            return self.point(random.uniform(0.6, 1, steps).cumprod())
        return self.point(random.beta(0.8, 0.5, steps).clip(1e-3, 0.999))

    def instance(self, point: Floats, digits: int) -> Box:
        volumes = (point / point[0]).tolist()
        return Box(self.sizes, sorted(round(Fraction(v), digits + 1 - len(str(int(v)))) for v in volumes))


@cache
def _pairs(groups: int) -> tuple[Indices, Indices, Floats]:
    held, later = np.triu_indices(groups + 1, 1)
    return held - 1, later - 1, np.eye(groups)


def fitted(wanted: Sequence[float], most: int) -> Counts:
    """Increasing whole sizes near these, shrunk to at most `most` elements."""
    while True:
        sizes = tuple(accumulate((round(size) for size in wanted), lambda a, b: max(a + 1, b), initial=0))[1:]
        if sum(sizes) <= most:
            return sizes
        wanted = [size * min(0.999, most / sum(sizes)) for size in wanted]


def most_groups(elements: int, limit: int) -> int:
    """How many groups of different sizes fit."""
    return max(groups for groups in range(2, limit + 1) if groups * (groups + 1) // 2 <= elements)
