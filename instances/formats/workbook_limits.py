"""Refusing an .xlsx file that would take too much memory, before python-calamine reads it."""

import re
import zipfile
from collections.abc import Iterator

from clevergreedy.core.errors import InputError

from .files import MAX_DATA_BYTES
from .sheet_xml import column_number

# The reader allocates the whole rectangle up to a sheet's farthest cell.
MAX_SHEET_CELLS = 20_000_000

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]{0,200}?\br=["']([A-Za-z]+)(\d+)["'][^>]{0,200}(?<!/)>""")

# A sheet with no cell beyond column Z or row 699,999 is within the limit, and needs no closer look.
_FAR_CELL = re.compile(rb"""r=["'][A-Za-z](?:[A-Za-z]+\d|\d{7}|[7-9]\d{5})""")


def require_small(archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MAX_DATA_BYTES:
        raise InputError(f"the file unpacks to a size past the limit of {MAX_DATA_BYTES // 2**20} MB")
    for part in archive.infolist():
        height = width = 0
        for piece in _pieces(archive, part) if any(map(_FAR_CELL.search, _pieces(archive, part))) else ():
            if cells := _FILLED_CELL.findall(piece):
                letters, numbers = zip(*cells, strict=True)
                height = max(height, *(int(number[:12]) for number in set(numbers)))
                width = max(width, *map(column_number, set(letters)))
        require_few_cells(height, width)


def _pieces(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """They overlap, so that no cell's tag is cut."""
    rest = b""
    with archive.open(part) as stream:  # A part that understates its size fails its checksum here.
        while piece := stream.read(2**20):
            yield rest + piece
            rest = piece[-200:]


def require_few_cells(height: int, width: int) -> None:
    if height * width > MAX_SHEET_CELLS:
        raise InputError(
            f"a sheet spans {height:,} rows and {width:,} columns, past the limit of "
            f"{MAX_SHEET_CELLS:,} cells; delete any stray cell far from the data"
        )
