"""An order beside the optima: the `Ranking`, and how one is put together from runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.plans import Corners, Plan, guaranteed_corners, value_at
from clevergreedy.core.algorithms.runs import Run, worst_ratio
from clevergreedy.core.exact import Exact, brief, decimal_down, decimal_up, significant
from clevergreedy.core.functions.set_functions import Element
from clevergreedy.core.notebook import html_table

Interval = tuple[Exact, Exact]

_SHOWN_ROWS, _SHOWN_LETTERS = 20, 40


@dataclass(frozen=True)
class Rival:
    """A built-in algorithm whose order has a smaller ratio against the best sets found.

    It is `certain` if that holds whatever the open optima are.
    """

    algorithm: str
    title: str
    ratio_interval: tuple[Fraction, Fraction]
    certain: bool


@dataclass(frozen=True, repr=False)
class Ranking:
    """`order` is the whole ground set. The other sequences run from `k = 1` to the horizon.

    Each interval holds the true number, and `optima` and `ratio` are their lower ends. `exact` says that all
    the intervals are single points. `phases_settled` says that no open optimum could change the algorithm's
    choices. `guarantee` is the ratio that its `plan` guarantees, and `better` lists who beats it, best first.
    """

    algorithm: str
    order: tuple[Element, ...]
    values: tuple[Exact, ...]
    optima_intervals: tuple[Interval, ...]
    phases: tuple[int, ...]
    phase_ends: tuple[int, ...]
    phases_settled: bool
    ratio_interval: tuple[Fraction, Fraction]
    worst_k: int
    greedy_values: tuple[Exact, ...]
    greedy_ratio_interval: tuple[Fraction, Fraction]
    title: str = ""
    plan: Plan = ()
    guarantee: Fraction | None = None
    better: tuple[Rival, ...] = field(default=(), compare=False)

    @property
    def optima(self) -> tuple[Exact, ...]:
        return tuple(lower for lower, _ in self.optima_intervals)

    @property
    def ratio(self) -> Fraction:
        return self.ratio_interval[0]

    @property
    def greedy_ratio(self) -> Fraction:
        return self.greedy_ratio_interval[0]

    @property
    def exact(self) -> bool:
        return all(lower == upper for lower, upper in self.optima_intervals)

    @property
    def greedy_wins(self) -> bool:
        """Plain greedy's ratio is certainly the smaller one."""
        return self.greedy_ratio_interval[1] < self.ratio

    def __repr__(self) -> str:
        first = ", ".join(map(brief, self.order[:5])) + (", ..." if len(self.order) > 5 else "")
        return f"<Ranking by {self._headline()}: {first}>"

    def _repr_html_(self) -> str:
        rows: list[Sequence[object]] = [("k", "element", "value", "OPT(k)")]
        prefixes = zip(self.order[:_SHOWN_ROWS], self.values, self.optima_intervals, strict=False)
        for k, (element, value, interval) in enumerate(prefixes, 1):
            name = str(element)[:_SHOWN_LETTERS] + ("..." if len(str(element)) > _SHOWN_LETTERS else "")
            rows.append((k, name, significant(value), " to ".join(map(significant, dict.fromkeys(interval)))))
        if more := len(self.order) - len(rows) + 1:
            rows.append(("...", f"{more:,} more", "", ""))
        return html_table(self._headline(), rows, header=True)

    def _headline(self) -> str:
        lower, upper = self.ratio_interval
        ratio = (
            significant(lower, 7) if lower == upper else f"{decimal_down(lower, 6)} to {decimal_up(upper, 6)}"
        )
        return f"{self.title or self.algorithm} of {len(self.order):,} elements, ratio {ratio}"


@dataclass(frozen=True)
class AlgorithmRun:
    """An algorithm's run, and the broken line that its plan guarantees, if that is to be shown."""

    algorithm: Algorithm
    run: Run
    settled: bool = True
    guaranteed: Corners | None = None

    @staticmethod
    def of(algorithm: Algorithm, run: Run, optima: Sequence[Exact]) -> "AlgorithmRun":
        shown = algorithm.reports_guarantee
        return AlgorithmRun(
            algorithm, run, True, guaranteed_corners(run.plan, optima.__getitem__) if shown else None
        )


@dataclass(frozen=True)
class Yardstick:
    """The ends of `OPT(k)` from `k = 1`, which stay level from their last entry up to the size `last`.

    Runs may number their elements and scale their values, which `names` and `scaled` undo.
    """

    lower: Sequence[Exact]
    upper: Sequence[Exact]
    last: int
    plain: Run
    names: Callable[[Sequence[Element]], tuple[Element, ...]] = tuple
    scaled: Callable[[Sequence[Element]], tuple[Exact, ...]] = tuple

    def ratios(self, run: Run) -> tuple[Fraction, Fraction]:
        return worst_ratio(self.lower, run.values)[0], worst_ratio(self.upper, run.values)[0]

    def ranking(self, outcome: AlgorithmRun, rivals: Sequence[AlgorithmRun] = ()) -> Ranking:
        run, ratios = outcome.run, self.ratios(outcome.run)
        intervals = tuple(zip(self.scaled(self.lower), self.scaled(self.upper), strict=True)) or ((0, 0),)
        better = (self._rival(rival, run, ratios[0]) for rival in rivals)
        return Ranking(
            outcome.algorithm.name,
            self.names(run.order),
            self.scaled(run.values[: self.last]),
            intervals + intervals[-1:] * (self.last - len(intervals)),
            run.phases,
            run.phase_ends,
            outcome.settled,
            ratios,
            worst_ratio(self.lower, run.values)[1],
            self.scaled(self.plain.values[: self.last]),
            self.ratios(self.plain),
            outcome.algorithm.title,
            run.plan,
            None if outcome.guaranteed is None else self._guarantee(outcome.guaranteed),
            tuple(sorted(filter(None, better), key=lambda rival: rival.ratio_interval)),
        )

    def _guarantee(self, corners: Corners) -> Fraction:
        """The line follows from the sets that the plan used, so against the upper ends it is safe."""
        return worst_ratio(self.upper, [value_at(corners, k) for k in range(1, len(self.upper) + 1)])[0]

    def _rival(self, rival: AlgorithmRun, run: Run, ratio: Fraction) -> Rival | None:
        ratios, (top, bottom) = self.ratios(rival.run), ratio.as_integer_ratio()
        if ratios[0] >= ratio:
            return None
        # Where the rival is ahead, no optimum can hurt it as much as it hurts the run.
        sizes = zip(self.upper, rival.run.values, run.values, strict=False)
        certain = all(theirs > ours or upper * bottom < top * theirs for upper, theirs, ours in sizes)
        return Rival(rival.algorithm.name, rival.algorithm.title, ratios, certain)
