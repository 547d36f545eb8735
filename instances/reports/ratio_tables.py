"""A table of ratios as a file for a paper: .csv, .tex or a figure. `compare` and `--vary` both write here."""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module
from pathlib import Path
from typing import Any

from clevergreedy.core.exact import decimal_down
from clevergreedy.instances.formats.files import PathLike, write_atomically

from .tex import tabulars, tex_file, tex_text
from .text_outputs import require_output

FIGURE_SUFFIXES = ".png", ".svg", ".pdf"

_NUMBER = re.compile(r"-?\d+(\.\d+)?")


@dataclass(frozen=True)
class RatioTable:
    """Each row has a label, and a ratio or None in each of the `columns`. `heading` says what the labels are.

    Where the labels are numbers, `positions` has them. A figure marks the row with the label `marked`.
    """

    heading: str
    labels: Sequence[str]
    columns: Mapping[str, Sequence[Fraction | None]]
    notes: Sequence[str]
    positions: Sequence[Fraction] | None = None
    marked: str | None = None


@dataclass(frozen=True)
class TableOutputs:
    """The `table` is for a page. The `records` (a header first) are for .csv, and the `fields` for .json."""

    table: RatioTable
    records: Sequence[Sequence[str | int | Fraction | None]]
    fields: Mapping[str, Any]


def ratio_cell(ratio: Fraction | None) -> str:
    if ratio is None:
        return "-"
    whole, _, places = decimal_down(ratio, 6).partition(".")
    return f"{whole}.{places:0<6}"


def prepare_table(out: PathLike) -> None:
    """Check the file before the work. Matplotlib loads now too, while a timeout can still allow for it."""
    require_output(out, (".csv", ".tex", *FIGURE_SUFFIXES))
    if Path(out).suffix.lower() in FIGURE_SUFFIXES:
        import_module(".ratio_figure", __package__)


def write_table(outputs: TableOutputs, out: PathLike) -> None:
    suffix = Path(out).suffix.lower()
    if suffix in FIGURE_SUFFIXES:
        from .ratio_figure import draw_ratios  # Matplotlib is slow to import.

        table = outputs.table
        draw_ratios(table.heading, table.labels, table.columns, table.positions, table.marked, out)
        return
    if suffix == ".csv":
        text = _csv(outputs.records)
    else:
        text = (
            _tex(outputs.table)
            if suffix == ".tex"
            else json.dumps(outputs.fields, default=str, indent=2) + "\n"
        )
    write_atomically(out, text.encode(errors="backslashreplace"))


def _csv(records: Sequence[Sequence[str | int | Fraction | None]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_csv_cell(cell) for cell in row] for row in records)
    return text.getvalue()


def _csv_cell(cell: str | int | Fraction | None) -> str:
    """A spreadsheet would run a user's text that starts like a formula, and read 1/3 as a date."""
    if not isinstance(cell, str):
        return "" if cell is None else decimal_down(cell, 15)
    text = "".join(letter if letter.isprintable() else " " for letter in cell)
    is_risky = text.lstrip().startswith(("=", "+", "-", "@")) or re.fullmatch(r"\d+/\d+", text)
    return f"'{text}" if is_risky and not _NUMBER.fullmatch(text) else text


def _tex(table: RatioTable) -> str:
    header = [tex_text(name) for name in (table.heading, *table.columns)]
    rows = [
        [tex_text(label), *(ratio_cell(ratio).replace("-", "--") for ratio in ratios)]
        for label, ratios in zip(table.labels, zip(*table.columns.values(), strict=True), strict=True)
    ]
    return tex_file(table.notes, tabulars("l" + "r" * len(table.columns), header, rows))
