"""One call of the algorithm at a point: its order, and the walls within which it gives that. Floats."""

import dataclasses
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.execution import Blocks, execute, merged
from clevergreedy.core.algorithms.plans import Plan
from clevergreedy.core.algorithms.recording import Recorded, form_of
from clevergreedy.core.functions.box import Box, elements_of
from clevergreedy.core.functions.table import Table
from clevergreedy.search.refining.table_program import Floats

from .families import Boxes, Counts, Family
from .recording import Tape

# What the algorithm raises may be its answer to a number that is no Fraction. The exact run decides that.
NotRecordable = Exception


@dataclass(frozen=True)
class Observation:
    """`walls` keep the best sets and a plan's greedy steps. Without a `tape`, the call was numeric."""

    family: Family
    point: Floats
    blocks: Blocks
    walls: list[Floats]
    tape: Tape | None

    @cached_property
    def ks(self) -> list[int]:
        """The sizes at which the ratio can peak."""
        if not isinstance(self.family, Boxes):
            return list(range(1, self.family.elements))
        ends = accumulate(count for _, count in self.blocks)
        return sorted({*self.family.sizes, *(k for k in ends if k < self.family.sizes[-1])})

    def prefix(self, k: int, *, backwards: bool = False) -> Floats:
        """The form of the first, or the last, `k` elements."""
        return self.family.forms(self._counts(k, backwards))

    def involved(self, k: int) -> list[int]:
        """The groups of a box that the order has begun by `k`, or that the optimum uses there."""
        return [int(group) for group in np.flatnonzero(self._counts(k, False) + self.optimum(k))]

    def _counts(self, k: int, backwards: bool) -> list[int]:
        counts = [0] * len(self.family.sizes)
        for group, count in self.blocks[:: -1 if backwards else 1]:
            counts[group] += min(count, k - sum(counts))
        return counts

    def optimum(self, k: int) -> Floats:
        _, forms = self.family.options(k)
        return np.asarray(forms[(forms @ self.point).argmax()])

    @cached_property
    def ratios(self) -> dict[int, float]:
        return {
            k: float(self.optimum(k) @ self.point) / max(float(self.prefix(k) @ self.point), 1e-300)
            for k in self.ks
        }

    @property
    def ratio(self) -> float:
        return max(self.ratios.values())

    @property
    def worst_k(self) -> int:
        return max(self.ratios, key=self.ratios.__getitem__)

    def all_walls(self, *, literal: bool) -> Floats:
        """With `literal` they keep every comparison, and otherwise those that seem to decide."""
        if self.tape is None:
            compared = list(self._guessed())
        else:
            pairs = self.tape.comparisons if literal else self.tape.decisive()
            compared = [form_of(greater) - form_of(lesser) for greater, lesser in pairs]
        walls = np.vstack([*self.walls, *compared, self.family.walls[:0]])
        return np.vstack([walls[walls @ self.point > 0], self.family.walls])

    def _guessed(self) -> Iterator[Floats]:
        """For unknown comparisons: each block's first element keeps its rank among the candidates."""
        counts = np.zeros(len(self.family.sizes), int)
        for group, count in self.blocks:
            nexts = counts + np.eye(len(counts), dtype=int)
            gaps = self.family.forms(nexts[group]) - self.family.forms(nexts[counts < self.family.sizes])
            yield gaps * np.sign(gaps @ self.point)[:, None]
            counts[group] += count


def observe(algorithm: Algorithm, family: Family, point: Floats) -> Observation:
    """Call the algorithm on recording numbers."""
    tape = Tape(1e-12, 1e-16)
    walls: list[Floats] = []

    @cache
    def best_set(k: int) -> Counts:
        options, forms = family.options(k)
        best = (forms @ point).argmax()
        walls.append(forms[best] - forms)
        return options[best]

    def numbers(forms: Floats) -> list[Any]:
        return [
            Recorded(value, form, tape) for value, form in zip((forms @ point).tolist(), forms, strict=True)
        ]

    if isinstance(family, Boxes) and algorithm.rule is not None:
        plan = _plan(
            algorithm, family.sizes, numbers(np.eye(len(point))), lambda: numbers(family.curve(point))
        )
        blocks = _follow(family, point, plan, best_set, walls)
    else:
        blocks = _order(algorithm, family.sizes, lambda counts: numbers(family.forms([counts]))[0], best_set)
    return Observation(family, point, blocks, walls, tape)


def observe_exactly(algorithm: Algorithm, family: Family, point: Floats) -> Observation:
    """Call the algorithm on fractions, for code that recording numbers cannot follow."""
    run = execute(
        dataclasses.replace(algorithm, source=None), family.instance(point)
    )  # No replay is needed yet.
    walls = []
    for size, _ in run.plan:
        _, forms = family.options(size)
        walls.append(forms[(forms @ point).argmax()] - forms)
    return Observation(family, point, run.blocks, walls, None)


def all_strict(algorithm: Algorithm, instance: Box | Table) -> bool | None:
    """Whether no comparison ties in the exact run, save of a quantity with itself. None if unknown.

    Each value that is handed over gets a random number as its form, so equal forms mean one quantity.
    """
    tape, generator = Tape(), random.Random(0)

    def number(value: Any) -> Recorded:
        return Recorded(Fraction(value), generator.random() if value else 0.0, tape)

    def best_set(k: int) -> Counts:
        chosen = [group for group, _ in instance.optimum_set(k)]
        return tuple(map(chosen.count, range(len(instance.sizes))))

    try:
        if isinstance(instance, Box) and algorithm.rule is not None:
            box = instance
            volumes = list(map(number, box.volumes))
            _plan(algorithm, box.sizes, volumes, lambda: list(map(number, box.curve()[: box.sizes[-1] + 1])))
        else:
            _order(algorithm, instance.sizes, lambda counts: number(instance(elements_of(counts))), best_set)
    except NotRecordable:
        return None
    if any(abs(form_of(left) - form_of(right)) > 1e-12 for left, right in tape.ties):
        return False
    return tape.linear or None


def _plan(algorithm: Algorithm, sizes: Counts, volumes: list[Any], curve: Callable[[], list[Any]]) -> Plan:
    if algorithm.box_rule is not None:
        box = object.__new__(Box)  # Its checks would be recorded as the algorithm's comparisons.
        vars(box).update(sizes=sizes, volumes=tuple(volumes))
        return algorithm.box_rule(box)
    optima = curve()
    return algorithm.rule(optima + optima[-1:] * (sum(sizes) - sizes[-1])) if algorithm.rule else ()


def _follow(
    boxes: Boxes, point: Floats, plan: Plan, best_set: Callable[[int], Counts], walls: list[Floats]
) -> Blocks:
    """`follow_plan_on_box` in floats, with a wall for each greedy choice."""
    counts, blocks = np.zeros(len(point), int), []
    for target, steps in (*((best_set(size), steps) for size, steps in plan), (boxes.sizes, boxes.elements)):
        while steps and len(lacking := np.flatnonzero(counts < target)):
            nexts = boxes.forms(counts + np.eye(len(point), dtype=int)[lacking])
            best = (nexts @ point).argmax()
            walls.append(nexts[best] - nexts)
            group = int(lacking[best])
            taken = int(min(steps, target[group] - counts[group]))
            counts[group] += taken
            steps -= taken
            blocks.append((group, taken))
    return merged(blocks)


class _Function:
    """The elements are numbered as a user's code sees those of a box or table."""

    exact_values = True

    def __init__(self, groups: Sequence[int], value: Callable[[Counts], Any]) -> None:
        self._groups, self._value = groups, value
        self._known: dict[frozenset[int], Any] = {}

    def __call__(self, chosen: frozenset[int]) -> Any:
        if chosen not in self._known:
            counts = [0] * (self._groups[-1] + 1)
            for element in chosen:
                counts[self._groups[element]] += 1
            self._known[chosen] = self._value(tuple(counts))
        return self._known[chosen]


def _order(
    algorithm: Algorithm, sizes: Counts, value: Callable[[Counts], Any], best_set: Callable[[int], Counts]
) -> Blocks:
    groups, starts = [group for group, _ in elements_of(sizes)], list(accumulate(sizes, initial=0))

    def optimum(k: int) -> frozenset[int]:
        return frozenset(starts[group] + copy for group, copy in elements_of(best_set(k)))

    run = algorithm.run(Task(_Function(groups, value), tuple(range(len(groups))), optimum, len(groups)))
    return merged((groups[element], 1) for element in run.order)
