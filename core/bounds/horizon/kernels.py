"""The inner loop of the search for a bound up to a horizon. In floats, and compiled.

It is a small dense dual simplex method, and the choice of the next case to split on.

Each row of the program has three terms, given by `columns` and `weights`, and asks for a sum of at least 0.
The last unknown is fixed at 1. A vertex is a `tableau` and a `basis`: line `c` of the tableau is the edge
that leaves the row `basis[c]`, followed by that row's multiplier, and the last line is the point. Adding rows
keeps a vertex dual feasible, so a child of the tree starts from its parent's, and needs about four pivots.

Nothing here is a bound: it only steers the search for one.
"""

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.compiled import compiled

from .facts import BLOCKED, OPEN, REACH

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Columns = NDArray[np.uint32]

FEASIBLE, STUCK = -1, -2

_SLACK, _LEAST_PIVOT, _MOST_PIVOTS = 1e-11, 1e-9, 5000
# The estimate of a subtree's size, tuned on sizes 15 to 22. These change a proof's length, never its truth.
_CANDIDATES, _OPEN_WEIGHT, _T_WEIGHT, _V_WEIGHT, _ROOM_UNIT, _ROOM_POWER = 40, 4.0, 10.0, 15.0, 0.01, 5


@compiled
def _value(columns: Columns, weights: Floats, row: int, tableau: Floats, line: int) -> float:
    total = 0.0
    for place in range(3):
        total += weights[row, place] * tableau[line, columns[row, place]]
    return total


@compiled
def solve(columns: Columns, weights: Floats, active: Indices, tableau: Floats, basis: Indices) -> int:
    """Move the vertex until it meets the `active` rows: `FEASIBLE`, `STUCK`, or the row out of reach."""
    point, dual = len(basis), tableau.shape[1] - 1
    rates, edge = np.empty(point + 1), np.empty(dual + 1)
    for _ in range(_MOST_PIVOTS):
        entering, worst = FEASIBLE, -_SLACK
        for row in active:
            value = _value(columns, weights, row, tableau, point)
            if value < worst:
                entering, worst = row, value
        if entering == FEASIBLE:
            return FEASIBLE
        leaving, least = -1, 1e300
        for line in range(point):
            rate = rates[line] = _value(columns, weights, entering, tableau, line)
            if rate > _LEAST_PIVOT and abs(tableau[line, dual]) + 1e-13 < least * rate:
                leaving, least = line, (abs(tableau[line, dual]) + 1e-13) / rate
        if leaving < 0:
            return entering
        rates[point], basis[leaving] = worst, entering
        for k in range(dual + 1):
            edge[k] = tableau[leaving, k] / rates[leaving]
        for line in range(point + 1):
            rate = rates[line]
            if abs(rate) > 1e-14:
                for k in range(dual + 1):
                    tableau[line, k] -= rate * edge[k]
        for k in range(dual + 1):
            tableau[leaving, k] = edge[k]
    return STUCK


@compiled
def _estimate(
    columns: Columns, weights: Floats, active: Indices, tableau: Floats, basis: Indices, rho: float
) -> float:
    """The size of a child's subtree. It falls as `t_n` nears `v_n / rho`, and as the other unknowns rise."""
    child, point, n = tableau.copy(), len(basis), tableau.shape[1] // 2
    if solve(columns, weights, active, child, basis.copy()) != FEASIBLE:
        return 0.0
    rise = 0.0
    for k in range(1, n):
        t, v = k - 1, n + k - 1
        rise += _T_WEIGHT * (child[point, t] - tableau[point, t]) / k
        rise += _V_WEIGHT * (child[point, v] - tableau[point, v]) / k
    room = (1 - rho * child[point, n - 1]) * np.exp(-rise)
    return float((1 + room / _ROOM_UNIT) ** _ROOM_POWER)


@compiled
def _promise(columns: Columns, weights: Floats, tableau: Floats, undecided: Indices, last: Indices) -> Floats:
    """For each phase that the point allows, how far it would lift a `t`, against its count of cases."""
    point, promise = len(tableau) - 1, np.zeros(last[-1] + 1)
    for run in range(len(last)):
        for phase in range(undecided[run], last[run]):
            if _value(columns, weights, 3 * phase + BLOCKED, tableau, point) > -10 * _SLACK:
                break
            lift = -_value(columns, weights, 3 * phase + 3 + REACH, tableau, point)
            if lift > 10 * _SLACK:
                promise[phase + 1] = lift / (phase + 1 - undecided[run]) ** 1.5
    return promise


@compiled
def choose(
    columns: Columns,
    weights: Floats,
    active: Indices,
    count: int,
    tableau: Floats,
    basis: Indices,
    undecided: Indices,
    last: Indices,
    rho: float,
) -> tuple[int, int]:
    """The run to branch on, and the phase at which to stop. The run is -1 if no plan beats the point.

    Each promising branch is tried by solving its children. The rows from `active[count]` on are scratch.
    """
    promise = _promise(columns, weights, tableau, undecided, last)
    phases, blocked = np.nonzero(promise)[0], np.full(len(promise), -1.0)
    best, best_run, best_stop = 1e300, -1, -1
    for _ in range(min(_CANDIDATES, len(phases))):
        stop, run = phases[0], 0
        for candidate in phases:
            if promise[candidate] > promise[stop]:
                stop = candidate
        promise[stop] = 0.0
        while last[run] < stop:
            run += 1
        end = count
        for phase in range(undecided[run], stop):
            active[end], active[end + 1] = 3 * phase + OPEN, 3 * phase + 3 + REACH
            end += 2
        size = max(0.5, _OPEN_WEIGHT * _estimate(columns, weights, active[:end], tableau, basis, rho))
        for phase in range(stop - 1, undecided[run] - 1, -1):
            if size >= best:
                break
            if blocked[phase] < 0:
                active[count] = 3 * phase + BLOCKED
                blocked[phase] = max(
                    0.5, _estimate(columns, weights, active[: count + 1], tableau, basis, rho)
                )
            size += blocked[phase]
        if size < best:
            best, best_run, best_stop = size, run, stop
    return best_run, best_stop
