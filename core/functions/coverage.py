"""Weighted coverage functions. Exact, with memory that follows the number of set-item pairs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product
from typing import Any

import scipy

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, brief, to_exact, to_list

from .box import Box, box_of
from .set_functions import Element, Solution, ground_set

MAX_EXPLICIT_PAIRS = 1_000_000


@dataclass(frozen=True, init=False)
class Coverage:
    """The total weight of the items that the chosen sets cover. An item without a weight counts 1."""

    sets: dict[Element, tuple[Element, ...]]
    weights: dict[Element, Exact]

    def __init__(self, sets: Mapping[Any, Iterable[Any]], weights: Mapping[Any, Any] | None = None) -> None:
        if not isinstance(sets, Mapping) or not sets:
            raise InputError(f"sets must map at least one name to its items, but is {brief(sets)}")
        if not isinstance(weights, Mapping | None):
            raise InputError(f"weights must map items to numbers, but is {brief(weights)}")
        members = {name: _items(name, items) for name, items in sets.items()}
        given = {item: to_weight(weight, item) for item, weight in (weights or {}).items()}
        object.__setattr__(self, "sets", members)
        object.__setattr__(
            self, "weights", {item: given.get(item, 1) for items in members.values() for item in items}
        )
        unused = {str(item): item for item in given if item not in self.weights}
        for item in self.weights if unused else ():
            if item not in given and str(item) in unused:
                raise InputError(f"there is a weight for {unused[str(item)]!r}, but the item is {item!r}")

    @property
    def ground(self) -> tuple[Element, ...]:
        return tuple(self.sets)

    @cached_property
    def owners(self) -> dict[Element, tuple[Element, ...]]:
        """The sets that cover each item."""
        owners: dict[Element, list[Element]] = {item: [] for item in self.weights}
        for name, items in self.sets.items():
            for item in items:
                owners[item].append(name)
        return {item: tuple(names) for item, names in owners.items()}

    def __call__(self, chosen: Iterable[Element]) -> Exact:
        return sum(self.weights[item] for item in {item for name in chosen for item in self.sets[name]})

    def empty_solution(self) -> Solution:
        return _Cover(self)


def to_weight(value: object, item: object) -> Exact:
    weight = to_exact(value, f"the weight of item {brief(item)}")
    if weight < 0:
        raise InputError(f"weights must not be negative, but item {brief(item)} has {brief(value)}")
    return weight


def _items(name: Element, items: object) -> tuple[Element, ...]:
    if isinstance(items, set | frozenset) and items:
        return ground_set(items)
    try:
        return tuple(dict.fromkeys(to_list(items, f"the items of set {brief(name)}")))
    except TypeError:
        raise InputError(f"the items of set {brief(name)} must be hashable, such as text") from None


class _Cover(Solution):
    """Keeps every set's gain up to date, at a total cost of one step for each set-item pair."""

    gains_only_shrink = True

    def __init__(self, coverage: Coverage) -> None:
        super().__init__(coverage)
        self._coverage = coverage
        self._covered: set[Element] = set()
        self._gains = {name: coverage((name,)) for name in coverage.sets}

    def gain(self, element: Element) -> Exact:
        return self._gains[element]

    def add(self, element: Element) -> None:
        super().add(element)
        for item in self._coverage.sets[element]:
            if item not in self._covered:
                self._covered.add(item)
                for name in self._coverage.owners[item]:
                    self._gains[name] -= self._coverage.weights[item]


def matrix_coverage(matrix: Any, names: Iterable[Element] | None, weights: Any) -> Coverage:
    """Row `j` is a set, and covers the columns where it holds 1. `weights` has one entry for each column."""
    if len(matrix.shape) != 2:
        raise InputError(
            f"the matrix needs a row for each set and a column for each item, not {matrix.shape}"
        )
    rows = scipy.sparse.csr_array(matrix, copy=True)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    if (rows.data != 1).any():
        raise InputError("the matrix may hold only 0 and 1; pass matrix != 0, and item weights as weights=")
    ground = ground_set(range(rows.shape[0]) if names is None else names)
    if len(ground) != rows.shape[0]:
        raise InputError(
            f"the matrix has {rows.shape[0]:,} rows, one for each set, but {len(ground):,} names"
        )
    if weights is not None and not isinstance(weights, Mapping):
        weights = dict(enumerate(to_list(weights, "weights")))
        if len(weights) != rows.shape[1]:
            raise InputError(
                f"the matrix has {rows.shape[1]:,} columns, but there are {len(weights):,} weights"
            )
    spans = zip(ground, pairwise(rows.indptr), strict=True)
    return Coverage({name: rows.indices[start:end].tolist() for name, (start, end) in spans}, weights)


def box_as_coverage(box: Box) -> Coverage:
    """The same function with explicit sets: `g2.3` is the third element of group 2.

    The item `L2:3,1` is the layer between `v_1` and `v_2`, in slice 3 of group 2 and slice 1 of group 3.
    """
    box = box_of(box)
    pairs = sum(math.prod(box.sizes[i:]) * len(box.sizes[i:]) for i in range(len(box.sizes)))
    if pairs > MAX_EXPLICIT_PAIRS:
        raise InputError(f"this box has over {MAX_EXPLICIT_PAIRS:,} set-item pairs, too many to list")
    sets: dict[str, list[str]] = {
        f"g{group}.{copy}": [] for group, size in enumerate(box.sizes, 1) for copy in range(1, size + 1)
    }
    weights = {}
    for layer, (lower, upper) in enumerate(zip((Fraction(0), *box.volumes), box.volumes, strict=False), 1):
        sizes = box.sizes[layer - 1 :]
        for cell in product(*(range(1, size + 1) for size in sizes)) if upper > lower else ():
            item = f"L{layer}:{','.join(map(str, cell))}"
            weights[item] = (upper - lower) / math.prod(sizes)
            for group, copy in enumerate(cell, layer):
                sets[f"g{group}.{copy}"].append(item)
    return Coverage(sets, weights)
