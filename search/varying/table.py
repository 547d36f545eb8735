"""The result of varying an option, and the forms in which it is shown and written."""

import dataclasses
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from clevergreedy.core.algorithms.options import option_value
from clevergreedy.core.notebook import html_table
from clevergreedy.instances.reports.ratio_tables import RatioTable, TableOutputs, ratio_cell

# Searches that find one worst case stay inside its walls by different margins, and so differ by this much.
ALIKE = Fraction(10_001, 10_000)


@dataclass(frozen=True)
class VariedValue:
    """The highest `ratio` found for one `value`. It is refereed and replayed, and `file` has its proof.

    It is `borrowed` if it came from another value's instance, and the value's own trials stayed below it.
    `study` is None if the time ran out before it began. `limits` are as in a `Status`.
    """

    value: str
    algorithm: str
    ratio: Fraction | None
    file: Path | None
    study: str | None
    trials: int
    borrowed: bool
    limits: tuple[str, ...]


@dataclass(frozen=True)
class Variation:
    """A row for each value of the `option`.

    It is `complete` if each value's study has a result, and each has met the others' instances.
    """

    option: str
    rows: tuple[VariedValue, ...]
    complete: bool

    @property
    def best(self) -> VariedValue | None:
        """The value with the lowest ratio. Without a fair comparison there is none."""
        found = [row for row in self.rows if row.ratio is not None]
        return min(found, key=lambda row: row.ratio or 0) if self.complete and found else None

    def cells(self) -> list[list[str]]:
        """The table as text, with its header."""
        return [[self.option, "ratio at least", "trials", "found"]] + [
            [row.value, ratio_cell(row.ratio), str(row.trials), _origin(row)] for row in self.rows
        ]

    def verdict(self) -> str:
        if (best := self.best) is None:
            return "The time ran out before every value had a fair trial, so none is called best."
        rivals = [
            row.value
            for row in self.rows
            if row is not best and row.ratio is not None and row.ratio <= (best.ratio or 0) * ALIKE
        ]
        alike = f" To four digits, {', '.join(rivals)} did as well." if rivals else ""
        return f"The best value is {self.option}={best.value}, by the hardest instances found.{alike}"

    def __str__(self) -> str:
        rows = (f"{self.option}={row.value}: at least {ratio_cell(row.ratio)}" for row in self.rows)
        return "\n".join([*rows, self.verdict()])

    def _repr_html_(self) -> str:
        return html_table(self.verdict(), self.cells(), header=True)


def _origin(row: VariedValue) -> str:
    if row.ratio is None:
        return "nothing in time"
    return "from another value's instance" if row.borrowed else "by its own search"


def variation_fields(result: Variation) -> dict[str, Any]:
    return {
        "option": result.option,
        "values": [dataclasses.asdict(row) for row in result.rows],
        "best": result.best and result.best.value,
        "complete": result.complete,
    }


def variation_outputs(result: Variation) -> TableOutputs:
    labels = [row.value for row in result.rows]
    values = [option_value(result.option, label) for label in labels]
    numbers = [Fraction(value) for value in values if not isinstance(value, str) and -1e100 < value < 1e100]
    table = RatioTable(
        result.option,
        labels,
        {"highest ratio found": [row.ratio for row in result.rows]},
        ["Each ratio is a verified lower bound, rounded down.", result.verdict()],
        numbers if len(numbers) == len(labels) else None,
        None if result.best is None else result.best.value,
    )
    records: list[list[Any]] = [["option", "value", "ratio", "trials", "file"]]
    records += [[result.option, r.value, r.ratio, r.trials, r.file and str(r.file)] for r in result.rows]
    return TableOutputs(table, records, variation_fields(result))
