"""Families of monotone submodular functions, each of which one linear program can range over. Floats.

The elements come in groups of interchangeable ones, so a set is given by its count in each group. A function
of a family is a vector, called a point, and the value of every set is linear in the point. The row of those
coefficients is the set's form. A wall is a form that must stay positive, such as that of `f(A) - f(B)` when
an algorithm has found `A` better than `B`.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import Indices
from clevergreedy.core.functions.table import Table
from clevergreedy.search.refining.table_program import Floats

T = TypeVar("T")
Counts = tuple[int, ...]


class Family(ABC):
    """A point has `dimension` entries, of which none is negative. `walls` hold for the whole family."""

    dimension: int
    walls: Floats
    # More forms that must not be negative, as a sparse matrix. Unlike a wall, each may be 0.
    shape: Any = None

    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes, self.elements = tuple(sizes), sum(sizes)

    @abstractmethod
    def forms(self, counts: Any) -> Floats:
        """The form of each set. The last axis of `counts` is the groups."""

    @abstractmethod
    def options(self, k: int) -> Indices:
        """The counts of the sets of `k` elements that are a best one at some point."""

    @abstractmethod
    def best_sets(self, point: Floats, ks: Indices) -> Indices:
        """The counts of a best set of each size."""

    @abstractmethod
    def unit(self, point: Floats) -> Floats:
        """The form of the value that is 1 in an instance."""

    @abstractmethod
    def random_point(self, random: Generator) -> Floats: ...

    @abstractmethod
    def instance(self, point: Floats, digits: int) -> Box | Table:
        """The point in exact numbers, rounded to about so many decimals."""

    def scale(self, point: Floats) -> Floats:
        """The size against which a linear program measures each entry."""
        return np.full(self.dimension, (self.forms(self.sizes) @ point))

    def untied(self, point: Floats, random: Generator) -> Floats:
        """The point with a trace of noise. At a linear program's solution many values are equal."""
        return point + 1e-8 * self.scale(point) * self.random_point(random)


def pick(random: Generator, options: Sequence[T]) -> T:
    """Like `random.choice`, but much faster, and for any objects."""
    return options[int(random.random() * len(options))]
