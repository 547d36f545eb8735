"""A hard table in small whole numbers, or as sets and items.

Small numbers bring ties. Most code gives a tie to its first candidate, or to its last, so the table is also
tried with its elements renumbered in the order of the run, and against it.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import execute
from clevergreedy.core.functions.box import elements_of
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table

from .conditions import Reasons, against_algorithm, against_every_order
from .roundings import length, table_roundings
from .whole_numbers import MAX_TOTAL, item_weights, rounded, smallest, table_values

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
    starts = _numberings(table, goal)
    programs = [(table_values(each.sizes), goal.reasons(each)) for each in starts if _fits_program(each)]
    best = table
    for unknowns, reasons in programs:
        best = smallest(unknowns, reasons, _total(best) - 1, goal.keeps) or best
    if best is not table:
        return best
    series = [
        *map(table_roundings, starts),
        *(rounded(*program) for program in programs if _total(table) > MAX_TOTAL),
    ]
    return min((next(filter(goal.keeps, each), table) for each in series), key=length)


def small_coverage(tables: Iterable[Table], goal: Goal) -> tuple[Coverage, Table] | None:
    """A coverage function that is hard for the reasons that one of the `tables` is, and its values."""
    fitting = (each for each in tables if _fits_program(each) and each.elements <= MAX_COVERAGE_SETS)
    starts = dict.fromkeys(each for table in fitting for each in _numberings(table, goal))
    programs = [(start.sizes, item_weights(start.sizes), goal.reasons(start)) for start in starts]
    best, most = None, MAX_TOTAL
    for sizes, unknowns, reasons in programs:
        if found := smallest(unknowns, reasons, most, goal.keeps):
            total = int(found(found.ground))
            found = smallest(unknowns, reasons, total, goal.keeps, lean=True) or found
            best, most = _with_values(found, sizes), total - 1
    larger = (
        _with_values(each, sizes)
        for sizes, unknowns, reasons in programs
        for each in filter(goal.keeps, rounded(unknowns, reasons))
    )
    return best or next(larger, None)


def _with_values(coverage: Coverage, sizes: Sequence[int]) -> tuple[Coverage, Table]:
    name = dict(zip(elements_of(sizes), coverage.ground, strict=True))
    points = product(*(range(size + 1) for size in sizes))
    return coverage, Table(sizes, [coverage(name[each] for each in elements_of(counts)) for counts in points])


def _fits_program(table: Table) -> bool:
    return len(table.values) <= MAX_PROGRAM_POINTS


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
