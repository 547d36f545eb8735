"""Weighted coverage functions on groups of given sizes, as a family to search. Floats.

The kind of an item says how many elements of each group cover it, and a kind's weight is spread evenly over
all choices of those elements. Any weights give a monotone submodular function, so a linear program over them
needs no rows to ensure that. It is far smaller than one over tables.
"""

import math
from collections.abc import Sequence
from functools import cache, reduce
from typing import Any

import numpy as np
from numpy.random import Generator

from clevergreedy.core.functions.lattice import Indices
from clevergreedy.search.refining.table_program import Floats

from .tables import Listed

# A large group gets only a ladder of the numbers that may cover an item, to keep to about so many kinds.
_KINDS, _MOST_RUNGS, _LEAST_RUNGS = 256, 12, 3


class Covers(Listed):
    """The point holds the weight of each row of `kinds`."""

    def __init__(self, sizes: Sequence[int]) -> None:
        rungs, half = _rungs(sizes), len(sizes) // 2
        self._ladders = [_ladder(size, rungs) for size in sizes]
        self._grid = [len(ladder) for ladder in self._ladders]
        self.dimension = math.prod(self._grid)
        places = np.indices(self._grid).reshape(len(sizes), -1)
        self.kinds = np.array([ladder[each] for ladder, each in zip(self._ladders, places, strict=True)]).T
        # The chance to miss an item is a product over the groups, which is kept as that of two halves.
        self._front, self._back = _misses(tuple(sizes[:half]), rungs), _misses(tuple(sizes[half:]), rungs)
        small = len(self._front) * len(self._back) * self.dimension < 20_000
        self._all = 1 - _product(self._front, self._back) if small else None
        super().__init__(sizes)

    def forms(self, counts: Any) -> Floats:
        if self._all is not None:
            return np.asarray(self._all[np.dot(counts, self.lattice.strides)])
        front, back = divmod(np.dot(counts, self.lattice.strides), len(self._back))
        missed = self._front[front][..., None] * self._back[back][..., None, :]
        return np.asarray(1 - missed.reshape(*missed.shape[:-2], self.dimension))

    def values(self, point: Floats) -> Floats:
        missed = self._front @ point.reshape(self._front.shape[1], -1) @ self._back.T
        return np.asarray(missed[0, 0] - missed.ravel())

    def point(self, kinds: Indices, weights: Floats) -> Floats:
        """Items of any kinds. Between two rungs of a ladder, a weight goes to the lower one."""
        places = [
            ladder.searchsorted(each, "right") - 1
            for ladder, each in zip(self._ladders, kinds.T, strict=True)
        ]
        point = np.bincount(np.ravel_multi_index(places, self._grid), weights, self.dimension)
        point[0] = 0  # Nothing covers these.
        return np.asarray(point)

    def random_point(self, random: Generator) -> Floats:
        """A few items, most of them covered by few elements, and a trace of every other kind."""
        groups, items = len(self.sizes), random.integers(2, 3 * len(self.sizes) + 3)
        means = random.uniform(0.2, 0.7) * np.sqrt(self.sizes) ** random.uniform(-0.5, 2, groups)
        chances = np.minimum(means * random.exponential(size=(items, 1)) / self.sizes, 1)
        point = self.point(random.binomial(self.sizes, chances), random.exponential(size=items))
        point += 0.05 / self.dimension * random.exponential(size=self.dimension)
        return np.asarray(point / point.sum())

    def untied(self, point: Floats, random: Generator) -> Floats:
        return np.asarray(point + 1e-8 * point.sum() * random.dirichlet(np.full(self.dimension, 0.3)))


def count_kinds(sizes: Sequence[int]) -> int:
    rungs = _rungs(sizes)
    return math.prod(min(size + 1, rungs) for size in sizes)


def _rungs(sizes: Sequence[int]) -> int:
    lengths = range(_MOST_RUNGS, _LEAST_RUNGS, -1)
    return next((n for n in lengths if math.prod(min(s + 1, n) for s in sizes) <= _KINDS), _LEAST_RUNGS)


@cache
def _ladder(size: int, rungs: int) -> Indices:
    """0, 1, 2 and so on, and then ever longer steps up to `size`."""
    ladder = list(range(min(size, rungs // 2) + 1))
    while ladder[-1] < size:
        ladder.append(
            max(ladder[-1] + 1, int(ladder[-1] * (size / ladder[-1]) ** (1 / (rungs - len(ladder))) + 1e-9))
        )
    return np.array(ladder)


def _misses(sizes: tuple[int, ...], rungs: int) -> Floats:
    """For each count vector and each kind, the share of its items that such a set leaves uncovered."""

    def of_group(size: int) -> Floats:
        left = np.arange(size, 0, -1)[:, None]
        steps = (left - _ladder(size, rungs)).clip(0) / left
        return np.vstack([np.ones(steps.shape[1]), steps.cumprod(axis=0)])

    return reduce(_product, map(of_group, sizes), np.ones((1, 1)))


def _product(one: Floats, other: Floats) -> Floats:
    return (one[:, None, :, None] * other[None, :, None, :]).reshape(len(one) * len(other), -1)
