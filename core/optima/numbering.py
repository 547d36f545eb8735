"""Numbering the sets and items of a coverage function, which turns it into arrays (an `Incidence`).

Items that are small whole numbers already keep them.
"""

from array import array
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import scipy

from clevergreedy.core.exact import Exact, common_scale
from clevergreedy.core.functions.coverage import Coverage, matrix_coverage
from clevergreedy.core.functions.set_functions import Element, ground_set

from .incidence import Incidence, Integers, starts_of, trimmed


def incidence_of(coverage: Coverage) -> Incidence:
    if (known := vars(coverage).get("_incidence")) is None:
        rows, weights = coverage.sets.values(), coverage.weights
        if "numbered" not in vars(coverage) and (items := _own_numbers(rows)) is not None:
            known = _weighted(_row_starts(rows), items, weights)
        else:
            known = _weighted(*coverage.numbered, dict(enumerate(weights.values())))
        vars(coverage)["_incidence"] = known
    return known


def direct_incidence(given: Any, ground: Any, weights: Any) -> tuple[Incidence, tuple[Element, ...]] | None:
    """A plain mapping or sparse matrix with its sets' names, sparing the time that a `Coverage` would take.

    The result is None for all else, and for any fault, which `Coverage` then names.
    """
    if type(given) is dict and ground is None:
        rows, names = given.values(), tuple(given)
        if not set(map(type, rows)) <= {list, tuple, set, frozenset, range}:
            return None
        if (items := _own_numbers(rows)) is None:
            return None
        starts, present = _row_starts(rows), np.flatnonzero(np.bincount(items)).tolist()
        # One set of all the items lets `Coverage` judge the weights.
        table = dict.fromkeys(present, 1) if weights is None else Coverage({0: present}, weights).weights
    elif hasattr(given, "tocsr") and scipy.sparse.issparse(given) and given.ndim == 2:
        matrix = given.tocsr(copy=True)
        matrix.sum_duplicates()
        names = tuple(range(matrix.shape[0])) if ground is None else ground_set(ground)
        if not matrix.nnz or (matrix.data != 1).any() or len(names) != matrix.shape[0]:
            return None
        starts, items = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
        if matrix.shape[1] > 4 * len(items):
            return None
        used = np.bincount(items, minlength=matrix.shape[1]) > 0
        table = dict.fromkeys(np.flatnonzero(used).tolist(), 1)
        table = table if weights is None else matrix_coverage(used[None], None, weights).weights
    else:
        return None
    return _weighted(starts, items, table).without_repeats(), names


def _row_starts(rows: Collection[Collection[Any]]) -> Integers:
    return starts_of(np.fromiter(map(len, rows), np.int64))


def _own_numbers(rows: Collection[Collection[Any]]) -> Integers | None:
    numbers = array("q")  # Unlike NumPy, it takes neither text nor floats for whole numbers.
    try:
        for row in rows:
            numbers.fromlist(row if type(row) is list else list(row))
    except (TypeError, OverflowError):
        return None
    items = np.frombuffer(numbers, np.int64)
    return items if len(items) and items.min() >= 0 and items.max() < 4 * len(items) else None


def _weighted(starts: Integers, items: Integers, weights: Mapping[int, Exact]) -> Incidence:
    numbers = np.fromiter(weights, np.int64)
    values = list(weights.values())
    whole, scale = (values, 1) if set(map(type, values)) == {int} else common_scale(values)
    dense = np.zeros(numbers.max(initial=-1) + 1, object)
    dense[numbers] = np.array(whole, object)
    return trimmed(starts, items, dense.tolist(), Fraction(1, scale))
