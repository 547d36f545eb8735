"""An algorithm's run on an instance, with its exact values and ratio. On a box, plans have a closed form."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, groupby, pairwise

from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, to_table
from clevergreedy.core.functions.table import Table

from .asking import ask
from .base import CERTAIN, Algorithm, Answer, Mixture
from .plans import Corners, Plan, guaranteed_corners, value_at
from .runs import worst_ratio
from .tasks import Task, instance_task

# An order up to symmetry: so many elements of a group (from 0), then so many of another.
Blocks = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Execution:
    """`corners` are those of the order's value. `ratio` is the maximum over all `k`, first at `worst_k`.

    A randomized algorithm has `orders`, each after its probability, and the most likely one first. Its value
    is the expected one, its `blocks` are the first order's, and it has no plan.
    """

    blocks: Blocks
    corners: Corners
    plan: Plan
    phase_ends: tuple[int, ...]
    ratio: Fraction
    worst_k: int
    orders: tuple[tuple[Fraction, Blocks], ...] | None = None


@dataclass(frozen=True)
class _ValuedOrder:
    """One order with its values. It has no ratio of its own, as in a mixture it may start from nothing."""

    blocks: Blocks
    corners: Corners
    plan: Plan = ()
    phase_ends: tuple[int, ...] = ()


def execute(algorithm: Algorithm, instance: Instance, *, replay: bool = True) -> Execution:
    """Each set of a coverage instance is a group of one. A user's code is replayed, unless told otherwise."""
    if isinstance(instance, Box):
        answers = ask(algorithm, instance, replay=replay)
        return _rated(instance, [(p, _on_box(instance, each)) for p, each in answers], algorithm.randomized)
    task = instance_task(instance)
    answers = ask(algorithm, task if isinstance(instance, Coverage) else instance, replay=replay)
    return _rated(task.optima, [(p, _on_task(task, each)) for p, each in answers], algorithm.randomized)


def _on_box(box: Box, answer: Answer) -> _ValuedOrder:
    if answer.places is None:
        return _plan_on_box(box, answer.plan)
    ground = box.ground
    return _valued(box, merged((ground[place][0], 1) for place in answer.places))


def _on_task(task: Task, answer: Answer) -> _ValuedOrder:
    run, named = answer.run(task), isinstance(task.function, Coverage)
    blocks = merged((task.ground.index(each) if named else each[0], 1) for each in run.order)
    return _ValuedOrder(
        blocks, list(enumerate(map(Fraction, (task.optima[0], *run.values)))), run.plan, run.phase_ends
    )


def _rated(
    optima: Box | Sequence[Exact], mixture: Mixture[_ValuedOrder], randomized: bool = False
) -> Execution:
    if not randomized:
        [(_, order)] = mixture
        return Execution(
            order.blocks, order.corners, order.plan, order.phase_ends, *_ratio(optima, order.corners)
        )
    chances = defaultdict[Blocks, Fraction](Fraction)
    for chance, order in mixture:
        chances[order.blocks] += chance
    orders = tuple((chances[blocks], blocks) for blocks in sorted(chances, key=lambda b: (-chances[b], b)))
    corners = _expected(mixture)
    return Execution(orders[0][1], corners, (), (), *_ratio(optima, corners), orders)


def _expected(mixture: Mixture[_ValuedOrder]) -> Corners:
    """The mean of broken lines, from the changes of their slopes."""
    changes = defaultdict[int, Fraction](Fraction)
    for chance, order in mixture:
        for (left, low), (right, high) in pairwise(order.corners):
            slope = chance * (high - low) / (right - left)
            changes[left] += slope
            changes[right] -= slope
    corners, slope = [mixture[0][1].corners[0]], Fraction(0)
    for left, right in pairwise(sorted(changes)):
        slope += changes[left]
        corners.append((right, corners[-1][1] + slope * (right - left)))
    return corners


def _ratio(optima: Box | Sequence[Exact], corners: Corners) -> tuple[Fraction, int]:
    if isinstance(optima, Box):
        return ratio_on_box(optima, corners)
    return worst_ratio(optima[1:], [value_at(corners, k) for k in range(1, len(optima))])


def follow_plan_on_box(box: Box, plan: Plan) -> Execution:
    return _rated(box, [(CERTAIN, _plan_on_box(box, plan))])


def _plan_on_box(box: Box, plan: Plan) -> _ValuedOrder:
    """The run of `follow_plan`, at a cost that is free of the element count.

    A group's gain does not depend on its own count, and falls as the others fill. So greedy stays with the
    best group for as long as it may, and the value is linear in between.
    """
    counts, corners, blocks, ends = [0] * len(box.sizes), [(0, Fraction(0))], [], []
    targets = [(box.optimum_counts(size), steps) for size, steps in plan]
    for target, steps in (*targets, (box.sizes, box.elements)):
        while steps and (lacking := [group for group, count in enumerate(counts) if count < target[group]]):
            held, value = corners[-1]
            gains = box.gains(counts) if value < box.volumes[-1] else [Fraction(0)] * len(counts)
            group = max(lacking, key=gains.__getitem__)
            taken = min(steps, target[group] - counts[group])
            counts[group] += taken
            steps -= taken
            blocks.append((group, taken))
            corners.append((held + taken, value + taken * gains[group]))
        ends.append(corners[-1][0])
    return _ValuedOrder(merged(blocks), corners, plan, tuple(ends[:-1]))


def ratio_on_box(box: Box, corners: Corners) -> tuple[Fraction, int]:
    """Between group sizes `OPT` is convex, so its quotient by a line is largest at an end."""
    ks = sorted({1, *box.sizes, *(k for k, _ in corners[1:] if k < box.sizes[-1])})
    ratio, place = worst_ratio([box.optimum(k) for k in ks], [value_at(corners, k) for k in ks])
    return ratio, ks[place - 1]


def follow_orders(instance: Instance, orders: Iterable[tuple[Fraction, Blocks]]) -> Execution:
    """The run of a mixture of whole orders that is given."""
    function = instance if isinstance(instance, Box) else to_table(instance)
    optima = function if isinstance(function, Box) else (function.values[0], *function.optima)
    return _rated(optima, [(chance, _valued(function, blocks)) for chance, blocks in orders], randomized=True)


def _valued(function: Box | Table, blocks: Blocks) -> _ValuedOrder:
    if isinstance(function, Table):
        steps = (function.lattice.strides[group] for group, count in blocks for _ in range(count))
        values = [Fraction(function.values[point]) for point in accumulate(steps, initial=0)]
        return _ValuedOrder(blocks, list(enumerate(values)))
    counts, corners = [0] * len(function.sizes), [(0, Fraction(0))]
    for group, count in blocks:
        counts[group] += count
        corners.append((corners[-1][0] + count, function.value(counts)))
    return _ValuedOrder(blocks, corners)


def guaranteed_ratio(plan: Plan, optima: Box | Sequence[Exact]) -> Fraction:
    """What the plan guarantees on every function with a box's optima, or with these from `k = 0`."""
    optimum = optima.optimum if isinstance(optima, Box) else optima.__getitem__
    return _ratio(optima, guaranteed_corners(plan, optimum))[0]


def merged(blocks: Iterable[tuple[int, int]]) -> Blocks:
    runs = groupby(blocks, key=lambda block: block[0])
    return tuple((group, sum(count for _, count in run)) for group, run in runs)
