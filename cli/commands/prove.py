"""The command that proves upper bounds on an algorithm's ratio, or on the best possible one."""

from typing import Annotated

from typer import Exit, Option

from clevergreedy.cli.instance_text import written
from clevergreedy.cli.options import AsJson
from clevergreedy.cli.proof_report import defeat_report, proof_report
from clevergreedy.cli.terminal import emit, progress_bar, say
from clevergreedy.core.bounds.horizon import MAX_HORIZON
from clevergreedy.core.bounds.small_sizes import MAX_ELEMENTS
from clevergreedy.core.exact import exact_text
from clevergreedy.instances.proving import upper_bounds
from clevergreedy.instances.proving.outcomes import Defeated
from clevergreedy.instances.proving.upper_bounds import PROVERS
from clevergreedy.instances.reports.text_outputs import require_output

_DEFAULTS = ", ".join(f"{exact_text(prover.rho)} for {prover.name}" for prover in PROVERS)


def prove(
    algorithm: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help=f"Prove this algorithm's ratio at all sizes: {PROVERS.help}. With --elements, another "
            "built-in name or your own FILE.py:NAME.",
        ),
    ] = None,
    elements: Annotated[
        int | None,
        Option(
            metavar="N",
            help="Follow every run of the algorithm, and prove its worst ratio on all functions of up to N "
            f"elements. Most reach 4 to 6, and the limit is {MAX_ELEMENTS}.",
        ),
    ] = None,
    horizon: Annotated[
        int | None,
        Option(
            metavar="K",
            help="Prove that every function has an order within the ratio for all k <= K. "
            f"Up to {MAX_HORIZON}, and as far as the proof fits in 64 MB.",
        ),
    ] = None,
    rho: Annotated[
        str | None,
        Option(
            metavar="RATIO",
            help="The ratio to prove. Alone, it is for the best order of every function at all sizes. "
            f"By default {_DEFAULTS}, and with --elements the least.",
        ),
    ] = None,
    out: Annotated[
        str | None,
        Option(
            metavar="FILE", help="Where to write the proof. A stopped search resumes from FILE.checkpoint."
        ),
    ] = None,
    jobs: Annotated[int, Option(metavar="J", help="Worker processes; -1 for one on each core.")] = 1,
    as_json: AsJson = False,
) -> None:
    if out is not None:
        require_output(out)
    try:
        with progress_bar() as update:
            bound = upper_bounds.prove(
                rho, out, algorithm=algorithm, horizon=horizon, elements=elements, jobs=jobs, progress=update
            )
    except Defeated as defeat:
        lines, fields = defeat_report(defeat)
        if as_json:
            emit({"verified": False, **fields, "file": None})
        else:
            say(*lines)
        raise Exit(1) from None
    lines, fields = proof_report(bound, algorithm)
    if as_json:
        emit({"verified": True, "rho": bound.rho, **fields, "file": out})
    else:
        say(*lines, *(["", "--out FILE would keep the proof."] if out is None else written(out)))
