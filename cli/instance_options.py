"""The options by which a command is given one instance: a file, a catalogue name, or a box's numbers."""

from typing import Annotated, Any

from typer import Argument, Option

from clevergreedy.core import Box, InputError
from clevergreedy.instances.formats.documents import Bound
from clevergreedy.instances.formats.files import require_other_file
from clevergreedy.instances.reports.subjects import Subject, subject_of
from clevergreedy.instances.reports.text_outputs import require_output

InstanceFile = Annotated[str | None, Argument(metavar="[FILE]", help="A file, or a name from the catalogue.")]
Sizes = Annotated[str | None, Option(metavar="S1,S2,...", help="A box's sizes, in place of a file.")]
Volumes = Annotated[str | None, Option(metavar="V1,V2,...", help="Its volumes, as decimals or quotients.")]
OUT_HELP = "A .json file with the verified claim, a .tex table of the instance, or its curves as .csv."
TABLE_HELP = "the table as .csv or .tex, or a figure as .png, .svg or .pdf."
OutFile = Annotated[str, Option(metavar="FILE", help=OUT_HELP)]


def given_subject(
    source: str | None, sizes: str | None, volumes: str | None, out: str | None, **reading: Any
) -> Subject:
    if out is not None:
        if source is not None:
            require_other_file(out, source)
        require_output(out)
    if source is None and sizes is not None and volumes is not None:
        return Subject(Box(*(text.split(",") if text.strip() else [] for text in (sizes, volumes))))
    if source is None or sizes is not None or volumes is not None:
        raise InputError("give either a file or catalogue name, or both --sizes and --volumes")
    subject = subject_of(source, **reading)
    if isinstance(subject.content, Bound):
        raise InputError(f"{source} is an upper bound and not an instance; `verify` takes it")
    return subject
