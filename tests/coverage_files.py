"""Writing tables as CSV files and as workbooks, and reading them back with what the reader says."""

import csv
import io
import re
import shlex
import warnings
import zipfile
from pathlib import Path
from typing import NamedTuple

import openpyxl

from clevergreedy.core import Coverage, InputError
from clevergreedy.instances import load_coverage


class Reading(NamedTuple):
    coverage: Coverage | None
    error: str | None
    notices: list[str]


def reading(content, name="data.txt", **options):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            coverage, error = load_coverage(name, **options), None
        except InputError as raised:
            coverage, error = None, str(raised)
    return Reading(coverage, error, [str(each.message) for each in caught])


def workbook(prepare=lambda book: None, **sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    prepare(book)
    book.save(data)
    return data.getvalue()


def rewritten(data, change):
    """The workbook with `change` applied to the XML of each part."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()))
    return packed.getvalue()


def excel_csv(rows):
    """As Excel saves a sheet: the rectangle from A1 to the farthest cell, with every row in full."""
    width = max((place + 1 for row in rows for place, cell in enumerate(row) if cell is not None), default=0)
    text = io.StringIO()
    for row in rows:
        cells = [str(cell).upper() if isinstance(cell, bool) else cell for cell in row]
        csv.writer(text).writerow([*cells, *[None] * width][:width])
    return text.getvalue()


_VALUE = r"""(?:'[^']*'|[^\s,;']*[^\s,;.'])"""
_FLAG = rf"--(?:(?:no-)?header|transpose|[a-z-]+ {_VALUE})"


def suggestions(message, limit="5"):
    """Each run of flags in a message, as keywords. One that follows `add` goes with the run before it."""
    found = []
    for run in re.finditer(rf"(add )?({_FLAG}(?: {_FLAG})*)", message):
        options = dict(found.pop()) if run[1] else {}
        words = iter(shlex.split(run[2].replace("LIMIT", limit)))
        for flag in words:
            key = flag[2:].replace("-", "_")
            if key in ("header", "no_header", "transpose"):
                options[key.removeprefix("no_")] = key != "no_header"
            elif key in ("ignore_column", "within"):
                options[key] = [*options.get(key, []), next(words)]
            else:
                options[key] = next(words)
        found.append(options)
    return found
