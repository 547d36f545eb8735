"""Finding the table in a grid: its title, its header, its footer and the columns that the user names."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief

from .delimited import MAX_TITLE_ROWS, IsHeader
from .grid import NUMBER, Grid

TOTAL = re.compile(r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|totale|totaal):?", re.IGNORECASE)

_FOOTER = re.compile(
    r"(sources?|notes?|quelle)\s*:|copyright |©|page \d+ of "
    r"|(generated|exported|printed|created|updated)(:| (on|by|at|from|with)\b| \d)"
    r"|\(?[\d,]+ (rows?|records?)\b|total\b.*\d|end of ",
    re.IGNORECASE,
)
_COLUMN_WORD = re.compile(
    r"(set|item|weight|id|name|label|key|value|source|target|from|to|src|dst|node|vertex|head|tail|origin"
    r"|destination|row|col|column|element|member|group|subset|category|tag|user|customer|client|product"
    r"|basket|order|transaction|store|shop|depot|site|facility|station|sensor|location|town|city|tract|area"
    r"|zone|region|document|doc|word|term|topic|test|line|gene|pathway|author|paper|skill"
    r"|person|demand|warehouse|village|hospital|school|district|country|candidate|sample|feature)s?"
)


@dataclass(frozen=True)
class Sheet:
    """`body` has the rows below the `header`. Where there is none, it is `unsure` if there may be one."""

    body: Grid
    header: list[str] | None = None
    header_line: int = 0
    title: str | None = None
    unsure: bool = False

    def place(self, column: str) -> int:
        """A column by its name, in any letter case, or by its number from 1."""
        names = self.header or []
        places = [p for p, name in enumerate(names) if name == column]
        places = places or [p for p, name in enumerate(names) if _spelling(name) == _spelling(column)]
        if len(places) > 1:
            raise InputError(f"line {self.header_line}: the header has two columns named {column}")
        if places:
            return places[0]
        if re.fullmatch(r"\d{1,9}", column) and 1 <= int(column) <= max(len(names), self.body.widths.max()):
            return int(column) - 1
        known = (
            f"the columns are {listed(names)}" if names else "without a header, columns go by number from 1"
        )
        raise InputError(f"there is no column {brief(column)}; {known}")

    def name(self, place: int) -> str:
        named = self.header is not None and place < len(self.header) and self.header[place]
        return named or str(place + 1)

    def require_sure(self) -> None:
        if self.unsure:
            raise InputError(
                f"{self.body.at(0)}: {shown(self.body, 0)} may be a header that names the columns, or the "
                "first row of data; choose with --header or --no-header"
            )


def listed(names: list[str]) -> str:
    return ", ".join(map(brief, names[:12])) + ", ..." * (len(names) > 12)


def shown(grid: Grid, row: int) -> str:
    return brief((grid.delimiter or ",").join(grid.row(row)))


def _spelling(name: str) -> str:
    return name.lstrip("#").strip().casefold()


def role(name: str) -> str:
    return _spelling(name).removesuffix("s")


def names_columns(cells: list[str], *chosen: str | None) -> bool:
    """Whether a row has the columns set and item, or else those that the user names."""
    wanted = {_spelling(name) for name in chosen if name and not name.isdigit() and name != "none"}
    if wanted and len(cells) > 1 and wanted <= set(map(_spelling, cells)):
        return True
    return {"set", "item"} <= set(map(role, cells))


def are_column_words(cells: list[str]) -> bool:
    """Words such as `Source` or `store_id`. A numbered name is none, apart from a pair like `id_1,id_2`."""
    names = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).casefold() for cell in cells if cell]
    if len(names) == 2 and [name[-1] for name in names] == ["1", "2"] and names[0][:-1] == names[1][:-1]:
        names = [names[0][:-1]]
    words = [re.findall(r"[^\W_]+", name) for name in names]
    return all(each and _COLUMN_WORD.fullmatch(each[-1]) for each in words)


def sheet_of(grid: Grid, is_header: IsHeader, header: bool | None) -> Sheet:
    rows = grid.sample
    named = next((place for place, row in enumerate(rows[: MAX_TITLE_ROWS + 1]) if is_header(row)), None)
    top = _title_rows(grid) if named is None else named
    title = f"{grid.at(0)} is skipped as a title: {shown(grid, 0)}" if top and named is None else None
    found = named is not None or (_has_header(rows[top:]) if header is None else header)
    if not found:
        return Sheet(grid.only(slice(top, None)), title=title, unsure=found is None)
    if len(grid) == top + 1:
        raise InputError("the file has a header but no rows")
    body = grid.only(slice(top + 1, None))
    # Files that were joined repeat their header.
    repeats = np.flatnonzero(body.widths == grid.widths[top])
    for place, name in enumerate(rows[top]):
        codes = body.only(repeats).column(place)
        alike = [code for code in _distinct(codes) if _spelling(body.words[code]) == _spelling(name)]
        if not len(repeats := repeats[np.isin(codes, alike)]):
            break
    if 0 < len(repeats) < len(body) and not any(map(NUMBER.fullmatch, rows[top])):
        body = body.only(np.delete(np.arange(len(body)), repeats))
    return Sheet(body, rows[top], int(grid.lines[top]), title)


def _distinct(codes: np.ndarray) -> list[int]:
    return list(np.flatnonzero(np.bincount(codes)).tolist())


def _title_rows(grid: Grid) -> int:
    """A title is set apart by a blank line, or is a single cell above a header. It never recurs below."""
    rows, lines = grid.sample, grid.lines
    gaps = np.flatnonzero(np.diff(lines[: len(rows)]) > 1) + 1
    single = next((place for place, row in enumerate(rows) if len(row) > 1), 0)
    for top in sorted({single, *gaps[:3].tolist()}, reverse=True):
        if not 0 < top <= MAX_TITLE_ROWS or len(rows) - top < 2:
            continue
        cells = {cell for row in rows[top:] for cell in row}
        if any(row[0] in cells or NUMBER.fullmatch(row[0].replace(" ", "_")) for row in rows[:top] if row[0]):
            continue
        width = Counter(map(len, rows[top:])).most_common(1)[0][0]
        prose = all(len(row) != width or len(" ".join(row).split()) > len(row) + 1 for row in rows[:top])
        prose = prose and (top <= single or all(len(" ".join(row).split()) > 2 for row in rows[:top]))
        apart = top in gaps and ((top <= single and " " in rows[0][0]) or _has_header(rows[top:]))
        if prose and (apart or (top == single and len(rows[top]) >= width and _has_header(rows[top:]))):
            return int(top)
    return 0


def _shape(cell: str) -> str:
    """What a column's names tend to share, as in `Store_7` and `Store_12`, or `a` and `b`."""
    if NUMBER.fullmatch(cell):
        return "0"
    return "a" if len(cell) == 1 else re.sub(r"\d+", "0", cell)


def _has_header(rows: list[list[str]]) -> bool | None:
    """None if nothing shows whether the first row is one."""
    first, below = rows[0], [row for row in rows[1:] if row != rows[0] and not TOTAL.fullmatch(row[0])]
    if not below:
        return are_column_words(first)
    columns = [[row[p] for row in below if p < len(row) and row[p]] for p in range(len(first))]
    pairs = [(name, cells) for name, cells in zip(first, columns, strict=True) if name and cells]
    numeric = [2 * sum(bool(NUMBER.fullmatch(cell)) for cell in cells) > len(cells) for _, cells in pairs]
    if [name for name in first if name] == [str(place) for place in range(len(pairs))] and len(pairs) > 1:
        return not first[0] or not any(numeric[:2])  # As pandas numbers the columns.
    if any(NUMBER.fullmatch(name) for name in first):
        return False
    if any(name in cells for name, cells in pairs):
        # The column `word` may well hold the word "word".
        plain = len(first) > 1 and are_column_words(first) and not re.search(r"\d", "".join(first))
        return (any(numeric) or None) if plain else False
    if any(numeric) or (not first[0] and all(row[0] for row in below)):
        return True
    if any(_shape(name) == _shape(cells[0]) != "a" for name, cells in pairs):
        return False
    if are_column_words(first):
        return True
    if any(len(name) == max(map(len, cells)) == 1 for name, cells in pairs):
        return False
    cells = {cell for row in below for cell in row}
    return False if any(name in cells for name, _ in pairs) else None


def is_footer(grid: Grid, row: int) -> bool:
    """Whether a last row is a remark. A set alone on its row has a delimiter after it, and is none."""
    cells = grid.row(row)
    if len(cells) > 1 or not _is_unique(grid, row):
        return is_remark(grid, row)
    apart = grid.lines[row] > grid.lines[row - 1] + 1 and len(cells[0].split()) > 2
    bare = not grid.padded[row] and not re.fullmatch(r"\w+", cells[0])
    return bool(bare or apart or _FOOTER.match(cells[0]) or TOTAL.fullmatch(cells[0]))


def _is_unique(grid: Grid, row: int) -> bool:
    return bool(np.count_nonzero(grid.codes == grid.codes[grid.starts[row]]) == 1)


def is_remark(grid: Grid, row: int) -> bool:
    """Like `is_footer`, by the words alone."""
    worded = _FOOTER.match(grid.row(row)[0]) and not _FOOTER.match(grid.row(0)[0])
    return bool(worded) and _is_unique(grid, row)


def skipped(grid: Grid, row: int, what: str) -> str:
    return f"{grid.at(row)} is skipped as {what}: {shown(grid, row)}"
