"""What a figure of an instance shows, in exact numbers."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from clevergreedy.core.algorithms.execution import Execution
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.plans import value_at
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance, to_table
from clevergreedy.core.ranking.order import Ranking

from .description import sizes_to_show, unit_of
from .judged_runs import JudgedRun

_MOST_POINTS = 400


@dataclass(frozen=True)
class Series:
    name: str
    values: Sequence[Exact]
    ratio: Fraction


@dataclass(frozen=True)
class Curves:
    """Values at each of `ks`. The worst point and the phases are those of the first series.

    `upper` is given where optima are open. Values are drawn as multiples of `unit`.
    """

    ks: Sequence[int]
    optima: Sequence[Exact]
    series: Sequence[Series]
    worst_k: int
    phase_ends: Sequence[int]
    upper: Sequence[Exact] | None = None
    unit: Exact = 1


def instance_curves(given: Instance, runs: Sequence[JudgedRun]) -> Curves:
    instance = given if isinstance(given, Box) else to_table(given)
    ks: Sequence[int] = range(1, instance.elements + 1)
    if isinstance(instance, Box):
        corners = [k for each in runs for k, _ in each.run.corners]
        full = (next(k for k, value in each.run.corners if value == instance.volumes[-1]) for each in runs)
        ks = sizes_to_show(instance, corners, max(*full, instance.sizes[-1]), _MOST_POINTS)
    series = [
        Series(
            f"{each.algorithm.title}, expected" if each.algorithm.randomized else each.algorithm.title,
            [value_at(each.run.corners, k) for k in ks],
            each.run.ratio,
        )
        for each in runs
    ]
    optima = [instance.optimum(k) for k in ks] if isinstance(instance, Box) else instance.optima
    return _curves(ks, optima, series, runs[0].run, unit=unit_of(given))


def ranking_curves(rankings: Sequence[Ranking]) -> Curves:
    """One ranking is drawn beside plain greedy."""
    first = rankings[0]
    series = [Series(each.title or each.algorithm, each.values, each.ratio) for each in rankings]
    if len(rankings) == 1 and first.algorithm != GREEDY.name:
        series.append(Series(GREEDY.title, first.greedy_values, first.greedy_ratio))
    upper = None if first.exact else [upper for _, upper in first.optima_intervals]
    return _curves(range(1, len(first.optima) + 1), first.optima, series, first, upper)


def _curves(
    ks: Sequence[int],
    optima: Sequence[Exact],
    series: Sequence[Series],
    first: Execution | Ranking,
    upper: Sequence[Exact] | None = None,
    unit: Exact = 1,
) -> Curves:
    """They end where all orders have their final value, and not before the `first` one's worst point."""
    worst_k = max(first.worst_k, ks[0])
    shown = max(bisect_right(ks, worst_k), *(each.values.index(each.values[-1]) + 1 for each in series))
    return Curves(
        ks[:shown],
        optima[:shown],
        [Series(each.name, each.values[:shown], each.ratio) for each in series],
        worst_k,
        [end for end in first.phase_ends if end <= ks[:shown][-1]],
        upper and upper[:shown],
        unit,
    )
