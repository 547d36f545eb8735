"""Options that several commands share."""

from typing import Annotated

from typer import Option

AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]
Storage = Annotated[
    str | None,
    Option(
        metavar="FOLDER_OR_URL", help="A folder, postgresql://... or sqlite:///FILE.", show_default="outputs"
    ),
]
MaxK = Annotated[int | None, Option(metavar="K", help="Compare only the first K prefixes with their optima.")]
SolveTimeout = Annotated[
    float | None, Option(metavar="SECONDS", help="Stop solving then, and give intervals for what is open.")
]
