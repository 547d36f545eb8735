"""Finding a table on which every order does badly, by linear programming. Floats, until `exact_table`.

An order is a path through the lattice of count vectors. An obstacle is a set of points that every path must
meet, each with a witness: a point of as many elements, which stands for the optimum of that size. The best
table for an obstacle pushes the blocking points as far below their witnesses as it can.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from clevergreedy.core.algorithms.best import best_ordering
from clevergreedy.core.functions.lattice import Indices, Lattice, require_lattice
from clevergreedy.core.functions.table import Table

MAX_TABLE_POINTS = 20_000
_PROGRESS = 1e-9

# On larger lattices the interior-point method is the faster one.
_SIMPLEX_POINTS = 400

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Obstacle:
    """`witnesses[i]` is the point on the level of `blocking[i]` that stands for its optimum."""

    blocking: Indices
    witnesses: Indices


class TableProgram:
    def __init__(self, sizes: Sequence[int]) -> None:
        require_lattice(sizes, MAX_TABLE_POINTS)
        self.lattice = Lattice(sizes)
        self._shape_rows = shape_rows(self.lattice)
        self._limits = np.array([(0.0, 1.0)] * self.lattice.points + [(-1.0, 1.0)])
        self._limits[0], self._limits[-2] = 0, 1
        self._goal = np.append(np.zeros(self.lattice.points), -1)

    def share(self, values: Floats) -> float:
        """The reciprocal of the best ordering's ratio."""
        return float(self.lattice.sweep(self._shares(values, self._witnesses(values)), np.minimum)[-1])

    def obstacle(self, values: Floats, noise: float, random: np.random.Generator) -> Obstacle:
        """A minimal blocking set of the table's weakest points, after its values are shaken by `noise`."""
        lattice = self.lattice
        shaken = values * np.exp(noise * random.standard_normal(lattice.points))
        witnesses = self._witnesses(shaken if random.random() < 0.2 else values)
        shares = self._shares(shaken, witnesses)
        shares[witnesses] = np.inf
        if random.random() < 0.5:
            return self._cut(shares, witnesses)
        # Reversing the numbering mirrors the lattice, which finds the last cut and not the first.
        mirrored = self._cut(shares[::-1].copy(), lattice.points - 1 - witnesses[::-1])
        return Obstacle(lattice.points - 1 - mirrored.blocking, lattice.points - 1 - mirrored.witnesses)

    def _cut(self, shares: Floats, witnesses: Indices) -> Obstacle:
        lattice, everything = self.lattice, np.arange(self.lattice.points)
        best = lattice.sweep(shares, np.minimum)
        reached = best > best[-1]
        leaves = lattice.sweep((~reached)[::-1].astype(float), np.minimum)[::-1] > 0
        entered = np.zeros(lattice.points, bool)
        for holds, previous in lattice.steps_into(everything):
            entered[holds] |= reached[previous]
        blocking = everything[entered & leaves]
        return Obstacle(blocking, witnesses[lattice.level[blocking]])

    def beat(self, obstacle: Obstacle, values: Floats, share: float) -> tuple[Floats, float] | None:
        """The best table for `obstacle` with its share, if that is below `share`.

        The quotients make this a generalised fractional program, which a few linear programs solve.
        """
        found = None
        while len(obstacle.blocking):
            rows = scipy.sparse.vstack([self._shape_rows, self._obstacle_rows(obstacle, values, share)])
            method = "highs-ipm" if self.lattice.points > _SIMPLEX_POINTS else "highs-ds"
            solved = scipy.optimize.linprog(
                self._goal, rows, np.zeros(rows.shape[0]), bounds=self._limits, method=method
            )
            if not solved.success or (new := self.share(solved.x[:-1])) > share - _PROGRESS:
                break
            if solved.x[-1] < _PROGRESS:
                break
            found = values, share = solved.x[:-1], new
        return found

    def _obstacle_rows(self, obstacle: Obstacle, values: Floats, share: float) -> Any:
        """f(point) - share f(witness) + margin * (the witness's present value) <= 0."""
        identity = scipy.sparse.eye_array(self.lattice.points, format="csr")
        gaps = identity[obstacle.blocking] - share * identity[obstacle.witnesses]
        return scipy.sparse.hstack([gaps, scipy.sparse.csr_array(values[obstacle.witnesses][:, None])])

    def _witnesses(self, values: Floats) -> Indices:
        return np.array([points[np.argmax(values[points])] for points in self.lattice.by_level])

    def _shares(self, values: Floats, witnesses: Indices) -> Floats:
        shares = np.maximum(values, 0) / np.maximum(values[witnesses], 1e-300)[self.lattice.level]
        shares[0] = 1
        return shares


def shape_rows(lattice: Lattice) -> Any:
    """Rows that are at most 0 exactly on monotone submodular tables, with a last column for the margin."""
    identity = scipy.sparse.eye_array(lattice.points, lattice.points + 1, format="csr")
    index = np.arange(lattice.points).reshape(lattice.shape)
    # Gains only shrink, so a table is monotone once the last steps into the full set are.
    rows = [
        identity[[lattice.points - 1 - stride]] - identity[[lattice.points - 1]] for stride in lattice.strides
    ]
    for first, second in combinations_with_replacement(range(len(lattice.sizes)), 2):
        base = np.delete(np.delete(index, -1, first), -1, second).ravel()
        one, other = lattice.strides[first], lattice.strides[second]
        rows.append(
            identity[base + one + other] - identity[base + one] - identity[base + other] + identity[base]
        )
    return scipy.sparse.vstack(rows, format="csr")


def exact_table(sizes: Sequence[int], values: Floats) -> Table:
    """Round a solver's table to whole numbers that are exactly monotone and submodular."""
    candidates = [repaired(sizes, [round(value * 10**12) for value in values.clip(0, 1).tolist()])]
    # A vertex of the program often has small denominators, and then nothing is lost in rounding.
    simple = [Fraction(value).limit_denominator(10**4) for value in values.clip(0, 1).tolist()]
    if (scale := math.lcm(*(value.denominator for value in simple))) < 10**9:
        candidates.insert(0, repaired(sizes, [int(value * scale) for value in simple]))
    return max(candidates, key=lambda table: best_ordering(table).ratio)


def repaired(sizes: Sequence[int], values: list[int]) -> Table:
    """Add just enough of k (2n + 1 - k) / 2, whose gains are all 1 or more and shrink by 1 at each step."""
    table = Table(sizes, values)
    excess = max(0, *(int(differences.max()) for _, differences in table.differences()))
    cushions = (k * (2 * table.elements + 1 - k) // 2 for k in table.lattice.level.tolist())
    return Table(sizes, [value + excess * cushion for value, cushion in zip(values, cushions, strict=True)])
