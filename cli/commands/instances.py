"""The commands that evaluate and compare instances, or make one harder or simpler."""

import dataclasses
from typing import Annotated, Any

from typer import Argument, Option

import clevergreedy.instances as instances
import clevergreedy.search as searches
from clevergreedy.cli.algorithm_options import Algorithm, Algorithms
from clevergreedy.cli.evaluation_report import evaluation_fields, evaluation_lines
from clevergreedy.cli.instance_text import instance_lines, written
from clevergreedy.cli.options import AsJson, SolveTimeout
from clevergreedy.cli.reading import Reading, with_reading
from clevergreedy.cli.terminal import columns, emit, progress_bar, ratio_text, say
from clevergreedy.core import Box, Certificate, InputError, best_ordering, box_as_coverage, certify
from clevergreedy.core.bounds.claims import ANY_ORDER_CLAIM, CLAIMS, CLEVER_GREEDY_CLAIM, claim_kind
from clevergreedy.core.exact import exact_text
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.running.deadlines import started_at
from clevergreedy.instances.formats.documents import Bound
from clevergreedy.instances.formats.files import require_other_file, require_writable
from clevergreedy.instances.loading.algorithms import algorithm_provenance, load_algorithm
from clevergreedy.instances.reports.subjects import Subject, subject_of
from clevergreedy.instances.reports.text_outputs import require_output
from clevergreedy.search.refining.simplify import dropped_text, simplified

from .ordering import read_in_time

Source = Annotated[str | None, Argument(metavar="[FILE]", help="A file, or a name from the catalogue.")]
Sizes = Annotated[str | None, Option(metavar="S1,S2,...", help="A box's sizes, in place of a file.")]
Volumes = Annotated[str | None, Option(metavar="V1,V2,...", help="Its volumes, as decimals or quotients.")]
_OUT = "A .json file with the verified claim, a .tex table of the instance, or its curves as .csv."
OutFile = Annotated[str, Option(metavar="FILE", help=_OUT)]


def _subject(
    source: str | None, sizes: str | None, volumes: str | None, out: str | None, **reading: Any
) -> Subject:
    if out is not None:
        require_output(out)
        if source is not None:
            require_other_file(out, source)
    if source is None and sizes is not None and volumes is not None:
        return Subject(Box(*(text.split(",") if text.strip() else [] for text in (sizes, volumes))))
    if source is None or sizes is not None or volumes is not None:
        raise InputError("give either a file or catalogue name, or both --sizes and --volumes")
    subject = subject_of(source, **reading)
    if isinstance(subject.content, Bound):
        raise InputError(f"{source} is an upper bound and not an instance; `verify` takes it")
    return subject


@with_reading
def evaluate(
    source: Source = None,
    sizes: Sizes = None,
    volumes: Volumes = None,
    algorithm: Algorithm = None,
    explain: Annotated[
        bool, Option("--explain", help="Show each choice, with its rivals and margin.")
    ] = False,
    out: Annotated[str | None, Option(metavar="FILE", help=_OUT)] = None,
    problem: Annotated[
        str | None, Option(metavar="NAME", help=f"The claim for --out: {CLAIMS.help}.")
    ] = None,
    *,
    reading: Reading,
    as_json: AsJson = False,
) -> None:
    kind = claim_kind(problem, algorithm)
    subject = _subject(source, sizes, volumes, out, **reading)
    instance, chosen = subject.content, load_algorithm(algorithm)
    result = instances.evaluate(subject, algorithm=chosen, explain=explain)
    if out is not None:
        # Without a problem, the claim is that of the run which is shown.
        fitting = (
            claim for claim in result.claims if (problem or algorithm) is None or claim.problem == kind.name
        )
        claim = next(fitting, None) or certify(instance, kind.name).claim
        instances.save(Certificate(instance, claim), out, provenance=algorithm_provenance(chosen, claim))
    if as_json:
        emit({**evaluation_fields(result, subject.claim), "file": out})
    else:
        say(*evaluation_lines(subject, chosen, result), *([] if out is None else written(out)))


@with_reading
def compare(
    files: Annotated[
        list[str] | None,
        Argument(metavar="[FILE]...", help="Files or catalogue names. By default, the catalogue."),
    ] = None,
    algorithms: Algorithms = None,
    timeout: SolveTimeout = None,
    *,
    reading: Reading,
    as_json: AsJson = False,
) -> None:
    given = files and read_in_time(
        lambda: {name: subject_of(name, **reading) for name in files}, ", ".join(files), timeout, started_at()
    )
    with progress_bar() as update:
        result = instances.compare(
            given or None, algorithms, timeout=timeout, progress=lambda name: update(name, 0, None)
        )
    if as_json:
        rows = [{**dataclasses.asdict(row), "elements": str(row.elements)} for row in result.rows]
        return emit({"algorithms": result.algorithms, "instances": rows, "worst": result.worst})
    reasons = dict.fromkeys(reason for row in result.rows for reason in row.skipped.values())
    return say(
        *columns(result.cells()),
        "",
        "Each ratio is the largest OPT(k) / value, rounded down; --json has the quotients.",
        *(
            f"{row.instance} is too large for the referee: "
            + (
                "its ratios are against the best sets found, and may rise."
                if row.at_most
                else "its optima rest on HiGHS."
            )
            for row in result.rows
            if not row.refereed
        ),
        *(f"A dash: {reason}." for reason in reasons),
    )


def improve(
    out: OutFile,
    source: Source = None,
    sizes: Sizes = None,
    volumes: Volumes = None,
    tries: Annotated[int, Option(metavar="N", help="How many blocking sets to try.")] = 1000,
    seed: Annotated[int, Option(metavar="S", help="The seed of the local search.")] = 0,
    as_json: AsJson = False,
) -> None:
    instance = _subject(source, sizes, volumes, out).content
    if isinstance(instance, Coverage):
        raise InputError("only a box or a table can be improved")
    require_writable(out)
    with progress_bar() as update:
        table = searches.improve_table(
            instance,
            tries=tries,
            seed=seed,
            progress=lambda done: update(f"{done}/{tries} tries", done, tries),
        )
    certificate = certify(table, ANY_ORDER_CLAIM.name)
    instances.save(certificate, out, provenance={"seed": seed, "tries": tries})
    ratio = certificate.claim.ratio
    gained = "harder than" if ratio > best_ordering(instance).ratio else "as hard as"
    if as_json:
        return emit({"ratio": ratio, "file": out})
    return say(
        f"The best table found is {gained} the instance given.",
        f"Every ordering has a ratio of at least {ratio_text(ratio)}.",
        *written(out),
    )


def simplify(
    source: Annotated[str, Argument(metavar="FILE", help="A box or table, or a name from the catalogue.")],
    out: OutFile,
    ratio: Annotated[
        str | None, Option(metavar="R", help="The ratio to keep. By default, four decimals.")
    ] = None,
    problem: Annotated[
        str | None, Option(metavar="NAME", help=f"Whose ratio: {CLAIMS.names}. By default the file's own.")
    ] = None,
    algorithm: Algorithm = None,
    coverage: Annotated[bool, Option("--coverage", help="Write explicit sets and items.")] = False,
    as_json: AsJson = False,
) -> None:
    subject = _subject(source, None, None, out)
    require_writable(out)
    chosen = None if algorithm is None else load_algorithm(algorithm)
    if coverage and not (isinstance(subject.content, Box) and chosen is None):
        raise InputError("--coverage takes a box, and no algorithm: its run on explicit sets may differ")
    claim = subject.claim
    # A claim on Clever-Greedy needs a box, so explicit sets do not inherit it.
    if (
        claim
        and problem is None
        and chosen is None
        and not (coverage and claim.problem == CLEVER_GREEDY_CLAIM.name)
    ):
        problem = claim.problem
    result = simplified(subject.content, ratio, problem, chosen, tie_proof=bool(claim and claim.tie_proof))
    short, certificate = result.instance, result.certificate
    if coverage and isinstance(short, Box):
        certificate = certify(box_as_coverage(short), certificate.claim.problem)
    instances.save(certificate, out, provenance=algorithm_provenance(chosen, certificate.claim))
    kept = certificate.claim.ratio
    if as_json:
        numbers: dict[str, Any] = (
            {"volumes": short.volumes} if isinstance(short, Box) else {"values": short.values}
        )
        fields = {key: list(map(exact_text, each)) for key, each in {"sizes": short.sizes, **numbers}.items()}
        dropped = [group + 1 for group in result.dropped]
        return emit(
            {"ratio": kept, "file": out, "problem": certificate.claim.problem, **fields, "dropped": dropped}
        )
    bounded = f"The ratio of {chosen.title}" if chosen else CLAIMS[certificate.claim.problem].bounded
    return say(
        *instance_lines(short),
        *([f"This has {dropped_text(result.dropped)}."] if result.dropped else []),
        f"{bounded} is at least {ratio_text(kept)}.",
        *written(out),
    )
