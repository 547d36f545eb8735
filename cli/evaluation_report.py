"""How `evaluate` presents an instance."""

import dataclasses
import decimal
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from clevergreedy.core import Box, decimal_up
from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import merged
from clevergreedy.core.algorithms.plans import Plan
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances import Evaluation
from clevergreedy.instances.formats.documents import write_order
from clevergreedy.instances.judging.verification import StatedClaim
from clevergreedy.instances.reports.description import chance_text, unit_of
from clevergreedy.instances.reports.elements import order_text, whole
from clevergreedy.instances.reports.explanation import Step
from clevergreedy.instances.reports.prefixes import as_orders
from clevergreedy.instances.reports.subjects import Subject, claim_text

from .explanation_text import explanation_lines
from .instance_text import instance_lines
from .terminal import columns, ratio_text, texts

T = TypeVar("T")

_MOST_LISTED = 6


def evaluation_fields(result: Evaluation, claim: StatedClaim | None) -> dict[str, Any]:
    return {
        "algorithm": result.algorithm,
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
        "order": write_order(result.order),
        "same_order": _is_same(claim, result),
        "orders": result.orders
        and [{"probability": p, "order": write_order(each)} for p, each in result.orders],
        "plans": result.plans
        and [{"probability": p, "plan": list(map(texts, each))} for p, each in result.plans],
        "plan": [texts(phase) for phase in result.plan],
        "guarantee": result.guarantee,
        "claim": claim and {"problem": claim.problem, "ratio": claim.ratio, "verified": claim.verified},
        "steps": None if result.steps is None else list(map(_step_fields, result.steps)),
    }


def _step_fields(step: Step) -> dict[str, Any]:
    exact = {key: str(x) if type(x) is int else x for key, x in dataclasses.asdict(step).items()}
    return {**exact, "candidates": {name: str(score) for name, score in step.candidates}}


def evaluation_lines(subject: Subject, algorithm: Algorithm, result: Evaluation) -> list[str]:
    instance = subject.content
    lines = [*instance_lines(instance, result.order, result.orders), "", algorithm.title]
    lines += columns(_run_rows(instance, result))
    if result.steps is not None:
        lines += explanation_lines(instance, result)
    if isinstance(instance, Box) and result.tie_proof is not None:
        lines += ["", *_condition(instance, result)]
    lines += ["", *_others(instance, result)]
    if subject.claim is not None:
        lines += ["", f"The file's own claim {claim_text(subject.claim)}."]
        lines += _replay(instance, subject.claim, algorithm, result)
    return lines


def _run_rows(instance: Instance, result: Evaluation) -> list[tuple[str, str]]:
    ratio = f"{ratio_text(result.ratio)}, worst at k = {whole(result.worst_k)}"
    if result.orders is not None:
        return [
            ("ratio", f"{ratio}, of OPT(k) to the expected value"),
            *_likeliest("phases", result.plans or (), _phases_text),
            *_likeliest("orders", result.orders, partial(order_text, instance)),
            ("ties", "every draw was followed; where choices tie, another tie rule may give another ratio"),
        ]
    rows = [("ratio", ratio)]
    if result.guarantee:
        rows.append(
            ("guarantee", f"at most {decimal_up(result.guarantee)} on any function with these optima")
        )
    if result.plan:
        rows.append(("phases", _phases_text(result.plan)))
    return [*rows, ("order", order_text(instance, result.order)), ("ties", _TIES[result.tie_proof])]


def _phases_text(plan: Plan) -> str:
    phases = (whole(size) if size == steps else f"{whole(steps)} of {whole(size)}" for size, steps in plan)
    return ", ".join(phases) or "none"


def _likeliest(
    label: str, mixture: Sequence[tuple[Fraction, T]], text: Callable[[T], str]
) -> list[tuple[str, str]]:
    lines = [
        f"with probability {chance_text(chance)}: {text(each)}" for chance, each in mixture[:_MOST_LISTED]
    ]
    if len(mixture) > _MOST_LISTED:
        lines.append(f"and {len(mixture) - _MOST_LISTED:,} more, which --json lists")
    return [("" if place else label, line) for place, line in enumerate(lines)]


def _is_same(claim: StatedClaim | None, result: Evaluation) -> bool | None:
    """Whether the algorithm gave the file's order or orders. None if the file has none."""
    if claim is None or not (stated := as_orders(claim.order, claim.orders)):
        return None
    return stated == as_orders(result.order, result.orders)


def _replay(instance: Instance, claim: StatedClaim, algorithm: Algorithm, result: Evaluation) -> list[str]:
    if (is_same := _is_same(claim, result)) is None:
        return []
    if is_same:
        what = "that very order" if claim.order else "those very orders, with those probabilities"
        return [f"Replayed here, {algorithm.title} gives {what}."]
    what = "OTHER orders or probabilities" if claim.orders or result.orders else "ANOTHER order"
    lines = [f"Run here, {algorithm.title} gives {what} than the file's, so that claim is not about it."]
    if claim.verified and claim.order:
        lines.append(f"The file's order is {order_text(instance, claim.order)}.")
    return lines


def _others(instance: Instance, result: Evaluation) -> list[str]:
    if result.best is None or result.greedy_ratio is None:
        return ["The instance is too large to compare with other orderings."]
    rows = [
        ("plain greedy", ratio_text(result.greedy_ratio)),
        ("best ordering", ratio_text(result.best.ratio)),
    ]
    if result.randomized_ratio is not None:
        rows.append(("any randomized ordering", f"at least {ratio_text(result.randomized_ratio)}"))
    best = order_text(instance, merged((group, 1) for group in result.best.groups))
    return ["Other orderings", *columns(rows), f"The best ordering takes {best}."]


_TIES = {
    True: "none: the instance is tie-proof, so this holds under any tie rule",
    False: "some choices tie; this run takes the smallest tied group",
    None: "this is one run; where choices tie, another may have another ratio",
}


def _condition(box: Box, result: Evaluation) -> list[str]:
    rows = [
        (
            f"i = {i}",
            f"(v{i + 1} - v{i - 1}) / s{i + 1} <= (v{i} - v{i - 1}) / s{i}",
            "is tight"
            if margin == 0
            else f"{'holds' if margin > 0 else 'FAILS'} by {_size(margin / unit_of(box))}",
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
