"""What `prove` shows of each kind of bound, or of what defeats it, as text and for --json."""

from typing import Any, NamedTuple

from clevergreedy.core.bounds.all_sizes import AllSizesBound
from clevergreedy.core.bounds.claims import Certificate
from clevergreedy.core.bounds.horizon import HorizonBound
from clevergreedy.core.bounds.paced import PacedBound
from clevergreedy.core.bounds.small_sizes import SmallSizesBound
from clevergreedy.core.exact import decimal_down, decimal_up, exact_text
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import to_table
from clevergreedy.instances.proving.outcomes import Defeated

from .instance_text import instance_lines
from .terminal import columns, command_text, texts


class Report(NamedTuple):
    lines: list[str]
    fields: dict[str, Any]


def proof_report(
    bound: PacedBound | HorizonBound | SmallSizesBound | AllSizesBound, algorithm: str | None
) -> Report:
    """For a bound that `prove` has just returned, and so has checked."""
    if isinstance(bound, SmallSizesBound):
        return _small_sizes(bound, str(algorithm))
    ratio = exact_text(bound.rho)
    if isinstance(bound, AllSizesBound):
        lines = [
            f"Proved for every k: every monotone submodular function has an order within {ratio} of OPT(k), "
            "and Best-Phases finds one.",
            f"The referee checked every cell exactly (cells: {bound.cells:,}, shaves: {bound.shaves:,}).",
        ]
        return Report(lines, {"cells": bound.cells, "shaves": bound.shaves})
    if isinstance(bound, HorizonBound):
        lines = [
            f"Proved for all k <= {bound.horizon}: every monotone submodular function has an order within "
            f"{ratio} of OPT(k).",
            f"The referee checked the tree exactly (steps: {bound.steps:,}, leaves: {bound.leaves:,}).",
        ]
        return Report(lines, {"horizon": bound.horizon, "steps": bound.steps, "leaves": bound.leaves})
    lines = [
        f"Proved: with the target {ratio}, Paced-Greedy is within {ratio} of OPT(k) for every k, on every "
        "monotone submodular function.",
        "The referee checked the inequalities of its induction over their whole domain.",
    ]
    return Report(lines, {"algorithm": algorithm})


def _small_sizes(bound: SmallSizesBound, algorithm: str) -> Report:
    ratio = exact_text(bound.rho)
    if "/" in ratio:
        ratio += f" (under {decimal_up(bound.rho, 6)})"
    functions = f"monotone submodular functions of up to {bound.elements} elements"
    fields = {
        "algorithm": algorithm,
        "elements": bound.elements,
        "runs": bound.runs,
        "exact": bool(bound.worst),
        "replayed": True,
        "caveats": bound.caveats,
    }
    ties = ", where an optimum may be any best set of its size" if bound.asks_for_optima else ""
    kept = (
        ", that each keeps the ratio, and that no smaller one holds" if bound.worst else " and keep the ratio"
    )
    lines = [
        f"Proved: over all {functions}, the worst ratio of {algorithm} is "
        f"{'exactly' if bound.worst else 'at most'} {ratio}{ties}.",
        f"The referee checked in rationals that the {bound.runs:,} runs cover every function{kept}.",
        "That they are the algorithm's runs was checked by a replay of its code, and not by the referee.",
        *bound.caveats,
    ]
    if (worst := bound.certificate) is None:
        return Report(lines, fields)
    if worst.claim.ratio == bound.rho:
        lines += ["", "This function attains it."]
    else:
        lines += ["", f"This function comes near, with a ratio of {decimal_down(worst.claim.ratio, 9)}."]
    lines += instance_lines(worst.instance, worst.claim.order)
    return Report(lines, {**fields, "instance": _table_fields(worst)})


def _table_fields(certificate: Certificate) -> dict[str, Any]:
    table, claim = to_table(certificate), certificate.claim
    order = [element for element, _ in claim.order or ()]
    return {"sizes": texts(table.sizes), "values": texts(table.values), "order": order, "ratio": claim.ratio}


def defeat_report(defeat: Defeated) -> Report:
    certificate = defeat.certificate
    fields = {"refuted": certificate is not None, "message": str(defeat)}
    if defeat.box is not None:
        box = {"sizes": texts(defeat.box.sizes), "volumes": texts(defeat.box.volumes)}
        ratio = certificate and certificate.claim.ratio
        return Report([*str(defeat).splitlines(), "", *_curve(defeat.box)], {**fields, **box, "ratio": ratio})
    assert certificate is not None  # A defeat has a box, a certificate or both.
    shown = instance_lines(certificate.instance, certificate.claim.order)
    lines = [str(defeat), "", *shown, "", "No proof was written."]
    return Report(lines, {**fields, **_table_fields(certificate)})


def _curve(box: Box) -> list[str]:
    sizes, volumes = texts(box.sizes), [exact_text(volume) for volume in box.volumes]
    optima = [exact_text(box.optimum(size)) for size in box.sizes]
    return [
        "The corners of its curve:",
        *columns([("k", "OPT(k)"), *zip(sizes, optima, strict=True)], ">"),
        "",
        "No proof was written. To look at the box:",
        f"  {command_text('evaluate', '--sizes', ','.join(sizes), '--volumes', ','.join(volumes))}",
    ]
