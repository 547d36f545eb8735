"""How `evaluate` presents an instance."""

import dataclasses
import decimal
from fractions import Fraction
from typing import Any

from clevergreedy.core import Box, decimal_up
from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import merged
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances import Evaluation
from clevergreedy.instances.judging.verification import StatedClaim
from clevergreedy.instances.reports.description import unit_of
from clevergreedy.instances.reports.elements import order_text, whole
from clevergreedy.instances.reports.explanation import Step
from clevergreedy.instances.reports.subjects import Subject, claim_text

from .explanation_text import explanation_lines
from .instance_text import instance_lines
from .terminal import columns, ratio_text, texts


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
        "order": [texts((group + 1, count)) for group, count in result.order],
        "same_order": None if claim is None or claim.order is None else claim.order == result.order,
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
    phases = [
        whole(size) if size == steps else f"{whole(steps)} of {whole(size)}" for size, steps in result.plan
    ]
    rows = [
        ("ratio", f"{ratio_text(result.ratio)}, worst at k = {whole(result.worst_k)}"),
        (
            "guarantee",
            result.guarantee and f"at most {decimal_up(result.guarantee)} on any function with these optima",
        ),
        ("phases", ", ".join(phases)),
        ("order", order_text(instance, result.order)),
        ("ties", _TIES[result.tie_proof]),
    ]
    lines = [
        *instance_lines(instance, result.order),
        "",
        algorithm.title,
        *columns([(key, text) for key, text in rows if text]),
    ]
    if result.steps is not None:
        lines += explanation_lines(instance, result)
    if isinstance(instance, Box) and result.tie_proof is not None:
        lines += ["", *_condition(instance, result)]
    lines += ["", *_others(instance, result)]
    if subject.claim is not None:
        lines += ["", f"The file's own claim {claim_text(subject.claim)}."]
        lines += _replay(instance, subject.claim, algorithm, result)
    return lines


def _replay(instance: Instance, claim: StatedClaim, algorithm: Algorithm, result: Evaluation) -> list[str]:
    if claim.order is None:
        return []
    if claim.order == result.order:
        return [f"Replayed here, {algorithm.title} gives that very order."]
    return [
        f"Run here, {algorithm.title} gives ANOTHER order than the file's, so that claim is not about it.",
        *([f"The file's order is {order_text(instance, claim.order)}."] if claim.verified else []),
    ]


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
