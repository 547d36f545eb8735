"""The lower bound that an instance gives on every randomized algorithm.

An order is a path through the vectors of counts taken from each group, so a random order is a unit flow.

Floats solve the flow program. Its dual weights are then rounded, and `weighted_bound` decides exactly what
they prove. The program is solved over paths, which are generated as they are needed: a handful are enough,
where the program over edges has a variable for each group and lattice point.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import scipy
from numpy.typing import NDArray

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import MAX_DIGITS, Exact, common_scale, round_down
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import to_table
from clevergreedy.core.functions.table import Table

_TOLERANCE = 1e-10


@dataclass(frozen=True)
class RandomizedBound:
    """No randomized ordering has a ratio below `ratio`, as the `weights` (`k` to `p_k`) prove."""

    ratio: Fraction
    weights: dict[int, Fraction]


def randomized_bound(instance: Box | Table) -> RandomizedBound:
    """Solve the flow program. The bound is exact, and optimal up to the solver's tolerance."""
    table = to_table(instance)
    duals = _dual_weights(table) if all(table.optima) else np.ones(1)
    bounds = []
    for denominator in (1000, 10**12):
        rounded = {k: Fraction(float(p)).limit_denominator(denominator) for k, p in enumerate(duals, 1)}
        if weights := {k: p for k, p in rounded.items() if p > 0}:
            bounds.append(RandomizedBound(weighted_bound(table, weights), weights))
    best = max(bounds, key=lambda bound: bound.ratio)
    if best.ratio.denominator.bit_length() > MAX_DIGITS // 10:
        return RandomizedBound(round_down(best.ratio, 30), best.weights)
    return best


def _dual_weights(table: Table) -> NDArray[np.float64]:
    lattice, levels = table.lattice, table.elements
    optimum = table.scaled[list(table.best_points)][lattice.level]
    shares = (table.scaled / np.maximum(optimum, 1)).astype(float)
    weights, value = np.full(levels, 1 / levels), 0.0
    paths: list[NDArray[np.float64]] = []
    while True:
        best = lattice.sweep(shares * np.append(0, weights)[lattice.level], np.add)
        path = shares[lattice.best_path(best)]
        if best[-1] <= value + _TOLERANCE or any(np.array_equal(path, known) for known in paths):
            return weights
        paths.append(path)
        # Maximise t: the flows on the paths add up to 1, and give each k an expected share of at least t.
        solved = scipy.optimize.linprog(
            np.append(np.zeros(len(paths)), -1),
            A_ub=np.column_stack([-np.transpose(paths), np.ones(levels)]),
            b_ub=np.zeros(levels),
            A_eq=[np.append(np.ones(len(paths)), 0)],
            b_eq=[1],
            options={"primal_feasibility_tolerance": _TOLERANCE, "dual_feasibility_tolerance": _TOLERANCE},
        )
        if not solved.success:
            return weights  # Any weights prove a bound.
        weights, value = np.maximum(-solved.ineqlin.marginals, 0), -solved.fun


def weighted_bound(instance: Box | Table, weights: Mapping[int, Exact]) -> Fraction:
    """The lower bound that weights `p_k` prove on the ratio of every randomized ordering."""
    table = to_table(instance)
    if not any(weights.values()) or any(p < 0 or not 1 <= k <= table.elements for k, p in weights.items()):
        raise InputError(f"weights need a k from 1 to {table.elements}, and must not be negative or all 0")
    if not all(table.optima):
        return Fraction(1)
    prices, scale = common_scale(
        [Fraction(weights.get(k, 0), table.scaled[point] or 1) for k, point in enumerate(table.best_points)]
    )
    worth = table.scaled * np.array(prices, dtype=object)[table.lattice.level]
    return Fraction(sum(weights.values()) * scale, table.lattice.sweep(worth, np.add)[-1])
