"""The columns of a table of pairs: which is which, the rows that are no data, the limits and the weights."""

import re
import shlex
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, brief, to_fraction
from clevergreedy.core.functions.coverage_pairs import renumbered
from clevergreedy.core.functions.coverage_weights import to_weight
from clevergreedy.instances.formats.grid import NUMBER, Codes, Grid
from clevergreedy.instances.formats.local_numbers import decimal_mark, plain_number

from .base import Source
from .sheets import TOTAL, Sheet, is_footer, listed, role, skipped

NO_COLUMN = "none"


@dataclass(frozen=True)
class Columns:
    sets: int
    items: int
    weights: int | None


def data_rows(source: Source) -> Grid:
    """The body without the footer and the totals at its end."""
    sheet = source.sheet
    body, notices = sheet.body, []
    while len(body) > 1 and len(notices) < 20:
        if not (what := "a footer" if is_footer(body, -1) else "a row of totals" * _is_total(body)):
            break
        notices.append(skipped(body, -1, what))
        body = body.only(slice(-1))
    source.notices.extend([*filter(None, [sheet.title]), *reversed(notices)])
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


def columns_of(source: Source, body: Grid, *, weighted: bool = True) -> Columns:
    sheet, options = source.sheet, source.options
    header = sheet.header
    named = [p for p, name in enumerate(header) if name] if header else list(range(body.widths.max()))
    # A header may lack a name for a column that is needed.
    named = named if len(named) > 1 or not header or len(header) != 2 else [0, 1]
    limits = [sheet.place(column) for column in options.within]
    given = {"set": options.set_column, "item": options.item_column, "weight": options.weight_column}
    unweighted = not weighted or (given["weight"] == NO_COLUMN and NO_COLUMN not in (header or ()))
    places = {
        word: sheet.place(name)
        for word, name in given.items()
        if name and not (word == "weight" and unweighted)
    }
    if len(set(places.values())) < len(places):
        raise InputError("the sets, the items and the weights each need a column of their own")
    for word in given:
        found = [
            p for p in named if header and role(header[p]) == word and p not in (*places.values(), *limits)
        ]
        if len(found) > 1:
            raise InputError(f"line {sheet.header_line}: the header has two columns named {word}")
        if found and word not in places:
            places[word] = found[0]
    free = [p for p in named if p not in (*places.values(), *limits)]
    lacking = [word for word in ("set", "item") if word not in places]
    if not header and len(named) == 3 and len(lacking) < len(free) and "weight" not in places:
        third = [cell for cell in body.texts(body.column(free[-1])[:100]) if cell]
        if unweighted or any(map(NUMBER.fullmatch, third)):
            places["weight"] = free.pop()
    if lacking and len(free) != len(lacking):
        raise InputError(_which_columns(sheet, body, named, bool(options.within)))
    places |= dict(zip(lacking, free, strict=False))
    others = free[len(lacking) :]
    columns = Columns(places["set"], places["item"], None if unweighted else places.get("weight"))
    if "weight" not in places and not unweighted and not (options.set_column and options.item_column):
        _require_no_weight(sheet, body, columns, others)
    others += [places["weight"]] if "weight" in places and not weighted else []
    if others:
        source.notices.append(f"these columns are ignored: {listed([sheet.name(p) for p in others])}")
    return columns


def _numeric(body: Grid, place: int) -> bool:
    cells = [cell for cell in body.texts(body.column(place)[:100]) if cell]
    return bool(cells) and all(NUMBER.fullmatch(cell) and not re.match(r"0\d", cell) for cell in cells)


def _follows(body: Grid, place: int, leader: int) -> bool:
    """Whether the rows that agree in the column `leader` agree in this one."""
    values, leaders = body.column(place), body.column(leader)
    values, leaders = values[values > 0], leaders[values > 0]
    value_of = np.zeros(len(body.words), values.dtype)
    value_of[leaders] = values
    return bool((value_of[leaders] == values).all())


def _require_no_weight(sheet: Sheet, body: Grid, columns: Columns, others: list[int]) -> None:
    for place in others:
        cells = set(body.texts(body.column(place)[:100]))
        where, name = f"line {sheet.header_line or body.lines[0]}", sheet.name(place)
        if any(map(NUMBER.fullmatch, cells)) and (
            _follows(body, place, columns.items) or cells == {"0", "1"}
        ):
            raise InputError(
                f"{where}: is the column {brief(name)} the weight? Choose with --weight-column "
                f"{shlex.quote(name)} or --weight-column {NO_COLUMN}"
                + ". Either way, a row with 0 covers like any other"
                * ("0" in cells)
            )


def _which_columns(sheet: Sheet, body: Grid, named: list[int], limited: bool) -> str:
    if len(named) < 2:
        return (
            f"{body.at(0)}: expected a set and an item, but found only {brief(body.row(0)[0])}; "
            "if each line is a set, pass --layout lists"
        )
    numbers = [place for place in named[:20] if _numeric(body, place)]
    rough = [p for p in numbers if not all(map(str.isdigit, body.texts(body.column(p)[:100])))]
    sets, items = sorted(sorted(named, key=lambda place: (place in numbers) + (place in rough))[:2])
    rest = [place for place in numbers if place not in (sets, items)]
    weights = [place for place in rest if _follows(body, place, items)][-1:]
    flags = zip(("set", "item", "weight"), (sets, items, *weights), strict=False)
    example = " ".join(f"--{word}-column {shlex.quote(sheet.name(place))}" for word, place in flags)
    if sheet.header is None:
        return (
            f"the rows have {len(named):,} cells and no evident header: for a set on each line pass --layout lists, "
            f"and for pairs choose the columns, as in {example}, "
            "with --header if the first row is one"
        )
    if len(numbers) >= min(len(named), 20) - 1 > 1:
        example += "; for a matrix of 0 and 1, pass --layout matrix"
        rest = []
    far = [sheet.name(place) for place in rest if place not in weights and not limited]
    return (
        f"line {sheet.header_line}: the header must name the columns set and item, or else choose among "
        f"{listed([sheet.name(place) for place in named])}, as in {example}"
        + (f". To keep only the near pairs, add --within {shlex.quote(far[0] + '=LIMIT')}" if far else "")
    )


def require_width(source: Source, body: Grid) -> None:
    """A row with too many cells, or with no delimiter, has lost its columns."""
    header = source.sheet.header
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
        row = int(bare.argmax())
        raise InputError(
            f"{body.at(row)}: expected a set and an item, but found only {brief(body.row(row)[0])}; "
            "if each line is a set, pass --layout lists"
        )


def _mark(source: Source, body: Grid, codes: Codes, lines: Codes, what: str) -> str:
    if source.workbook is not None and not any("," in text for text in body.texts(codes)):
        return "."
    typed = zip(body.texts(codes), lines.tolist(), strict=True)
    return source.options.decimal or decimal_mark(dict(typed), body.delimiter, what)


def at_most(source: Source, body: Grid, codes: Codes, rows: Codes, name: str, limit: str) -> Codes:
    """Which of the cells, which stand in `rows`, are within the limit. An empty one is not."""
    bound = to_fraction(limit, f"the limit on {name}")
    numbers, used = renumbered(codes, len(body.words))
    lines = np.zeros(len(used), np.int64)
    lines[numbers[::-1]] = body.lines[rows[::-1]]
    texts, rough = body.texts(used), float(min(max(bound, -1e300), 1e300))
    # Numbers with a point and nothing else need no closer look.
    plain = _is_plain(texts) and source.options.decimal != "," and body.delimiter != ";"
    mark = "." if plain else _mark(source, body, used, lines, name)

    def number(place: int) -> Decimal:
        with suppress(InvalidOperation):
            if not (value := Decimal(plain_number(texts[place], mark, name) or "inf")).is_nan():
                return value
        raise InputError(f"line {lines[place]}: the {name} must be a number, but is {brief(texts[place])}")

    values = np.fromiter(map(float, texts if plain else map(number, range(len(texts)))), float)
    near = values < rough
    for place in np.flatnonzero(values == rough).tolist():
        near[place] = number(place) <= bound
    return near[numbers]


def _is_plain(texts: list[str]) -> bool:
    return bool(re.fullmatch(r"(?:[0-9]++(?:\.[0-9]++)?+ )*+", " ".join([*texts, ""]))) and not any(
        " " in text for text in texts
    )


def rows_within(source: Source, body: Grid) -> Codes:
    kept, rows = np.ones(len(body), bool), np.arange(len(body))
    for column, limit in source.options.within.items():
        codes = body.column(source.sheet.place(column))
        kept &= at_most(source, body, codes, rows, column, limit)
        if not codes.all():
            source.notices.append(f"rows without a {column} are left out, such as {body.at(codes.argmin())}")
        source.details.append(f"{kept.sum():,} of {len(body):,} rows have {column} at most {limit}")
    if not kept.any():
        raise InputError("no pair is within the limit")
    return kept


def item_weights(source: Source, body: Grid, columns: Columns) -> dict[str, Exact]:
    """An item's weight may stand on any of its rows."""
    if columns.weights is None:
        return {}
    items, typed = body.column(columns.items), body.column(columns.weights)
    stated = np.flatnonzero(typed)
    first = np.full(len(body.words), len(body))
    np.minimum.at(first, items[stated], stated)
    # Beside an item's first weight, only those that are spelt otherwise need a look.
    leading = first[items[stated]]
    rows = stated[(leading == stated) | (typed[leading] != typed[stated])]
    mark = _mark(source, body, typed[rows][::-1], body.lines[rows][::-1], "weight")
    weights: dict[str, Exact] = {}
    numbers: dict[str, Exact] = {}
    for row, item, text in zip(rows.tolist(), body.texts(items[rows]), body.texts(typed[rows]), strict=True):
        try:
            if text not in numbers:
                numbers[text] = to_weight(plain_number(text, mark), item)
        except InputError as error:
            raise InputError(f"{body.at(row)}: {error}") from None
        if weights.setdefault(item, numbers[text]) != numbers[text]:
            earlier = first[items[row]]
            raise InputError(
                f"{body.at(row)}: item {brief(item)} has the weight {text} here, but "
                f"{body.words[typed[earlier]]} on {body.at(earlier)}. If the column does not weigh the "
                f"items, pass --weight-column {NO_COLUMN}"
            )
    if weights and (lacking := (items > 0) & (first[items] == len(body))).any():
        row = lacking.argmax()
        item = brief(body.words[items[row]])
        raise InputError(f"{body.at(row)}: item {item} has no weight on any row, while others have one")
    return weights


def note_twins(source: Source, sets: Sequence[str], items: Sequence[str]) -> None:
    for names, what in ((sets, "sets"), (items, "items")):
        if twins := _twins(names):
            source.notices.append(f"{' and '.join(map(brief, twins))} look alike, but are read as two {what}")


def _twins(names: Iterable[str]) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            return twin, name
    return None
