"""Maximum coverage as a program for HiGHS. Floats: `coverage_optima` recomputes every value exactly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import scipy

# Up to this total weight HiGHS tells two whole numbers apart. Beyond it the weights are scaled down to it.
_RESOLVED = 10**9

# With more variables the interior-point method, although faster, can overrun a time limit by minutes.
_PUNCTUAL = 20_000


@dataclass(frozen=True)
class Solved:
    """`chosen` is the best choice found, if any. No allowed choice is worth more than `upper`."""

    chosen: list[int] | None
    upper: int
    finished: bool


class CoverageProgram:
    """`sets[j]` lists item numbers, and `weights` are positive whole numbers."""

    def __init__(self, sets: Sequence[Sequence[int]], weights: Sequence[int]) -> None:
        self._weights, self._count = weights, len(sets)
        self._unit = max(Fraction(1), Fraction(sum(weights), _RESOLVED))
        starts = np.cumsum([0, *map(len, sets)])
        items = np.fromiter((item for members in sets for item in members), np.int64)
        covers = scipy.sparse.csc_array((np.ones(len(items)), items, starts), shape=(len(weights), len(sets)))
        # Variables: whether each set is chosen, then whether each item is covered. The last row counts sets.
        self._rows = scipy.sparse.block_array(
            [[-covers, scipy.sparse.eye_array(len(weights))], [np.ones((1, len(sets))), None]], format="csr"
        )
        self._goal = np.append(np.zeros(len(sets)), [-float(weight / self._unit) for weight in weights])

    def prices(self, k: int, seconds: float) -> list[Fraction] | None:
        """The relaxation's dual: a price for each item, between 0 and its weight."""
        limits = np.append(np.zeros(len(self._weights)), k)
        method = "highs-ds" if seconds < math.inf and len(self._goal) > _PUNCTUAL else "highs-ipm"
        solved = scipy.optimize.linprog(
            self._goal, self._rows, limits, bounds=(0, 1), method=method, options={"time_limit": seconds}
        )
        if not solved.success:
            return None
        rounded = (Fraction(round(-price * 2**20), 2**20) for price in solved.ineqlin.marginals[:-1].tolist())
        return [
            min(max(price * self._unit, Fraction(0)), Fraction(weight))
            for price, weight in zip(rounded, self._weights, strict=True)
        ]

    def solve(self, k: int, seconds: float, beyond: Sequence[set[int]] = ()) -> Solved:
        """The best `k` sets that cover some item outside each of the item sets in `beyond`."""
        constraints = [
            scipy.optimize.LinearConstraint(self._rows, ub=np.append(np.zeros(len(self._weights)), k))
        ]
        for covered in beyond:
            outside = [item not in covered for item in range(len(self._weights))]
            constraints.append(
                scipy.optimize.LinearConstraint(np.append(np.zeros(self._count), outside), lb=1)
            )
        solved = scipy.optimize.milp(
            self._goal,
            constraints=constraints,
            integrality=np.arange(len(self._goal)) < self._count,
            bounds=scipy.optimize.Bounds(0, 1),
            options={"mip_rel_gap": 0, "time_limit": seconds},
        )
        if solved.status == 2 and beyond:
            return Solved(None, 0, True)
        chosen = None if solved.x is None else np.flatnonzero(solved.x[: self._count] > 0.5).tolist()
        upper = sum(self._weights)
        if (
            solved.status in (0, 1)
            and solved.mip_dual_bound is not None
            and math.isfinite(solved.mip_dual_bound)
        ):
            # Half a unit covers the solver's tolerances.
            upper = math.floor(Fraction(0.5 - solved.mip_dual_bound) * self._unit)
        return Solved(chosen, upper, solved.status != 1)
