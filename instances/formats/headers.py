"""Finding the table among a file's rows: which rows are a title, a header or a footer, and which are data."""

import re
from collections import Counter

import numpy as np

from clevergreedy.core.errors import InputError

from .delimited import MAX_TITLE_ROWS, IsHeader
from .grid import NUMBER, Grid
from .named_columns import Sheet, header_word, shown, spelling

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


def role(name: str) -> str:
    return spelling(name).removesuffix("s")


def names_columns(cells: list[str], *chosen: str | None) -> bool:
    """Whether a row has the columns set and item, or else those that the user names."""
    wanted = set(filter(None, map(header_word, chosen)))
    if wanted and len(cells) > 1 and wanted <= set(map(spelling, cells)):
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
    grid = grid.without_margin()
    named = next(
        (place for place, row in enumerate(grid.sample[: MAX_TITLE_ROWS + 1]) if is_header(row)), None
    )
    top = _title_rows(grid) if named is None else named
    title = f"{grid.at(0)} is skipped as a title: {shown(grid, 0)}" if top and named is None else None
    grid = grid.only(slice(top, None)).without_margin() if top else grid
    rows = grid.sample
    found = named is not None or (_has_header(rows) if header is None else header)
    if not found:
        return Sheet(grid, grid, title=title, unsure=found is None)
    if len(grid) == 1:
        raise InputError("the file has a header but no rows")
    body = grid.only(slice(1, None))
    # Files that were joined repeat their header.
    repeats = np.flatnonzero(body.widths == grid.widths[0])
    for place, name in enumerate(rows[0]):
        codes = body.only(repeats).column(place)
        alike = [code for code in _distinct(codes) if spelling(body.words[code]) == spelling(name)]
        if not len(repeats := repeats[np.isin(codes, alike)]):
            break
    if 0 < len(repeats) < len(body) and not any(map(NUMBER.fullmatch, rows[0])):
        body = body.only(np.delete(np.arange(len(body)), repeats))
    return Sheet(grid, body, rows[0], title)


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
