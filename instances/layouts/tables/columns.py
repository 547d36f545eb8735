"""Which column of a table holds the sets, the items and the weights."""

import re
from dataclasses import dataclass

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.instances.formats.grid import NUMBER, SPREADSHEET_ERRORS, Grid
from clevergreedy.instances.formats.headers import role
from clevergreedy.instances.formats.named_columns import NO_COLUMN, Sheet, listed
from clevergreedy.instances.layouts.base import DataFile

# What a column's name may show that it holds in place of weights.
_DISTANCE = re.compile(
    r"(?<![a-z])(km|miles?|met(er|re)s?|dist(ance)?|min(ute)?s|time|duration)(?![a-z])", re.I
)
_NO_WEIGHT = re.compile(r"(?<![a-z])(id|zip|code|year|date|lat(itude)?|lon(gitude)?|lng|cost)(?![a-z])", re.I)


@dataclass(frozen=True)
class Columns:
    sets: int
    items: int
    weights: int | None


def columns_of(file: DataFile, body: Grid, *, weighted: bool = True) -> Columns:
    sheet, options = file.sheet, file.options
    header = sheet.header
    named = [p for p, name in enumerate(header) if name] if header else list(range(body.widths.max()))
    # A header may lack a name for a column that is needed.
    named = named if len(named) > 1 or not header or len(header) != 2 else [0, 1]
    limits = [sheet.place(column) for column in options.within]
    given = {"set": options.set_column, "item": options.item_column, "weight": options.weight_column}
    unweighted = not weighted or given["weight"] == NO_COLUMN
    if given["weight"] == NO_COLUMN and header and NO_COLUMN in header:
        raise InputError(
            f"line {sheet.first_line}: {NO_COLUMN} may be the column of that name, or mean no weights; "
            f"choose with {sheet.flag('--weight-column', header.index(NO_COLUMN))}, or leave out that column"
        )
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
            raise InputError(f"line {sheet.first_line}: the header has two columns named {word}")
        if found and word not in places:
            places[word] = found[0]
    free = [p for p in named if p not in (*places.values(), *limits)]
    lacking = [word for word in ("set", "item") if word not in places]
    if not header and len(named) == 3 and len(lacking) < len(free) and "weight" not in places:
        third = [cell for cell in body.texts(body.column(free[-1])[:100]) if cell]
        if unweighted or any(map(_is_figure, third)):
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
        file.notices.append(f"these columns are ignored: {listed([sheet.name(p) for p in others])}")
    return columns


def _is_figure(cell: str) -> bool:
    """A number, or the error that a spreadsheet shows in its place."""
    return bool(NUMBER.fullmatch(cell)) or cell in SPREADSHEET_ERRORS


def _numeric(body: Grid, place: int) -> bool:
    cells = [cell for cell in body.texts(body.column(place)[:100]) if cell]
    return bool(cells) and all(_is_figure(cell) and not re.match(r"0\d", cell) for cell in cells)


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
        if any(map(_is_figure, cells)) and (_follows(body, place, columns.items) or cells == {"0", "1"}):
            zeros = ". Either way, a row with 0 covers like any other" if "0" in cells else ""
            raise InputError(
                f"line {sheet.first_line}: is the column {brief(sheet.name(place))} the weight? Choose with "
                f"{sheet.flag('--weight-column', place)} or --weight-column {NO_COLUMN}{zeros}"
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
    rest = [
        place for place in numbers if place not in (sets, items) and not _NO_WEIGHT.search(sheet.name(place))
    ]
    distances = [place for place in rest if _DISTANCE.search(sheet.name(place))]
    weights = [place for place in rest if place not in distances and _follows(body, place, items)][-1:]
    flags = zip(("set", "item", "weight"), (sets, items, *weights), strict=False)
    example = " ".join(sheet.flag(f"--{word}-column", place) for word, place in flags)
    if sheet.header is None:
        return (
            f"the rows have {len(named):,} cells and no evident header: for a set on each line pass "
            f"--layout lists, and for pairs choose the columns, as in {example}, "
            "with --header if the first row is one"
        )
    choice = (
        f"line {sheet.first_line}: the header must name the columns set and item, or else choose among "
        f"{listed([sheet.name(place) for place in named])}"
    )
    # With a row for each name and many numbers, the table may be a matrix.
    listing = np.bincount(body.column(0)).max() == 1 and 2 * len(numbers) > min(len(named), 20)
    matrix = "; for a matrix of distances, pass --within value=LIMIT"
    if listing and items in numbers and (items in rough or len(numbers) > 3):
        return choice + matrix
    if listing and len(numbers) > 2 and not distances:
        return f"{choice}, as in {example}{matrix}"
    if len(numbers) >= min(len(named), 20) - 1 > 1 and not distances:
        return f"{choice}, as in {example}; for a matrix of 0 and 1, pass --layout matrix"
    far = [] if limited else [place for place in (*distances, *rest) if place not in weights]
    near = f". To keep only the near pairs, add {sheet.flag('--within', far[0], '=LIMIT')}" if far else ""
    return f"{choice}, as in {example}{near}"
