"""The entries of a matrix of 0 and 1, and its columns that hold something else, such as names or dates."""

import re
import unicodedata
from itertools import zip_longest

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.instances.formats.grid import NUMBER, SPREADSHEET_ERRORS, Grid
from clevergreedy.instances.formats.named_columns import Sheet
from clevergreedy.instances.layouts.base import DataFile

_WORDS = dict.fromkeys(("true", "wahr", "yes", "y", "x"), True)
_WORDS |= dict.fromkeys(("false", "falsch", "no", "n", ""), False)
_ZERO_OR_ONE = re.compile(r"([01])(?:[.,]0{1,2}|[.,]0{4,}|(?:\.0*)?e[+-]?0+)?")
_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}\b.*")


def truth(cell: str) -> bool | None:
    """None if the cell is no way of writing 0 or 1."""
    number = _ZERO_OR_ONE.fullmatch(cell := unicodedata.normalize("NFKC", cell).lower())
    return number[1] == "1" if number else _WORDS.get(cell)


def is_entry(file: DataFile, cell: str) -> bool:
    """With --within, the entries are distances."""
    return bool(NUMBER.fullmatch(cell) or not cell) if file.options.within else truth(cell) is not None


def has_entry_columns(rows: list[list[str]]) -> bool:
    """Whether enough columns hold only 0 and 1 for a matrix that has some other columns beside them."""
    columns = [set(cells) - {""} for cells in zip_longest(*rows[1:], fillvalue="")]
    binary = [cells for cells in columns if cells and None not in map(truth, cells)]
    others = sum(map(bool, columns)) - len(binary)
    if len(rows) < 3 or len(binary) < 2 or not any(truth(cell) for cells in binary for cell in cells):
        return False
    headed = all(truth(cell) is None for cell in rows[0][1:])
    # A table of pairs may have a few such columns too, but its names recur.
    if any(len(cells) == len(rows) - 1 and not any(map(NUMBER.fullmatch, cells)) for cells in columns):
        return headed or len(binary) > 2
    return headed and len(binary) > others > 0


def require_no_other_columns(file: DataFile, sheet: Sheet, label: int | None, columns: list[int]) -> None:
    """The sets' names are in the column `label`, and entries should be in the `columns`."""
    others = sorted(set(columns).intersection(_other_columns(file, sheet.body)))
    figures = all(NUMBER.fullmatch(sheet.body.words[sheet.body.column(place).max()]) for place in others)
    # Distances may leave one column that happens to hold only 0 and 1.
    if not others or len(columns) - len(others) < (2 if figures else 1):
        return
    if file.options.set_column:
        spare, best = others, label
    else:
        spare = others if label is None else [label, *others]
        best = _label_column(sheet.body, spare)
    flags = [] if best is None or best == label else [sheet.flag("--set-column", best)]
    flags += [sheet.flag("--ignore-column", place) for place in spare if place != best]
    message = (
        f"these columns of the matrix hold more than {'numbers' if file.options.within else '0 and 1'}: "
        f"{', '.join(brief(sheet.name(place)) for place in others)}; to read the rest, pass {' '.join(flags)}"
    )
    if best is None:
        message += ". Each row is then a set; if the rows are pairs, name the columns of sets and of items"
    raise InputError(message)


def _other_columns(file: DataFile, body: Grid) -> list[int]:
    """The columns where most filled cells are no entries, or several different ones. Less is a slip."""
    odd = np.array([not is_entry(file, word) and word not in SPREADSHEET_ERRORS for word in body.words])
    _, places, codes = body.cells(odd)
    counts, kinds = np.bincount(places), np.bincount(np.unique(places * len(odd) + codes) // len(odd))
    return [
        place
        for place in np.flatnonzero(counts).tolist()
        if kinds[place] > 1 or 2 * counts[place] > np.count_nonzero(body.column(place))
    ]


def _label_column(body: Grid, others: list[int]) -> int | None:
    """The one among them that best names the rows. Its cells all differ, and words go before figures."""

    def is_figure(place: int) -> bool:
        cell = body.words[body.column(place)[0]]
        return bool(NUMBER.fullmatch(cell) or _DATE.fullmatch(cell))

    distinct = [p for p in others if np.count_nonzero(np.unique(body.column(p))) == len(body)]
    return min((p for p in distinct if p == 0 or not is_figure(p)), key=is_figure, default=None)
