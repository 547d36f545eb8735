"""How `evaluate` presents an instance."""

import dataclasses
import decimal
from fractions import Fraction
from typing import Any

from clevergreedy.core import Box, Coverage, decimal_up
from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import Blocks, merged
from clevergreedy.core.exact import Exact, significant
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances import Evaluation
from clevergreedy.instances.judging.verification import StatedClaim
from clevergreedy.instances.reports.description import unit_of, whole
from clevergreedy.instances.reports.explanation import Step
from clevergreedy.instances.reports.subjects import Subject, claim_text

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
        ("order", _taken(instance, result.order)),
        ("ties", _TIES[result.tie_proof]),
    ]
    lines = [
        *instance_lines(instance),
        "",
        algorithm.title,
        *columns([(key, text) for key, text in rows if text]),
    ]
    if result.steps is not None:
        lines += _explanation(instance, result)
    if isinstance(instance, Box) and result.tie_proof is not None:
        lines += ["", *_condition(instance, result)]
    lines += ["", *_others(instance, result)]
    if subject.claim is not None:
        replayed = subject.claim.order == result.order
        lines += ["", f"The file's own claim {claim_text(subject.claim)}."]
        lines += [f"Replayed here, {algorithm.title} gives that very order."] * replayed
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
    best = _taken(instance, merged((group, 1) for group in result.best.groups))
    return ["Other orderings", *columns(rows), f"The best ordering takes {best}."]


def _taken(instance: Instance, blocks: Blocks) -> str:
    if isinstance(instance, Coverage):
        return ", ".join(str(instance.ground[group]) for group, _ in blocks)
    if max(instance.sizes) == 1:
        return f"groups {', '.join(str(group + 1) for group, _ in blocks)}"
    parts = [f"{whole(count)} of group {group + 1}" for group, count in blocks]
    return ", ".join(parts[:_MOST_BLOCKS]) + " and so on" * (len(parts) > _MOST_BLOCKS)


def _explanation(instance: Instance, result: Evaluation) -> list[str]:
    def shown(value: Exact) -> str:
        return significant(Fraction(value, unit), 7)

    unit, lines, score = unit_of(instance), [], None
    for number, step in enumerate(result.steps or (), 1):
        lines += [] if step.score == score else ["", f"The score is {step.score}."]
        score, margin = step.score, shown(abs(Fraction(step.margin or 0)))
        lead = (
            "the only candidate"
            if step.margin is None
            else "on a tie"
            if step.margin == 0
            else f"{'ahead' if step.margin > 0 else 'behind'} by {margin}"
        )
        rows = [
            (name, shown(value), f"chosen, {lead}" * (name == step.chosen)) for name, value in step.candidates
        ]
        reached = f"value {shown(step.value)}, OPT {shown(step.optimum)}"
        start = f"Phase {number}" if step.is_phase else f"Step {number}"
        lines += [f"{start} adds {whole(step.added)}, up to k = {whole(step.k)}: {reached}", *columns(rows)]
    value, optimum = (shown(each) for each in result.at_worst_k)
    return [
        *lines,
        "",
        f"The ratio peaks at k = {whole(result.worst_k)}: value {value}, OPT {optimum}.",
    ]


_MOST_BLOCKS = 20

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
