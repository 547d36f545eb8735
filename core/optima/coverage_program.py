"""The best `k` sets of a coverage function, as an integer program for the solver HiGHS.

Floats: `coverage_intervals` recomputes every value exactly. HiGHS may overrun its time limit, print, or
ignore Ctrl-C, so these functions are meant for a worker process.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.running.deadlines import Deadline

from .incidence import Incidence

# Up to this total weight HiGHS tells two whole numbers apart. Beyond it the weights are scaled down to it.
_RESOLVED = 10**9

# Where weights have more digits than the solver resolves, it is asked this often for a rival that it could
# not tell from the best. After that, a size with few enough subsets is settled by trying them all.
_RIVALS, _FEW_SUBSETS = 6, 200_000

# The best set is nearly always known beforehand, so all effort goes into branching. An older HiGHS ignores
# the options that it lacks.
_PROVING = {
    "mip_rel_gap": 0.0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
}


@dataclass(frozen=True)
class Solved:
    """No `k` sets are worth more than `upper`. If it is `finished`, more time would not help."""

    chosen: list[int]
    upper: int
    finished: bool


def relaxed_prices(incidence: Incidence, k: int, seconds: float) -> NDArray[np.float64] | None:
    """The relaxation's dual: a price for each item, as a share of its weight."""
    solver, worth = _program(incidence, k)
    _run(solver, seconds, solver="ipm", run_crossover="off", presolve="off")
    solution = solver.getSolution()
    return -np.array(solution.row_dual[:-1]) / np.maximum(worth, 1e-300) if solution.dual_valid else None


def solve(incidence: Incidence, k: int, known: list[int], goal: int, seconds: float) -> Solved:
    """The best `k` sets if they are worth more than `goal`, which is at least what the `known` sets are."""
    deadline, unit = Deadline.after(seconds), _unit(incidence)
    solver, _ = _program(incidence, k)
    solver.changeColsIntegrality(incidence.sets, np.arange(incidence.sets), np.ones(incidence.sets, np.uint8))
    best, upper, chosen = known, incidence.total, known
    for _ in range(_RIVALS if unit > 1 else 1):
        if unit > 1:
            # A rival covers some item that the last answer left out.
            missed = np.setdiff1d(np.arange(len(incidence.weights)), incidence.items_of(chosen)[0])
            solver.addRow(1, math.inf, len(missed), incidence.sets + missed, np.ones(len(missed)))
        # Half a unit covers the solver's tolerances, here and below.
        cutoff = float(goal / unit) - 0.5 if unit > 1 else goal + 0.5
        status = _run(solver, deadline.left, objective_bound=-cutoff, **_PROVING)
        if status in ("kInfeasible", "kObjectiveBound"):
            return Solved(best, goal, True)
        if (solution := solver.getSolution()).value_valid:
            chosen = np.flatnonzero(np.array(solution.col_value[: incidence.sets]) > 0.5).tolist()
            if len(chosen) <= k and (value := incidence.value(chosen)) > incidence.value(best):
                best, goal = chosen, max(goal, value)
        if status in ("kOptimal", "kTimeLimit") and math.isfinite(dual := solver.getInfo().mip_dual_bound):
            upper = min(upper, math.floor(Fraction(0.5 - dual) * unit))
        if upper <= goal or status != "kOptimal":
            return Solved(best, max(upper, goal), status != "kTimeLimit")
    if math.comb(incidence.sets, k) <= _FEW_SUBSETS:
        best = list(max(combinations(range(incidence.sets), k), key=incidence.value))
        upper = incidence.value(best)
    return Solved(best, upper, True)


def _unit(incidence: Incidence) -> Fraction:
    return max(Fraction(1), Fraction(incidence.total, _RESOLVED))


def _program(incidence: Incidence, k: int) -> tuple[Any, NDArray[np.float64]]:
    """Variables: whether each set is chosen, then whether each item is covered. The last row counts sets."""
    import highspy  # It is slow to import.

    sets, items, (starts, owners) = incidence.sets, len(incidence.weights), incidence.owners
    unit = _unit(incidence)
    worth = np.array([weight * unit.denominator / unit.numerator for weight in incidence.weights.tolist()])
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.addVars(sets + items, np.zeros(sets + items), np.ones(sets + items))
    solver.changeColsCost(items, sets + np.arange(items), -worth)
    columns = np.insert(owners, starts[:-1], sets + np.arange(items))
    entries = np.where(columns < sets, -1.0, 1.0)
    limits = np.full(items, -math.inf), np.zeros(items)
    solver.addRows(items, *limits, len(columns), starts[:-1] + np.arange(items), columns, entries)
    solver.addRow(-math.inf, k, sets, np.arange(sets), np.ones(sets))
    return solver, worth


def _run(solver: Any, seconds: float, /, **options: object) -> str:
    for name, value in {**options, "time_limit": max(float(seconds), 1e-3)}.items():
        solver.setOptionValue(name, value)
    solver.run()
    return str(solver.getModelStatus().name)
