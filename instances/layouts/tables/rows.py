"""The rows of a table that are data, and doubts about their cells."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.instances.formats.grid import Grid
from clevergreedy.instances.formats.headers import TOTAL, is_footer, skipped
from clevergreedy.instances.layouts.base import DataFile


def data_rows(file: DataFile) -> Grid:
    """The body without the footer and the totals at its end."""
    sheet, body = file.sheet, file.sheet.body
    notices: list[str] = []
    while len(body) > 1 and len(notices) < 20:
        if not (what := "a footer" if is_footer(body, -1) else "a row of totals" * _is_total(body)):
            break
        notices.append(skipped(body, -1, what))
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
        named = "--set-column 1 " * bool(header and len(header) > 2)
        raise InputError(
            f"{body.at(row)}: the row has {body.widths[row]} cells, not {width}; put quotes around a name "
            f"or number that contains {body.delimiter or ','!r}, or pass {named}--layout lists "
            "for a set on each line"
        )
    if (bare := (body.widths == 1) & ~body.padded).any():
        row = bare.argmax()
        raise InputError(
            f"{body.at(row)}: expected a set and an item, but found only {brief(body.row(row)[0])}; "
            "if each line is a set, pass --layout lists"
        )


def note_twins(file: DataFile, sets: Sequence[str], items: Sequence[str]) -> None:
    for names, what in ((sets, "sets"), (items, "items")):
        if twins := _twins(names):
            file.notices.append(f"{' and '.join(map(brief, twins))} look alike, but are read as two {what}")


def _twins(names: Iterable[str]) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            return twin, name
    return None
