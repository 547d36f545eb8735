"""Tables: functions that are listed value by value. Exact.

The elements come in groups of interchangeable ones, so a value depends only on the count taken from each.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, Number, common_scale, to_exact, to_integer, to_list

from .box import MAX_GROUPS, Box, elements_of
from .coverage import Coverage
from .lattice import Lattice, lattice_points, require_lattice
from .set_functions import Element, SetFunction, Solution, value_of


@dataclass(frozen=True, init=False)
class Table:
    """`values` is flat, with the last group's count varying fastest.

    As a set function, a table takes sets of `(group, copy)` pairs, both counted from 0.
    """

    sizes: tuple[int, ...]
    values: tuple[Exact, ...]

    def __init__(self, sizes: Iterable[Number], values: Iterable[Number]) -> None:
        counts = tuple(to_integer(size, f"size {i}", 1) for i, size in enumerate(to_list(sizes, "sizes"), 1))
        if not 1 <= len(counts) <= MAX_GROUPS:
            raise InputError(f"sizes must have from 1 to {MAX_GROUPS} entries, but has {len(counts)}")
        require_lattice(counts)
        entries = to_list(values, "values")
        if len(entries) != lattice_points(counts):
            raise InputError(
                f"these sizes need {lattice_points(counts):,} values, but there are {len(entries):,}"
            )
        numbers = tuple(to_exact(entry, "each value") for entry in entries)
        if min(numbers) < 0:
            raise InputError(f"values must not be negative, but one is {min(numbers)}")
        object.__setattr__(self, "sizes", counts)
        object.__setattr__(self, "values", numbers)

    @property
    def elements(self) -> int:
        return sum(self.sizes)

    @property
    def ground(self) -> tuple[tuple[int, int], ...]:
        return elements_of(self.sizes)

    @cached_property
    def lattice(self) -> Lattice:
        return Lattice(self.sizes)

    @cached_property
    def scaled(self) -> NDArray[Any]:
        """The values times their common denominator, as an array of Python integers."""
        return np.array(common_scale(self.values)[0], dtype=object)

    @cached_property
    def best_points(self) -> tuple[int, ...]:
        """A lattice point that attains `OPT(k)`, for `k` from 0. Ties go to the earlier groups."""
        levels = (points[::-1] for points in self.lattice.by_level)
        return tuple(int(points[np.argmax(self.scaled[points])]) for points in levels)

    @property
    def optima(self) -> tuple[Exact, ...]:
        """`OPT(k)` for `k` from 1."""
        return tuple(self.values[point] for point in self.best_points[1:])

    def optimum_set(self, k: int) -> list[tuple[int, int]]:
        return list(elements_of(self.lattice.counts(self.best_points[k])))

    def __call__(self, chosen: Iterable[tuple[int, int]]) -> Exact:
        strides = self.lattice.strides
        return self.values[sum(strides[group] for group, _ in chosen)]

    def empty_solution(self) -> Solution:
        return _Walk(self)

    def differences(self) -> Iterator[tuple[tuple[int, ...], NDArray[Any]]]:
        """Groups with their scaled first (negated) or second differences: none may be positive."""
        grid = self.scaled.reshape(self.lattice.shape)
        first = [np.diff(grid, axis=group) for group in range(len(self.sizes))]
        for group, gains in enumerate(first):
            yield (group,), -gains
        for group, other in combinations_with_replacement(range(len(self.sizes)), 2):
            if first[group].shape[other] > 1:
                yield (group, other), np.diff(first[group], axis=other)

    def require_submodular(self) -> None:
        for groups, excess in self.differences():
            if len(wrong := np.argwhere(excess > 0)):
                raise InputError(
                    f"the table is not {'monotone' if len(groups) == 1 else 'submodular'}: at the counts "
                    f"{wrong[0].tolist()}, the difference along group "
                    f"{' and group '.join(str(group + 1) for group in groups)} has the wrong sign"
                )


class _Walk(Solution):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._values, self._strides, self._point = table.values, table.lattice.strides, 0

    def gain(self, element: tuple[int, int]) -> Exact:
        return self._values[self._point + self._strides[element[0]]] - self.value

    def add(self, element: Element) -> None:
        super().add(element)
        self._point += self._strides[element[0]]


def tabulate_box(box: Box) -> Table:
    """All values of a box instance."""
    require_lattice(box.sizes)
    volumes, scale = common_scale(box.volumes)
    values, cells = [0], 1
    for size, volume in zip(box.sizes, volumes, strict=True):
        full = volume * cells
        values = [value * size + count * (full - value) for value in values for count in range(size + 1)]
        cells *= size
    return Table(box.sizes, [Fraction(value, scale * cells) for value in values])


def tabulate_subsets(function: SetFunction, ground: Sequence[Element]) -> Table:
    """All values of a set function, with each element as a group of its own."""
    sizes = [1] * len(ground)
    require_lattice(sizes)
    front, back = _subsets(ground[: len(ground) // 2]), _subsets(ground[len(ground) // 2 :])
    return Table(sizes, [value_of(function, head | tail) for head in front for tail in back])


def tabulate_coverage(coverage: Coverage) -> Table:
    """The same for a coverage function, without evaluating it: a set misses what only the others cover."""
    sizes = [1] * len(coverage.sets)
    require_lattice(sizes)
    weights, scale = common_scale(list(coverage.weights.values()))
    missed = np.zeros([2] * len(sizes), dtype=object)
    for item, weight in zip(coverage.weights, weights, strict=True):
        missed[tuple(int(name in coverage.owners[item]) for name in coverage.sets)] += weight
    for axis in range(len(sizes)):
        missed = missed.cumsum(axis)
    values = (sum(weights) - missed.ravel()[::-1]).tolist()
    return Table(sizes, values if scale == 1 else [Fraction(value, scale) for value in values])


def _subsets(elements: Sequence[Element]) -> list[frozenset[Element]]:
    subsets: list[frozenset[Element]] = [frozenset()]
    for element in elements:
        subsets = [grown for subset in subsets for grown in (subset, subset | {element})]
    return subsets
