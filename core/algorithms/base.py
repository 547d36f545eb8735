"""What every algorithm is, built in or a user's own: a name, and a way to answer a task with an order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeVar

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.set_functions import empty_solution
from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.core.running.pool import in_time

from .own.code import OwnCode
from .plans import Plan
from .runs import Run, follow_plan
from .tasks import Places, Task

__all__ = ["CERTAIN", "Algorithm", "Answer", "Mixture", "Scoring", "Task", "all_open", "only"]

T = TypeVar("T")

# What an algorithm may do, each after its probability. Only a randomized one has more than one entry.
Mixture = list[tuple[Fraction, T]]
CERTAIN = Fraction(1)


class Answer(NamedTuple):
    """An order's `places`, or else a `plan`, after which the other elements follow greedily."""

    plan: Plan = ()
    places: Places | None = None

    def run(self, task: Task) -> Run:
        if self.places is None:
            return follow_plan(task.function, task.ground, self.plan, task.optimum)
        solution = empty_solution(task.function)
        for place in self.places:
            solution.add(task.ground[place])
        return Run(tuple(solution.order), tuple(solution.values))


def only(mixture: Mixture[T], name: str) -> T:
    if len(mixture) > 1:
        raise InputError(
            f"the algorithm {name} is randomized, and this needs a single order. `evaluate` gives its "
            "expected ratio; for one order, give it a seeded random.Random of its own"
        )
    return mixture[0][1]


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

    Plain greedy has neither, since it is what follows an empty plan. The methods call an algorithm in the
    present process, and `asking.ask` where it can be stopped.
    `name` is what `--algorithm` takes, `title` stands in sentences, and `summary` in the help.
    """

    name: str
    title: str
    summary: str
    rule: Callable[[Sequence[Exact]], Plan] | None = None
    order: Callable[[Task], Places] | None = None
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
    # Gives it with other options, which are this function's keyword arguments.
    with_options: Callable[..., "Algorithm"] | None = None
    # None for what is built in.
    code: OwnCode | None = None

    @property
    def own(self) -> bool:
        return self.code is not None

    @property
    def randomized(self) -> bool:
        return self.code is not None and self.code.traits.randomized

    def host(self, work: Callable[[], T], deadline: Deadline = NEVER) -> T:
        """Do `work`, which calls this algorithm, where it can be stopped. Late, it raises `TimeoutError`."""
        return in_time(work, deadline) if self.code is None else self.code.host(work, deadline)

    def plans(self, optima: Sequence[Exact]) -> Mixture[Plan]:
        if self.code is not None:
            return self.code.plans(optima)
        return [(CERTAIN, self.rule(optima) if self.rule else ())]

    def answers(self, task: Task) -> Mixture[Answer]:
        if self.order is None:
            return [(chance, Answer(plan)) for chance, plan in self.plans(task.optima if self.rule else ())]
        if self.code is not None:
            return [(chance, Answer(places=places)) for chance, places in self.code.orders(task)]
        return [(CERTAIN, Answer(places=self.order(task)))]

    def outcomes(self, task: Task) -> Mixture[Run]:
        return [(chance, answer.run(task)) for chance, answer in self.answers(task)]

    def run(self, task: Task) -> Run:
        return only(self.outcomes(task), self.name)
