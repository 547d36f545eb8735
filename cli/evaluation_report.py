"""How `evaluate` presents an instance."""

import decimal
from fractions import Fraction
from itertools import groupby
from typing import Any

from clevergreedy.core import Box, Coverage
from clevergreedy.core.exact import exact_text
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances import Evaluation

from .terminal import columns, ratio_text, texts


def evaluation_fields(result: Evaluation) -> dict[str, Any]:
    return {
        "ratio": result.ratio,
        "worst_k": str(result.worst_k),
        "phases": texts(result.phases),
        "condition_holds": result.condition_holds,
        "tie_proof": result.tie_proof,
        "margins": result.margins,
        "lemma_bound": result.lemma_bound,
        "greedy_ratio": result.greedy_ratio,
        "best_ratio": result.best and result.best.ratio,
        "best_order": result.best and [group + 1 for group in result.best.groups],
        "randomized_ratio": result.randomized_ratio,
    }


def evaluation_lines(instance: Instance, result: Evaluation) -> list[str]:
    rows = [
        ("ratio", f"{ratio_text(result.ratio)}, worst at k = {result.worst_k}"),
        ("phases", ", ".join(texts(result.phases))),
        ("ties", _TIES[result.tie_proof]),
    ]
    lines = [_heading(instance), "", "Clever-Greedy", *columns(rows)]
    if isinstance(instance, Box):
        lines += ["", *_condition(instance, result)]
    if result.best is None or result.greedy_ratio is None:
        return [*lines, "", "The instance is too large to compare with other orderings."]
    rows = [
        ("plain greedy", ratio_text(result.greedy_ratio)),
        ("best ordering", ratio_text(result.best.ratio)),
    ]
    if result.randomized_ratio is not None:
        rows.append(("any randomized ordering", f"at least {ratio_text(result.randomized_ratio)}"))
    if isinstance(instance, Coverage):
        steps = [str(instance.ground[group]) for group in result.best.groups]
    else:
        steps = [f"{len(list(run))} of group {group + 1}" for group, run in groupby(result.best.groups)]
    return [*lines, "", "Other orderings", *columns(rows), f"The best ordering takes {', '.join(steps)}."]


_TIES = {
    True: "none: the instance is tie-proof, so this holds under any tie rule",
    False: "some choices tie; this run takes the smallest tied group",
    None: "this is one run; where choices tie, another may have another ratio",
}


def _heading(instance: Instance) -> str:
    if isinstance(instance, Coverage):
        return f"A coverage instance of {len(instance.sets)} sets and {len(instance.weights):,} items."
    kind = "box" if isinstance(instance, Box) else "table"
    heading = (
        f"A {kind} instance of {instance.elements:,} elements.\n  sizes    {', '.join(texts(instance.sizes))}"
    )
    if isinstance(instance, Box):
        heading += f"\n  volumes  {', '.join(map(exact_text, instance.volumes))}"
    return heading


def _condition(box: Box, result: Evaluation) -> list[str]:
    rows = [
        (
            f"i = {i}",
            f"(v{i + 1} - v{i - 1}) / s{i + 1} <= (v{i} - v{i - 1}) / s{i}",
            "is tight" if margin == 0 else f"{'holds' if margin > 0 else 'FAILS'} by {_size(margin)}",
        )
        for i, margin in enumerate(box.margins(), 1)
    ]
    if result.lemma_bound is None:
        return ["The paper's condition fails, so its lemma gives no bound.", *columns(rows)]
    return [
        f"The paper's condition holds, and its lemma gives {ratio_text(result.lemma_bound)}.",
        *columns(rows),
    ]


def _size(margin: Fraction) -> str:
    return f"{decimal.Context(prec=2).divide(abs(margin.numerator), margin.denominator):g}"
