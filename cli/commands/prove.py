"""The command that proves upper bounds on the best possible ratio."""

from typing import Annotated, Any

from typer import Exit, Option

from clevergreedy.cli.instance_text import written
from clevergreedy.cli.options import AsJson
from clevergreedy.cli.terminal import columns, command_text, emit, progress_bar, say, texts
from clevergreedy.core.bounds.horizon import MAX_HORIZON, HorizonBound
from clevergreedy.core.exact import exact_text
from clevergreedy.instances.proving import upper_bounds
from clevergreedy.instances.proving.outcomes import Defeated
from clevergreedy.instances.proving.upper_bounds import PROVERS

_DEFAULTS = ", ".join(f"{exact_text(prover.rho)} for {prover.name}" for prover in PROVERS)


def prove(
    algorithm: Annotated[
        str | None, Option(metavar="NAME", help=f"Prove this algorithm's ratio at all sizes: {PROVERS.help}.")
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
        str | None, Option(metavar="RATIO", help=f"The ratio to prove. By default, {_DEFAULTS}.")
    ] = None,
    out: Annotated[
        str | None,
        Option(
            metavar="FILE", help="Where to write the proof. A stopped search resumes from FILE.checkpoint."
        ),
    ] = None,
    jobs: Annotated[
        int, Option(metavar="J", help="Worker processes for a horizon; -1 for one on each core.")
    ] = 1,
    as_json: AsJson = False,
) -> None:
    try:
        with progress_bar() as update:
            bound = upper_bounds.prove(
                rho, out, algorithm=algorithm, horizon=horizon, jobs=jobs, progress=update
            )
    except Defeated as defeat:
        _show_defeat(defeat, as_json)
        raise Exit(1) from None
    ratio, fields = exact_text(bound.rho), dict[str, Any]()
    if isinstance(bound, HorizonBound):
        fields = {"horizon": bound.horizon, "steps": bound.steps, "leaves": bound.leaves}
        lines = [
            f"Proved for all k <= {bound.horizon}: every monotone submodular function has an order within "
            f"{ratio} of OPT(k).",
            f"The referee checked the tree exactly (steps: {bound.steps:,}, leaves: {bound.leaves:,}).",
        ]
    else:
        fields = {"algorithm": algorithm}
        lines = [
            f"Proved: with the target {ratio}, {PROVERS[algorithm].summary} is within {ratio} of OPT(k) for "
            "every k, on every monotone submodular function.",
            "The referee checked the inequalities of its induction over their whole domain.",
        ]
    if as_json:
        emit({"verified": True, "rho": bound.rho, **fields, "file": out})
    else:
        say(*lines, *(["", "--out FILE would keep the proof."] if out is None else written(out)))


def _show_defeat(defeat: Defeated, as_json: bool) -> None:
    box, claim = defeat.box, defeat.certificate and defeat.certificate.claim
    if as_json:
        return emit(
            {
                "verified": False,
                "refuted": claim is not None,
                "message": str(defeat),
                "sizes": texts(box.sizes),
                "volumes": texts(box.volumes),
                "ratio": claim and claim.ratio,
                "file": None,
            }
        )
    sizes, volumes = texts(box.sizes), [exact_text(volume) for volume in box.volumes]
    optima = [exact_text(box.optimum(size)) for size in box.sizes]
    rows = [("k", "OPT(k)"), *zip(sizes, optima, strict=True)]
    command = command_text("evaluate", "--sizes", ",".join(sizes), "--volumes", ",".join(volumes))
    return say(
        str(defeat),
        "",
        "The corners of its curve:",
        *columns(rows, ">"),
        "",
        "No proof was written. To look at the box:",
        f"  {command}",
    )
