"""A row for each set and a column for each item, with or without labels."""

import re
from collections import Counter

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.coverage_pairs import Pairs
from clevergreedy.instances.formats.grid import NUMBER, Grid
from clevergreedy.instances.formats.headers import TOTAL, is_footer, skipped

from .base import DataFile, Layout, numbered
from .tables.numbers import at_most
from .tables.rows import note_twins

# The name of a matrix's entries in --within.
VALUE = "value"

_WORDS = dict.fromkeys(("true", "wahr", "yes", "y", "x"), True)
_WORDS |= dict.fromkeys(("false", "falsch", "no", "n", ""), False)
_ZERO_OR_ONE = re.compile(r"([01])(?:[.,]0{1,2}|[.,]0{4,}|(?:\.0*)?e[+-]?0+)?")


def _truth(cell: str) -> bool | None:
    """None if the cell is no way of writing 0 or 1."""
    number = _ZERO_OR_ONE.fullmatch(cell := cell.lower())
    return number[1] == "1" if number else _WORDS.get(cell)


def _fits(file: DataFile) -> bool:
    sheet, options = file.sheet, file.options
    if options.item_column or options.weight_column or {"set", "item"} <= _roles(sheet.header or []):
        return False
    if options.within:
        return list(options.within) == [VALUE] and VALUE not in _roles(sheet.header or [])
    rows = [row for row in _table(file).sample if not TOTAL.fullmatch(row[0])]
    width = len(rows[0]) - bool(TOTAL.fullmatch(rows[0][-1])) if rows else 0
    wide = any(len(row) > 2 for row in rows)
    inner = Counter(
        cell.lower()
        for row in rows[1:] or rows
        for cell in row[1 : None if sheet.header is None else max(width, 2)]
    )
    # A few faulty cells are named as such, and do not make it another layout.
    if sum(count for cell, count in inner.items() if _truth(cell) is not None) < 0.7 * inner.total():
        return False
    firsts, ones = [row[0].lower() for row in rows[1:] or rows], [cell for cell in inner if _truth(cell)]
    if all(_truth(cell) is not None for cell in firsts):
        return bool(ones) and (wide or not {"x", "y", "n"} & {*firsts, *inner})
    # Labels beside one column are pairs, and so are sets whose items happen to be x and y.
    lettered = {"x", "y"} & set(inner) and (len(ones) > 1 or sheet.header is None)
    return bool(ones) and wide and (len(set(firsts)) == len(firsts) or width > 4) and not lettered


def _roles(header: list[str]) -> set[str]:
    return {name.lower().removesuffix("s") for name in header}


def _table(file: DataFile) -> Grid:
    """All rows below the title. Whether the first is a header shows in a way of its own here."""
    sheet = file.sheet
    return file.grid.only(file.grid.lines >= (sheet.header_line or sheet.body.lines[0]))


def _is_entry(file: DataFile, cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or not cell) if file.options.within else _truth(cell) is not None


def _has_header(file: DataFile, table: Grid) -> bool:
    if file.options.header is not None:
        return file.options.header
    first, below = table.row(0), table.sample[1:]
    if not all(_is_entry(file, cell) for cell in first[1:]):
        return True
    if len(set(first)) < len(first) or not below:
        return False
    numbers = all(NUMBER.fullmatch(cell) for row in below for cell in row[1:])
    return (not first[0] and all(row[0] for row in below)) or (numbers and not NUMBER.fullmatch(first[-1]))


def _read(file: DataFile) -> Coverage:
    body, header = _table(file), None
    file.notices.extend(filter(None, [file.sheet.title]))
    if _has_header(file, body):
        header, body = body.row(0), body.only(slice(1, None))
    if not len(body):
        raise InputError("the file has a header but no rows")
    while len(body) > 1 and (TOTAL.fullmatch(body.row(-1)[0]) or _is_footer(file, body)):
        file.notices.append(skipped(body, -1, "a row of totals" if body.widths[-1] > 1 else "a footer"))
        body = body.only(slice(-1))
    width = int(body.widths.max())
    firsts = body.texts(body.column(0))
    names = sum(not _is_entry(file, cell) for cell in firsts)
    # Labels may be numbers, from 0 or 1, but one faulty entry does not make a column of labels.
    labelled = 2 * names > len(firsts) or (
        names > 0 and len(set(firsts)) == len(firsts) and all(map(str.isdigit, firsts))
    )
    labelled = labelled or bool(file.options.set_column) or (header is not None and not header[0])
    if file.options.set_column and file.sheet.place(file.options.set_column):
        raise InputError("a matrix has the names of its sets in the first column")
    if header is not None and len(header) == width - 1 and (labelled or body.widths.min() == width):
        header, labelled = ["", *header], True  # R gives the column of labels no cell in the header.
    width = len(header) if header else width
    if (uneven := (body.widths > width) | ((body.widths < width) & ~body.padded)).any():
        row = uneven.argmax()
        raise InputError(f"{body.at(row)}: the row has {body.widths[row]} cells, but the matrix has {width}")
    if header and TOTAL.fullmatch(header[-1]):
        file.notices.append(f"the column {brief(header[-1])} is skipped as totals")
        width -= 1
    rows, places = _covered(file, body, int(labelled), width)
    sets = firsts if labelled else numbered(len(body))
    items = header[labelled:width] if header else numbered(width - labelled)
    _require_names(sets, "row")
    _require_names(items, "column")
    note_twins(file, sets, items)
    file.details.insert(0, f"the {'columns' if file.options.transpose else 'rows'} are the sets")
    return file.coverage(Pairs(sets, items, rows, places - labelled))


def _is_footer(file: DataFile, body: Grid) -> bool:
    return not _is_entry(file, body.row(-1)[0]) and is_footer(body, -1)


def _covered(file: DataFile, body: Grid, first: int, end: int) -> tuple[np.ndarray, np.ndarray]:
    limit = limit_on_values(file)
    rows, places, codes = body.cells(
        None if limit else np.array([_truth(word) is not False for word in body.words])
    )
    inside = (places >= first) & (places < end)
    rows, places, codes = rows[inside], places[inside], codes[inside]
    if limit:
        near = at_most(file, body, codes, rows, VALUE, limit)
        return rows[near], places[near]
    if not (marked := np.array([bool(_truth(word)) for word in body.words])[codes]).all():
        cell = marked.argmin()
        raise InputError(
            f"{body.at(rows[cell])}: column {places[cell] + 1} holds {brief(body.words[codes[cell]])}, and "
            f"not 0 or 1; for a matrix of distances, pass --within {VALUE}=LIMIT"
        )
    blank = (body.widths < end).any() or len(body.cells(np.arange(len(body.words)) == 0)[0]) > 0
    if blank and "0" in body.words:
        file.notices.append("the matrix has empty cells beside its zeros, and they count as 0")
    return rows, places


def limit_on_values(file: DataFile) -> str | None:
    if set(file.options.within) - {VALUE}:
        raise InputError(f"a matrix has no columns to limit, only its entries: pass --within {VALUE}=LIMIT")
    if limit := file.options.within.get(VALUE):
        file.details.append(f"an entry of at most {limit} covers")
    return limit


def _require_names(names: list[str], what: str) -> None:
    if "" in names:
        raise InputError(f"{what} {names.index('') + 1} of the matrix has no label")
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise InputError(f"the label {brief(name)} names more than one {what} of the matrix")


MATRIX = Layout(
    "matrix",
    "0 and 1, with a row for each set",
    _fits,
    _read,
    ("transpose", "set_column", "within", "header"),
    marked=False,
)
