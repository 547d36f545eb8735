"""A row for each set and a column for each item, with or without labels."""

from collections import Counter

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.coverage_pairs import Pairs
from clevergreedy.instances.formats.grid import NUMBER, Grid

from .base import Layout, Source, numbered
from .columns import at_most, note_twins
from .sheets import TOTAL, is_footer, skipped

# The name of a matrix's entries in --within.
VALUE = "value"

_YES = {"1", "1.0", "1,0", "1.00", "1,00", "true", "wahr", "yes", "y", "x", "1.000000000000000000e+00"}
_NO = {"0", "0.0", "0,0", "0.00", "0,00", "false", "falsch", "no", "n", "", "0.000000000000000000e+00"}
_MARKS = _YES | _NO


def _fits(source: Source) -> bool:
    sheet, options = source.sheet, source.options
    if (
        options.item_column
        or options.weight_column
        or (sheet.header and {"set", "item"} <= _roles(sheet.header))
    ):
        return False
    if options.within:
        return list(options.within) == [VALUE] and VALUE not in _roles(sheet.header or [])
    rows = [row for row in _table(source).sample if not TOTAL.fullmatch(row[0])]
    width = len(rows[0]) - bool(TOTAL.fullmatch(rows[0][-1])) if rows else 0
    inner = [cell.lower() for row in rows[1:] or rows for cell in row[1 : max(width, 2)]]
    if not inner or sum(cell in _MARKS for cell in inner) < 0.9 * len(inner) or not _YES.intersection(inner):
        return False
    firsts = [row[0].lower() for row in rows[1:] or rows]
    if set(firsts) <= _MARKS:
        return width > 2 or not {"x", "y", "n"} & {*firsts, *inner}
    # Labels beside one column are pairs, and so are sets whose items happen to be x and y.
    lettered = len(set(inner) & _YES) > 1 or (sheet.header is None and set(inner) <= {"x", "y", "n"})
    return max(map(len, rows)) > 2 and len(set(firsts)) == len(firsts) and not lettered


def _roles(header: list[str]) -> set[str]:
    return {name.lower().removesuffix("s") for name in header}


def _table(source: Source) -> Grid:
    """All rows below the title. Whether the first is a header shows in a way of its own here."""
    sheet = source.sheet
    return source.grid.only(source.grid.lines >= (sheet.header_line or sheet.body.lines[0]))


def _is_entry(source: Source, cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or not cell) if source.options.within else cell.lower() in _MARKS


def _has_header(source: Source, table: Grid) -> bool:
    if source.options.header is not None:
        return source.options.header
    first, below = table.row(0), table.sample[1:]
    if not all(_is_entry(source, cell) for cell in first[1:]):
        return True
    if len(set(first)) < len(first) or not below:
        return False
    numbers = all(NUMBER.fullmatch(cell) for row in below for cell in row[1:])
    return (not first[0] and all(row[0] for row in below)) or (numbers and not NUMBER.fullmatch(first[-1]))


def _read(source: Source) -> Coverage:
    body, header = _table(source), None
    source.notices.extend(filter(None, [source.sheet.title]))
    if _has_header(source, body):
        header, body = body.row(0), body.only(slice(1, None))
    if not len(body):
        raise InputError("the file has a header but no rows")
    while len(body) > 1 and (TOTAL.fullmatch(body.row(-1)[0]) or _is_footer(source, body)):
        source.notices.append(skipped(body, -1, "a row of totals" if body.widths[-1] > 1 else "a footer"))
        body = body.only(slice(-1))
    width = int(body.widths.max())
    labelled = not all(_is_entry(source, cell) for cell in set(body.texts(body.column(0))))
    labelled = labelled or bool(source.options.set_column) or (header is not None and not header[0])
    if source.options.set_column and source.sheet.place(source.options.set_column):
        raise InputError("a matrix has the names of its sets in the first column")
    if header is not None and len(header) == width - 1 and (labelled or body.widths.min() == width):
        header, labelled = ["", *header], True  # R gives the column of labels no cell in the header.
    width = len(header) if header else width
    if (uneven := (body.widths > width) | ((body.widths < width) & ~body.padded)).any():
        row = uneven.argmax()
        raise InputError(f"{body.at(row)}: the row has {body.widths[row]} cells, but the matrix has {width}")
    if header and TOTAL.fullmatch(header[-1]):
        source.notices.append(f"the column {brief(header[-1])} is skipped as totals")
        width -= 1
    rows, places = _covered(source, body, int(labelled), width)
    sets = body.texts(body.column(0)) if labelled else numbered(len(body))
    items = header[labelled:width] if header else numbered(width - labelled)
    _require_names(sets, "row")
    _require_names(items, "column")
    note_twins(source, sets, items)
    source.details.insert(0, f"the {'columns' if source.options.transpose else 'rows'} are the sets")
    return source.coverage(Pairs(sets, items, rows, places - labelled))


def _is_footer(source: Source, body: Grid) -> bool:
    return not _is_entry(source, body.row(-1)[0]) and is_footer(body, -1)


def _covered(source: Source, body: Grid, first: int, end: int) -> tuple[np.ndarray, np.ndarray]:
    limit = limit_on_values(source)
    rows, places, codes = body.cells(None if limit else np.array([w.lower() not in _NO for w in body.words]))
    inside = (places >= first) & (places < end)
    rows, places, codes = rows[inside], places[inside], codes[inside]
    if limit:
        near = at_most(source, body, codes, rows, VALUE, limit)
        return rows[near], places[near]
    if not (marked := np.array([word.lower() in _YES for word in body.words])[codes]).all():
        cell = marked.argmin()
        raise InputError(
            f"{body.at(rows[cell])}: column {places[cell] + 1} holds {brief(body.words[codes[cell]])}, and "
            f"not 0 or 1; for a matrix of distances, pass --within {VALUE}=LIMIT"
        )
    return rows, places


def limit_on_values(source: Source) -> str | None:
    if set(source.options.within) - {VALUE}:
        raise InputError(f"a matrix has no columns to limit, only its entries: pass --within {VALUE}=LIMIT")
    if limit := source.options.within.get(VALUE):
        source.details.append(f"an entry of at most {limit} covers")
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
