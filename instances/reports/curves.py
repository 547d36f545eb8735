"""What a figure of an instance shows, in exact numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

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
    first, instance = runs[0].run, given if isinstance(given, Box) else to_table(given)
    ks: Sequence[int] = range(1, instance.elements + 1)
    if isinstance(instance, Box):
        full = (next(k for k, value in each.run.corners if value == instance.volumes[-1]) for each in runs)
        corners = [k for each in runs for k, _ in each.run.corners]
        ks = sizes_to_show(instance, corners, max(*full, instance.sizes[-1]), _MOST_POINTS)
    return Curves(
        ks,
        [instance.optimum(k) for k in ks] if isinstance(instance, Box) else instance.optima,
        [
            Series(each.algorithm.title, [value_at(each.run.corners, k) for k in ks], each.run.ratio)
            for each in runs
        ],
        max(first.worst_k, ks[0]),
        [end for end in first.phase_ends if end <= ks[-1]],
        unit=unit_of(given),
    )


def ranking_curves(rankings: Sequence[Ranking]) -> Curves:
    """One ranking is drawn beside plain greedy. The curves end where all orders have their final value."""
    first = rankings[0]
    series = [Series(each.title or each.algorithm, each.values, each.ratio) for each in rankings]
    if len(rankings) == 1 and first.algorithm != GREEDY.name:
        series.append(Series(GREEDY.title, first.greedy_values, first.greedy_ratio))
    shown = max(first.worst_k, *(each.values.index(each.values[-1]) + 1 for each in series))
    return Curves(
        range(1, shown + 1),
        first.optima[:shown],
        [Series(each.name, each.values[:shown], each.ratio) for each in series],
        first.worst_k,
        [end for end in first.phase_ends if end <= shown],
        None if first.exact else [upper for _, upper in first.optima_intervals[:shown]],
    )
