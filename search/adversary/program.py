"""The linear programs of the search, over all the functions of a family that keep some walls. Floats.

A wall is a linear inequality in the function's values, such as the outcome of a comparison.
"""

from dataclasses import dataclass

import numpy as np

from clevergreedy.search.refining.table_program import Floats

from .families import Family

# A program starts with this many of the nearest walls, and takes in as many again while it breaks any.
_BATCH = 48

_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "parallel": "off",
    "simplex_iteration_limit": 5_000,
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}


@dataclass(frozen=True)
class Extreme:
    """`ratio` is that at the point, and `limit` what it tends to as the margin vanishes.

    `pressures` tell how much each wall holds the ratio back.
    """

    point: Floats
    ratio: float
    limit: float
    pressures: Floats


class Program:
    """`work` adds up an estimate of the microseconds spent, from the sizes of the programs alone."""

    def __init__(self) -> None:
        import highspy  # It is slow to import.

        self._highs, self._optimal = highspy.Highs(), highspy.HighsModelStatus.kOptimal
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self.work = 0.0

    def worst(
        self, family: Family, near: Floats, walls: Floats, witness: Floats, prefix: Floats, margin: float
    ) -> Extreme | None:
        """The point where the form `witness` is the most times `prefix`, with a margin inside each wall."""
        solved = self._solve(family, near, walls, witness, np.append(prefix, 0), (margin, margin))
        if solved is None:
            return None
        point, pressures = solved
        share = max(float(prefix @ point / (witness @ point)), 1e-12)
        return Extreme(
            point, 1 / share, 1 / max(share - margin * float(pressures.sum()), share / 2), pressures
        )

    def middle(
        self, family: Family, near: Floats, walls: Floats, witness: Floats, room: Floats | float = 1.0
    ) -> Floats | None:
        """The point that is furthest inside all the walls, each in proportion to its `room`.

        `witness` keeps the value that it has at `near`.
        """
        cost = np.append(0 * near, -witness @ near)
        solved = self._solve(family, near, walls, witness, cost, (0, 0.1), room)
        return None if solved is None else solved[0]

    def _solve(
        self,
        family: Family,
        near: Floats,
        walls: Floats,
        witness: Floats,
        cost: Floats,
        margins: tuple[float, float],
        room: Floats | float = 1.0,
    ) -> tuple[Floats, Floats] | None:
        """The last unknown is the margin."""
        highs, size, scale, level = self._highs, len(near), family.scale(near), witness @ near
        rows, scaled = np.empty((len(walls), size + 1)), walls * scale
        rows[:, :size], rows[:, size] = scaled / np.abs(scaled).max(axis=1, keepdims=True), -room
        cost[:size] *= scale
        lower, upper = np.zeros(size + 1), np.full(size + 1, np.inf)
        lower[size], upper[size] = margins
        highs.clearModel()
        highs.addVars(size + 1, lower, upper)
        highs.changeColsCost(size + 1, np.arange(size + 1, dtype=np.int32), cost / level)
        self._add((witness * scale / level)[None], 1, 1)
        if (shape := family.shape) is not None:
            bounds = np.zeros(shape.shape[0]), np.full(shape.shape[0], np.inf)
            highs.addRows(shape.shape[0], *bounds, shape.nnz, shape.indptr[:-1], shape.indices, shape.data)
        self.work += 100 + rows.size / 100
        batch, taken = np.argsort(rows[:, :size] @ (near / scale), kind="stable")[:_BATCH], []
        while len(batch):
            self._add(rows[batch], 0, np.inf)
            taken += batch.tolist()
            highs.run()
            steps = highs.getInfo().simplex_iteration_count
            self.work += 150 + (steps + 5) * (4 + highs.getNumNz() / 150 + highs.getNumRow() / 8)
            if highs.getModelStatus() != self._optimal:
                return None
            solution = highs.getSolution()
            slacks = rows @ (found := np.array(solution.col_value))
            slacks[taken] = 0
            batch = np.argsort(slacks, kind="stable")[: min(_BATCH, (slacks < -1e-9).sum())]
        pressures = np.zeros(len(walls))
        pressures[taken] = solution.row_dual[-len(taken) :]
        return found[:size].clip(0) * scale, pressures.clip(0)

    def _add(self, rows: Floats, least: float, most: float) -> None:
        places, columns = rows.nonzero()
        starts = places.searchsorted(np.arange(len(rows))).astype(np.int32)
        bounds = np.full(len(rows), float(least)), np.full(len(rows), float(most))
        self._highs.addRows(
            len(rows), *bounds, len(places), starts, columns.astype(np.int32), rows[places, columns]
        )
