"""Why a table is hard, as linear inequalities in its values. Any table that meets them is as hard.

They are in floats, and for some code only a guess. So they steer a search, and an exact run decides.
"""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.execution import Blocks, execute
from clevergreedy.core.algorithms.recording import BaseTape, Comparison, Recorded, form_of
from clevergreedy.core.functions.table import Table

from .improve import unit_values
from .table_program import Floats, TableProgram

# In whole numbers, this is as good as "above 0", and it is well beyond a solver's tolerance.
_STRICT = 1e-3


@dataclass(frozen=True)
class Condition:
    """`form @ values >= least`."""

    form: Floats
    least: float = 0


@dataclass(frozen=True)
class Reasons:
    """The `demands` give the ratio if the run stays the same. The `choices` keep the run, in its order."""

    demands: list[Condition]
    choices: list[Condition]


def against_every_order(table: Table, ratio: Fraction) -> Reasons:
    """Every order meets one of some sets, and each of those is far below another set of its size."""
    obstacle = TableProgram(table.sizes).obstacle(unit_values(table), 1e-9, np.random.default_rng(0))
    unit = np.eye(table.lattice.points)
    pairs = zip(obstacle.blocking, obstacle.witnesses, strict=True)
    return Reasons([_far_below(unit[weak], unit[best], ratio) for weak, best in pairs], [])


def against_algorithm(algorithm: Algorithm, table: Table, ratio: Fraction) -> Reasons:
    """The worst prefix is far below a best set, and the algorithm's comparisons come out as they did."""
    run, unit = execute(algorithm, table, replay=False), np.eye(table.lattice.points)
    paths = [(float(chance), _path(table, order)) for chance, order in run.orders or [(1, run.blocks)]]
    worst = np.sum([chance * unit[path[run.worst_k]] for chance, path in paths], axis=0)
    # Code may count on every element being worth something, and the ratio is finite only if the first is.
    demands = [Condition(unit[point], _STRICT) for point in table.lattice.strides if table.values[point]]
    demands.append(_far_below(worst, unit[table.best_points[run.worst_k]], ratio))
    choices, is_complete = algorithm.host(partial(_recorded, algorithm, table))
    guesses = [] if is_complete else _ranks(table, [path for _, path in paths])
    return Reasons(demands, choices + guesses)


def _recorded(algorithm: Algorithm, table: Table) -> tuple[list[Condition], bool]:
    """Each condition once, and whether they tell of all that the code did with the values."""
    tape = _Tape(table)
    try:
        algorithm.outcomes(tape.task())
    except Exception:  # The code ran on fractions a moment ago, so it only minds the recording numbers.
        tape.is_complete = False
    return list(
        {(each.form.tobytes(), each.least): each for each in tape.conditions}.values()
    ), tape.is_complete


def _far_below(weak: Floats, best: Floats, ratio: Fraction) -> Condition:
    return Condition((best - float(ratio) * weak) * min(ratio.denominator, 10**4))


def _path(table: Table, order: Blocks) -> list[int]:
    """The lattice point of each prefix, from the empty one."""
    steps = (table.lattice.strides[group] for group, count in order for _ in range(count))
    return list(accumulate(steps, initial=0))


def _ranks(table: Table, paths: Sequence[Sequence[int]]) -> list[Condition]:
    """For comparisons that could not be seen: each element keeps its rank among those it was preferred to."""
    lattice, unit, conditions = table.lattice, np.eye(table.lattice.points), []
    for point, taken in dict.fromkeys(step for path in paths for step in pairwise(path)):
        for stride, count, size in zip(lattice.strides, lattice.counts(point), table.sizes, strict=True):
            if count < size and (rival := point + stride) != taken:
                sign = 1 if table.values[taken] >= table.values[rival] else -1
                conditions.append(Condition(sign * (unit[taken] - unit[rival])))
    return conditions


class _Tape(BaseTape):
    """Answers each comparison as the table does, and notes the condition under which that answer stays."""

    exact_values = True

    def __init__(self, table: Table) -> None:
        self.conditions: list[Condition] = []
        self.is_complete = True
        self._table = table
        forms = np.eye(table.lattice.points)
        self._numbers = [Recorded(Fraction(value), forms[p], self) for p, value in enumerate(table.values)]
        self._point = np.array(table.values, float)
        self._strides = [table.lattice.strides[group] for group, _ in table.ground]

    def __call__(self, chosen: frozenset[int]) -> Any:
        return self._numbers[sum(self._strides[element] for element in chosen)]

    def task(self) -> Task:
        table = self._table

        @cache
        def optimum(k: int) -> frozenset[int]:
            best = table.best_points[k]
            for point in table.lattice.by_level[k].tolist():  # A tie goes to the later point.
                self.holds(
                    self._numbers[best], operator.gt if point > best else operator.ge, self._numbers[point]
                )
            return frozenset(map(table.ground.index, table.optimum_set(k)))

        return Task(self, tuple(range(table.elements)), optimum, table.elements)

    def holds(self, left: Recorded, test: Comparison, right: Any) -> bool:
        gap = left.value - getattr(right, "value", right)
        outcome, form = bool(test(gap, 0)), form_of(left) - form_of(right)
        if (scale := np.abs(form).max()) > 1e-12:
            constant = float(gap) - form @ self._point
            constant = 0 if abs(constant) < 1e-12 * scale * self._point[-1] else constant
            # The gap must stay off each side on which the answer is another. At 0 it may be another too.
            strict = test(0, 0) != outcome
            sides = [1 if gap > 0 else -1] if strict else [s for s in (1, -1) if test(-s, 0) != outcome]
            for side in sides:
                least = -side * constant / scale + (_STRICT if strict else 0)
                self.conditions.append(Condition(side * form / scale, least))
        return outcome

    def not_linear(self, use: str) -> None:
        self.is_complete = False
