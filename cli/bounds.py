"""The commands that evaluate, verify and build instances and bounds."""

import dataclasses
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

import clevergreedy.instances as instances
from clevergreedy.core import (
    Box,
    InputError,
    UpperBound,
    best_ordering,
    box_as_coverage,
    certify,
    check_cubic,
    decimal_down,
    decimal_up,
)
from clevergreedy.core.bracket import working_places
from clevergreedy.core.claims import Instance, require_problem
from clevergreedy.core.coverage import Coverage
from clevergreedy.core.exact import exact_text
from clevergreedy.instances.files import require_other_file, require_writable
from clevergreedy.instances.proofs import LOWER_FILE, UPPER_FILE

from .evaluation_report import evaluation_fields, evaluation_lines
from .options import AsJson, Decimal, Encoding, Storage
from .terminal import columns, command_text, emit, progress_bar, ratio_text, say, texts, warn

Source = Annotated[str | None, Argument(metavar="[FILE]", help="A file, or a name from the catalogue.")]
Sizes = Annotated[str | None, Option(metavar="S1,S2,...", help="A box's sizes, in place of a file.")]
Volumes = Annotated[str | None, Option(metavar="V1,V2,...", help="Its volumes, as decimals or quotients.")]
OutFile = Annotated[str, Option(metavar="FILE", help="Where to write the verified instance.")]


def _instance(
    source: str | None, sizes: str | None, volumes: str | None, out: str | None, **reading: str | None
) -> Instance:
    if source is not None and out is not None:
        require_other_file(out, source)
    if source is None and sizes is not None and volumes is not None:
        return Box(*(text.split(",") if text.strip() else [] for text in (sizes, volumes)))
    if source is None or sizes is not None or volumes is not None:
        raise InputError("give either a file or catalogue name, or both --sizes and --volumes")
    loaded = instances.load(source, **reading)
    if isinstance(loaded, UpperBound):
        raise InputError(f"{source} is an upper bound and not an instance; `verify` and `plot` take it")
    return loaded


def _written(*files: object) -> list[str]:
    return ["", f"Wrote {' and '.join(map(str, files))}. Check with:", f"  {command_text('verify', *files)}"]


def evaluate(
    source: Source = None,
    sizes: Sizes = None,
    volumes: Volumes = None,
    out: Annotated[
        str | None, Option(metavar="FILE", help="Write the instance with a verified claim.")
    ] = None,
    problem: Annotated[
        str, Option(metavar="NAME", help="The claim for --out: clever-greedy, any-order or randomized.")
    ] = "clever-greedy",
    encoding: Encoding = None,
    decimal: Decimal = None,
    as_json: AsJson = False,
) -> None:
    """Compute an instance's ratios exactly."""
    require_problem(problem)
    instance = _instance(source, sizes, volumes, out, encoding=encoding, decimal=decimal)
    result = instances.evaluate(instance)
    if out is not None:
        instances.save(certify(instance, problem), out)
    if as_json:
        emit({**evaluation_fields(result), "file": out})
    else:
        say(*evaluation_lines(instance, result), *([] if out is None else _written(out)))


def verify(
    files: Annotated[list[str], Argument(metavar="FILE...", help="Files, or names from the catalogue.")],
    as_json: AsJson = False,
) -> None:
    """Have the independent referee check each file's claim."""
    status, results = 0, []
    for file in files:
        try:
            verdict = instances.verify(file)
        except InputError as error:
            status, verdict = 2, instances.Verdict(file, False, str(error))
            warn(f"error: {error}")
        else:
            status = max(status, 0 if verdict.verified else 1)
            if not as_json:
                say(f"{file}: {'verified' if verdict.verified else 'FALSE'}: {verdict.message}")
        results.append(dataclasses.asdict(verdict))
    if as_json:
        emit({"verified": status == 0, "results": results})
    raise Exit(status)


def bracket(
    out: Annotated[str, Option(metavar="FOLDER", help="Where to write lower.json and upper.json.")],
    digits: Annotated[int, Option(metavar="D", help="The bounds differ by at most 10^-D. Up to 100.")] = 12,
    study: Annotated[str | None, Option(metavar="NAME", help="Start from this study's best box.")] = None,
    storage: Storage = None,
    as_json: AsJson = False,
) -> None:
    """Prove lower and upper bounds on Clever-Greedy's ratio that agree to many digits."""
    start: Any = None
    if study is not None:
        from clevergreedy.search import best_instance

        start = best_instance(study, storage=storage)
    with progress_bar() as update:
        result = instances.bracket(digits, out, start=start, progress=lambda stage: update(stage, 0, None))
    lower, upper, files = result.lower.claim, result.upper, [Path(out, LOWER_FILE), Path(out, UPPER_FILE)]
    if as_json:
        return emit({"lower": lower.ratio, "upper": upper.rho, "files": files})
    places = working_places(digits)
    rows = [
        ("at least", decimal_down(lower.ratio, places), f"a box of {len(lower.phases or ())} groups"),
        ("at most", decimal_up(upper.rho, places), f"{len(upper.knots):,} knots, by the paper's analysis"),
    ]
    return say(f"Clever-Greedy's ratio, verified to within 1e-{digits}:", *columns(rows), *_written(*files))


def cubic(
    rho: Annotated[str, Option(metavar="RATIO", help="The ratio to prove.")] = "1.3729",
    as_json: AsJson = False,
) -> None:
    """Check the four properties of the paper's own cubic H, exactly."""
    checks = check_cubic(rho)
    holds = all(check.holds for check in checks)
    if as_json:
        emit({"verified": holds, "rho": rho, "properties": [dataclasses.asdict(check) for check in checks]})
    else:
        for check in checks:
            point = ", ".join(f"{name} = {exact_text(x)}" for name, x in (check.counterexample or {}).items())
            say(f"Property {check.number} {'holds' if check.holds else f'fails at {point}'}.")
        say(f"The paper's cubic {'meets' if holds else 'does not meet'} its four properties at rho = {rho}.")
    raise Exit(0 if holds else 1)


def improve(
    out: OutFile,
    source: Source = None,
    sizes: Sizes = None,
    volumes: Volumes = None,
    tries: Annotated[int, Option(metavar="N", help="How many blocking sets to try.")] = 1000,
    seed: Annotated[int, Option(metavar="S", help="The seed of the local search.")] = 0,
    as_json: AsJson = False,
) -> None:
    """Make a box or table harder for every ordering, by linear programming over all tables."""
    from clevergreedy.search import improve_table

    instance = _instance(source, sizes, volumes, out)
    if isinstance(instance, Coverage):
        raise InputError("only a box or a table can be improved")
    require_writable(out)
    with progress_bar() as update:
        table = improve_table(
            instance,
            tries=tries,
            seed=seed,
            progress=lambda done: update(f"{done}/{tries} tries", done, tries),
        )
    certificate = certify(table, "any-order")
    instances.save(certificate, out, provenance={"seed": seed, "tries": tries})
    ratio = certificate.claim.ratio
    gained = "harder than" if ratio > best_ordering(instance).ratio else "as hard as"
    _report(ratio, out, as_json, f"The best table found is {gained} the instance given.", {})


def simplify(
    source: Annotated[str, Argument(metavar="FILE", help="A box file, or a name from the catalogue.")],
    out: OutFile,
    ratio: Annotated[
        str | None, Option(metavar="R", help="The ratio to keep. By default, four decimals.")
    ] = None,
    coverage: Annotated[bool, Option("--coverage", help="Write explicit sets and items.")] = False,
    as_json: AsJson = False,
) -> None:
    """Give a box that is hard for every ordering small whole volumes."""
    from clevergreedy.search import simplify_box

    given = _instance(source, None, None, out)
    if not isinstance(given, Box):
        raise InputError("only a box instance can be simplified")
    box = simplify_box(given, ratio)
    certificate = certify(box_as_coverage(box) if coverage else box, "any-order")
    instances.save(certificate, out)
    fields = {"sizes": texts(box.sizes), "volumes": texts(box.volumes)}
    line = f"Sizes {', '.join(fields['sizes'])} with volumes {', '.join(fields['volumes'])}."
    _report(certificate.claim.ratio, out, as_json, line, fields)


def _report(ratio: Fraction, out: str, as_json: bool, line: str, fields: dict[str, Any]) -> None:
    if as_json:
        emit({"ratio": ratio, "file": out, **fields})
    else:
        say(line, f"Every ordering has a ratio of at least {ratio_text(ratio)}.", *_written(out))


def catalogue(as_json: AsJson = False) -> None:
    """List the named instances: the paper's, and our records."""
    entries = instances.catalogue()
    if as_json:
        return emit({"entries": [dataclasses.asdict(entry) for entry in entries]})
    for entry in entries:
        say(entry.name, f"    {entry.note}", *([f"    $ {entry.command}"] if entry.command else []))
    return say("", "A name works in place of a file, as in: " + command_text("verify", "paper-grid"))
