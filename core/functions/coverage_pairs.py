"""Set-item pairs as arrays, which is how matrices, DataFrames and files arrive."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact

from .coverage_weights import column_weights
from .set_functions import Element, ground_set

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Pairs:
    """Pair `p` says that `sets[rows[p]]` covers `items[columns[p]]`. Pairs may repeat, in any order."""

    sets: Sequence[Element]
    items: Sequence[Element]
    rows: NDArray[Any]
    columns: NDArray[Any]
    weights: Mapping[Element, Exact] = field(default_factory=dict)

    def transposed(self) -> "Pairs":
        return Pairs(self.items, self.sets, self.columns, self.rows)

    def by_set(self) -> tuple[Integers, Integers, Integers]:
        """Each set's start, its items without repeats, and the places in `items` of the items so numbered."""
        rows, columns = self.rows, self.columns
        keys = rows.astype(np.int64) * len(self.items) + columns
        if not (keys[1:] > keys[:-1]).all():
            places = _stable_order(keys)
            kept = np.zeros(len(keys), bool)
            kept[places[np.diff(keys[places], prepend=-1) > 0]] = True
            rows = rows[kept]
            columns = columns[kept][_stable_order(rows)]
        starts = np.concatenate(([0], np.cumsum(np.bincount(rows, minlength=len(self.sets)))))
        return starts, *renumbered(columns, len(self.items))


def _stable_order(keys: NDArray[Any]) -> Integers:
    """Sorting is several times as fast as `argsort`, so each key carries its place in its low bits."""
    bits = len(keys).bit_length()
    if int(keys.max()).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    return np.asarray(np.sort(keys.astype(np.int64) << bits | np.arange(len(keys))) & (2**bits - 1))


def renumbered(codes: NDArray[Any], count: int) -> tuple[Integers, Integers]:
    """Codes below `count`, numbered in the order of their first appearance, and the old code of each."""
    first = np.full(count, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    used = np.flatnonzero(first < len(codes))
    used = used[np.argsort(first[used])]
    first[used] = np.arange(len(used))
    return first[codes], used


def matrix_pairs(matrix: Any, names: Any, weights: Any, labels: Sequence[Element] | None = None) -> Pairs:
    """Row `j` is a set, and covers the columns where it holds 1. `labels` names the columns."""
    if len(matrix.shape) != 2:
        raise InputError(
            f"the matrix needs a row for each set and a column for each item, not {matrix.shape}"
        )
    if np.ma.is_masked(matrix):
        raise InputError("the matrix has masked entries; pass matrix.filled(0)")
    try:
        rows = scipy.sparse.csr_array(matrix, copy=True)
    except (TypeError, ValueError):
        raise InputError("the matrix must hold the numbers 0 and 1, or truth values") from None
    rows.sum_duplicates()
    rows.eliminate_zeros()
    if (rows.data != 1).any():
        raise InputError("the matrix may hold only 0 and 1; pass matrix != 0, and item weights as weights=")
    height, width = rows.shape
    ground = range(height) if names is None and height else ground_set(() if names is None else names)
    if len(ground) != height:
        raise InputError(f"the matrix has {height:,} rows, one for each set, but {len(ground):,} names")
    items = range(width) if labels is None else labels
    owners = np.repeat(np.arange(height), np.diff(rows.indptr))
    return Pairs(ground, items, owners, rows.indices, column_weights(weights, items))
