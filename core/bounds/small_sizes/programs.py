"""Linear programs over the monotone submodular functions that meet some facts.

Floats find the rows that matter, and exact arithmetic on those rows gives each lemma. Where the floats were
wrong, it uses all rows. The one answer that rests on floats alone, a vertex, bounds nothing.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import highspy
import numpy as np

from clevergreedy.core.exact import Exact

from .paths import Inequality
from .quantities import ONE, Quantity, digits, value_of_set
from .simplex import Minimum, Row, minimise
from .steps import Lemma
from .vertices import Conflict, Demand, Vertex, rough_terms

# The value of each set, and last a number that multiplies constants.
Point = Sequence[Exact]
RoughPoint = Sequence[float]

# What a premise costs. A lemma with fewer premises serves more runs.
_PREMISE_COST = 1e-4
_TOLERANCE = 1e-9
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_iteration_limit": 20_000,
}


class Share(NamedTuple):
    """The least quotient of two values. `lemma` proves it unless it is 0, and `point` attains it."""

    value: Fraction
    lemma: Lemma | None
    point: Point


@cache
def axioms(n: int) -> dict[str, Quantity]:
    """The quantities that no monotone submodular function makes negative, by their names in a file."""

    def gain(element: int, chosen: int) -> Quantity:
        return value_of_set(chosen | 1 << element) - value_of_set(chosen)

    rests = {x: 2**n - 1 - (1 << x) for x in range(n)}
    return {f"m{digits(rest)}:{x}": gain(x, rest) for x, rest in rests.items()} | {
        f"s{digits(chosen)}:{x}{y}": gain(x, chosen) - gain(x, chosen | 1 << y)
        for x, y in combinations(range(n), 2)
        for chosen in range(2**n)
        if not chosen & (1 << x | 1 << y)
    }


class Programs:
    """The programs for functions on `n` elements. A demand with the floor 1 may borrow from one more unknown,
    the shortfall, so that each program has a solution.
    """

    def __init__(self, n: int) -> None:
        self._names, self._axioms = list(axioms(n)), [Demand(form, 0) for form in axioms(n).values()]
        self._shortfall = 2**n
        self._model = _Model(n, self._axioms)
        start = Vertex.origin(2**n + 1).meeting([*self._axioms, *_margins([])])
        assert isinstance(start, Vertex)  # The function 0 meets the axioms.
        self.start = start

    def vertex(self, facts: Sequence[Inequality], earlier: Vertex) -> Vertex | Lemma:
        """A vertex that seems to meet the facts, or a proof that no point does.

        `earlier` meets the first few of them. If floats miss a point that exists, this gives `earlier` again.
        """
        found = earlier.meeting(_margins(facts[earlier.demands - self.start.demands :])[1:])
        if isinstance(found, Vertex):
            return found
        settled = self._settle_point(facts, found.demands)
        return settled if isinstance(settled, Lemma) else earlier

    def exact_point(self, facts: Sequence[Inequality]) -> Point | Lemma:
        """A point that meets the facts, with a positive last entry, or a proof that none does."""
        found = self.start.meeting(_margins(facts)[1:])
        if isinstance(found, Conflict):
            return self._settle_point(facts, found.demands)
        return self._rounded(found.point.tolist(), _margins(facts)) or self._settle_point(facts, [])

    def _settle_point(self, facts: Sequence[Inequality], support: Sequence[int]) -> Point | Lemma:
        # Any multiple of a point is one too, so the least shortfall is 0 or 1.
        demands, costs = _margins(facts), {self._shortfall: 1}
        least = self._exactly(costs, demands, support)
        if least.value == 0:
            least = self._exactly(costs, demands)
        return self._lemma(least, facts) if least.value else self._point(least)

    def least_share(
        self, facts: Sequence[Inequality], prefix: int, rival: int, enough: Fraction
    ) -> Lemma | Share:
        """A lemma that `f(prefix) >= enough * f(rival)` under the weak facts, or else the least share."""
        costs: dict[int, Exact] = {prefix: 1, self._shortfall: enough}
        for floor in (-_PREMISE_COST, 0):
            demands = [Demand(value_of_set(rival), 1), *(Demand(a - b, floor) for a, b, _ in facts)]
            rough = self._model.solve(costs, demands[::-1])
            # The rival's row came last in the model, so that the facts could stay in it for the next rival.
            first = len(self._axioms)
            support = [i if i < first else 2 * first + len(facts) - i for i in self._model.support()]
            least = self._exactly(costs, demands, support if rough else [])
            if least.value == enough:
                return self._lemma(least, facts)
        point = rough and self._rounded(rough, demands)
        if not point or point[prefix] != least.value * point[rival]:
            least = self._exactly(costs, demands)
            point = self._point(least)
        if least.value == enough:
            return self._lemma(least, facts)
        return Share(least.value, self._lemma(least, facts) if least.value else None, point)

    def _exactly(
        self, costs: Mapping[int, Exact], demands: Sequence[Demand], support: Sequence[int] | None = None
    ) -> Minimum:
        """The minimum under the rows in `support`, or under all. They count the axioms, then the demands."""
        every = [*self._axioms, *demands]
        numbers = range(len(every)) if support is None else support
        rows: list[Row] = [
            ((*form.terms, (self._shortfall, 1)), 1) if floor == 1 else (form.terms, 0)
            for form, floor in map(every.__getitem__, numbers)
        ]
        least = minimise(costs, rows)
        return Minimum(least.value, least.point, {numbers[i]: weight for i, weight in least.weights.items()})

    def _lemma(self, least: Minimum, facts: Sequence[Inequality]) -> Lemma:
        """The demands were one that no lemma names, and then the facts."""
        first = len(self._axioms)
        weights = [(number, weight / least.value) for number, weight in sorted(least.weights.items())]
        return Lemma(
            " ".join(f"{weight}*{self._names[number]}" for number, weight in weights if number < first),
            tuple((str(weight), facts[number - first - 1]) for number, weight in weights if number > first),
        )

    def _point(self, least: Minimum) -> Point:
        return [least.point.get(place, Fraction(0)) for place in (*range(self._shortfall), -1)]

    def _rounded(self, rough: RoughPoint, demands: Sequence[Demand]) -> Point | None:
        """The fractions that the floats stand for, if those meet all demands with no shortfall."""
        values = (*rough[: self._shortfall], rough[-1])
        point = [Fraction(max(value, 0)).limit_denominator(10**6) for value in values]
        return point if all(form.at(point) >= floor for form, floor in (*self._axioms, *demands)) else None


def _margins(facts: Sequence[Inequality]) -> list[Demand]:
    """A multiple of a point that meets the facts meets the strict ones by at least 1."""
    return [Demand(ONE, 1), *(Demand(upper - lower, strict) for upper, lower, strict in facts)]


class _Model:
    """A program in HiGHS, whose columns are the sets, the shortfall and the constant."""

    def __init__(self, n: int, fixed: Sequence[Demand]) -> None:
        self._columns, self._fixed = 2**n + 2, len(fixed)
        self._held: Sequence[Demand] = []
        self._costs: Mapping[int, Exact] = {}
        self._highs: Any = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._highs.addVars(self._columns, np.zeros(self._columns), np.full(self._columns, np.inf))
        self._add(fixed)

    def solve(self, costs: Mapping[int, Exact], demands: Sequence[Demand]) -> RoughPoint | None:
        kept = 0
        while kept < min(len(self._held), len(demands)) and self._held[kept] == demands[kept]:
            kept += 1
        if stale := len(self._held) - kept:
            self._highs.deleteRows(stale, np.arange(stale, dtype=np.int32) + self._fixed + kept)
        self._add(demands[kept:])
        if costs != self._costs:
            for place, cost in (dict.fromkeys(self._costs, 0) | dict(costs)).items():
                self._highs.changeColCost(place, float(cost))
        self._held, self._costs = demands, costs
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self._highs.clearSolver()
            return None
        point: list[float] = self._highs.getSolution().col_value
        return point

    def support(self) -> list[int]:
        """The rows that have a weight in the last solution."""
        return [row for row, weight in enumerate(self._highs.getSolution().row_dual) if weight > _TOLERANCE]

    def _add(self, demands: Sequence[Demand]) -> None:
        for form, floor in demands:
            places, coefficients = rough_terms(form)
            if floor == 1:
                places, coefficients = np.append(places, np.int32(-2)), np.append(coefficients, 1)
            self._highs.addRow(floor, np.inf, len(places), places % self._columns, coefficients)
