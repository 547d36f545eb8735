"""Weighted coverage functions. Exact, with memory that follows the number of set-item pairs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise, product
from typing import Any

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, brief, to_list

from .box import Box, box_of
from .coverage_frames import frame_pairs
from .coverage_pairs import Integers, Pairs, matrix_pairs
from .coverage_weights import is_frame, is_series, labelled, require_present, weights_by_label
from .set_functions import Element, Solution, ground_set

MAX_EXPLICIT_PAIRS = 1_000_000


@dataclass(frozen=True, init=False)
class Coverage:
    """The total weight of the items that the chosen sets cover. An item without a weight counts 1.

    `sets` may also be a DataFrame, as a 0/1 matrix or a table of pairs, and `weights` a Series.
    """

    sets: dict[Element, tuple[Element, ...]]
    weights: dict[Element, Exact]

    def __init__(self, sets: Mapping[Any, Iterable[Any]], weights: Mapping[Any, Any] | None = None) -> None:
        if is_frame(sets):
            self._hold(frame_pairs(sets, None, weights))
            return
        sets = labelled(sets, "set") if is_series(sets) else sets
        if not isinstance(sets, Mapping) or not sets:
            raise InputError(f"sets must map at least one name to its items, but is {brief(sets)}")
        members = {name: _items(name, items) for name, items in sets.items()}
        items = dict.fromkeys(chain.from_iterable(members.values()), 1)
        require_present(items)
        vars(self).update(sets=members, weights=items | weights_by_label(weights, items))

    def _hold(self, pairs: Pairs) -> None:
        starts, items, used = pairs.by_set()
        names = np.fromiter(pairs.items, object, len(pairs.items))[used]
        flat = tuple(names[items].tolist())
        spans = zip(pairs.sets, pairwise(starts.tolist()), strict=True)
        vars(self).update(
            sets={name: flat[start:end] for name, (start, end) in spans},
            weights={item: pairs.weights.get(item, 1) for item in names.tolist()},
            numbered=(starts, items),
        )

    @cached_property
    def numbered(self) -> tuple[Integers, Integers]:
        """`starts` and `items`: set `j` has `items[starts[j] : starts[j + 1]]`, as places in `weights`."""
        number = {item: place for place, item in enumerate(self.weights)}
        starts = np.cumsum([0, *map(len, self.sets.values())], dtype=np.int64)
        return starts, np.fromiter(map(number.__getitem__, chain.from_iterable(self.sets.values())), np.int64)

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
        return _CoverageSolution(self)


def coverage_of(pairs: Pairs) -> Coverage:
    coverage = Coverage.__new__(Coverage)
    coverage._hold(pairs)
    return coverage


def as_coverage(function: Any, ground: Any, weights: Any) -> Coverage | None:
    """The coverage function of a mapping, a matrix or a DataFrame. None for anything else."""
    if isinstance(function, Mapping) or is_series(function):
        return Coverage(function, weights) if ground is None else None
    return matrix_coverage(function, ground, weights) if hasattr(function, "shape") else None


def matrix_coverage(matrix: Any, names: Any, weights: Any) -> Coverage:
    return coverage_of((frame_pairs if is_frame(matrix) else matrix_pairs)(matrix, names, weights))


def _items(name: Element, items: Any) -> tuple[Element, ...]:
    if isinstance(items, set | frozenset) and items:
        return ground_set(items)
    if type(items) not in (list, tuple):
        what = f"the items of set {brief(name)}"
        if is_frame(items) or getattr(getattr(items, "dtype", None), "kind", "") == "b":
            raise InputError(f"{what} must be a list of items, and not a table or a mask")
        items = to_list(items, what)
    try:
        return tuple(dict.fromkeys(items))
    except TypeError:
        raise InputError(f"the items of set {brief(name)} must be hashable, such as text") from None


class _CoverageSolution(Solution):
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
