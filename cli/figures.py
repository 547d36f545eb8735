"""The command that draws figures."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import clevergreedy.instances as instances
import clevergreedy.search as searches
from clevergreedy.core import Coverage, InputError
from clevergreedy.instances.records.catalogue import catalogue_names

from .options import AsJson, MaxK, SolveTimeout, Storage
from .ordering import solve
from .reading import Decimal, Encoding
from .terminal import emit, say


def plot(
    source: Annotated[str, Argument(metavar="FILE_OR_STUDY", help="A file, a catalogue name or a study.")],
    out: Annotated[str, Option(metavar="IMAGE", help="A .png, .svg or .pdf file.")],
    title: Annotated[str | None, Option(metavar="TEXT", help="Plain text above the figure.")] = None,
    storage: Storage = None,
    max_k: MaxK = None,
    timeout: SolveTimeout = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    as_json: AsJson = False,
) -> None:
    """Draw an instance, an upper-bound certificate or a study's progress."""
    from clevergreedy.instances.reports.canvas import require_image

    require_image(out)
    is_file = Path(source).expanduser().is_file()
    if not is_file and source in searches.list_studies(storage=storage):
        searches.plot_study(source, out, storage=storage, title=title)
    elif is_file or source in catalogue_names():
        subject = instances.load(source, encoding=encoding, decimal=decimal)
        if isinstance(subject, Coverage):
            instances.plot(solve(subject, max_k=max_k, timeout=timeout), out, title=title)
        else:
            instances.plot(subject, out, title=title)
    else:
        raise InputError(f"there is no file, catalogue entry or study named {source}")
    if as_json:
        emit({"file": out})
    else:
        say(f"Wrote {out}")
