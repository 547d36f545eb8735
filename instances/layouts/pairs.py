"""Coverage from `set,item[,weight]` rows, as spreadsheets and people save them. Names always stay text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import Exact, brief
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.coverage_weights import to_weight
from clevergreedy.instances.formats.local_numbers import decimal_mark, plain_number

from .base import Layout

_DELIMITERS = ",;\t|"
_COLUMNS = ("set", "item", "weight")
MAX_TITLE_ROWS = 100

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class _Layout:
    """`columns` are the places of set, item and perhaps weight. Data starts after line `header_line`."""

    delimiter: str
    columns: tuple[int, ...]
    width: int
    header_line: int = 0


def parse_csv(text: str, decimal: str | None = None) -> Coverage:
    if decimal not in (None, ".", ","):
        raise InputError(f'the decimal mark must be "." or ",", but is {brief(decimal)}')
    layout = _header_layout(text) or _bare_layout(text)
    sets: dict[str, list[str]] = {}
    typed: dict[tuple[str, str], int] = {}
    for line, (name, item, weight) in _records(text, layout):
        if not name or (weight and not item):
            raise InputError(f"line {line}: the row has no {'item' if name else 'set'}")
        members = sets.setdefault(name, [])
        if item:  # A set alone on its row covers nothing.
            members.append(item)
            typed.setdefault((item, weight), line)
    if not sets:
        raise InputError("the file has a header but no rows")
    if name.lower() in ("total", "sum") and len(sets[name]) == 1:
        notify(f"line {line} is read as a set named {name}; remove it if it is a row of totals")
    _notify_of_twins(sets, "sets")
    _notify_of_twins((item for item, _ in typed), "items")
    return Coverage(sets, _weights(typed, layout, decimal))


def _notify_of_twins(names: Iterable[str], what: str) -> None:
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            notify(f"{brief(twin)} and {brief(name)} look alike, but are read as two {what}")
            return


def _weights(typed: dict[tuple[str, str], int], layout: _Layout, decimal: str | None) -> dict[str, Exact]:
    """`typed` has the first line of each pair of an item and a weight as written, which may be blank."""
    mark = decimal or decimal_mark(
        {weight: line for (_, weight), line in reversed(typed.items())}, layout.delimiter
    )
    weights: dict[str, Exact] = {}
    first: dict[str, str] = {}
    for (item, weight), line in typed.items():
        if not weight:
            continue
        try:
            number = to_weight(plain_number(weight, mark), item)
        except InputError as error:
            hint = (
                "" if layout.header_line or line > 1 else ". A header must name the columns set, item, weight"
            )
            raise InputError(f"line {line}: {error}{hint}") from None
        if weights.setdefault(item, number) != number:
            raise InputError(
                f"line {line}: item {brief(item)} has the weight {weight} here, but {first[item]}"
            )
        first.setdefault(item, f"{weight} on line {line}")
    for (item, _), line in typed.items():
        if weights and item not in weights:
            raise InputError(
                f"line {line}: item {brief(item)} has no weight on any row, while others have one"
            )
    return weights


def _rows(text: str, delimiter: str, skip: int = 0) -> Iterator[Row]:
    """Rows that are not blank, with their first line and without empty cells at the end."""
    lines = islice(io.StringIO(text), skip, None)
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), skip + 1
    try:
        for raw in reader:
            if any("\n" in cell for cell in raw) and _quote_runs_on(raw, delimiter):
                raise InputError(f"line {line}: a quotation mark opens here and runs over the following rows")
            cells = [_clean(cell) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells
            line = skip + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def _clean(cell: str) -> str:
    """Drop the differences that nobody can see: outer blanks, no-break spaces and separate accents."""
    return unicodedata.normalize("NFC", cell.replace("\u00a0", " ").strip().strip("\ufeff\u200b"))


def _quote_runs_on(cells: list[str], delimiter: str) -> bool:
    return any(delimiter in cell.partition("\n")[2] or cell.endswith("\n") for cell in cells if "\n" in cell)


def _column(cell: str) -> str:
    return cell.lstrip("#").strip().lower().removesuffix("s")


def _records(text: str, layout: _Layout) -> Iterator[tuple[int, list[str]]]:
    # A set alone on its row needs a delimiter after it, or it is a stray line such as a footer.
    bare = {line for line, row in enumerate(io.StringIO(text), 1) if layout.delimiter not in row}
    for line, cells in _rows(text, layout.delimiter, layout.header_line):
        if len(cells) > layout.width:
            raise InputError(
                f"line {line}: the row has {len(cells)} cells, not {layout.width}; "
                f"put quotes around a name or number that contains {layout.delimiter!r}"
            )
        if len(cells) == 1 and line in bare:
            raise InputError(f"line {line}: expected a set and an item, but found only {brief(cells[0])}")
        record = [cells[place] if place < len(cells) else "" for place in layout.columns]
        # Files that were joined repeat their header.
        if tuple(map(_column, record)) != _COLUMNS[: len(record)]:
            yield line, [*record, ""][:3]


def _header_layout(text: str) -> _Layout | None:
    """Each line is tried alone, so that a stray quotation mark in a title cannot hide the header."""
    for line, row in enumerate(islice(io.StringIO(text), MAX_TITLE_ROWS + 1), 1):
        for delimiter in _DELIMITERS:
            reader = csv.reader([row[:10_000].rstrip("\n")], delimiter=delimiter, skipinitialspace=True)
            cells = [_clean(cell) for cell in next(reader, [])]
            if {"set", "item"} <= set(map(_column, cells)):
                return _named_layout(text, line, delimiter, cells)
    return None


def _named_layout(text: str, line: int, delimiter: str, header: list[str]) -> _Layout:
    names = [_column(cell) for cell in header]
    if repeated := [name for name in _COLUMNS if names.count(name) > 1]:
        raise InputError(f"line {line}: the header has two columns named {repeated[0]}")
    others = [place for place, name in enumerate(names) if name and name not in _COLUMNS]
    for place in others if "weight" not in names else ():
        below = [cells[place] for _, cells in islice(_rows(text, delimiter, line), 100) if place < len(cells)]
        if any(re.fullmatch(r"\d[\d.,' ]*", cell) for cell in below):
            column = brief(header[place])
            raise InputError(f"line {line}: is the column {column} the weight? Name it weight, or remove it")
    if others:
        notify(f"these columns are ignored: {brief([header[place] for place in others])}")
    width = max(place for place, name in enumerate(names, 1) if name)
    return _Layout(delimiter, tuple(names.index(name) for name in _COLUMNS if name in names), width, line)


def _bare_layout(text: str) -> _Layout:
    # A comma may be a decimal mark, so it is the last choice.
    for delimiter in reversed(_DELIMITERS):
        rows = list(islice(_rows(text, delimiter), 20))
        if rows and any(_column(cell) in _COLUMNS for cell in rows[0][1]):
            raise InputError(f"line {rows[0][0]}: the header must name the columns set and item")
        if rows and all(2 <= len(cells) <= 3 for _, cells in rows):
            notify(f"no header names the columns set and item, so line {rows[0][0]} is read as data")
            return _Layout(delimiter, (0, 1, 2), max(len(cells) for _, cells in rows))
    raise InputError(
        "expected a header with the columns set, item and perhaps weight, or JSON, or an OR-Library file"
    )


PAIRS = Layout(
    "pairs",
    "CSV rows of a set and an item",
    lambda source: True,
    lambda source: parse_csv(source.text, source.decimal),
)
