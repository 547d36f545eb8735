"""One set on each line: a basket of items, or a name and its items."""

import re
from collections import Counter

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.coverage_pairs import Pairs, renumbered
from clevergreedy.instances.formats.delimited import BLANKS
from clevergreedy.instances.formats.grid import NUMBER, Grid
from clevergreedy.instances.formats.headers import TOTAL, is_footer, is_remark, role, skipped
from clevergreedy.instances.formats.named_columns import shown

from .base import DataFile, Layout, numbered
from .gmt import may_be_gmt
from .pairs import PAIRS, SEPARATORS
from .tables.columns import columns_of
from .tables.rows import check_names, data_rows, note_counts

_NAMED = re.compile(r"([^:]+?)\s*:(?:\s+(.*))?", re.DOTALL)


def _fits(file: DataFile) -> bool:
    """Rows of many lengths, and not a table with a few faulty rows or with empty cells at their ends."""
    sheet, body = file.sheet, file.sheet.body
    if PAIRS.fits(file) or (sheet.header and (len(sheet.header) > 1 or not sheet.header[0])):
        return False
    while len(body) > max(2, len(sheet.body) - 20) and (is_footer(body, -1) or _is_total(body)):
        body = body.only(slice(-1))
    rows = body.sample
    if all(_NAMED.fullmatch(row[0]) for row in rows):
        return True
    if all(len(row) < 3 or (len(row) == 3 and NUMBER.fullmatch(row[2])) for row in rows):
        return False
    return Counter(map(len, rows)).most_common(1)[0][1] < 0.8 * len(rows)


def _read(file: DataFile) -> Coverage:
    pairs = _pairs(file)
    if file.options.transpose:
        file.details.append("then sets and items are swapped")
    return file.coverage(pairs)


def _pairs(file: DataFile) -> Pairs:
    sheet, options = file.sheet, file.options
    pairwise = sheet.header and (len(sheet.header) == 2 or file.is_header(sheet.header))
    if options.item_column or (pairwise and sheet.body.widths.max() <= len(sheet.header or ())):
        return _in_one_cell(file)
    body = sheet.body
    file.notices.extend(filter(None, [sheet.title]))
    while len(body) > 1 and (is_remark(body, -1) or _is_total(body)):
        file.notices.append(skipped(body, -1, "a footer"))
        body = body.only(slice(-1))
    if sheet.header and options.header is None and not file.is_header(sheet.header):
        file.notices.append(skipped(sheet.rows, 0, "a header") + "; --no-header makes it a set")
    if sheet.header is None and options.header is None and _is_numbered(body.row(0)):
        file.notices.append(skipped(body, 0, "a header"))
        body = body.only(slice(1, None)) if len(body) > 1 else body
    if options.set_column is None and all(_NAMED.fullmatch(row[0]) for row in body.sample):
        return _after_colons(file, body)
    place = sheet.place(options.set_column) if options.set_column else 0 if pairwise else None
    rows, places, codes = body.cells()
    if place is None:
        _require_baskets(file, body)
        names = numbered(len(body))
        file.details.append("each line is a set, named by its number")
    else:
        if not (labels := body.column(place)).all():
            raise InputError(f"{body.at(labels.argmin())}: the row has no set")
        numbers, used = renumbered(labels, len(body.words))
        names, rows, codes = body.texts(used), numbers[rows[places != place]], codes[places != place]
        file.details.append(f"each line is a set, named in column {body.number(place)}")
        if sheet.unsure:
            file.notices.append(f"{body.at(0)} is read as a set; if it is a header, pass --header")
    columns, items = renumbered(codes, len(body.words))
    check_names(file, body, () if place is None else names, texts := body.texts(items))
    _note_other_layouts(file, body, named=place is not None)
    return Pairs(names, texts, rows, columns)


def _note_other_layouts(file: DataFile, body: Grid, *, named: bool) -> None:
    """Any rows can be read as lists, so say where they look like something else."""
    rows, header = body.sample, file.sheet.header or []
    note_counts(file, body)
    if "weight" in map(role, header):
        file.notices.append("the weights are read as items, since lists have no weights")
    if named and may_be_gmt(body):
        file.notices.append("each second cell is read as an item; --layout gmt makes it a description")
    pairlike = sum(len(row) == 2 or (len(row) == 3 and bool(NUMBER.fullmatch(row[2]))) for row in rows)
    if not named and 3 * pairlike >= 2 * len(rows) > 4:
        file.notices.append("most lines look like a set and an item, but each is read as a set of its own")
    if body.widths.max() == 1 and (joined := [row[0] for row in rows if re.search(r"[\s,;|]", row[0])]):
        file.notices.append(f"each line has a single item, such as {brief(joined[0])}")


def _is_total(body: Grid) -> bool:
    label, *rest = body.row(-1)
    return bool(TOTAL.fullmatch(label) and rest) and all(NUMBER.fullmatch(cell) for cell in rest if cell)


def _is_numbered(cells: list[str]) -> bool:
    """As in `Item 1,Item 2,Item 3`."""
    stem = re.fullmatch(r"((?:item|product|col|column|v)[ _]?)1", cells[0], re.IGNORECASE)
    return bool(stem) and len(cells) > 2 and cells == [f"{cells[0][:-1]}{n + 1}" for n in range(len(cells))]


def _require_baskets(file: DataFile, body: Grid) -> None:
    """First cells that all differ may be the sets' names."""
    firsts = body.column(0)
    if file.options.layout is None and body.delimiter == BLANKS and not NUMBER.fullmatch(body.row(0)[0]):
        raise InputError(
            f"{body.at(0)}: {shown(body, 0)} fits no layout; for sets of words, pass --layout lists"
        )
    if len(body) < 2 or not firsts.all() or np.bincount(firsts).max() > 1:
        return
    doubt = f"the first cell of each line, such as {brief(body.row(0)[0])},"
    naming = file.sheet.flag("--set-column", 0)
    genes = ". If a description follows each name, pass --layout gmt" if may_be_gmt(body) else ""
    if file.options.layout is None:
        raise InputError(
            f"{doubt} may be the set's name or one of its items; choose with --layout lists {naming} "
            f"for a name, or --layout lists alone for an item{genes}"
        )
    file.notices.append(f"{doubt} is read as an item; {naming} makes it the set's name{genes}")


def _after_colons(file: DataFile, body: Grid) -> Pairs:
    """As in `north: ash, elm`."""
    lists = []
    for row in range(len(body)):
        first, *rest = body.row(row)
        if not (named := _NAMED.fullmatch(first)):
            raise InputError(f"{body.at(row)}: expected a name and a colon, as on the lines above")
        lists.append((named[1], [named[2], *rest]))
    file.details.append("each line is a set, named before its colon")
    return _gathered(file, body, lists)


def _in_one_cell(file: DataFile) -> Pairs:
    """As in `north,"ash, elm"`."""
    body = data_rows(file)
    columns = columns_of(file, body, weighted=False)
    file.sheet.require_sure()
    if not (labels := body.column(columns.sets)).all():
        raise InputError(f"{body.at(labels.argmin())}: the row has no set")
    if (wide := body.widths > len(file.sheet.header or body.row(body.widths.argmax()))).any():
        raise InputError(f"{body.at(wide.argmax())}: the row has more cells than the header")
    cells = body.texts(body.column(columns.items))
    split = SEPARATORS.split if any(map(SEPARATORS.search, cells)) else str.split

    def items(cell: str) -> list[str]:
        if cell[:1] + cell[-1:] in ("[]", "{}"):  # As Python prints a list.
            return [part.strip("'\" ") for part in SEPARATORS.split(cell[1:-1])]
        return split(cell)

    file.details.append(
        f"the column {brief(file.sheet.name(columns.items))} lists each set's items, which count 1"
    )
    return _gathered(file, body, list(zip(body.texts(labels), map(items, cells), strict=True)))


def _gathered(file: DataFile, body: Grid, lists: list[tuple[str, list[str]]]) -> Pairs:
    sets: dict[str, int] = {}
    items: dict[str, int] = {}
    numbers = [sets.setdefault(name, len(sets)) for name, _ in lists]
    members = [[items.setdefault(item, len(items)) for item in each if item] for _, each in lists]
    check_names(file, body, list(sets), list(items))
    columns = np.array([item for each in members for item in each], np.int64)
    return Pairs(list(sets), list(items), np.repeat(numbers, list(map(len, members))), columns)


LISTS = Layout(
    "lists",
    "a set on each line",
    _fits,
    _read,
    ("transpose", "set_column", "item_column", "header", "ignore_column"),
    marked=False,
)
