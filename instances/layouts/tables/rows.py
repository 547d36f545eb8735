"""Leaving out a table's totals and footers, and checking the rows and the names that remain."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.instances.formats.grid import SPREADSHEET_ERRORS, Grid
from clevergreedy.instances.formats.headers import TOTAL, is_footer, skipped
from clevergreedy.instances.formats.named_columns import shown
from clevergreedy.instances.layouts.base import DataFile


def data_rows(file: DataFile) -> Grid:
    """The body without the footer and the totals at its end."""
    sheet, body = file.sheet, file.sheet.body
    notices: list[str] = []
    while len(body) > 1 and len(notices) < 20:
        if not (footer := is_footer(body, -1)) and not _is_total(body):
            break
        notices.append(skipped(body, -1, "a footer" if footer else "a row of totals"))
        body = body.only(slice(-1))
    file.notices.extend([*filter(None, [sheet.title]), *reversed(notices)])
    return body


def _is_total(body: Grid) -> bool:
    """A set may be named Total. Then it has other rows, or an item that is no sum or count."""
    cells = body.row(-1)
    labels = [place for place, cell in enumerate(cells) if TOTAL.fullmatch(cell)]
    above = body.only(slice(-1))

    def recurs(place: int) -> bool:
        return bool((above.column(place) == body.codes[body.starts[-1] + place]).any())

    if not labels or (labels[0] > 0 and any(cells[: labels[0]]) and recurs(0)) or recurs(labels[0]):
        return False
    others = [place for place, cell in enumerate(cells) if cell and place not in labels]
    if not all(re.fullmatch(r"\W*\d.*|all|-+", cells[place], re.IGNORECASE) for place in others):
        return False
    return "" in cells or not others or not recurs(others[0]) or cells[others[0]] == str(len(above)) != "1"


def require_width(file: DataFile, body: Grid) -> None:
    """A row with too many cells, or with no delimiter, has lost its columns."""
    header = file.sheet.header
    width = len(header) if header else max(int(body.widths[:20].max()), 2)
    if (wide := body.widths > width).any():
        row = wide.argmax()
        raise InputError(
            f"{body.at(row)}: the row has {body.widths[row]} cells, not {width}; put quotes around a name "
            f"or number that contains {body.delimiter!r}{_offer_of_lists(file, body)}"
        )
    if (bare := (body.widths == 1) & ~body.padded).any():
        row = bare.argmax()
        raise InputError(
            f"{body.at(row)}: expected a set and an item, but found only {brief(body.row(row)[0])}"
            + _offer_of_lists(file, body)
        )


def _offer_of_lists(file: DataFile, body: Grid) -> str:
    """Below a header, only rows with a name each can be lists, and no further column may be lost in them."""
    header = file.sheet.header
    if header and len(header) > 1 and (len(header) > 2 or np.bincount(body.column(0)).max() > 1):
        return ""
    return "; if each line is a set, pass --layout lists"


def note_counts(file: DataFile, body: Grid) -> None:
    """Many formats for graphs begin with the numbers of nodes and edges, which look like an edge."""
    first = body.row(0)
    if file.options.header is not None or len(first) > 4 or not all(map(_is_count, first)):
        return
    if len(body) > 2 and len(body) - 1 in (counts := list(map(int, first))):
        names = body.texts(np.unique([body.column(0)[1:], body.column(1)[1:]]))
        if all(_is_count(name) and int(name) <= max(counts) for name in names if name):
            file.notices.append(
                f"{body.at(0)} is read as data, but {shown(body, 0)} may count what follows; if so, delete it"
            )


def _is_count(cell: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,12}", cell))


def require_no_error(body: Grid, names: Iterable[str]) -> None:
    if errors := SPREADSHEET_ERRORS.intersection(names):
        rows, places, codes = body.cells(np.array([word in errors for word in body.words]))
        where = f"{body.at(rows[0])}: column {body.number(places[0])}" if len(rows) else "a cell"
        error = body.words[codes[0]] if len(rows) else min(errors)
        raise InputError(f"{where} holds {error!r}, which is a spreadsheet's error; correct or remove it")


def check_names(file: DataFile, body: Grid, sets: Sequence[str], items: Sequence[str]) -> None:
    """A spreadsheet's error is no name, and names that look alike get a notice."""
    for names, what in ((sets, "sets"), (items, "items")):
        require_no_error(body, names)
        if twins := _twins(names):
            file.notices.append(f"{' and '.join(map(brief, twins))} look alike, but are read as two {what}")


def _twins(names: Iterable[str]) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            return twin, name
    return None
