"""Checking that the runs of a tree are those of an algorithm's code. The referee sees no code, and cannot."""

import dataclasses
import random
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from clevergreedy.core.algorithms.asking import ask
from clevergreedy.core.algorithms.base import Algorithm, only
from clevergreedy.core.algorithms.tasks import instance_task
from clevergreedy.core.errors import AlgorithmError
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.table import Table

from .following import CannotFollow, Follower
from .paths import Answer, BestSet, Inequality, Knowledge, Path
from .quantities import Order, members, sets_of_size, table_order
from .steps import Question

# On so many functions of each size, the code must treat unknown values as it treats fractions.
_SPOT_CHECKS = 60


class OtherRuns(Exception):
    """The code does not run as the tree says. The message says where it departs."""


def replay_runs(algorithm: Algorithm, n: int, runs: Iterable[tuple[Path, Order]]) -> bool:
    """Call the code for each run. The path must settle all that it asks, and it must give the run's order.

    It then gives that order on every function that follows the path. Returns whether it computes with floats.
    """

    def answer(question: Question) -> Answer:
        if isinstance(question, Inequality):
            asked = f"whether {question.upper.readable} is above {question.lower.readable}"
        else:
            asked = f"for a best set of {question.k}"
        raise OtherRuns(f"on {n} elements it asks {asked}, which the run of the proof leaves open")

    met_floats = False
    for path, order in runs:
        follower = Follower(Knowledge(n, path), answer)
        if (given := follower.order(algorithm)) != order:
            raise OtherRuns(
                f"on {n} elements it gives the order {list(given)} where the proof has {list(order)}"
            )
        met_floats |= follower.met_floats
    return met_floats


def spot_check(algorithm: Algorithm, n: int) -> None:
    """Code can tell an unknown from a fraction, by its type or text. This tries both on a few functions."""
    draws = random.Random(n)
    for _ in range(_SPOT_CHECKS):
        # Few items with small weights make many ties.
        weights = draws.choice([(1,), (1, 2, 3), range(1, 1000)])
        items = [(draws.randrange(1, 2**n), draws.choice(weights)) for _ in range(draws.randint(1, 3 * n))]
        base = draws.choice([0, 0, 1])
        point = [base + sum(weight for owners, weight in items if owners & chosen) for chosen in range(2**n)]
        _compare_at(algorithm, [*point, 1])


def _compare_at(algorithm: Algorithm, point: Sequence[Exact]) -> None:
    table = table_at(point)
    real = real_order(algorithm, table)
    followed, _, may_round = followed_order(algorithm, point)
    if followed != real and not may_round:
        real_order(algorithm, table, again=True)
        raise CannotFollow(
            f"{algorithm.title} gives the order {list(real)} on fractions, but {list(followed)} on unknowns "
            "that compare the same, so it depends on more than its comparisons, or is not deterministic"
        )


def followed_order(algorithm: Algorithm, point: Sequence[Exact]) -> tuple[Order, Path, bool]:
    """The order on unknowns that compare as the point's values, its path, and if rounding may change it."""
    n = len(point).bit_length() - 1
    knowledge, ties = Knowledge(n), []

    def answer(question: Question) -> Answer:
        if not isinstance(question, Inequality):
            return BestSet(max(sets_of_size(n, question.k), key=point.__getitem__))
        gap = (question.upper - question.lower).at(point)
        ties.append(abs(gap) < 1e-6)
        return question if gap > 0 else question.opposite

    follower = Follower(knowledge, answer)
    try:
        return follower.order(algorithm), tuple(knowledge.path), follower.met_floats and any(ties)
    except (AlgorithmError, TypeError, AttributeError) as error:
        raise explain_failure(algorithm, knowledge, point, error) from None


def explain_failure(
    algorithm: Algorithm, knowledge: Knowledge, point: Sequence[Exact], error: Exception
) -> CannotFollow:
    """The code failed on unknowns. If it fails on the `point` that they stood for too, that is raised."""
    real_order(algorithm, table_at(point), knowledge.best_sets)
    if not algorithm.own:
        return CannotFollow(f"{algorithm.title} is not linear in the function's values")
    return CannotFollow(f"{error}. It runs on fractions, but not on the unknown values that a proof needs")


def table_at(point: Sequence[Exact]) -> Table:
    n = len(point).bit_length() - 1
    return Table([1] * n, [Fraction(point[chosen]) / point[-1] for chosen in table_order(n)])


def real_order(
    algorithm: Algorithm, table: Table, best_sets: Mapping[int, int] | None = None, *, again: bool = False
) -> Order:
    """The order on fractions. `best_sets` settle ties of `optimum(k)`, and `again` replays the call."""
    usual, given = instance_task(table), best_sets or {}

    def optimum(k: int) -> frozenset[tuple[int, int]]:
        return frozenset((element, 0) for element in members(given[k])) if k in given else usual.optimum(k)

    task = dataclasses.replace(usual, optimum=optimum)
    run = only(ask(algorithm, task, replay=again), algorithm.name).run(task)
    return tuple(element for element, _ in run.order)
