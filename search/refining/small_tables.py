"""A hard table in small whole numbers, or as sets and items.

Small numbers bring ties. Most code gives a tie to its first candidate, or to its last, so the table is also
tried with its elements renumbered in the order of the run, and against it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import execute
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table

from .conditions import Reasons, against_algorithm, against_every_order
from .roundings import length, table_roundings
from .whole_numbers import MAX_TOTAL, item_weights, rounded_weights, smallest, table_values

# Integer programs are tried on tables of this many values, and coverage on this many elements.
MAX_PROGRAM_POINTS, MAX_COVERAGE_SETS = 256, 12


@dataclass(frozen=True)
class Goal:
    """`keeps` tells exactly whether an instance has the `ratio`: that of `algorithm`, or of every order."""

    ratio: Fraction
    algorithm: Algorithm | None
    keeps: Callable[[Instance], bool]

    def reasons(self, table: Table) -> Reasons:
        if self.algorithm is None:
            return against_every_order(table, self.ratio)
        return against_algorithm(self.algorithm, table, self.ratio)


def small_table(table: Table, goal: Goal) -> Table:
    """Where no small numbers are found, the table is rounded as far as it bears."""
    starts, best = _numberings(table, goal), table
    for start in starts if len(table.values) <= MAX_PROGRAM_POINTS else ():
        best = smallest(table_values(start.sizes), goal.reasons(start), _total(best) - 1, goal.keeps) or best
    if best is not table:
        return best
    return min((next(filter(goal.keeps, table_roundings(each)), each) for each in starts), key=length)


def small_coverage(tables: Iterable[Table], goal: Goal) -> Coverage | None:
    """A coverage function that is hard for the reasons that one of the `tables` is."""
    starts = dict.fromkeys(
        each for table in filter(fits_coverage, tables) for each in _numberings(table, goal)
    )
    programs = [(item_weights(start.sizes), goal.reasons(start)) for start in starts]
    best, most = None, MAX_TOTAL
    for unknowns, reasons in programs:
        if found := smallest(unknowns, reasons, most, goal.keeps):
            best, most = found, int(found(found.ground)) - 1
    larger = (each for unknowns, reasons in programs for each in rounded_weights(unknowns, reasons))
    return best or next(filter(goal.keeps, larger), None)


def fits_coverage(table: Table) -> bool:
    return len(table.values) <= MAX_PROGRAM_POINTS and table.elements <= MAX_COVERAGE_SETS


def _total(table: Table) -> int:
    """The largest value, once all are whole numbers."""
    return int(table.scaled[-1])


def _numberings(table: Table, goal: Goal) -> list[Table]:
    """Those of the table's renumbered forms that keep the ratio, and the table itself."""
    if goal.algorithm is None:
        return [table]
    groups = list(dict.fromkeys(group for group, _ in execute(goal.algorithm, table, replay=False).blocks))
    grid = table.scaled.reshape(table.lattice.shape)
    others = (
        Table([table.sizes[group] for group in axes], grid.transpose(axes).ravel().tolist())
        for axes in (groups, groups[::-1])
    )
    return list(dict.fromkeys([*filter(goal.keeps, others), table]))
