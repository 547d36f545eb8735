"""The command that draws figures."""

import dataclasses
import os
from typing import Annotated
from unicodedata import normalize

from typer import Argument, Option

import clevergreedy.instances as instances
import clevergreedy.search as searches
from clevergreedy.cli.algorithm_options import Algorithms
from clevergreedy.cli.options import AsJson, MaxK, SolveTimeout, Storage
from clevergreedy.cli.reading import Reading, with_reading
from clevergreedy.cli.terminal import emit, say
from clevergreedy.core import InputError
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.instances.formats.files import STANDARD_INPUT
from clevergreedy.instances.loading.algorithms import load_algorithms
from clevergreedy.instances.records.catalogue import catalogue_names
from clevergreedy.instances.reports.plotting import is_ranked
from clevergreedy.instances.reports.subjects import subject_in_time

from .ordering import solve_all


@with_reading
def plot(
    source: Annotated[str, Argument(metavar="FILE_OR_STUDY", help="A file, a catalogue name or a study.")],
    out: Annotated[str, Option(metavar="IMAGE", help="A .png, .svg or .pdf file.")],
    title: Annotated[str | None, Option(metavar="TEXT", help="Plain text above the figure.")] = None,
    algorithms: Algorithms = None,
    storage: Storage = None,
    max_k: MaxK = None,
    timeout: SolveTimeout = None,
    *,
    reading: Reading,
    as_json: AsJson = False,
) -> None:
    from clevergreedy.instances.reports.canvas import require_image

    require_image(out)
    path = os.path.expanduser(source)
    is_file = source == STANDARD_INPUT or (os.path.exists(path) and not os.path.isdir(path))
    if not is_file and normalize("NFC", source) in (
        normalize("NFC", name) for name in searches.list_studies(storage=storage)
    ):
        if algorithms:
            raise InputError(
                "a study's figure shows its trials; to draw an algorithm, plot the exported file"
            )
        searches.plot_study(source, out, storage=storage, title=title)
    elif is_file or source in catalogue_names():
        deadline = Deadline.of(timeout)
        chosen, subject = load_algorithms(algorithms, deadline), subject_in_time(source, deadline, **reading)
        if is_ranked(subject.content, chosen):
            rankings = solve_all(subject.content, chosen or [None], max_k=max_k, timeout=deadline)
            chosen, subject = [], dataclasses.replace(subject, content=rankings)
        instances.plot(subject, out, title=title, algorithm=chosen, timeout=deadline)
    else:
        raise InputError(f"there is no file, catalogue entry or study named {source}")
    if as_json:
        emit({"file": out})
    else:
        say(f"Wrote {out}")
