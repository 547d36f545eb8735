"""The search for instances on which one algorithm does worst, a user's own included.

Optuna proposes a seed and one of a trial's starts, and `adversary/` searches from there in floats. In
`certify` the algorithm runs on the rounded instance in fractions, and is replayed. Stored studies hold the
parameters of `propose`, so their names and ranges must stay.
"""

import math
from dataclasses import dataclass, field
from itertools import accumulate
from operator import mul
from typing import TYPE_CHECKING, ClassVar, cast

import numpy as np

from clevergreedy.core.algorithms.asking import MAX_CURVE_ELEMENTS
from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import execute
from clevergreedy.core.bounds.claims import RUN_CLAIM, Certificate, run_claim
from clevergreedy.core.errors import InputError, OutcomeLimit
from clevergreedy.core.exact import to_integer
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance, to_table
from clevergreedy.core.functions.lattice import lattice_points
from clevergreedy.core.functions.table import Table
from clevergreedy.search.adversary.boxes import Boxes, fitted, most_groups
from clevergreedy.search.adversary.calling import all_strict
from clevergreedy.search.adversary.families import Counts
from clevergreedy.search.adversary.observer import TooCostly, call_work
from clevergreedy.search.adversary.stages import MAX_TABLE_POINTS, Found, Stages
from clevergreedy.search.adversary.tables import LEAST_SHARE, Tables
from clevergreedy.search.refining.improve import unit_values
from clevergreedy.search.refining.roundings import without_group

from .base import Finding, hardest, size_objection

if TYPE_CHECKING:
    from optuna.trial import BaseTrial

# So many unrelated elements fill the largest table in which every function is searched.
MAX_SINGLES = 8

# A trial's work in estimated microseconds. It doubles after so many trials, a few times over.
_WORK, _DOUBLING_TRIALS, _DOUBLINGS = 250_000, 64, 3

# A rehearsal ends where a randomized algorithm has this many orders.
_REHEARSED_ORDERS = 100

# A group is left out if that costs no more than this part of the ratio.
_SPARE = 2e-6


@dataclass(frozen=True)
class Start:
    """A box starts from its `powers`, and a table, which has none, from the seed."""

    sizes: Counts
    powers: list[float] | None
    seed: int
    number: int


@dataclass(frozen=True)
class AlgorithmRuns:
    name: ClassVar[str] = RUN_CLAIM.name
    summary: ClassVar[str] = "hard for the --algorithm"

    algorithm: Algorithm
    max_groups: int = 5
    max_elements: int = field(default=0, metadata={"shown": "6 (100 with a phase rule)"})

    def __post_init__(self) -> None:
        if self.algorithm.coverage_only:
            raise InputError(
                f"the algorithm {self.algorithm.name} runs on coverage only, so it cannot be searched"
            )
        # The default and the limit: a closed form costs nothing for each element, and single elements most.
        usual, most = (100, MAX_CURVE_ELEMENTS) if self.algorithm.rule else (6, 200)
        usual, most = (10**6, 10**12) if self.algorithm.rule and self.algorithm.box_rule else (usual, most)
        elements = to_integer(self.max_elements or usual, "max-elements", 3, most)
        object.__setattr__(self, "max_elements", elements)
        object.__setattr__(self, "max_groups", to_integer(self.max_groups, "max-groups", 2, 8))

    def rehearse(self) -> None:
        """Run the algorithm on ever larger instances, so that a mistake shows on a small one."""
        random = np.random.default_rng(0)
        ladder = [
            (1, 1),
            (1, 2),
            (1, 3),
            (2, 3),
            (1, 2, 4),
            (1, 3, 6),
            (1, 4, 9),
            (1, 3, 8, 18),
            (2, 6, 15, 40),
        ]
        instances: list[Box | Table] = [Box(sizes, range(2, len(sizes) + 2)) for sizes in ladder]
        if self.algorithm.rule is None:
            tables = (Tables([1] * count) for count in range(2, min(self.max_elements, 6) + 1))
            instances += [each.instance(each.random_point(random), 7) for each in tables]
        if self.algorithm.own:
            fitting = [each for each in instances if each.elements <= self.max_elements]
            _run_on(self.algorithm, sorted(fitting, key=lambda each: each.elements))

    def propose(self, trial: "BaseTrial") -> Start:
        elements, seed = self.max_elements, trial.suggest_int("start", 0, 2**31 - 1)
        if self.algorithm.rule is None and (
            elements <= MAX_SINGLES or trial.suggest_categorical("family", ["table", "box"]) == "table"
        ):
            return Start(self._table_sizes(trial), None, seed, trial.number)
        most = most_groups(elements, self.max_groups)
        groups = most + 1 - trial.suggest_int("fewer_groups", 1, most - 1, log=True)
        first = trial.suggest_int("first_size", 1, max(1, min(elements // 30, 10)), log=True)
        # The sizes of the hardest boxes may lie on different scales.
        growth = [
            trial.suggest_float(f"growth_{i}", 1.3, max(6, elements / 20 / 100 ** (i - 1) / 10), log=True)
            for i in range(1, most)
        ]
        powers = [trial.suggest_float(f"power_{i}", 0.3, 1) for i in range(1, most)]
        sizes = fitted(list(accumulate(growth[: groups - 1], mul, initial=float(first))), elements)
        return Start(sizes, powers[: groups - 1], seed, trial.number)

    def objection_to(self, instance: Instance) -> str | None:
        return size_objection(instance, self.max_groups, self.max_elements, tables=True)

    def limits_reached(self, instance: Instance) -> list[str]:
        """The limits of the search at which a result lies. A harder instance may lie beyond each."""
        if not isinstance(instance, Box | Table):
            return []
        limits = []
        # The next harder instance may need several elements more, so one near the limit counts too.
        if 4 * instance.elements > 3 * self.max_elements:
            limits.append(
                f"it has {instance.elements:,} of the {self.max_elements:,} elements that max-elements allows"
            )
        if isinstance(instance, Box) and len(instance.sizes) >= self.max_groups:
            limits.append(f"it has all {self.max_groups} groups that max-groups allows")
        if isinstance(instance, Table):
            least = min(instance.values[stride] for stride in instance.lattice.strides)
            if abs(least / (LEAST_SHARE * instance.values[-1]) - 1) < 0.01:
                limits.append(
                    "an element is worth a thousandth of the whole, the least that is searched, "
                    "so the ratio may have no bound"
                )
        return limits

    def improve_start(self, instance: Instance) -> Certificate:
        given, stages = cast(Box | Table, instance), self._stages(0, 0)
        found = Found(given)
        try:
            if isinstance(given, Box) and len(set(given.sizes)) == len(given.sizes):
                volumes = np.array([float(volume / given.volumes[-1]) for volume in given.volumes])
                found = stages.from_box(given.sizes, Boxes(given.sizes).powers(volumes))
            elif lattice_points(given.sizes) <= MAX_TABLE_POINTS:
                found = stages.from_table(given.sizes, unit_values(to_table(given)))
        except TooCostly:
            found = Found(given, held_back=True)
        return hardest(self.certify(found._replace(instance=given)), self.certify(found))

    def _stages(self, seed: int, number: int) -> Stages:
        """More work goes to a larger space, to costly calls, and to the later trials of a long study."""
        algorithm, work = self.algorithm, _WORK * min(1, (self.max_elements / 6) ** 3)
        if algorithm.rule is not None:
            work *= max(1, most_groups(self.max_elements, self.max_groups) - 4)
            work *= min(0.85, (math.log10(self.max_elements) / 2) ** 2)
        else:
            work *= min(max(1, self.max_elements / MAX_SINGLES), 4)
        if algorithm.randomized:
            work *= 4
        elif algorithm.rule is None or algorithm.box_rule is None:
            work = max(work, 24 * call_work(algorithm, self.max_elements))
        work *= 2 ** min(number // _DOUBLING_TRIALS, _DOUBLINGS)
        return Stages(algorithm, self.max_elements, self.max_groups, seed, work, number < _DOUBLING_TRIALS)

    def _table_sizes(self, trial: "BaseTrial") -> Counts:
        """Unrelated elements, or past their limit a few groups of interchangeable ones."""
        most = min(self.max_elements, 4 * MAX_SINGLES)
        elements = most + 1 - trial.suggest_int("fewer_elements", 1, most - 1, log=True)
        if most <= MAX_SINGLES:
            return (1,) * elements
        groups = min(elements, trial.suggest_int("table_groups", 2, MAX_SINGLES))
        growth = trial.suggest_float("table_growth", 0.3, 3, log=True) ** np.arange(groups)
        while True:
            sizes = tuple(int(size) + 1 for size in (elements - groups) * growth / growth.sum())
            if lattice_points(sizes) <= MAX_TABLE_POINTS:
                return sizes
            elements -= 1

    def polish(self, start: Start) -> Found:
        stages = self._stages(start.seed, start.number)
        if start.powers is None:
            return stages.from_sizes(start.sizes)
        return stages.from_box(start.sizes, np.array(start.powers))

    def certify(self, found: Found) -> Finding:
        algorithm, instance = self.algorithm, found.instance
        bar = execute(algorithm, instance, replay=False).ratio * (1 - _SPARE)
        strict = all_strict(algorithm, instance)
        for group in (*reversed(range(len(instance.sizes))), None):
            smaller = _one_first(instance) if group is None else _without(group, instance)
            if smaller and execute(algorithm, smaller, replay=False).ratio >= bar:
                still = all_strict(algorithm, smaller)
                instance, strict = (smaller, still) if still or not strict else (instance, strict)
        limits = self.limits_reached(instance)
        if found.held_back:
            limits.append("on more elements the algorithm's draws have too many outcomes to search")
        notes = {"strict": strict, "numeric": found.numeric, "limits": limits}
        return Finding(instance, run_claim(execute(algorithm, instance)), notes)


def _run_on(algorithm: Algorithm, instances: list[Box | Table]) -> None:
    for instance in instances:
        try:
            if len(execute(algorithm, instance).orders or ()) > _REHEARSED_ORDERS:
                return
        except OutcomeLimit:
            if instance.elements <= 3:
                raise
            return


def _without(group: int, instance: Box | Table) -> Box | Table | None:
    """The other groups keep their values, which matters to code that compares them with constants."""
    if len(instance.sizes) <= 2:
        return None
    if isinstance(instance, Box):
        return next(without_group(instance, group))
    values = np.array(instance.values, object).reshape(instance.lattice.shape).take(0, group)
    return Table(np.delete(instance.sizes, group).tolist(), values.ravel().tolist())


def _one_first(instance: Box | Table) -> Box | None:
    """The box with one element of its first group. All parts of that group tie for the best density."""
    if not isinstance(instance, Box) or (size := instance.sizes[0]) == 1:
        return None
    return Box(
        [1, *instance.sizes[1:]], [instance.volumes[0], *(size * each for each in instance.volumes[1:])]
    )
