"""The commands that check files, and list the ones that come with the package."""

import dataclasses
from typing import Annotated

from typer import Argument, Exit, Option

import clevergreedy.instances as instances
from clevergreedy.cli.options import AsJson
from clevergreedy.cli.terminal import command_text, emit, progress_bar, say, warn
from clevergreedy.core import InputError
from clevergreedy.instances.judging.verdicts import Verdict, verdict_on_file


def verify(
    files: Annotated[list[str], Argument(metavar="FILE...", help="Files, or names from the catalogue.")],
    algorithm: Annotated[
        str | None,
        Option(metavar="NAME", help="Also replay a proof of `prove --elements` on this algorithm's code."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    status, results = 0, []
    for file in files:
        try:
            verdict = verdict_on_file(file) if algorithm is None else _replayed(file, algorithm)
        except InputError as error:
            status, verdict = 2, Verdict(file, False, str(error))
            warn(f"error: {error}")
        else:
            status = max(status, 0 if verdict.verified else 1)
            if not as_json:
                say(f"{file}: {'verified' if verdict.verified else 'FALSE'}: {verdict.message}")
        results.append(dataclasses.asdict(verdict))
    if as_json:
        emit({"verified": status == 0, "results": results})
    raise Exit(status)


def _replayed(file: str, algorithm: str) -> Verdict:
    with progress_bar() as update:
        return instances.replay(file, algorithm, progress=update)


def catalogue(as_json: AsJson = False) -> None:
    entries = instances.catalogue()
    if as_json:
        return emit({"entries": [dataclasses.asdict(entry) for entry in entries]})
    for entry in entries:
        say(entry.name, f"    {entry.note}", *([f"    $ {entry.command}"] if entry.command else []))
    return say("", "A name works in place of a file, as in: " + command_text("verify", "paper-grid"))
