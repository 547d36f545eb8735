"""The worst case of one run: a linear program over all the functions within its walls. Floats."""

import numpy as np
import scipy

from clevergreedy.search.refining.table_program import Floats

from .families import MARGIN, Family


class Program:
    """It keeps the rows that all runs share, and the last basis."""

    def __init__(self) -> None:
        import highspy  # It is slow to import.

        self._highs, self._optimal = highspy.Highs(), highspy.HighsModelStatus.kOptimal
        options = {
            "output_flag": False,
            "presolve": "off",
            "parallel": "off",
            "simplex_iteration_limit": 20_000,
        }
        for name, value in {**options, "primal_feasibility_tolerance": 1e-9}.items():
            self._highs.setOptionValue(name, value)
        self._family: Family | None = None
        self._shared = 0

    def worst(
        self, family: Family, point: Floats, walls: Floats, prefix: Floats, witness: Floats
    ) -> Floats | None:
        """The point where `prefix` is the least part of `witness`, with a margin inside each wall."""
        highs, size = self._highs, len(point)
        if family is not self._family:
            highs.clearModel()
            highs.addVars(size, np.zeros(size), np.full(size, np.inf))
            self._add(family.shape, 0, np.inf)
            self._family, self._shared = family, family.shape.shape[0]
        own = np.arange(self._shared, highs.getNumRow(), dtype=np.int32)
        highs.deleteRows(len(own), own)
        scale = family.scale(point)
        # A wall's positive side must beat its negative side by the margin.
        rows = (walls - MARGIN * np.abs(walls)) * scale
        self._add(rows / np.abs(rows).max(axis=1, keepdims=True), 0, np.inf)
        level = witness @ point
        self._add((witness * scale / level)[None], 1, 1)
        highs.changeColsCost(size, np.arange(size, dtype=np.int32), prefix * scale / level)
        highs.run()
        if highs.getModelStatus() != self._optimal:
            return None
        found = np.array(highs.getSolution().col_value) * scale
        return np.asarray(found / found[-1])

    def _add(self, rows: Floats, least: float, most: float) -> None:
        if count := rows.shape[0]:
            matrix = scipy.sparse.csr_array(rows)
            bounds = np.full(count, float(least)), np.full(count, float(most))
            self._highs.addRows(count, *bounds, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
