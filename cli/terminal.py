"""Writing to the terminal. Results go to standard output, and all else to standard error."""

import json
import re
import shlex
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import zip_longest
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from clevergreedy.core import decimal_down, decimal_up
from clevergreedy.core.exact import Exact

# A description, the steps done, and their total if it is known.
Update = Callable[[str, int, int | None], None]

MAX_WIDTH = 100
_LOG_SECONDS = 5

_COMMAND = re.compile(r"\s+(\$ )?('[^']*|\S*)clevergreedy'? ")
_SHELL_WORD = re.compile(r"""(?:'[^']*'|"[^"]*"|\S)+""")


def _printable(text: str) -> str:
    """A name from a user's file must not be able to move the cursor or change colours."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


class _Row(str):
    """A line of a table, which keeps its blanks and its cells' text."""


def _width() -> int:
    return max(60, min(MAX_WIDTH, shutil.get_terminal_size().columns)) if sys.stdout.isatty() else MAX_WIDTH


def _wrapped(line: str, width: int) -> list[str]:
    """A number or a path is never broken, and a command still runs as printed."""
    if isinstance(line, _Row):
        return [line]
    indent = " " * (len(line) - len(line.lstrip()))
    if not _COMMAND.match(line):
        line = re.sub(r"(?<=\d\.\.\.)\.(?=\s|$)", "", line)  # A cut number's dots also end its sentence.
        return _folded(line, width, indent + "  ") if len(line) > width else [line]
    lines = [indent]
    for word in _SHELL_WORD.findall(line):
        if lines[-1].strip() and len(lines[-1]) + len(word) > width - 2:
            lines[-1:] = lines[-1] + "\\", indent + "    "
        lines[-1] += word + " "
    return [each.rstrip() for each in lines] if len(line) > width else [line]


def _folded(text: str, width: int, indent: str = "") -> list[str]:
    return textwrap.wrap(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def say(*lines: str) -> None:
    for line in lines:
        for part in [line] if isinstance(line, _Row) else _printable(line).split("\n"):
            print(*_wrapped(part, _width()), sep="\n")


def warn(message: str) -> None:
    """In a log, a message stays on one line."""
    for part in _printable(message).split("\n"):
        print(*(_wrapped(part, _width()) if sys.stderr.isatty() else [part]), sep="\n", file=sys.stderr)


def emit(result: dict[str, Any]) -> None:
    """One JSON object. Fractions and paths become strings."""
    print(json.dumps(result, default=str))


def texts(numbers: Iterable[Exact]) -> list[str]:
    return [str(number) for number in numbers]


def columns(rows: Sequence[Sequence[str]], align: str = "") -> list[str]:
    """Aligned lines. `align` has a `>` for each column that is set to the right. Long cells are folded."""
    cells = [[_printable(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    # The widest columns give way, but none below its longest word, unless that word alone is too long.
    least = [
        min(max((cell_len(word) for cell in column for word in cell.split()), default=0), MAX_WIDTH - 20)
        for column in zip(*cells, strict=True)
    ]
    excess = sum(widths) + 2 * len(widths) - _width()
    while excess > 0 and (loose := [i for i, width in enumerate(widths) if width > max(least[i], 8)]):
        widths[max(loose, key=widths.__getitem__)] -= 1
        excess -= 1

    def padded(cell: str, place: int) -> str:
        space = " " * (widths[place] - cell_len(cell))
        return space + cell if align[place : place + 1] == ">" else cell + space

    def parts(cell: str, width: int) -> list[str]:
        return [cell] if cell_len(cell) <= width else textwrap.wrap(cell, width, break_on_hyphens=False)

    return [
        _Row("  " + "  ".join(padded(cell, i) for i, cell in enumerate(line)).rstrip())
        for row in cells
        for line in zip_longest(*map(parts, row, widths), fillvalue="")
    ]


def grid(groups: Sequence[Sequence[str]]) -> list[str]:
    """Short cells, as many to a line as fit. Each group begins a line."""
    width = max((len(cell) for cells in groups if len(cells) > 1 for cell in cells), default=0) + 2
    across = max(1, _width() // width)
    rows = (cells[start : start + across] for cells in groups for start in range(0, len(cells), across))
    return [_Row("  " + "".join(cell.ljust(width) for cell in row).rstrip()) for row in rows]


def ratio_text(ratio: Fraction, places: int = 12) -> str:
    """A decimal that is rounded down, with the quotient where that is short."""
    decimal = decimal_down(ratio, places)
    if Fraction(decimal) != ratio:
        whole, _, digits = decimal.partition(".")
        decimal = f"{whole}.{digits.ljust(places, '0')}..."
    return f"{decimal} ({ratio})" if 1 < ratio.denominator < 10**12 else decimal


def interval_text(lower: Fraction, upper: Fraction) -> str:
    return (
        ratio_text(lower, 6)
        if lower == upper
        else f"between {decimal_down(lower, 6)} and {decimal_up(upper, 6)}"
    )


def command_text(*words: object) -> str:
    """A command that runs as printed, also where the program is not on the PATH."""
    program, found = Path(sys.argv[0]), shutil.which("clevergreedy")
    direct = program.name == "clevergreedy" and not (found and program.exists() and program.samefile(found))
    return shlex.join([str(program) if direct else "clevergreedy", *map(str, words)])


@contextmanager
def progress_bar() -> Iterator[Update]:
    """A live bar on a terminal. A log file gets a line every few seconds."""
    # These are slow to import, and a quick command has no bar.
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    if not console.is_interactive:
        logged = time.monotonic()

        def log(description: str, done: int, total: int | None) -> None:
            nonlocal logged
            if time.monotonic() - logged >= _LOG_SECONDS:
                logged = time.monotonic()
                warn(description)

        yield log
        return
    parts = BarColumn(20), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(*parts, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda description, done, total: bar.update(
            task, description=description, completed=done, total=total
        )
