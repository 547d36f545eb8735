"""Whether some function meets a path's facts, by the dual simplex method in floats. Nothing here is a bound.

Each branch of a tree asks this, with one fact more than its parent. From the parent's vertex it takes a few
pivots, which cost a fraction of one call to HiGHS.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .quantities import Quantity

Floats = NDArray[np.float64]

_TOLERANCE, _MOST_PIVOTS = 1e-9, 3000


class Demand(NamedTuple):
    """`form >= floor`, where floats first scale the form to a largest coefficient of 1."""

    form: Quantity
    floor: float


class Conflict(NamedTuple):
    """The numbers of some demands that no point seems to meet together. None are known if floats gave up."""

    demands: list[int]


@lru_cache(maxsize=2**16)
def rough_terms(form: Quantity) -> tuple[NDArray[np.int32], Floats]:
    """The places and the scaled coefficients."""
    largest = max((abs(Fraction(c)) for _, c in form.terms), default=Fraction(1))
    places = np.array([place for place, _ in form.terms], np.int32)
    return places, np.array([float(c / largest) for _, c in form.terms])


@dataclass(frozen=True)
class Vertex:
    """A cheapest point that meets the demands so far.

    The rows of `tableau` are the cost, the point's entries, and by how much each demand is exceeded. Its last
    column has their values. Each other column says how they change as the row `tight[column]` grows from 0.
    """

    tableau: Floats
    tight: list[int]

    @staticmethod
    def origin(entries: int) -> "Vertex":
        costs = np.random.default_rng(0).uniform(
            1, 2, entries + 1
        )  # Unequal costs spare ties between pivots.
        return Vertex(np.vstack([costs, np.eye(entries, entries + 1)]), list(range(1, entries + 1)))

    @property
    def point(self) -> Floats:
        return self.tableau[1 : len(self.tight) + 1, -1]

    @property
    def demands(self) -> int:
        return len(self.tableau) - len(self.tight) - 1

    def meeting(self, demands: Sequence[Demand]) -> "Vertex | Conflict":
        """The vertex for these further demands."""
        first = len(self.tight) + 1
        entries, rows = self.tableau[1:first], [self.tableau]
        for form, floor in demands:
            places, coefficients = rough_terms(form)
            rows.append((coefficients @ entries[places])[None])
            rows[-1][0, -1] -= floor
        tableau, tight = np.concatenate(rows), list(self.tight)
        values, costs = tableau[:, -1], tableau[0, :-1]
        for _ in range(_MOST_PIVOTS):
            broken = (values < -1e-7).nonzero()[0]
            if not len(broken):
                return Vertex(tableau, tight)
            slopes = tableau[broken, :-1]
            entering = broken[
                (values[broken] ** 2 / (np.einsum("ij,ij->i", slopes, slopes) + 1e-30)).argmax()
            ]
            row = tableau[entering]
            helpful = (row[:-1] > _TOLERANCE).nonzero()[0]
            if not len(helpful):
                involved = (entering, *(tight[column] for column in (row[:-1] < -_TOLERANCE).nonzero()[0]))
                return Conflict([int(each) - first for each in involved if each >= first])
            leaving = helpful[(costs[helpful] / row[helpful]).argmin()]
            change = row / row[leaving]
            change[leaving] -= 1 / row[leaving]
            tableau -= tableau[:, leaving, None] * change
            tight[leaving] = int(entering)
        return Conflict([])
