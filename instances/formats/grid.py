"""A file's rows of cells. To save memory each distinct text is held once, and a cell holds its code."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[Any]

# Some rows, with the line on which each begins.
Batch = tuple[list[list[str]], Codes]

NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,' \u202f\u2019]*([eE][+-]?\d+|/\d+)?")

# What a spreadsheet shows where a formula has failed, in English, German, French and Spanish.
SPREADSHEET_ERRORS = frozenset(
    f"#{error}"
    for language in (
        "N/A REF! VALUE! DIV/0! NAME? NUM! NULL! SPILL! CALC! FIELD! BLOCKED! CONNECT! BUSY! UNKNOWN! ERROR!",
        "GETTING_DATA NV BEZUG! WERT! ZAHL! ÜBERLAUF! VALEUR! NOM? NOMBRE!",
        "N/D ¡REF! ¡VALOR! ¡DIV/0! ¿NOMBRE?",
    )
    for error in language.split()
)

# Layouts and headers are told from so many rows.
SAMPLE_ROWS = 1000


def clean(cell: str) -> str:
    """Drop the differences that nobody can see: outer blanks, no-break spaces and separate accents."""
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", cell.replace("\u00a0", " ").strip().strip("\ufeff\u200b"))


@dataclass(frozen=True, eq=False)
class Grid:
    """Row `r` has `widths[r]` cells from `codes[starts[r]]` on. Code 0 is the empty cell.

    No row is blank or ends in an empty cell. A row is `padded` if such cells were cut from it.
    The `remark` belongs in the line that tells what was read. The file's columns that are `dropped` count
    from 0, and a place counts only the others.
    """

    words: list[str]
    codes: Codes
    starts: Codes
    widths: Codes
    lines: Codes
    padded: Codes
    delimiter: str
    remark: str | None
    dropped: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.starts)

    def row(self, row: Any) -> list[str]:
        start = self.starts[row]
        return self.texts(self.codes[start : start + self.widths[row]])

    def texts(self, codes: Codes) -> list[str]:
        return list(map(self.words.__getitem__, codes.tolist()))

    def column(self, place: int) -> Codes:
        return np.where(self.widths > place, self.codes.take(self.starts + place, mode="clip"), 0)

    def only(self, rows: slice | Codes) -> "Grid":
        parts = {name: getattr(self, name)[rows] for name in ("starts", "widths", "lines", "padded")}
        return replace(self, **parts)

    def cells(self, marked: Codes | None = None) -> tuple[Codes, Codes, Codes]:
        """The row, the place and the code of each cell that is not empty, or whose code is `marked`."""
        spots = np.flatnonzero(self.codes if marked is None else marked[self.codes])
        spots = spots[spots >= self.starts[0]] if len(self) else spots[:0]
        rows = np.searchsorted(self.starts, spots, "right") - 1
        places = spots - self.starts[rows]
        inside = places < self.widths[rows]
        return rows[inside], places[inside], self.codes[spots[inside]]

    def number(self, place: int) -> int:
        """The column's number in the file, from 1."""
        for column in self.dropped:
            place += column <= place
        return int(place) + 1

    def place_of(self, number: int) -> int | None:
        place = number - 1 - sum(column < number for column in self.dropped)
        return place if number - 1 not in self.dropped and 0 <= place < self.widths.max() else None

    def without_columns(self, places: Collection[int]) -> "Grid":
        within = np.arange(self.widths.sum()) - np.repeat(np.cumsum(self.widths) - self.widths, self.widths)
        codes = self.codes[(np.repeat(self.starts, self.widths) + within)[~np.isin(within, list(places))]]
        typed = self.widths - np.searchsorted(sorted(places), self.widths)
        starts = np.cumsum(typed, dtype=np.int64) - typed
        widths = _without_empty_ends(codes, starts, typed)
        dropped = tuple(sorted({*self.dropped, *(self.number(place) - 1 for place in places)}))
        padded = self.padded | (widths < typed)
        grid = replace(self, codes=codes, starts=starts, widths=widths, padded=padded, dropped=dropped)
        return grid.only(widths > 0)

    def without_margin(self) -> "Grid":
        """Without the empty columns to the left of the table."""
        margin = 0
        while not self.codes[self.starts[0] + margin] and not self.column(margin).any():
            margin += 1
        return self.without_columns(range(margin)) if margin else self

    def at(self, row: Any) -> str:
        return f"line {self.lines[row]}"

    @cached_property
    def sample(self) -> list[list[str]]:
        cells = np.cumsum(self.widths[:SAMPLE_ROWS])
        return [self.row(row) for row in range(len(cells)) if row < 20 or cells[row] < 200 * SAMPLE_ROWS]


class Numbering:
    """A grid in the making."""

    def __init__(self, batches: Iterable[Batch] = ()) -> None:
        self._seen: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
        self._parts = [(np.zeros(0, np.int32),) * 3]
        for rows, lines in batches:
            self.add(self.codes_of(chain.from_iterable(rows)), np.fromiter(map(len, rows), np.int32), lines)

    def codes_of(self, texts: Iterable[str]) -> Codes:
        return np.fromiter(map(self._seen.__getitem__, texts), np.int32)

    def add(self, codes: Codes, widths: Codes, lines: Codes) -> None:
        self._parts.append((codes, widths.astype(np.int32), lines.astype(np.int32)))

    def grid(self, delimiter: str, remark: str | None) -> Grid:
        codes, typed, lines = map(np.concatenate, zip(*self._parts, strict=True))
        self._parts.clear()
        words, codes = _cleaned(list(self._seen), codes)
        starts = np.cumsum(typed, dtype=np.int64) - typed
        filled = _without_empty_ends(codes, starts, typed)
        grid = Grid(words, codes, starts, filled, lines, filled < typed, delimiter, remark)
        return grid if filled.all() else grid.only(filled > 0)


def _cleaned(typed: Sequence[str], codes: Codes) -> tuple[list[str], Codes]:
    words = list(map(str.strip if all(map(str.isascii, typed)) else clean, typed))
    if words == typed:
        return words, codes
    number: dict[str, int] = {}
    recoded = np.array([number.setdefault(word, len(number)) for word in words], np.int32)
    return list(number), recoded[codes]


def _without_empty_ends(codes: Codes, starts: Codes, widths: Codes) -> Codes:
    widths, rows = widths.copy(), np.flatnonzero(widths)
    if len(rows := rows[codes[starts[rows] + widths[rows] - 1] == 0]):
        ends = np.concatenate(([0], np.flatnonzero(codes) + 1))
        last = ends[np.searchsorted(ends, starts[rows] + widths[rows], "right") - 1]
        widths[rows] = np.maximum(last - starts[rows], 0)
    return widths
