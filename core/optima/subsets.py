"""The values of all subsets of a few sets, which settle every optimum without a solver. Exact."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS

from .incidence import Incidence

# With more bits than this in all the values together, one array operation can take seconds.
_QUICK_BITS = 2**27


def is_quick_to_tabulate(incidence: Incidence) -> bool:
    few = incidence.sets <= MAX_BRUTE_FORCE_ELEMENTS
    return few and incidence.total.bit_length() << incidence.sets <= _QUICK_BITS


def subset_values(incidence: Incidence) -> NDArray[Any]:
    """The first set is the highest bit of a subset's number. A subset misses what only the others cover."""
    starts, owners = incidence.owners
    missed = np.zeros(2**incidence.sets, incidence.weights.dtype)
    np.add.at(missed, np.add.reduceat(1 << (incidence.sets - 1 - owners), starts[:-1]), incidence.weights)
    for bit in range(incidence.sets):
        halves = missed.reshape(-1, 2, 2**bit)
        halves[:, 1] += halves[:, 0]
    return incidence.total - missed[::-1]


def best_subsets(incidence: Incidence, last: int) -> list[list[int]]:
    """A best subset of each size from 1 to `last`. Ties go to the earlier sets."""
    values = subset_values(incidence)
    sizes = np.bitwise_count(np.arange(len(values)))
    levels = (np.flatnonzero(sizes == k)[::-1] for k in range(1, last + 1))
    best = (int(level[values[level].argmax()]) for level in levels)
    return [[j for j in range(incidence.sets) if subset >> (incidence.sets - 1 - j) & 1] for subset in best]
