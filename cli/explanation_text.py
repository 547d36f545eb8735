"""What `evaluate --explain` adds: each choice of a run, with its rivals and its margin."""

from collections.abc import Callable
from fractions import Fraction

from clevergreedy.core.algorithms.execution import Blocks
from clevergreedy.core.exact import Exact, significant
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table
from clevergreedy.instances import Evaluation
from clevergreedy.instances.reports.description import chance_text, unit_of
from clevergreedy.instances.reports.elements import counts_after, first_elements, whole
from clevergreedy.instances.reports.explanation import Step, group_name

from .terminal import columns


def explanation_lines(instance: Instance, result: Evaluation) -> list[str]:
    def shown(value: Exact) -> str:
        scaled = Fraction(value, unit)
        return significant(scaled, 12 if scaled.denominator == 1 or scaled >= 10**7 else 7)

    unit, lines, score = unit_of(instance), [], None
    worth = "value" if result.orders is None else "expected value"
    for number, step in enumerate(result.steps or (), 1):
        if step.score != score:
            lines += ["", f"The score is {(score := step.score)}."]
        if result.orders is None:
            names = _element_names(instance, result.order, step.k - step.added)
            rows = [
                (names.get(name, name), shown(value), _verdict(step, shown) if name == step.chosen else "")
                for name, value in step.candidates
            ]
        else:
            # Which element of a larger group comes next depends on the draws.
            names = _element_names(instance, (), 0) if max(getattr(instance, "sizes", [1])) == 1 else {}
            rows = [(names.get(name, name), chance_text(chance), "") for name, chance in step.candidates]
        reached = f"{worth} {shown(step.value)}, OPT {shown(step.optimum)}"
        start = f"Phase {number}" if step.is_phase else f"Step {number}"
        lines += [f"{start} adds {whole(step.added)}, up to k = {whole(step.k)}: {reached}", *columns(rows)]
    value, optimum = (shown(each) for each in result.at_worst_k)
    return [*lines, "", f"The ratio peaks at k = {whole(result.worst_k)}: {worth} {value}, OPT {optimum}."]


def _verdict(step: Step, shown: Callable[[Exact], str]) -> str:
    if step.margin is None:
        return "chosen, the only candidate"
    if step.margin == 0:
        return "chosen, on a tie"
    return f"chosen, {'ahead' if step.margin > 0 else 'behind'} by {shown(abs(Fraction(step.margin)))}"


def _element_names(instance: Instance, order: Blocks, held: int) -> dict[str, str]:
    """A step names groups, as a file does. In a table, each stands for its next element after `held`."""
    if not isinstance(instance, Table):
        return {}
    counts, firsts = counts_after(order, held, len(instance.sizes)), first_elements(instance.sizes)
    return {group_name(group): f"element {firsts[group] + count}" for group, count in enumerate(counts)}
