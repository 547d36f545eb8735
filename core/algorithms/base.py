"""The shape that all algorithms share."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import to_table
from clevergreedy.core.functions.set_functions import Element, SetFunction, value_of
from clevergreedy.core.functions.table import Table, tabulate_subsets

from .plans import Plan
from .runs import Run, follow_plan


@dataclass(frozen=True)
class Task:
    """What an algorithm is given. Prefixes count up to the size `last`, and `optimum(k)` is a best set.

    `known_optima` spares evaluating those sets. `deadline` is a time of `time.monotonic`.
    """

    function: SetFunction
    ground: tuple[Element, ...]
    optimum: Callable[[int], frozenset[Element]]
    last: int
    known_optima: Sequence[Exact] | None = None
    deadline: float = math.inf

    @cached_property
    def optima(self) -> Sequence[Exact]:
        """`OPT(k)` for `k` from 0 to `last`."""
        return self.known_optima or [value_of(self.function, self.optimum(k)) for k in range(self.last + 1)]

    @cached_property
    def table(self) -> Table:
        """All values. Its groups are those of a box or table, and otherwise the single elements."""
        if isinstance(self.function, Box | Table | Coverage):
            return to_table(self.function)
        return tabulate_subsets(self.function, self.ground)


def all_open(lower: Sequence[int], upper: Sequence[int]) -> list[int]:
    return [k for k, (least, most) in enumerate(zip(lower, upper, strict=True)) if least < most]


@dataclass(frozen=True)
class Scoring:
    """`scores(optimum, sizes, earlier)` rates those of the `sizes` that may follow the `earlier` phases."""

    formula: str
    scores: Callable[[Callable[[int], Exact], Sequence[int], Plan], Mapping[int, Exact]]


@dataclass(frozen=True)
class Algorithm:
    """A phase rule has a `rule`, from `OPT(k)` (`k` from 0) to a plan. Any other algorithm has an `order`.

    `name` is what `--algorithm` takes, `title` stands in sentences, and `summary` in the help.
    """

    name: str
    title: str
    summary: str
    rule: Callable[[Sequence[Exact]], Plan] | None = None
    order: Callable[[Task], Run] | None = None
    # The plan on a box, at a cost that is free of the element count.
    box_rule: Callable[[Box], Plan] | None = None
    # Given intervals for the optima: the sizes that could still change the order, the most urgent first.
    open_sizes: Callable[[Sequence[int], Sequence[int]], list[int]] = all_open
    # It reads `Task.table`, which limits the ground set and makes any other source of optima needless.
    exhaustive: bool = False
    # It runs on coverage only.
    coverage_only: bool = False
    # Its plan's guarantee is worth showing beside the ratio that it achieved.
    reports_guarantee: bool = False
    # What a phase rule maximises, for `evaluate --explain`.
    scoring: Scoring | None = None
    # A digest of a user's own code. None for what is built in.
    source: str | None = None

    def run(self, task: Task) -> Run:
        if self.order is not None:
            return self.order(task)
        return follow_plan(
            task.function, task.ground, self.rule(task.optima) if self.rule else (), task.optimum
        )
