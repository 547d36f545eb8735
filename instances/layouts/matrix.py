"""A row for each set and a column for each item, with or without labels."""

from collections import Counter
from dataclasses import replace

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.coverage_pairs import Pairs
from clevergreedy.instances.formats.grid import NUMBER, SPREADSHEET_ERRORS, Codes, Grid
from clevergreedy.instances.formats.headers import TOTAL, is_footer, role, skipped
from clevergreedy.instances.formats.named_columns import Sheet

from .base import DataFile, Layout, numbered
from .tables.entries import has_entry_columns, is_entry, require_no_other_columns, truth
from .tables.numbers import VALUE, at_most, limit_on_values
from .tables.rows import check_names, require_no_error


def _fits(file: DataFile) -> bool:
    sheet, options = file.sheet, file.options
    roles = set(map(role, sheet.header or []))
    if options.item_column or options.weight_column or {"set", "item"} <= roles:
        return False
    if options.within:
        return list(options.within) == [VALUE] and VALUE not in roles
    rows = [row for row in file.sheet.rows.sample if not TOTAL.fullmatch(row[0])]
    width = len(rows[0]) - bool(TOTAL.fullmatch(rows[0][-1])) if rows else 0
    wide = any(len(row) > 2 for row in rows)
    inner = Counter(
        cell.lower()
        for row in rows[1:] or rows
        for cell in row[1 : None if sheet.header is None else max(width, 2)]
    )
    # A few faulty cells are named as such, and do not make it another layout.
    if sum(count for cell, count in inner.items() if truth(cell) is not None) < 0.7 * inner.total():
        return has_entry_columns(rows)
    firsts, ones = [row[0].lower() for row in rows[1:] or rows], [cell for cell in inner if truth(cell)]
    if all(truth(cell) is not None for cell in firsts):
        return bool(ones) and (wide or not {"x", "y", "n"} & {*firsts, *inner})
    # Labels beside one column are pairs, and so are sets whose items happen to be x and y.
    lettered = {"x", "y"} & set(inner) and (len(ones) > 1 or sheet.header is None)
    return bool(ones) and wide and (len(set(firsts)) == len(firsts) or width > 4) and not lettered


def _has_header(file: DataFile, table: Grid) -> bool:
    if file.options.header is not None:
        return file.options.header
    first, below = table.row(0), table.sample[1:]
    if file.is_header(first):
        return True
    if not all(is_entry(file, cell) for cell in first[1:]):
        # A row of data may have a slip, or a date. A header does not repeat 0 and 1, unless it counts.
        entries = [cell for cell in first[1:] if cell and is_entry(file, cell)]
        numbers = [cell for cell in first[1:] if cell.isdecimal() and len(cell) < 20]
        counting = len(numbers) > 2 and numbers == sorted(set(numbers), key=int)
        distinct = len(set(entries)) == len(entries) and "0" not in entries
        return len(entries) < 2 or counting or distinct or not first[0]
    if len(set(first)) < len(first) or not below:
        return False
    numeric = all(NUMBER.fullmatch(cell) for row in below for cell in row[1:])
    return (not first[0] and all(row[0] for row in below)) or (numeric and not NUMBER.fullmatch(first[-1]))


def _read(file: DataFile) -> Coverage:
    body, header = file.sheet.rows, None
    file.notices.extend(filter(None, [file.sheet.title]))
    if _has_header(file, body):
        header, body = body.row(0), body.only(slice(1, None))
    if not len(body):
        raise InputError("the file has a header but no rows")
    while len(body) > 1 and (TOTAL.fullmatch(body.row(-1)[0]) or _is_footer(file, body)):
        file.notices.append(skipped(body, -1, "a row of totals" if body.widths[-1] > 1 else "a footer"))
        body = body.only(slice(-1))
    width = int(body.widths.max())
    labelled = _has_labels(file, body) or (header is not None and not header[0])
    if header is not None and len(header) == width - 1 and (labelled or body.widths.min() == width):
        header, labelled = ["", *header], True  # R gives the column of labels no cell in the header.
    width = len(header) if header else width
    if (uneven := (body.widths > width) | ((body.widths < width) & ~body.padded)).any():
        row = uneven.argmax()
        raise InputError(f"{body.at(row)}: the row has {body.widths[row]} cells, but the matrix has {width}")
    if header and TOTAL.fullmatch(header[-1]):
        file.notices.append(f"the column {brief(header[-1])} is skipped as totals")
        width -= 1
    sheet = replace(file.sheet, body=body, header=header)
    label = sheet.place(file.options.set_column) if file.options.set_column else 0 if labelled else None
    columns = [place for place in range(width) if place != label]
    rows, places = _covered(file, sheet, label, columns)
    sets = numbered(len(body)) if label is None else body.texts(body.column(label))
    items = [header[place] for place in columns] if header else numbered(len(columns))
    if not header and label is None:
        items = [str(body.number(place)) for place in columns]
    check_names(file, sheet.rows, sets, items)
    numbering = "" if label is None else sheet.flag("--ignore-column", label)
    _require_names(sets, "row", f"; correct it, or number the rows in place of that column with {numbering}")
    _require_names(items, "column")
    file.details.insert(0, f"the {'columns' if file.options.transpose else 'rows'} are the sets")
    return file.coverage(Pairs(sets, items, rows, np.searchsorted(columns, places)))


def _has_labels(file: DataFile, body: Grid) -> bool:
    """Labels may be numbers, from 0 or 1, but one faulty entry does not make a column of labels."""
    firsts = body.texts(body.column(0))
    names = sum(not is_entry(file, cell) for cell in firsts if cell not in SPREADSHEET_ERRORS)
    return 2 * names > len(firsts) or (
        names > 0 and len(set(firsts)) == len(firsts) and all(map(str.isdigit, firsts))
    )


def _is_footer(file: DataFile, body: Grid) -> bool:
    return not is_entry(file, body.row(-1)[0]) and is_footer(body, -1)


def _covered(file: DataFile, sheet: Sheet, label: int | None, columns: list[int]) -> tuple[Codes, Codes]:
    """The row and the place of each entry that covers."""
    body, limit = sheet.body, limit_on_values(file)
    rows, places, codes = body.cells(
        None if limit else np.array([truth(word) is not False for word in body.words])
    )
    inside = np.isin(places, columns)
    rows, places, codes = rows[inside], places[inside], codes[inside]
    if limit:
        try:
            near = at_most(file, body, codes, rows, VALUE, limit)
        except InputError:
            require_no_other_columns(file, sheet, label, columns)
            raise
        return rows[near], places[near]
    if not (marked := np.array([bool(truth(word)) for word in body.words])[codes]).all():
        require_no_error(body, body.texts(np.unique(codes)))
        require_no_other_columns(file, sheet, label, columns)
        cell = marked.argmin()
        distances = 2 * np.count_nonzero(~marked) > len(body) * (len(columns) - 1)
        raise InputError(
            f"{body.at(rows[cell])}: column {body.number(places[cell])} holds "
            f"{brief(body.words[codes[cell]])}, and not 0 or 1"
            + (f"; for a matrix of distances, pass --within {VALUE}=LIMIT" if distances else "")
        )
    blank = (body.widths <= max(columns, default=0)).any() or len(
        body.cells(np.arange(len(body.words)) == 0)[0]
    ) > 0
    if blank and "0" in body.words:
        file.notices.append("the matrix has empty cells beside its zeros, and they count as 0")
    return rows, places


def _require_names(names: list[str], what: str, remedy: str = "") -> None:
    if "" in names:
        raise InputError(f"{what} {names.index('') + 1} of the matrix has no label")
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise InputError(f"the label {brief(name)} names more than one {what} of the matrix{remedy}")


MATRIX = Layout(
    "matrix",
    "0 and 1, with a row for each set",
    _fits,
    _read,
    ("transpose", "set_column", "within", "header", "ignore_column"),
    marked=False,
)
