"""Writing to the terminal. Results go to standard output, and all else to standard error."""

import json
import shlex
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from clevergreedy.core import decimal_down, decimal_up
from clevergreedy.core.exact import Exact

# A description, the steps done, and their total if it is known.
Update = Callable[[str, int, int | None], None]

_LOG_SECONDS = 5


def _printable(text: str) -> str:
    """A name from a user's file must not be able to move the cursor or change colours."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def say(*lines: str) -> None:
    for line in lines:
        print(_printable(line))


def warn(message: str) -> None:
    print(_printable(message), file=sys.stderr)


def emit(result: dict[str, Any]) -> None:
    """One JSON object. Fractions and paths become strings."""
    print(json.dumps(result, default=str))


def texts(numbers: Iterable[Exact]) -> list[str]:
    return [str(number) for number in numbers]


def columns(rows: Sequence[Sequence[str]], align: str = "") -> list[str]:
    """Aligned lines. `align` has a `>` for each column that is set to the right."""
    cells = [[_printable(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(cell: str, place: int) -> str:
        space = " " * (widths[place] - cell_len(cell))
        return space + cell if align[place : place + 1] == ">" else cell + space

    return ["  " + "  ".join(padded(cell, i) for i, cell in enumerate(row)).rstrip() for row in cells]


def ratio_text(ratio: Fraction, places: int = 12) -> str:
    """A decimal that is rounded down, with the quotient where that is short."""
    decimal = decimal_down(ratio, places)
    if Fraction(decimal) != ratio:
        decimal += "..."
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


def written(*files: object) -> list[str]:
    return ["", f"Wrote {' and '.join(map(str, files))}. Check with:", f"  {command_text('verify', *files)}"]
