"""A sheet of an .xlsx file as rows of text."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief

from .files import MAX_DATA_BYTES
from .grid import Batch, Grid, Numbering

# The reader allocates the whole rectangle up to a sheet's farthest cell.
MAX_SHEET_CELLS = 20_000_000

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]{0,200}?\br=["']([A-Za-z]+)(\d+)["'][^>]{0,200}(?<!/)>""")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheet_grid(data: bytes, sheet: str | None) -> Grid:
    """The sheet need not be named if no other one has a table, of two columns or more."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _require_small(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [name for name in book.sheet_names if sheet is None or name.casefold() == sheet.casefold()]
        if not names:
            raise InputError(f"there is no sheet {brief(sheet)}, only {brief(book.sheet_names)}")
        filled = [each for each in map(book.get_sheet_by_name, names) if each.start]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise InputError(f"the spreadsheet cannot be read ({error})") from None
    filled = [each for each in filled if each.width > 1] or filled
    if len(filled) > 1:
        names = [each.name for each in filled]
        raise InputError(f"choose one of the sheets {brief(names)}, as in --sheet {filled[0].name!r}")
    if not filled:
        raise InputError("the sheet is empty")
    return Numbering(_batches(filled[0])).grid("", f"the sheet is {brief(filled[0].name)}")


def _require_small(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_DATA_BYTES:
            raise InputError(f"the file unpacks to a size past the limit of {MAX_DATA_BYTES // 2**20} MB")
        for part in archive.infolist():
            height, width, rest = 0, 0, b""
            with archive.open(part) as stream:  # A part that understates its size fails its checksum here.
                while piece := stream.read(2**20):
                    if cells := _FILLED_CELL.findall(rest + piece):
                        letters, numbers = zip(*cells, strict=True)
                        height = max(height, *(int(number[:12]) for number in set(numbers)))
                        width = max(width, *map(_column_number, set(letters)))
                    rest = piece[-200:]
            if height * width > MAX_SHEET_CELLS:
                raise InputError(
                    f"a sheet spans {height:,} rows and {width:,} columns, past the limit of "
                    f"{MAX_SHEET_CELLS:,} cells; delete any stray cell far from the data"
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters[:8].upper())))


def _batches(sheet: Any) -> Iterator[Batch]:
    rows, line = sheet.iter_rows(), 1
    while batch := [
        [cell if type(cell) is str else _text(cell) for cell in row] for row in islice(rows, 256)
    ]:
        yield batch, np.arange(line, line + len(batch))
        line += len(batch)


def _text(cell: object) -> str:
    """A number as the spreadsheet shows it, with 15 digits at most."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)
