"""The commands that run studies."""

import dataclasses
from collections.abc import Callable
from typing import Annotated, Any

from typer import Option

import clevergreedy.search as searches
from clevergreedy.cli.algorithm_options import ALGORITHM_HELP
from clevergreedy.cli.instance_options import TABLE_HELP
from clevergreedy.cli.instance_text import written
from clevergreedy.cli.options import AsJson, Storage
from clevergreedy.cli.terminal import command_text, emit, progress_bar, say, warn
from clevergreedy.cli.variation_report import variation_lines, varied_option
from clevergreedy.core import InputError, decimal_down
from clevergreedy.core.exact import exact_text, to_fraction
from clevergreedy.instances.records.published import published
from clevergreedy.instances.reports.text_outputs import is_json, require_output
from clevergreedy.search.problems.registry import PROBLEMS, defaults_of
from clevergreedy.search.varying.table import variation_fields

from .study_results import Name, summary

Trials = Annotated[int | None, Option(metavar="N", help="The study's total of trials. A new study has 64.")]
Target = Annotated[str | None, Option(metavar="RATIO", help="Stop at this verified ratio.")]
Timeout = Annotated[float | None, Option(metavar="SECONDS", help="End by then, with what there is.")]
Jobs = Annotated[int, Option(metavar="J", help="Worker processes; -1 for one on each core.")]
Dask = Annotated[str | None, Option(metavar="ADDRESS", help="Run the trials on this Dask scheduler.")]
Out = Annotated[str | None, Option(metavar="FILE", help="The best instance so far, as .json, .tex or .csv.")]


def _defaults(option: str) -> str:
    each = (f"{value or 'no limit'} for {name}" for name, value in defaults_of(option).items())
    return f"By default {', '.join(each)}."


def _only(option: str, effect: str) -> str:
    return f"{', '.join(defaults_of(option))}: {effect}."


def search(
    study: Annotated[str | None, Option(metavar="NAME", help="By default, named after the settings.")] = None,
    problem: Annotated[
        str | None, Option(metavar="NAME", help=f"{PROBLEMS.help}.", show_default=PROBLEMS.default.name)
    ] = None,
    algorithm: Annotated[
        str | None, Option(metavar="NAME", help=f"Search against one: {ALGORITHM_HELP}")
    ] = None,
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="OPTION=V1,V2,...",
            help=f"A study for each value of the algorithm's option. --out then gets {TABLE_HELP}",
        ),
    ] = None,
    start: Annotated[
        list[str] | None, Option(metavar="FILE", help="Try this instance first, and improve it.")
    ] = None,
    trials: Trials = None,
    target: Target = None,
    timeout: Timeout = None,
    seed: Annotated[int | None, Option(metavar="S", help="The study's seed. A new study has 0.")] = None,
    max_groups: Annotated[int | None, Option(metavar="Q", help=_defaults("max_groups"))] = None,
    max_elements: Annotated[int | None, Option(metavar="N", help=_defaults("max_elements"))] = None,
    tie_proof: Annotated[bool, Option("--tie-proof", help=_only("tie_proof", "force every choice"))] = False,
    tables: Annotated[bool, Option("--tables", help=_only("tables", "improve each box to a table"))] = False,
    round_size: Annotated[
        int | None, Option(metavar="N", help="How many trials can run at once. A new study has 32.")
    ] = None,
    jobs: Jobs = 1,
    dask: Dask = None,
    storage: Storage = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    settings: dict[str, Any] = {
        "problem": problem,
        "start": start,
        "study": study,
        "trials": trials,
        "target": target,
        "timeout": timeout,
        "seed": seed,
        "max_groups": max_groups,
        "max_elements": max_elements,
        "tie_proof": tie_proof or None,
        "tables": tables or None,
        "round_size": round_size,
        "jobs": jobs,
        "dask": dask,
        "storage": storage,
        "out": out,
    }
    if vary:
        _vary(algorithm, vary, settings, as_json)
    else:
        _run(
            lambda progress: searches.run_study(algorithm=algorithm, progress=progress, **settings),
            target,
            algorithm,
            out,
            as_json,
        )


def _vary(algorithm: str | None, flags: list[str], settings: dict[str, Any], as_json: bool) -> None:
    if algorithm is None:
        raise InputError("--vary needs the --algorithm whose option it varies")
    option, values = varied_option(flags)
    with progress_bar() as update:
        result = searches.vary_option(
            algorithm,
            option,
            values,
            progress=lambda label, now: update(f"{label}: {_progress_text(now)}", _done(now), now.trials),
            **settings,
        )
    if as_json:
        emit({**variation_fields(result), "file": settings["out"]})
    else:
        say(*variation_lines(result), *([] if settings["out"] is None else ["", f"Wrote {settings['out']}"]))


def resume(
    name: Name,
    algorithm: Annotated[
        str | None, Option(metavar="FILE.py:NAME", help="Your own algorithm, again.")
    ] = None,
    trials: Trials = None,
    target: Target = None,
    timeout: Timeout = None,
    jobs: Jobs = 1,
    dask: Dask = None,
    storage: Storage = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    budget: dict[str, Any] = {"trials": trials, "target": target, "timeout": timeout}
    _run(
        lambda progress: searches.resume_study(
            name,
            **budget,
            algorithm=algorithm,
            jobs=jobs,
            dask=dask,
            storage=storage,
            out=out,
            progress=progress,
        ),
        target,
        algorithm,
        out,
        as_json,
    )


def _run(
    start: Callable[[Callable[["searches.Status"], None]], "searches.Status"],
    target: str | None,
    algorithm: str | None,
    out: str | None,
    as_json: bool,
) -> None:
    wanted = None if target is None else to_fraction(target, "the target")
    if out is not None:
        require_output(out)
    warned: list[bool] = []

    def progress(now: "searches.Status") -> None:
        if not warned and wanted is not None and (upper := published(now.problem)[1]) and wanted > upper:
            warned.append(True)
            warn(
                f"notice: the target is above the paper's upper bound of {exact_text(upper)}, "
                "so it will never end the search"
            )
        update(_progress_text(now), _done(now), now.trials)

    try:
        with progress_bar() as update:
            result = start(progress)
    except searches.StudyInterrupted as interrupted:
        runnable = command_text() + interrupted.resume.removeprefix("clevergreedy")
        raise searches.StudyInterrupted(interrupted.study, runnable) from None
    if as_json:
        emit(dataclasses.asdict(result))
        return
    say(*summary(result))
    if wanted is not None and (result.ratio or 0) < wanted:
        say(f"The target {target} was not reached.")
    if result.file is None:
        say("There is no result yet; `resume` goes on from here.")
    elif result.algorithm is not None and is_json(result.file):
        same = result.file, "--algorithm", algorithm or result.algorithm
        say(
            *written(result.file),
            "See why it is hard with:",
            f"  {command_text('evaluate', *same, '--explain')}",
        )
        say("Look for smaller numbers with:", f"  {command_text('simplify', *same, '--out', 'simple.json')}")
    else:
        say(*written(result.file))


def _done(status: "searches.Status") -> int:
    return status.completed + status.failed + status.pruned


def _progress_text(status: "searches.Status") -> str:
    done = _done(status)
    count = (
        f"{done} trials"
        if status.trials is None or done > status.trials
        else f"{done}/{status.trials} trials"
    )
    return count if status.ratio is None else f"{count}, best ratio {decimal_down(status.ratio)}"
