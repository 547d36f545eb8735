"""Text in rows and cells: finding the delimiter, and leaving out comments."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice

import numpy as np

from clevergreedy.core.errors import InputError

from .bulk import split_in_bulk
from .grid import SAMPLE_ROWS, SPREADSHEET_ERRORS, Batch, Grid, Numbering, clean

MAX_TITLE_ROWS = 100
BLANKS = " "

_DELIMITERS = ",;\t|"
_PIECE = 2**16
_BLOCK = 2**23

# A shorter text is read before pandas is imported.
_BULK_FROM = 2**22

IsHeader = Callable[[list[str]], bool]


def text_grid(text: str, is_header: IsHeader, known: str | None = None) -> Grid:
    """The delimiter may be `known`. A line that `is_header` accepts settles it, and ends any title."""
    head = list(islice(lines_of(text[: 2**22]), SAMPLE_ROWS))
    if found := _header_line(head, is_header, known or _DELIMITERS):
        skipped, delimiter = found
        text = text[sum(map(len, head[:skipped])) :].lstrip("#% ")
    elif stated := re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.IGNORECASE):
        skipped, delimiter, text = 1, stated[1], text[len(head[0]) :]
    else:
        telling = [line for line in head if line.strip() and line[0] not in "#%`"]
        skipped, delimiter = 0, known or _delimiter(telling or head)
    text, comments = _without_comments(text, delimiter, found is not None)
    remarks = [f"{comments:,} comment {'line' if comments == 1 else 'lines'} skipped"] if comments else []
    if not skipped and not found and delimiter in ";|" and _has_even_commas([x for x in head if x.strip()]):
        remarks.append(f"cells end at {delimiter!r}, and a first line sep=, would make them end at commas")
    return split_grid(text, delimiter, skipped, "; ".join(remarks) or None)


def split_grid(text: str, delimiter: str, skipped: int, remark: str | None = None) -> Grid:
    """Every line as a row. The file has `skipped` lines above the text."""
    large = len(text) > _BULK_FROM and delimiter.isascii()
    cells = split_in_bulk(pieces(text, _BLOCK), delimiter, skipped + 1) if large else None
    return (cells or Numbering(_batches(text, delimiter, skipped))).grid(delimiter, remark)


def lines_of(text: str) -> Iterator[str]:
    return chain.from_iterable(map(io.StringIO, pieces(text)))


def pieces(text: str, size: int = _PIECE) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        yield text[start:end]
        start = end


def _header_line(head: list[str], is_header: IsHeader, delimiters: str) -> tuple[int, str] | None:
    """Each line is tried alone, so that a stray quotation mark in a title cannot hide the header."""
    for place, line in enumerate(head[: MAX_TITLE_ROWS + 1]):
        line = line[:10_000].strip("\n").lstrip("#% ")
        for delimiter in delimiters:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            if is_header([clean(cell) for cell in cells]):
                return place, delimiter
    return None


def _delimiter(lines: list[str]) -> str:
    """The one that most lines have. Of equals, a comma is the last choice, as it may be a decimal mark."""
    lines = [re.sub(r'"[^"]*"', "q", line.rstrip("\n ")) for line in lines]
    counts = {each: sum(each in line for line in lines) for each in reversed(_DELIMITERS)}
    most = max(counts.values())
    spaced = sum(BLANKS in line.strip() for line in lines)
    only_in_titles = not any(each in line for line in lines[3:] for each in _DELIMITERS) and len(lines) > 5
    if spaced > most and (not most or (only_in_titles and spaced >= len(lines) - 3)):
        return BLANKS
    if not most:
        return ","
    best = max(counts, key=counts.__getitem__)
    # A title or a footer may have a comma and lack the true delimiter.
    rival = next(each for each in counts if counts[each] >= max(most - 2, 0.6 * most))
    if _has_even_commas(lines) and counts[rival] < len(lines):
        return ","
    if best == "," and rival != "," and "," in lines[0] and rival not in lines[0]:
        widths = [line.count(",") for line in lines]
        return "," if len(set(widths)) == 1 else rival
    return rival


def _has_even_commas(lines: list[str]) -> bool:
    """Whether all lines have equally many commas, and some cannot belong to a number or to prose."""
    even = len({line.count(",") for line in lines}) == 1
    return even and any(re.search(r"\D,(?! )|,(?![\d ])", line) for line in lines)


def _without_comments(text: str, delimiter: str, headed: bool) -> tuple[str, int]:
    """The text with those lines blank, and their number. Names may begin with the sign too, as `#python`."""
    if delimiter == BLANKS:
        text = re.sub(r" \{[^\n]*", "", text.replace("\t", BLANKS))  # networkx adds an edge's attributes.
    if not any(sign in text for sign in "#%`"):
        return text, 0
    head, between = "\n" + text[:_PIECE], re.escape(delimiter)
    numeric = not headed and bool(re.search(rf"\n\d+{between}+\d", head))
    if numeric or delimiter == BLANKS:
        text = re.sub(r"(?<=\S)[ \t]+# [^\n]*", "", text) if " # " in text or "\t# " in text else text
    if re.search(rf'[^\s#]{between}"?#\w', head) or 2 * len(re.findall(r"\n[#%]\w", head)) > head.count("\n"):
        rest = r"(?:[ \t#%][^\n]*)?"
    elif numeric:
        rest = r"[^\n]*"
    else:
        rest = rf"(?:[ \t#%][^\n]*|[^\n{between}]*)"
    errors = "|".join(map(re.escape, SPREADSHEET_ERRORS))
    text, count = re.subn(rf"\n *(?!(?:{errors})(?!\w))(?:[#%]{rest}|```\w*)(?=\n|\Z)", "\n", "\n" + text)
    return text[1:], count


def _batches(text: str, delimiter: str, skipped: int) -> Iterator[Batch]:
    reader = csv.reader(lines_of(text), delimiter=delimiter, skipinitialspace=True)
    line, size = skipped + 1, 1
    try:
        while rows := list(islice(reader, size)):
            following = skipped + reader.line_num + 1
            lines = np.arange(line, line + len(rows))
            if following - line > len(rows) or "\n" in "".join(rows[-1]):
                lines += np.cumsum([0, *("".join(row).count("\n") for row in rows[:-1])])
                for row, number in zip(rows, lines.tolist(), strict=True):
                    _require_closed_quotes(row, delimiter, number)
            yield rows, lines
            # Small batches die young, which spares the garbage collector.
            line, size = following, max(1, min(256, 2**16 // max(len(rows[-1]), 1)))
    except csv.Error as error:
        cause = (
            "a cell is too long, or a quotation mark above is not closed" if "limit" in str(error) else error
        )
        raise InputError(f"line {skipped + reader.line_num}: {cause}") from None


def _require_closed_quotes(cells: list[str], delimiter: str, line: int) -> None:
    if any(delimiter in cell.partition("\n")[2] or cell.endswith("\n") for cell in cells if "\n" in cell):
        raise InputError(f"line {line}: a quotation mark opens here and runs over the following rows")
