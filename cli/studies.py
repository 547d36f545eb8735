"""The commands that run and read studies. They import Optuna only when called, since that is slow."""

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from clevergreedy.core import InputError, decimal_down
from clevergreedy.core.exact import exact_text, to_fraction
from clevergreedy.instances.published import PUBLISHED

from .options import AsJson, Storage
from .terminal import columns, command_text, emit, progress_bar, say, warn

if TYPE_CHECKING:
    from clevergreedy.search import Status

Name = Annotated[str, Argument(metavar="NAME", help="The study's name.")]
Trials = Annotated[int | None, Option(metavar="N", help="The study's total of trials. A new study has 64.")]
Target = Annotated[str | None, Option(metavar="RATIO", help="Stop at this verified ratio.")]
Timeout = Annotated[float | None, Option(metavar="SECONDS", help="Start no further trial after this time.")]
Jobs = Annotated[int, Option(metavar="J", help="Worker processes; -1 for one on each core.")]
Dask = Annotated[str | None, Option(metavar="ADDRESS", help="Run the trials on this Dask scheduler.")]
Out = Annotated[str | None, Option(metavar="FILE", help="Where to keep the best instance so far.")]

_BOUNDED = {
    "clever-greedy": "Clever-Greedy's ratio",
    "any-order": "Every deterministic algorithm's ratio",
    "randomized": "Every randomized algorithm's ratio",
}


def search(
    study: Annotated[str | None, Option(metavar="NAME", help="By default, named after the settings.")] = None,
    problem: Annotated[
        str | None, Option(metavar="NAME", help="clever-greedy (the default), any-order or randomized.")
    ] = None,
    trials: Trials = None,
    target: Target = None,
    timeout: Timeout = None,
    seed: Annotated[int | None, Option(metavar="S", help="The study's seed. A new study has 0.")] = None,
    max_groups: Annotated[
        int | None, Option(metavar="Q", help="By default 8 for clever-greedy, and otherwise 4.")
    ] = None,
    max_elements: Annotated[
        int | None, Option(metavar="N", help="By default no limit for clever-greedy, and otherwise 60.")
    ] = None,
    tie_proof: Annotated[bool, Option("--tie-proof", help="clever-greedy: force every choice.")] = False,
    tables: Annotated[bool, Option("--tables", help="any-order: improve each box to a table.")] = False,
    round_size: Annotated[
        int | None, Option(metavar="N", help="How many trials can run at once. A new study has 32.")
    ] = None,
    jobs: Jobs = 1,
    dask: Dask = None,
    storage: Storage = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Search for a hard instance, and keep the best one as a verified file."""
    from clevergreedy.search import run_study

    _run(
        lambda progress: run_study(
            problem,
            study=study,
            trials=trials,
            target=target,
            timeout=timeout,
            seed=seed,
            max_groups=max_groups,
            max_elements=max_elements,
            tie_proof=tie_proof or None,
            tables=tables or None,
            round_size=round_size,
            jobs=jobs,
            dask=dask,
            storage=storage,
            out=out,
            progress=progress,
        ),
        target,
        as_json,
    )


def resume(
    name: Name,
    trials: Trials = None,
    target: Target = None,
    timeout: Timeout = None,
    jobs: Jobs = 1,
    dask: Dask = None,
    storage: Storage = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Continue a study with its stored settings."""
    from clevergreedy.search import resume_study

    budget: dict[str, Any] = {"trials": trials, "target": target, "timeout": timeout}
    _run(
        lambda progress: resume_study(
            name, **budget, jobs=jobs, dask=dask, storage=storage, out=out, progress=progress
        ),
        target,
        as_json,
    )


def _run(start: Callable[[Callable[["Status"], None]], "Status"], target: str | None, as_json: bool) -> None:
    from clevergreedy.search import StudyInterrupted

    wanted = None if target is None else to_fraction(target, "the target")
    _, upper = PUBLISHED["clever-greedy"]
    if wanted is not None and upper < wanted <= 2:
        warn(
            f"notice: the target is above the paper's upper bound of {exact_text(upper)}, "
            "so it will never end the search"
        )
    try:
        with progress_bar() as update:
            result = start(lambda now: update(_progress_text(now), now.completed + now.failed, now.trials))
    except StudyInterrupted as interrupted:
        runnable = command_text() + interrupted.resume.removeprefix("clevergreedy")
        raise StudyInterrupted(interrupted.study, runnable) from None
    if as_json:
        emit(dataclasses.asdict(result))
        return
    say(*_summary(result))
    if wanted is not None and (result.ratio or 0) < wanted:
        say(f"The target {target} was not reached.")
    if result.file is not None:
        say("", f"The proof is in {result.file}. Check it with:", f"  {command_text('verify', result.file)}")


def _progress_text(status: "Status") -> str:
    done = status.completed + status.failed
    count = f"{done} trials" if status.trials is None else f"{done}/{status.trials} trials"
    return count if status.ratio is None else f"{count}, best ratio {decimal_down(status.ratio)}"


def _summary(status: "Status") -> list[str]:
    others = {"running": status.running, "waiting for a resume": status.waiting, "failed": status.failed}
    counts = "".join(f", {count} {state}" for state, count in others.items() if count)
    lines = [
        f"Study {status.study}: {status.completed} trial{'s' * (status.completed != 1)} completed{counts}."
    ]
    if status.last_error:
        lines.append(f"The last failure: {status.last_error}")
    if status.ratio is None:
        return lines
    lower, upper = PUBLISHED[status.problem]
    found = decimal_down(status.ratio)
    verdict = "" if lower is None else "beaten" if status.ratio > lower else "not beaten"
    rows = [
        ("published lower bound", "none known" if lower is None else exact_text(lower), verdict),
        ("this study", found, "verified"),
        ("published upper bound", exact_text(upper), ""),
    ]
    return [*lines, "", f"{_BOUNDED[status.problem]} is at least {found}.", *columns(rows)]


def status(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Without it, all studies.")] = None,
    storage: Storage = None,
    as_json: AsJson = False,
) -> None:
    """Show how far a study is, also while it runs."""
    from clevergreedy.search import list_studies, study_status

    if name is not None:
        one = study_status(name, storage=storage)
        return emit(dataclasses.asdict(one)) if as_json else say(*_summary(one))
    found, unreadable = [], {}
    for study in list_studies(storage=storage):
        try:
            found.append(study_status(study, storage=storage))
        except InputError as error:
            unreadable[study] = str(error)
            warn(f"notice: {error}")
    if as_json:
        return emit({"studies": [dataclasses.asdict(one) for one in found], "unreadable": unreadable})
    if not found:
        return say(f"There are no studies here yet. Start one with: {command_text('search')}")
    rows = [
        (
            s.study,
            s.problem,
            *map(str, (s.completed, s.running, s.failed)),
            decimal_down(s.ratio) if s.ratio else "",
        )
        for s in found
    ]
    return say(
        *columns([("study", "problem", "completed", "running", "failed", "best ratio"), *rows], "<<>>>")
    )


def export(
    name: Name,
    out: Annotated[str, Option(metavar="PATH", help="A .json file or a folder.")],
    top: Annotated[int | None, Option(metavar="N", help="Write the N best distinct instances.")] = None,
    storage: Storage = None,
    as_json: AsJson = False,
) -> None:
    """Write a study's best instances as verified JSON files."""
    from clevergreedy.search import export_study

    files = export_study(name, out, top=top, storage=storage)
    if top is not None and len(files) < top:
        warn(f"notice: the study has only {len(files)} distinct instances")
    if as_json:
        emit({"files": files})
    else:
        say(*(f"Verified and wrote {file}" for file in files))
