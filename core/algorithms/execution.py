"""Any algorithm's exact run on a box or a table. On a box, a plan runs in closed form."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, groupby

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance, to_table
from clevergreedy.core.functions.table import Table

from .base import Algorithm, Task
from .own.adapter import on_instance, replayed
from .plans import Corners, Plan, guaranteed_corners, value_at
from .runs import worst_ratio

# Without a closed form, a phase rule is handed the whole curve, and any other algorithm every element.
MAX_CURVE_ELEMENTS, MAX_RUN_ELEMENTS = 100_000, 1000

# An order up to symmetry: so many elements of a group (from 0), then so many of another.
Blocks = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Execution:
    """`corners` are those of the order's value. `ratio` is the maximum over all `k`, first at `worst_k`."""

    blocks: Blocks
    corners: Corners
    plan: Plan
    phase_ends: tuple[int, ...]
    ratio: Fraction
    worst_k: int


def execute(algorithm: Algorithm, instance: Box | Table) -> Execution:
    """A user's own code is replayed too. If it goes wrong or wavers, this raises `AlgorithmError`."""
    if algorithm.coverage_only:
        raise InputError(f"the algorithm {algorithm.name} runs on coverage only")
    with on_instance(instance):
        if isinstance(instance, Box) and (plan := _plan_for(algorithm, instance)) is not None:
            return follow_plan_on_box(instance, plan)
        _require_elements(algorithm, instance, MAX_RUN_ELEMENTS)
        task = instance_task(instance)
        run = replayed(algorithm, lambda: algorithm.run(task), task.ground)
        corners = list(enumerate(map(Fraction, (instance(()), *run.values))))
        blocks = merged((group, 1) for group, _ in run.order)
        return Execution(blocks, corners, run.plan, run.phase_ends, *worst_ratio(task.optima[1:], run.values))


def instance_task(instance: Box | Table) -> Task:
    optima = instance.curve() if isinstance(instance, Box) else (instance.values[0], *instance.optima)
    return Task(
        instance, instance.ground, lambda k: frozenset(instance.optimum_set(k)), instance.elements, optima
    )


def _plan_for(algorithm: Algorithm, box: Box) -> Plan | None:
    if algorithm.box_rule is not None:
        return algorithm.box_rule(box)
    if (rule := algorithm.rule) is None:
        return None
    _require_elements(algorithm, box, MAX_CURVE_ELEMENTS)
    curve = box.curve()
    return replayed(algorithm, lambda: rule(curve))


def _require_elements(algorithm: Algorithm, instance: Box | Table, limit: int) -> None:
    if instance.elements > limit:
        raise InputError(f"{algorithm.title} runs on at most {limit:,} elements, and the instance has more")


def follow_plan_on_box(box: Box, plan: Plan) -> Execution:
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
    return Execution(merged(blocks), corners, plan, tuple(ends[:-1]), *ratio_on_box(box, corners))


def ratio_on_box(box: Box, corners: Corners) -> tuple[Fraction, int]:
    """Between group sizes `OPT` is convex, so its quotient by a line is largest at an end."""
    ks = sorted({1, *box.sizes, *(k for k, _ in corners[1:] if k < box.sizes[-1])})
    ratio, place = worst_ratio([box.optimum(k) for k in ks], [value_at(corners, k) for k in ks])
    return ratio, ks[place - 1]


def follow_blocks(instance: Instance, blocks: Blocks) -> Execution:
    """The run of a whole order that is given. Each set of a coverage instance is a group of one."""
    if isinstance(instance, Box):
        counts, corners = [0] * len(instance.sizes), [(0, Fraction(0))]
        for group, count in blocks:
            counts[group] += count
            corners.append((corners[-1][0] + count, instance.value(counts)))
        return Execution(blocks, corners, (), (), *ratio_on_box(instance, corners))
    table = to_table(instance)
    steps = (table.lattice.strides[group] for group, count in blocks for _ in range(count))
    values = [Fraction(table.values[point]) for point in accumulate(steps, initial=0)]
    return Execution(blocks, list(enumerate(values)), (), (), *worst_ratio(table.optima, values[1:]))


def guaranteed_ratio(plan: Plan, optima: Box | Sequence[Exact]) -> Fraction:
    """What the plan guarantees on every function with a box's optima, or with these from `k = 0`."""
    if isinstance(optima, Box):
        return ratio_on_box(optima, guaranteed_corners(plan, optima.optimum))[0]
    corners = guaranteed_corners(plan, optima.__getitem__)
    return worst_ratio(optima[1:], [value_at(corners, k) for k in range(1, len(optima))])[0]


def merged(blocks: Iterable[tuple[int, int]]) -> Blocks:
    runs = groupby(blocks, key=lambda block: block[0])
    return tuple((group, sum(count for _, count in run)) for group, run in runs)
