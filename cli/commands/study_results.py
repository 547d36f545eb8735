"""The commands that read studies."""

import dataclasses
from fractions import Fraction
from typing import Annotated

from typer import Argument, Option

import clevergreedy.search as searches
from clevergreedy.cli.instance_text import instance_lines
from clevergreedy.cli.options import AsJson, Storage
from clevergreedy.cli.terminal import columns, command_text, emit, say, warn
from clevergreedy.core import InputError, decimal_down
from clevergreedy.core.bounds.claims import CLAIMS, MIXTURE_CLAIM
from clevergreedy.core.exact import exact_text
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances import FalseClaim
from clevergreedy.instances.judging.verification import stated_orders
from clevergreedy.instances.records.published import published
from clevergreedy.instances.reports.text_outputs import require_output

Name = Annotated[str, Argument(metavar="NAME", help="The study's name.")]
Replay = Annotated[
    str | None, Option(metavar="FILE.py:NAME", help="Replay the results with your algorithm as it is now.")
]

_THEN = "The replay of {} was of the code as it was then, when the study ran."


def summary(status: "searches.Status") -> list[str]:
    lines = [f"Study {status.study}: {status.counts}."]
    if status.last_error:
        lines.append(f"The last failure: {status.last_error}")
    if status.ratio is None or status.instance is None:
        return lines
    if status.algorithm is not None:
        return [*lines, "", *_counterexample(status, status.ratio, status.instance)]
    lower, upper = published(status.problem)
    found = decimal_down(status.ratio)
    verdict = "" if lower is None else "beaten" if status.ratio > lower else "not beaten"
    rows = [
        ("published lower bound", "none known" if lower is None else exact_text(lower), verdict),
        ("this study", found, "verified"),
        ("published upper bound", "none known" if upper is None else exact_text(upper), ""),
    ]
    bound = f"{CLAIMS[status.problem].bounded} is at least {found}."
    return [*lines, "", bound, *columns(rows), "", *instance_lines(status.instance)]


_STRICT = {
    True: "Every comparison that it made there was strict, so no tie rule matters.",
    False: "Some of its comparisons there tie, so another tie rule may give another ratio.",
    None: "Whether its comparisons there were all strict could not be seen.",
}


def _counterexample(status: "searches.Status", ratio: Fraction, instance: Instance) -> list[str]:
    name, what = status.algorithm, "those orders" if status.problem == MIXTURE_CLAIM.name else "that order"
    lines = [f"The ratio of {name} is at least {decimal_down(ratio)}."]
    lines += [*instance_lines(instance, *stated_orders(vars(status)["_document"]["claim"])), ""]
    if status.problem == MIXTURE_CLAIM.name:
        lines.append("The referee checked the function and the expected ratio of a mixture of orders on it.")
    else:
        lines.append("The referee checked the function and the ratio of one order on it.")
    if status.replayed:
        lines.append(f"A replay in fractions checked that {name} gives {what}.")
    else:
        lines.append(f"{_THEN.format(name)} To replay it now, add --algorithm FILE.py:NAME.")
    lines.append(_STRICT[status.strict])
    if status.numeric:
        lines.append("Its code is not linear in the values, so the search fell back to a numeric one.")
    return [*lines, "", *_support(status)]


def _support(status: "searches.Status") -> list[str]:
    """How far the best result found can be taken for the worst case."""
    reached = f"This is the best found, and {status.reached} of {status.completed} trials reached it"
    lines = [
        f"{reached}." if status.reached > 2 else f"{reached}, so more trials may well find a higher ratio."
    ]
    if status.limits:
        lines.append(f"A harder instance may lie beyond a limit of this search: {'; '.join(status.limits)}.")
    return lines


def status(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Without it, all studies.")] = None,
    storage: Storage = None,
    algorithm: Replay = None,
    as_json: AsJson = False,
) -> None:
    if name is not None:
        one = searches.study_status(name, storage=storage, algorithm=algorithm)
        return emit(dataclasses.asdict(one)) if as_json else say(*summary(one))
    if algorithm is not None:
        raise InputError("--algorithm goes with the name of a study")
    found, unreadable = [], {}
    for study in searches.list_studies(storage=storage):
        try:
            found.append(searches.study_status(study, storage=storage))
        except (InputError, FalseClaim, OSError) as error:
            unreadable[study] = (
                f"the referee rejects a claim: {error}" if isinstance(error, FalseClaim) else str(error)
            )
            warn(f"notice: {study} is left out: {unreadable[study]}")
    if as_json:
        return emit({"studies": [dataclasses.asdict(one) for one in found], "unreadable": unreadable})
    if unreadable and not found:
        return say("No study here can be read.")
    if not found:
        return say(f"There are no studies here yet. Start one with: {command_text('search')}")
    rows = [
        (
            s.study,
            f"{s.problem} of {s.algorithm}" if s.algorithm else s.problem,
            *map(str, (s.completed, s.running, s.failed)),
            decimal_down(s.ratio) if s.ratio else "",
        )
        for s in found
    ]
    return say(
        *columns([("study", "problem", "completed", "running", "failed", "best ratio"), *rows], "<<>>>"),
        *(["", _THEN.format("your own algorithms")] if any(s.replayed is False for s in found) else []),
    )


def export(
    name: Name,
    out: Annotated[
        str, Option(metavar="PATH", help="A .json proof, a .tex table, .csv curves, or a folder.")
    ],
    top: Annotated[int | None, Option(metavar="N", help="Write the best instances of N shapes.")] = None,
    storage: Storage = None,
    algorithm: Replay = None,
    as_json: AsJson = False,
) -> None:
    from clevergreedy.search.results import is_folder  # Optuna is slow to import.

    if not is_folder(out, top):
        require_output(out)
    files = searches.export_study(name, out, top=top, storage=storage, algorithm=algorithm)
    if top is not None and len(files) < top:
        warn(
            f"notice: the study has only {len(files)} {'shape' if len(files) == 1 else 'shapes'} of instance"
        )
    if as_json:
        emit({"files": files})
    else:
        say(*(f"Verified and wrote {file}" for file in files))
