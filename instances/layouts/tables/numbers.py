"""Reading a table's columns of numbers: the items' weights, and what --within compares with a limit."""

import math
import re
from contextlib import suppress
from decimal import Decimal, InvalidOperation

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, brief, to_fraction
from clevergreedy.core.functions.coverage_pairs import renumbered
from clevergreedy.core.functions.coverage_weights import to_weight
from clevergreedy.instances.formats.grid import Codes, Grid
from clevergreedy.instances.formats.local_numbers import decimal_mark, plain_number
from clevergreedy.instances.formats.named_columns import NO_COLUMN
from clevergreedy.instances.layouts.base import DataFile

from .columns import Columns

# The name of a matrix's entries in --within.
VALUE = "value"


def _mark(file: DataFile, body: Grid, codes: Codes, lines: Codes, what: str) -> str:
    typed = dict(zip(body.texts(codes), lines.tolist(), strict=True))
    if file.has_cells and not any("," in text for text in typed):
        return "."
    mark = file.options.decimal or decimal_mark(typed, body.delimiter, what)
    # A workbook's own numbers arrive with a point, whatever mark the cells of text have.
    for text, line in typed.items() if file.has_cells and mark == "," else ():
        if re.fullmatch(r"[+-]?\d+\.\d+", text):
            raise InputError(
                f"line {line}: the {what} {text} has a decimal point, but others are text with a decimal "
                "comma; make them all numbers"
            )
    return mark


def limit_on_values(file: DataFile) -> str | None:
    if set(file.options.within) - {VALUE}:
        raise InputError(f"a matrix has no columns to limit, only its entries: pass --within {VALUE}=LIMIT")
    if limit := file.options.within.get(VALUE):
        file.details.append(f"an entry of at most {limit} covers")
    return limit


def nearest_float(limit: Exact) -> float:
    return float(limit) if -(10**308) < limit < 10**308 else math.inf if limit > 0 else -math.inf


def at_most(file: DataFile, body: Grid, codes: Codes, rows: Codes, name: str, limit: str) -> Codes:
    """Which of the cells, which stand in `rows`, are within the limit. An empty one is not."""
    bound = to_fraction(limit, f"the limit on {name}")
    numbers, used = renumbered(codes, len(body.words))
    lines = np.zeros(len(used), np.int64)
    lines[numbers[::-1]] = body.lines[rows[::-1]]
    texts, rough = body.texts(used), nearest_float(bound)
    # Numbers with a point and nothing else need no closer look.
    plain = _is_plain(texts) and file.options.decimal != "," and body.delimiter != ";"
    mark = "." if plain else _mark(file, body, used, lines, name)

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


def rows_within(file: DataFile, body: Grid) -> Codes:
    kept, rows = np.ones(len(body), bool), np.arange(len(body))
    for column, limit in file.options.within.items():
        codes = body.column(file.sheet.place(column))
        kept &= at_most(file, body, codes, rows, column, limit)
        if not codes.all():
            file.notices.append(f"rows without a {column} are left out, such as {body.at(codes.argmin())}")
        file.details.append(f"{kept.sum():,} of {len(body):,} rows have {column} at most {limit}")
    if not kept.any():
        raise InputError("no pair is within the limit")
    return kept


def item_weights(file: DataFile, body: Grid, columns: Columns) -> dict[str, Exact]:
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
    mark = _mark(file, body, typed[rows][::-1], body.lines[rows][::-1], "weight")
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
    if not weights and items.any():
        raise InputError(
            f"the column of weights, {brief(file.sheet.name(columns.weights))}, is empty in every row that "
            f"is read; fill it in, or pass --weight-column {NO_COLUMN} to count each item as 1"
        )
    if (lacking := (items > 0) & (first[items] == len(body))).any():
        row = lacking.argmax()
        item = brief(body.words[items[row]])
        raise InputError(f"{body.at(row)}: item {item} has no weight on any row, while others have one")
    return weights
