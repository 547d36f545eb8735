"""The commands that run algorithms on given instances."""

from typing import Annotated

from typer import Argument, Option

import clevergreedy.instances as instances
from clevergreedy.cli.algorithm_options import Algorithm, Algorithms
from clevergreedy.cli.evaluation_report import evaluation_fields, evaluation_lines
from clevergreedy.cli.instance_options import (
    OUT_HELP,
    TABLE_HELP,
    InstanceFile,
    Sizes,
    Volumes,
    given_subject,
)
from clevergreedy.cli.instance_text import written
from clevergreedy.cli.options import AsJson, SolveTimeout
from clevergreedy.cli.reading import Reading, with_reading
from clevergreedy.cli.terminal import columns, emit, progress_bar, say
from clevergreedy.core import Certificate, certify
from clevergreedy.core.bounds.claims import CLAIMS, claim_kind
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.instances.formats.files import require_other_file
from clevergreedy.instances.loading.algorithms import algorithm_provenance, load_algorithm
from clevergreedy.instances.reports.comparison_outputs import (
    comparison_fields,
    comparison_notes,
    comparison_outputs,
)
from clevergreedy.instances.reports.ratio_tables import prepare_table, write_table
from clevergreedy.instances.reports.subjects import subject_in_time


@with_reading
def evaluate(
    source: InstanceFile = None,
    sizes: Sizes = None,
    volumes: Volumes = None,
    algorithm: Algorithm = None,
    explain: Annotated[
        bool, Option("--explain", help="Show each choice, with its rivals and margin.")
    ] = False,
    out: Annotated[str | None, Option(metavar="FILE", help=OUT_HELP)] = None,
    problem: Annotated[
        str | None, Option(metavar="NAME", help=f"The claim for --out: {CLAIMS.help}.")
    ] = None,
    *,
    reading: Reading,
    as_json: AsJson = False,
) -> None:
    kind = claim_kind(problem, algorithm)
    subject = given_subject(source, sizes, volumes, out, **reading)
    instance, chosen = subject.content, load_algorithm(algorithm)
    result = instances.evaluate(subject, algorithm=chosen, explain=explain)
    if out is not None:
        # Without a problem, the claim is that of the run which is shown.
        fitting = (
            claim
            for claim in result.claims
            if (problem or algorithm) is None or claim_kind(claim.problem, None) is kind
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
    out: Annotated[str | None, Option(metavar="FILE", help=f"Write {TABLE_HELP}")] = None,
    *,
    reading: Reading,
    as_json: AsJson = False,
) -> None:
    deadline = Deadline.of(timeout)
    if out is not None:
        for name in files or ():
            require_other_file(out, name)
        prepare_table(out)
    given = {name: subject_in_time(name, deadline, **reading) for name in files or ()}
    with progress_bar() as update:
        result = instances.compare(
            given or None, algorithms, timeout=deadline, progress=lambda name: update(name, 0, None)
        )
    if out is not None:
        write_table(comparison_outputs(result), out)
    if as_json:
        return emit({**comparison_fields(result), "file": out})
    return say(
        *columns(result.cells()), "", *comparison_notes(result), *(["", f"Wrote {out}"] if out else [])
    )
