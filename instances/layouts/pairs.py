"""A set and an item on each row, and perhaps the item's weight. Names always stay text."""

import re
from collections import Counter
from dataclasses import replace

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage, coverage_of
from clevergreedy.core.functions.coverage_pairs import Pairs, renumbered
from clevergreedy.instances.formats.grid import NUMBER, Grid
from clevergreedy.instances.formats.headers import TOTAL, role

from .base import DataFile, Layout
from .tables.columns import Columns, columns_of
from .tables.numbers import item_weights, rows_within
from .tables.rows import check_names, data_rows, note_counts, require_width

SEPARATORS = re.compile(r"\s*[,;|\n]\s*")


def _fits(file: DataFile) -> bool:
    """Rows of two or three cells, or a header that names what is needed."""
    sheet, options = file.sheet, file.options
    if options.item_column or options.weight_column:
        return True
    if sheet.header and file.is_header(sheet.header):
        # A matrix has a column of sets too.
        return len(sheet.header) < 4 or bool(options.within) or "item" in map(role, sheet.header)
    rows = sheet.body.sample
    if sheet.header:
        return len(sheet.header) == 2
    return all(len(row) == 2 or (len(row) == 3 and NUMBER.fullmatch(row[2])) for row in rows)


def _read(file: DataFile) -> Coverage:
    sheet, body = file.sheet, data_rows(file)
    require_width(file, body)
    columns = columns_of(file, body)
    sheet.require_sure()
    sets, items = body.column(columns.sets), body.column(columns.items)
    orphans = (items == 0) & (body.column(columns.weights) > 0 if columns.weights is not None else False)
    if (faulty := (sets == 0) | orphans).any():
        row = faulty.argmax()
        raise InputError(f"{body.at(row)}: the row has no {'item' if sets[row] else 'set'}")
    if file.options.transpose:
        body = body.only(items > 0)
        columns = replace(columns, sets=columns.items, items=columns.sets)
    pairs = _pairs(file, body, columns)
    check_names(file, body, pairs.sets, pairs.items)
    if file.options.layout is None:
        _require_single_items(file, body, columns, pairs)
    _tell(file, body, columns, pairs)
    return coverage_of(pairs)


def _pairs(file: DataFile, body: Grid, columns: Columns) -> Pairs:
    """A set without an item, or with none within the limits, covers nothing."""
    rows, sets = renumbered(body.column(columns.sets), len(body.words))
    items = body.column(columns.items)
    kept = (items > 0) & rows_within(file, body) if len(body) else items > 0
    if not len(sets):
        raise InputError("the file has no sets")
    places, used = renumbered(items[kept], len(body.words))
    weights = item_weights(file, body.only(kept) if file.options.within else body, columns)
    return Pairs(body.texts(sets), body.texts(used), rows[kept], places, weights)


def _require_single_items(file: DataFile, body: Grid, columns: Columns, pairs: Pairs) -> None:
    """`Smith, John` is one item, and `ash, elm` beside `elm` may well be two."""
    name = file.sheet.name(columns.items)
    plural, one_row_each = role(name) != name.casefold(), len(pairs.sets) == len(body)
    texts = [item for item in pairs.items[:10_000] if not NUMBER.fullmatch(item) or one_row_each]
    split = {item: parts for item in texts if len(parts := SEPARATORS.split(item)) > 1}
    if not split and one_row_each:
        split = {item: parts for item in texts if len(parts := item.split()) > 1}
        split = {item: parts for item, parts in split.items() if plural or all(map(str.isdigit, parts))}
    uses, known = Counter(part for parts in split.values() for part in parts), set(pairs.items)
    leading = {parts[0] for parts in split.values()}
    for item, parts in split.items():
        moves = any(part in leading for part in parts[1:]) or (len(parts) > 2 and uses[parts[0]] > 1)
        alone = [part in known for part in parts]
        listing = plural or moves or any(alone) or len(parts) > 2 or item.startswith(("[", "{"))
        if (one_row_each and listing) or all(alone) or (any(alone) and (plural or len(body) < 100)):
            row = (body.column(columns.items) == body.words.index(item)).argmax()
            sets, items = (
                file.sheet.flag("--set-column", columns.sets),
                file.sheet.flag("--item-column", columns.items),
            )
            plain = file.sheet.header is not None and len(file.sheet.header) == 2 and columns.sets == 0
            raise InputError(
                f"{body.at(row)}: {brief(item)} may be one item or a list of items; choose with "
                f"--layout pairs or --layout lists" + ("" if plain else f" {sets} {items}")
            )


def _tell(file: DataFile, body: Grid, columns: Columns, pairs: Pairs) -> None:
    sheet = file.sheet
    sets, items, weights = (
        None
        if place is None
        else brief(sheet.name(place))
        if sheet.header
        else f"column {body.number(place)}"
        for place in (columns.sets, columns.items, columns.weights)
    )
    file.details.insert(0, f"{sets} covers {items}" + (f", weighted by {weights}" if pairs.weights else ""))
    if 4 * len(set(pairs.sets) & set(pairs.items)) >= min(len(pairs.sets), len(pairs.items)) > 0:
        file.details.append("as edges they run one way, and no node covers itself (see --layout edges)")
    if sheet.header is None and file.options.header is None and not NUMBER.fullmatch(body.row(0)[0]):
        file.notices.append(f"no header names the columns, so {body.at(0)} is read as data")
    if TOTAL.fullmatch(pairs.sets[-1]) and (pairs.rows == len(pairs.sets) - 1).sum() <= 1:
        file.notices.append(f"{brief(pairs.sets[-1])} is read as a set; remove it if it is a row of totals")
    note_counts(file, body)


PAIRS = Layout(
    "pairs",
    "a set and an item on each row",
    _fits,
    _read,
    ("transpose", "set_column", "item_column", "weight_column", "within", "header", "ignore_column"),
    marked=False,
)
