"""What a figure of an instance shows, in exact numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from clevergreedy.core.algorithms import clever_greedy, worst_ratio
from clevergreedy.core.box import Box
from clevergreedy.core.box_run import run_box
from clevergreedy.core.exact import Exact
from clevergreedy.core.orderings import best_ordering
from clevergreedy.core.ranking import ALGORITHMS, Ranking
from clevergreedy.core.table import Table

from .evaluation import evaluate

_SAMPLES = 400


@dataclass(frozen=True)
class Curves:
    """Values at each of `ks`. `upper` is given where optima are open, and `best` for the best ordering."""

    ks: Sequence[int]
    optima: Sequence[Exact]
    values: Sequence[Exact]
    phase_ends: Sequence[int]
    ratio: Fraction
    worst_k: int
    upper: Sequence[Exact] | None = None
    best: Sequence[Exact] | None = None
    algorithm: str = "Clever-Greedy"


def box_curves(box: Box) -> Curves:
    evaluation, run = evaluate(box), run_box(box)
    ends = list(accumulate(run.phases))
    first, last = max(1, box.sizes[0] // 4), max(ends[-1], box.sizes[-1])
    if last <= _SAMPLES:
        ks = list(range(1, last + 1))
    else:
        # All corners, with points between them that are evenly spread on both kinds of axis.
        bits = (last // first).bit_length()
        spread = (
            int(first * Fraction(2 ** (bits * i / _SAMPLES % 1)) * 2 ** (bits * i // _SAMPLES))
            for i in range(_SAMPLES)
        )
        even = (last * i // _SAMPLES for i in range(1, _SAMPLES))
        ks = sorted(k for k in {*spread, *even, *ends, *box.sizes} if first <= k <= last)
    best = None if evaluation.best is None else [evaluation.best.values[k - 1] for k in ks]
    values = [box.value_along(run.groups, k) for k in ks]
    return Curves(
        ks, [box.optimum(k) for k in ks], values, ends, run.ratio, max(run.worst_k, ks[0]), None, best
    )


def table_curves(table: Table) -> Curves:
    evaluate(table)  # This applies the size limit, and has the referee confirm the best ordering.
    best = best_ordering(table)
    run = clever_greedy(table, table.ground, table.optimum_set)
    ratio, worst_k = worst_ratio(table.optima, run.values)
    ks = range(1, table.elements + 1)
    return Curves(ks, table.optima, run.values, run.phase_ends, ratio, worst_k, None, best.values)


def ranking_curves(ranking: Ranking) -> Curves:
    """The curves end where the order has its final value."""
    shown = ranking.values.index(ranking.values[-1]) + 1
    shown = max(shown, ranking.worst_k)
    upper = None if ranking.exact else [upper for _, upper in ranking.optima_intervals[:shown]]
    ends = [end for end in ranking.phase_ends if end <= shown]
    ks, values = range(1, shown + 1), ranking.values[:shown]
    return Curves(
        ks,
        ranking.optima[:shown],
        values,
        ends,
        ranking.ratio,
        ranking.worst_k,
        upper,
        None,
        ALGORITHMS[ranking.algorithm],
    )
