"""The options that say how a file is read."""

from typing import Annotated

from typer import Option

Encoding = Annotated[str | None, Option(metavar="NAME", help="The file's code page, such as cp1251.")]


Decimal = Annotated[str | None, Option(metavar="MARK", help='The decimal mark of a CSV file: "." or ",".')]
