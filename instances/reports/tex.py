"""LaTeX tables that fit the page of a plain article, and need no package but booktabs.

Widths are estimated from the number of letters, since TeX itself is not at hand.
"""

import re
from collections.abc import Iterable, Sequence

from clevergreedy.core.errors import InputError

MAX_TEX_ROWS = 2000

# The text of `article` is 345 by 550 points. A little is left for a caption, and if possible for a
# short table that shares the page.
_WIDTH, _HEIGHT, _SHARED = 340, 490, 100

# A font, with the width of its digits, the gap between two columns, and the height of a line, in points.
_FONTS = [
    ("", 5, 12, 12),
    (r"\footnotesize\setlength{\tabcolsep}{4pt}", 4.25, 8, 9.5),
    (r"\scriptsize\setlength{\tabcolsep}{2pt}", 4, 4, 8),
]

_SYMBOLS = {
    **{symbol: "\\" + symbol for symbol in "#$%&_{}"},
    **{symbol: f"{{{symbol}}}" for symbol in "[]*-`"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}

# One printed letter: a command, an escaped or braced symbol, or a plain one.
_LETTER = re.compile(r"\\[a-z]+(?:\{\})?|\\.|\{.\}|[^${}_]")

# A line may end here, and is then filled with space.
_BREAK = r"\hfil\penalty0\hfilneg{}"

Rows = Sequence[Sequence[str]]


def tex_text(name: object) -> str:
    """A user's text, which TeX prints and never obeys."""
    return "".join(_SYMBOLS.get(letter, letter if letter.isprintable() else " ") for letter in str(name))


def tex_file(notes: Iterable[str], tables: Iterable[str]) -> str:
    """The `notes` become comments. The first words tell a later `--out` that it may replace the file."""
    comments = [r"clevergreedy: this needs \usepackage{booktabs}.", *notes]
    return "".join(f"% {' '.join(note.split())}\n" for note in comments) + "\n\\medskip\n".join(tables)


def require_rows(count: int) -> None:
    if count > MAX_TEX_ROWS:
        raise InputError(f"a .tex table is limited to {MAX_TEX_ROWS:,} rows, but this one has {count:,}")


def shrinking(rows: Rows) -> int:
    """How many steps the font must shrink for the rows to fit a page. Past the last font, they do not."""
    lengths = _lengths(rows)
    for steps, (_, digit, gap, line) in enumerate(_FONTS):
        is_last = steps == len(_FONTS) - 1
        is_low = len(rows) * line <= _HEIGHT - _SHARED
        if sum(letters * digit + gap for letters in lengths) <= _WIDTH and (is_low or is_last):
            return steps
    return len(_FONTS)


def tabulars(align: str, header: Sequence[str], rows: Rows) -> list[str]:
    """The table in the largest font that fits. Long cells are folded, and a long table is cut into pages."""
    lengths = _lengths([header, *rows])
    font, digit, gap, line = _FONTS[min(shrinking([header, *rows]), len(_FONTS) - 1)]
    # The widest columns give way.
    limit = max(lengths)
    while limit > 4 and sum(min(letters, limit) * digit + gap for letters in lengths) > _WIDTH:
        limit -= 1
    columns = "".join(
        side if letters <= limit else f"p{{{limit * digit:g}pt}}"
        for side, letters in zip(align, lengths, strict=True)
    )
    pages: list[list[Sequence[str]]] = [[]]
    height = 0.0
    for row in rows:
        needed = line * (max(map(_length, row)) // limit + 1 if limit < max(lengths) else 1)
        if pages[-1] and height + needed > _HEIGHT:
            pages.append([])
            height = 0
        pages[-1].append(row)
        height += needed
    return [_tabular(font, columns, [header, *page], limit) for page in pages]


def _tabular(font: str, columns: str, rows: Rows, limit: int) -> str:
    first, *body = (" & ".join(_folded(cell, limit) for cell in row) + r" \\" for row in rows)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", first, r"\midrule", *body, r"\bottomrule"]
    table = "\n".join([*lines, r"\end{tabular}"])
    return f"\\noindent{{{font}%\n{table}}}\n" if font else f"\\noindent{table}\n"


def _folded(cell: str, limit: int) -> str:
    """A long number or name has no blank at which a line could end, so it gets such places."""
    if _length(cell) <= limit:
        return cell
    if cell.startswith("$"):
        return cell.replace(",", r",\allowbreak ")
    letters, step = _LETTER.findall(cell), max(1, limit // 4)
    return _BREAK.join("".join(letters[start : start + step]) for start in range(0, len(letters), step))


def _length(cell: str) -> int:
    """In digits. Capitals and a few other letters are wider."""
    letters = _LETTER.findall(cell)
    return len(letters) + sum(letter.isupper() or letter in "mw=@" for letter in letters) // 2


def _lengths(rows: Rows) -> list[int]:
    return [max(map(_length, column)) for column in zip(*rows, strict=True)]
