"""Calling an algorithm on a function of a family, with numbers that record what it compares. Floats."""

import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, repeat
from typing import Any

import numpy as np

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import Blocks, execute, merged
from clevergreedy.core.algorithms.plans import Plan
from clevergreedy.core.algorithms.recording import Recorded, form_of
from clevergreedy.core.algorithms.tasks import Task
from clevergreedy.core.functions.box import Box, elements_of
from clevergreedy.core.functions.table import Table
from clevergreedy.search.refining.table_program import Floats

from .boxes import Boxes
from .families import Counts, Family
from .observing import Choices, Observation
from .tape import Tape

# What the algorithm raises may be its answer to a number that is no Fraction. The exact run decides that.
NotRecordable = Exception

_DIGITS = 10


def observe(algorithm: Algorithm, family: Family, point: Floats) -> Observation:
    """Call the algorithm on recording numbers, in the scale that an instance will have."""
    point = point / (family.unit(point) @ point)
    # Gains of single elements may cancel to noise. The densities that a phase rule compares are truly tiny.
    tape, choices = Tape(1e-12, 0 if algorithm.rule else 1e-14), Choices()

    def numbers(forms: Floats) -> list[Any]:
        return list(map(Recorded, (forms @ point).tolist(), forms, repeat(tape)))

    def curve() -> list[Any]:
        last = family.sizes[-1] if isinstance(family, Boxes) else family.elements
        optima = numbers(family.forms(family.best_sets(point, np.arange(last + 1))))
        return optima + optima[-1:] * (family.elements - last)

    def value(counts: Counts) -> Recorded:
        form = family.forms(counts)
        return Recorded(float(form @ point), form, tape)

    def best_set(k: int) -> Counts:
        best = tuple(family.best_sets(point, np.array([k]))[0].tolist())
        choices.note(0, best, k)
        return best

    if algorithm.rule is None:
        orders = _orders(algorithm, family.sizes, value, best_set, tape)
        return Observation(family, point, orders, [], choices, tape)
    volumes = numbers(np.eye(len(point))) if isinstance(family, Boxes) else None
    plans, orders = _plans(algorithm, family.sizes, volumes, curve), defaultdict(float)
    for probability, plan in plans:
        orders[_follow(family, point, plan, choices)] += probability
    return Observation(family, point, orders, [plan for _, plan in plans], choices, tape)


def observe_exactly(algorithm: Algorithm, family: Family, point: Floats) -> Observation:
    """Call the algorithm on fractions, for code that refuses recording numbers."""
    point, choices = point / (family.unit(point) @ point), Choices()
    run = execute(algorithm, family.instance(point, _DIGITS), replay=False)
    orders = {blocks: float(chance) for chance, blocks in run.orders or [(1, run.blocks)]}
    if run.plan:
        _follow(family, point, run.plan, choices)
    return Observation(family, point, orders, [run.plan] if algorithm.rule else [], choices, None)


def all_strict(algorithm: Algorithm, instance: Box | Table) -> bool | None:
    """Whether no comparison ties in the exact run, save of a quantity with itself. None if unknown.

    Each value that is handed over gets a random number as its form, so equal forms mean one quantity.
    """
    tape, generator = Tape(), random.Random(0)

    def number(value: Any) -> Recorded:
        return Recorded(Fraction(value), generator.random() if value else 0.0, tape)

    def curve() -> list[Any]:
        if isinstance(instance, Table):
            return list(map(number, (instance.values[0], *instance.optima)))
        optima = list(map(number, instance.curve()[: instance.sizes[-1] + 1]))
        return optima + optima[-1:] * (instance.elements - instance.sizes[-1])

    def best_set(k: int) -> Counts:
        chosen = [group for group, _ in instance.optimum_set(k)]
        return tuple(map(chosen.count, range(len(instance.sizes))))

    try:
        if algorithm.rule is None:
            _orders(
                algorithm,
                instance.sizes,
                lambda counts: number(instance(elements_of(counts))),
                best_set,
                tape,
            )
        else:
            volumes = list(map(number, instance.volumes)) if isinstance(instance, Box) else None
            _plans(algorithm, instance.sizes, volumes, curve)
    except NotRecordable:
        return None
    if any(abs(form_of(left) - form_of(right)) > 1e-12 for left, right in tape.ties):
        return False
    return tape.linear or None


def _plans(
    algorithm: Algorithm, sizes: Counts, volumes: list[Any] | None, curve: Callable[[], list[Any]]
) -> list[tuple[float, Plan]]:
    """`volumes` are those of a box, on which a built-in rule needs no curve."""
    if algorithm.box_rule is not None and volumes is not None:
        box = object.__new__(Box)  # Its checks would be recorded as the algorithm's comparisons.
        vars(box).update(sizes=sizes, volumes=tuple(volumes))
        return [(1.0, algorithm.box_rule(box))]
    return [(float(chance), plan) for chance, plan in algorithm.plans(curve())]


def _follow(family: Family, point: Floats, plan: Plan, choices: Choices) -> Blocks:
    """The order of a plan, with a note of each choice. On a box, greedy stays with its group."""
    counts, blocks, on_box = [0] * len(family.sizes), [], isinstance(family, Boxes)
    best = family.best_sets(point, np.array([size for size, _ in plan], np.int64)).tolist()
    for target, (size, steps) in zip((*best, family.sizes), (*plan, (0, family.elements)), strict=True):
        if on_box and sum(counts) >= family.sizes[-1]:
            break  # From here on the optimum is the whole, and the ratio only falls.
        if size:
            choices.note(sum(counts), tuple(target), size)
        while steps and (lacking := [group for group, count in enumerate(counts) if count < target[group]]):
            group = lacking[0]
            if len(lacking) > 1:
                nexts = tuple((*counts[:each], counts[each] + 1, *counts[each + 1 :]) for each in lacking)
                group = lacking[place := int((family.forms(np.array(nexts)) @ point).argmax())]
                choices.note(sum(counts), nexts[place], nexts)
            taken = min(steps, target[group] - counts[group]) if on_box or len(lacking) == 1 else 1
            counts[group] += taken
            steps -= taken
            blocks.append((group, taken))
    return merged(blocks)


class _Function:
    """The elements are numbered as a user's code sees those of a box or table."""

    exact_values = True

    def __init__(self, groups: Sequence[int], value: Callable[[Counts], Any], tape: Tape) -> None:
        self._groups, self._value, self._tape = groups, cache(value), tape

    def __call__(self, chosen: frozenset[int]) -> Any:
        groups, self._tape.size = self._groups, len(chosen)
        counts = [0] * (groups[-1] + 1)
        for element in chosen:
            counts[groups[element]] += 1
        return self._value(tuple(counts))


def _orders(
    algorithm: Algorithm,
    sizes: Counts,
    value: Callable[[Counts], Any],
    best_set: Callable[[int], Counts],
    tape: Tape,
) -> dict[Blocks, float]:
    groups, starts = [group for group, _ in elements_of(sizes)], list(accumulate(sizes, initial=0))

    @cache
    def optimum(k: int) -> frozenset[int]:
        return frozenset(starts[group] + copy for group, copy in elements_of(best_set(k)))

    task = Task(_Function(groups, value, tape), tuple(range(len(groups))), optimum, len(groups))
    orders: dict[Blocks, float] = defaultdict(float)
    for probability, answer in algorithm.answers(task):
        order = answer.places or answer.run(task).order
        orders[merged((groups[element], 1) for element in order)] += float(probability)
    return orders
