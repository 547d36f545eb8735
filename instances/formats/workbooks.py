"""Choosing a sheet of an .xlsx file, and writing it as the CSV text that a spreadsheet would save."""

import csv
import datetime
import io
import re
import shlex
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice, repeat
from typing import Any
from xml.etree.ElementTree import ParseError

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief

from .files import MAX_DATA_BYTES
from .grid import Grid
from .sheet_xml import Area, SheetXml, Spot, column_letters, contents_of
from .workbook_limits import require_few_cells, require_small

# It stands for a line break inside a cell, so that a line's number is its row's. XML cannot hold it.
_BREAK = "\x01"


@dataclass(frozen=True)
class Worksheet:
    """`values` is python-calamine's sheet, `shown` what it leaves out, and `unknown` has no value at all."""

    values: Any
    shown: Mapping[Spot, str]
    unknown: list[Area]
    merged: list[Area]
    notices: tuple[str, ...] = ()

    @cached_property
    def _corners(self) -> list[Spot]:
        spots = [self.values.start, self.values.end] if self.values.start else []
        spots += [(area.rows[end], area.columns[end]) for area in self.unknown for end in (0, -1)]
        return [*spots, *self.shown]

    @cached_property
    def height(self) -> int:
        return max((row + 1 for row, _ in self._corners), default=0)

    @cached_property
    def width(self) -> int:
        """Counted from column A."""
        return max((column + 1 for _, column in self._corners), default=0)

    @property
    def is_table(self) -> bool:
        return len({column for _, column in self._corners}) > 1

    def rows(self, changes: Mapping[Spot, str]) -> Iterator[list[str]]:
        """The rectangle from the cell A1 on, with other texts in the cells that `changes` names."""
        by_row: defaultdict[int, list[tuple[int, str]]] = defaultdict(list)
        for (line, column), text in chain(self.shown.items(), changes.items()):
            by_row[line].append((column, text))
        width = max([self.width, *(column + 1 for _, column in changes)])
        stored, end = (self.values.iter_rows(), self.values.end[1] + 1) if self.values.start else ((), 0)
        for line, values in enumerate(islice(chain(stored, repeat(())), self.height)):
            row = [cell if type(cell) is str else _text(cell) for cell in values]
            if len(row) < width:
                row = [""] * (end - len(row)) + row + [""] * (width - end)
            for column, text in by_row.get(line, ()):
                row[column] = text
            yield row

    def csv_text(self, changes: Mapping[Spot, str]) -> str:
        rows, text = self.rows(changes), io.StringIO()
        while batch := list(islice(rows, 256)):
            cells = "".join(chain.from_iterable(batch))
            if "\n" in cells or "\r" in cells:
                batch = [[re.sub(r"\r\n?|\n", _BREAK, cell.strip()) for cell in row] for row in batch]
            csv.writer(text, lineterminator="\n").writerows(row if any(row) else () for row in batch)
            if text.tell() > MAX_DATA_BYTES:
                raise InputError(f"the sheet's text is past the limit of {MAX_DATA_BYTES // 2**20} MB")
        return text.getvalue()


def with_line_breaks(grid: Grid) -> Grid:
    """The cells of `Worksheet.csv_text` as the sheet has them."""
    return replace(grid, words=[word.replace(_BREAK, "\n") for word in grid.words])


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def worksheet_of(data: bytes, name: str | None) -> Worksheet:
    """The sheet need not be named if no other visible one has a table, of two columns or more."""
    from python_calamine import CalamineError, CalamineWorkbook

    damage = CalamineError, zipfile.BadZipFile, zlib.error, ParseError, EOFError, RuntimeError, OSError
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_small(archive)
            return _chosen(CalamineWorkbook.from_filelike(io.BytesIO(data)), archive, name)
    except InputError:
        raise
    except (*damage, ValueError) as error:
        raise InputError(f"the spreadsheet cannot be read ({error})") from None


def _chosen(book: Any, archive: zipfile.ZipFile, wanted: str | None) -> Worksheet:
    contents = contents_of(archive)
    visible = [name for name in contents.parts if name not in contents.hidden]

    def filled(names: list[str]) -> dict[str, tuple[Worksheet, SheetXml]]:
        sheets = {}
        for name in names:
            xml = SheetXml(archive.read(contents.parts[name]), contents)
            sheet = Worksheet(
                book.get_sheet_by_name(name), xml.shown_texts(), xml.without_values(), xml.merged()
            )
            if sheet.height:
                sheets[name] = sheet, xml
        return {name: each for name, each in sheets.items() if each[0].is_table} or sheets

    if wanted is None:
        found = filled(visible) or filled([name for name in contents.parts if name in contents.hidden])
    elif named := [name for name in contents.parts if name.casefold() == wanted.casefold()]:
        found = filled(named)
    else:
        raise InputError(f"there is no sheet {brief(wanted)}; the visible ones are {visible}")
    if not found:
        raise InputError("the sheet is empty")
    (name, (sheet, xml)), *others = found.items()
    if others and name in contents.hidden:
        raise InputError(f"only hidden sheets hold anything: {list(found)}; unhide the one that you mean")
    if others:
        raise InputError(f"choose one of the sheets {list(found)}, as in --sheet {shlex.quote(name)}")
    require_few_cells(sheet.height, sheet.width)
    notices = _unseen(sheet, xml)
    if name in contents.hidden:
        notices.append(f"the sheet {name!r} is hidden, and is read all the same")
    elif wanted is None and contents.hidden:
        notices.append(f"hidden sheets are left out: {', '.join(map(repr, contents.hidden))}")
    return replace(sheet, notices=tuple(notices))


def _unseen(sheet: Worksheet, xml: SheetXml) -> list[str]:
    """Notices of what is read although the spreadsheet does not show it."""
    rows = [str(row) for row in xml.hidden_rows() if row <= sheet.height]
    columns = [column_letters(column) for column in xml.hidden_columns(sheet.width)]
    notices = [
        f"hidden {what} are read like the others: {', '.join(names[:12])}"
        + (f" and {len(names) - 12:,} more" if len(names) > 12 else "")
        for what, names in (("rows", rows), ("columns", columns))
        if names
    ]
    if rounded := xml.first_rounded():
        notices.append(
            f"numbers are read with the digits that their format hides, such as {rounded[1]:.15g} in the "
            f"cell {rounded[0]}; a CSV file would have them rounded"
        )
    return notices


def _text(cell: object) -> str:
    """A number has 15 digits at most, as in the spreadsheet."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, bool):
        return str(cell).upper()
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)
