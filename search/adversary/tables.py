"""All monotone submodular functions on groups of given sizes, as a family to search. Floats."""

from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import scipy
from numpy.random import Generator

from clevergreedy.core.functions.lattice import Indices, Lattice
from clevergreedy.core.functions.table import Table
from clevergreedy.search.refining.table_program import Floats, repaired, shape_rows

from .families import Family

# No element is worth less than this part of the whole. That keeps the ratio of a blind algorithm finite.
LEAST_SHARE = 1e-3


class Listed(Family):
    """A family whose instances are tables, which list the value of every count vector."""

    def __init__(self, sizes: Sequence[int]) -> None:
        super().__init__(sizes)
        self.lattice = lattice = Lattice(sizes)
        self._counts = np.indices(lattice.shape).reshape(len(sizes), -1).T
        # A row for each size with the places of its sets, of which the last is repeated to fill the row.
        widths = np.bincount(lattice.level)
        places = (
            np.minimum(np.arange(widths.max()), widths[:, None] - 1) + (widths.cumsum() - widths)[:, None]
        )
        self._levels = np.concatenate(lattice.by_level)[places]
        self.singles = self.forms(np.eye(len(sizes), dtype=np.int64))
        self._whole = self.forms(self.sizes)
        self.walls = self.singles - LEAST_SHARE * self._whole

    @abstractmethod
    def values(self, point: Floats) -> Floats:
        """All values, in a table's order."""

    def options(self, k: int) -> Indices:
        return np.asarray(self._counts[self.lattice.by_level[k]])

    def best_sets(self, point: Floats, ks: Indices) -> Indices:
        places = self._levels[ks]
        return np.asarray(self._counts[places[np.arange(len(ks)), self.values(point)[places].argmax(axis=1)]])

    def unit(self, point: Floats) -> Floats:
        return np.asarray(self.singles[(self.singles @ point).argmax()])

    def scale(self, point: Floats) -> Floats:
        return np.full(self.dimension, self._whole @ point)

    def instance(self, point: Floats, digits: int) -> Table:
        values = self.values(point * 10.0**digits / (self.unit(point) @ point)).clip(0)
        whole = repaired(self.sizes, [0, *map(round, values[1:].tolist())])
        return Table(self.sizes, [Fraction(value, 10**digits) for value in whole.values])


class Tables(Listed):
    """The point holds every value."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.dimension = int(np.prod(np.add(sizes, 1)))
        self._identity = np.eye(self.dimension)
        super().__init__(sizes)
        # These are not negative exactly on monotone submodular tables that start at 0.
        empty = scipy.sparse.csr_array(self._identity[:1])
        self.shape = scipy.sparse.vstack([-shape_rows(self.lattice)[:, :-1], -empty], format="csr")

    def forms(self, counts: Any) -> Floats:
        return np.asarray(self._identity[np.dot(counts, self.lattice.strides)])

    def values(self, point: Floats) -> Floats:
        return point

    def random_point(self, random: Generator) -> Floats:
        """A few items that each element covers by chance, which leaves no two values equal."""
        items, density = random.integers(1, 2 * self.elements), random.uniform(0.2, 0.7)
        chances = random.random((len(self.sizes), items))
        chances = np.where(random.random(chances.shape) < density, chances**0.3, 0.02 * chances)
        missed = np.exp(self._counts @ np.log1p(-0.98 * chances / np.array(self.sizes)[:, None]))
        values = (1 - missed) @ random.exponential(size=items)
        return np.asarray(values / values[-1])
