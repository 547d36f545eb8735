"""Why a run went as it did: at each choice the candidates, their scores and the margin. Exact."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, islice, pairwise

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import Execution
from clevergreedy.core.algorithms.plans import value_at
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, to_table
from clevergreedy.core.functions.table import Table

from .prefixes import Orders, turning_points

MAX_CANDIDATES, MAX_STEPS = 6, 200

# The score for a rule that offers none of its own.
_SLOPE = "(OPT(size) - value so far) / size, which the rule need not follow"

# What stands for a score in the steps of a randomized algorithm.
CHANCE = "the probability of coming next"


@dataclass(frozen=True)
class Step:
    """One phase, or else a stretch of single elements, after which the order holds `k` and is worth `value`.

    `candidates` pair the best options, and the `chosen` one, with their `score`. `margin` is its lead over
    the best other one: 0 on a tie, and negative where it was not the best by this score. For a
    randomized algorithm the scores are probabilities, `chosen` is the most likely, and `value` is expected.
    """

    is_phase: bool
    score: str
    candidates: tuple[tuple[str, Exact], ...]
    chosen: str
    margin: Exact | None
    added: int
    k: int
    value: Exact
    optimum: Exact


def group_name(group: int) -> str:
    return f"group {group + 1}"


def explain(instance: Instance, algorithm: Algorithm, run: Execution) -> tuple[Step, ...]:
    """All phases, and then single elements up to the worst `k`."""
    function = instance if isinstance(instance, Box) else to_table(instance)
    optimum: Callable[[int], Exact] = (
        function.optimum if isinstance(function, Box) else (function.values[0], *function.optima).__getitem__
    )
    names = [group_name(group) for group in range(len(function.sizes))]
    names = list(map(str, instance.ground)) if isinstance(instance, Coverage) else names
    if run.orders is not None:
        return tuple(
            Step(
                False, CHANCE, chances, chances[0][0], None, k - held, k, value_at(run.corners, k), optimum(k)
            )
            for held, k, chances in islice(_chances(function, run.orders, run.worst_k, names), MAX_STEPS)
        )

    def step(is_phase: bool, score: str, scores: Mapping[str, Exact], chosen: str, held: int, k: int) -> Step:
        ranked = sorted(scores, key=lambda name: (-scores[name], name != chosen))
        others = [name for name in ranked if name != chosen and scores[name] >= 0]
        margin = scores[chosen] - scores[others[0]] if others else None
        shown = tuple(
            (name, scores[name]) for name in ranked if name in (chosen, *others[: MAX_CANDIDATES - 1])
        )
        return Step(is_phase, score, shown, chosen, margin, k - held, k, value_at(run.corners, k), optimum(k))

    steps, held = [], 0
    for place, (phase, end) in enumerate(zip(run.plan[:MAX_STEPS], run.phase_ends, strict=False)):
        # On a box only a group's size can be best, and elsewhere any size.
        sizes = sorted(
            {phase.size, *(function.sizes if isinstance(function, Box) else range(1, function.elements + 1))}
        )
        scores = algorithm.scoring.scores(optimum, sizes, run.plan[:place]) if algorithm.scoring else {}
        if algorithm.scoring and phase.size in scores:
            formula = algorithm.scoring.formula
        else:
            formula, value = _SLOPE, value_at(run.corners, held)
            scores = {size: Fraction(optimum(size) - value, size) for size in sizes}
        named = {f"size {size}": score for size, score in scores.items()}
        steps.append(step(True, formula, named, f"size {phase.size}", held, end))
        held = end
    for counts, group, taken in _stretches(function, run, held):
        if len(steps) >= MAX_STEPS or sum(counts) >= run.worst_k:
            break
        gains = {names[each]: gain for each, gain in _gains(function, counts).items()}
        steps.append(
            step(False, "the gain of one element", gains, names[group], sum(counts), sum(counts) + taken)
        )
    return tuple(steps)


def _chances(
    function: Box | Table, orders: Orders, last: int, names: Sequence[str]
) -> Iterator[tuple[int, int, tuple[tuple[str, Exact], ...]]]:
    """Stretches in which no order turns, with the probability of each group there, the greatest first."""
    ends = turning_points(orders) if isinstance(function, Box) else range(1, last)
    for held, k in pairwise(sorted({0, last, *(k for k in ends if k < last)})):
        chances = defaultdict[int, Fraction](Fraction)
        for chance, order in orders:
            reached = zip(order, accumulate(count for _, count in order), strict=True)
            chances[next(group for (group, _), end in reached if end > held)] += chance
        yield held, k, tuple((names[g], chances[g]) for g in sorted(chances, key=lambda g: (-chances[g], g)))


def _stretches(function: Box | Table, run: Execution, start: int) -> Iterator[tuple[list[int], int, int]]:
    """From `start` elements on: the counts, the next group, and how long its gain stays the same."""
    counts = [0] * len(function.sizes)
    for group, count in run.blocks:
        skipped = min(count, max(0, start - sum(counts)))
        counts[group] += skipped
        left = count - skipped
        for taken in [left] if left and isinstance(function, Box) else [1] * left:
            yield counts, group, taken
            counts[group] += taken


def _gains(function: Box | Table, counts: Sequence[int]) -> dict[int, Exact]:
    unfilled = [group for group, size in enumerate(function.sizes) if counts[group] < size]
    if isinstance(function, Box):
        return {group: gain for group, gain in enumerate(function.gains(counts)) if group in unfilled}
    strides = function.lattice.strides
    point = sum(count * stride for count, stride in zip(counts, strides, strict=True))
    return {group: function.values[point + strides[group]] - function.values[point] for group in unfilled}
