"""The option `--algorithm`, whose help follows from the table of algorithms."""

from typing import Annotated

from typer import Option

from clevergreedy.core.algorithms.registry import ALGORITHMS

ALGORITHM_HELP = f"{ALGORITHMS.help}, or your own as FILE.py:NAME."


Algorithm = Annotated[str | None, Option(metavar="NAME", help=ALGORITHM_HELP)]


Algorithms = Annotated[
    list[str] | None, Option("--algorithm", metavar="NAME", help=f"{ALGORITHM_HELP} Repeat it for several.")
]
