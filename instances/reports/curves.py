"""What a figure of an instance shows, in exact numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from clevergreedy.core.algorithms.best import Ordering
from clevergreedy.core.algorithms.clever_greedy import clever_greedy
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.algorithms.runs import worst_ratio
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.table import Table
from clevergreedy.core.ranking.order import Ranking

from .description import sizes_to_show
from .evaluation import is_comparable, refereed_best, refereed_run, require_comparable


@dataclass(frozen=True)
class Series:
    name: str
    values: Sequence[Exact]
    ratio: Fraction


@dataclass(frozen=True)
class Curves:
    """Values at each of `ks`. `rival` is another ordering, and `upper` is given where optima are open."""

    ks: Sequence[int]
    optima: Sequence[Exact]
    run: Series
    worst_k: int
    phase_ends: Sequence[int]
    rival: Series | None
    upper: Sequence[Exact] | None = None


def box_curves(box: Box) -> Curves:
    best, run = refereed_best(box) if is_comparable(box) else None, refereed_run(box)
    ends = list(accumulate(run.phases))
    last = max(ends[-1], box.sizes[-1])
    ks = sizes_to_show(box, ends, last, 400)
    clever = Series("Clever-Greedy", [box.value_along(run.groups, k) for k in ks], run.ratio)
    return Curves(ks, [box.optimum(k) for k in ks], clever, max(run.worst_k, ks[0]), ends, _best(best, ks))


def table_curves(table: Table) -> Curves:
    require_comparable(table)
    ks = range(1, table.elements + 1)
    run = clever_greedy(table, table.ground, table.optimum_set)
    ratio, worst_k = worst_ratio(table.optima, run.values)
    clever = Series("Clever-Greedy", run.values, ratio)
    return Curves(ks, table.optima, clever, worst_k, run.phase_ends, _best(refereed_best(table), ks))


def _best(best: Ordering | None, ks: Sequence[int]) -> Series | None:
    return None if best is None else Series("best ordering", [best.values[k - 1] for k in ks], best.ratio)


def ranking_curves(ranking: Ranking) -> Curves:
    """The curves end where both orders have their final value."""
    shown = max(ranking.worst_k, *(v.index(v[-1]) + 1 for v in (ranking.values, ranking.greedy_values)))
    plain = Series(GREEDY.title, ranking.greedy_values[:shown], ranking.greedy_ratio)
    return Curves(
        range(1, shown + 1),
        ranking.optima[:shown],
        Series(ALGORITHMS[ranking.algorithm].title, ranking.values[:shown], ranking.ratio),
        ranking.worst_k,
        [end for end in ranking.phase_ends if end <= shown],
        None if ranking.algorithm == GREEDY.name else plain,
        None if ranking.exact else [upper for _, upper in ranking.optima_intervals[:shown]],
    )
