"""Gene sets in the GMT format: on each line a name, a description and the members, between tabs."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.coverage_pairs import Pairs, renumbered
from clevergreedy.instances.formats.delimited import lines_of
from clevergreedy.instances.formats.grid import NUMBER, SAMPLE_ROWS, Batch, Grid, Numbering
from clevergreedy.instances.formats.headers import skipped

from .base import DataFile, Layout
from .tables.entries import truth
from .tables.rows import check_names

_LINK = re.compile(r"(https?|ftp)://|www\.", re.IGNORECASE)
_WELL_QUOTED = re.compile(r'(?:(?:"(?:[^"]|"")*+"|[^"\t]*+)(?:\t|$))*+')
_NO_DESCRIPTION = ("", "na", "n/a", "null", "none", "-")


def _lines(text: str) -> Iterator[Batch]:
    """A quotation mark counts only around a whole cell, since descriptions have stray ones."""
    for number, line in enumerate(lines_of(text), 1):
        cells = (line := line.rstrip("\n")).split("\t")
        if '"' in line and _WELL_QUOTED.fullmatch(line) and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter="\t"))
        if len(cells) > 1 or not line.startswith(("#", "```")):
            yield [cells], np.array([number])


def _has_descriptions(rows: list[list[str]]) -> bool:
    """Whether the second cells are links, words or placeholders, and the later ones are plain names."""
    if not rows or any(len(row) < 2 for row in rows) or len({row[0] for row in rows}) < len(rows):
        return False
    members = {cell for row in rows for cell in row[2:] if cell}
    if all(truth(cell) is not None for cell in members) or any(map(_LINK.match, members)):
        return False
    if all(len(row) < 4 for row in rows) and all(map(NUMBER.fullmatch, members)):
        return False  # These are pairs with weights.
    unlinked = [row[1] for row in rows if not _LINK.match(row[1]) and row[1].lower() not in _NO_DESCRIPTION]
    return not unlinked or (
        all(" " in cell for cell in unlinked) and not any(" " in each for each in members)
    )


def _fits(file: DataFile) -> bool:
    if file.suffix == ".gmt":
        return True
    options = file.options
    columns = options.item_column or options.weight_column or options.within or options.ignore_column
    if columns or options.header or "\t" not in (head := file.text[: 2**18]):
        return False
    rows = Numbering(islice(_lines(head), SAMPLE_ROWS)).grid("\t", None).sample
    rows = rows[:-1] if len(head) < len(file.text) and len(rows) > 1 else rows
    return _has_descriptions(rows) and not file.is_header(rows[0])


def may_be_gmt(body: Grid) -> bool:
    """Whether named lists may have descriptions: no second cell is an item further right on any line."""
    if body.widths.max() < 3:
        return False
    _, places, codes = body.cells()
    apart = not np.isin(codes[places > 1], body.column(1)).any()
    return apart and (body.delimiter == "\t" or _has_descriptions(body.sample))


def _read(file: DataFile) -> Coverage:
    tabs = "\t" in file.text[: 2**18]
    if not tabs and file.grid.delimiter == " ":
        raise InputError(
            "a GMT file has tabs between a name, its description and its members, but this has none"
        )
    body = Numbering(_lines(file.text)).grid("\t", None) if tabs else file.grid
    if not len(body):
        raise InputError("the file has no sets")
    body = body.without_margin()
    # Single cells above the first set with members are a title.
    if top := int(np.argmax(body.widths > 1)):
        file.notices.append(skipped(body, 0, "a title"))
        body = body.only(slice(top, None))
    labels = body.column(0)
    if (faulty := (labels == 0) | ((body.widths == 1) & ~body.padded)).any():
        raise InputError(
            f"{body.at(faulty.argmax())}: expected a name, a description and the members, between tabs"
        )
    if (counts := np.bincount(labels)).max() > 1:
        first, second = np.flatnonzero(labels == counts.argmax())[:2]
        raise InputError(
            f"{body.at(second)}: the set {brief(body.row(first)[0])} is on {body.at(first)} too; rename one"
        )
    rows, places, codes = body.cells()
    columns, used = renumbered(codes[places > 1], len(body.words))
    if not len(used):
        raise InputError("no set has a member after its name and its description")
    names, members = body.texts(labels), body.texts(used)
    check_names(file, body, names, members)
    if (empty := body.widths < 3).any():
        file.notices.append(
            f"{body.at(empty.argmax())}: the set {brief(names[empty.argmax()])} has no members"
        )
    if np.isin(body.column(1), used).any():
        file.notices.append(
            "the second cell of each line is skipped as a description, though some are members"
        )
    if joined := next((member for member in members if re.search(r"[,;|]", member)), None):
        file.notices.append(f"{brief(joined)} is read as the name of one member")
    if file.suffix == ".gmt" or file.options.layout or all(map(_LINK.match, body.texts(body.column(1)))):
        file.details.append("the second cell of each line is a description")
    else:
        file.notices.append(
            f"the second cell of each line, such as {brief(body.texts(body.column(1))[0])}, is skipped as a "
            "description; --layout gmt confirms it, and --layout lists --set-column 1 makes it an item"
        )
    if file.options.transpose:
        file.details.append("then sets and items are swapped")
    return file.coverage(Pairs(names, members, rows[places > 1], columns))


GMT = Layout(
    "gmt", "gene sets: a name, a description and members", _fits, _read, ("transpose",), evident=True
)
