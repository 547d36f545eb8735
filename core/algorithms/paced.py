"""Paced-Greedy: ratio at most 1.3491 on every monotone submodular function. Exact.

Each phase builds the optimum that stands highest above the least slope that keeps the target. The plan takes
O(n log n) operations on n sizes, and O(q^2) on a box of q groups. docs/upper-bounds.md has the proofs.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from clevergreedy.core.exact import Exact

from .base import Algorithm, Scoring
from .plans import Plan, whole_phases
from .runs import FIRST, TieRule, best_of

TARGET = Fraction(13491, 10000)


def paced_plan(optima: Sequence[Exact], target: Fraction = TARGET, ties: TieRule = FIRST) -> Plan:
    """The plan for `optima[k] = OPT(k)`, with `k` from 0."""
    return whole_phases(paced_phases(range(len(optima)), optima, target, ties))


def paced_phases(
    sizes: Sequence[int], values: Sequence[Exact], target: Fraction = TARGET, ties: TieRule = FIRST
) -> tuple[int, ...]:
    """The sizes of the phases, for a curve with these `values` at these `sizes`, which do not decrease.

    A box's groups may stand for its whole curve, as long as each phase begins with the target kept.
    """
    curve = dict(zip(sizes, values, strict=True))
    phases: list[int] = []
    while heights := _heights(curve, phases, target):
        phases.append(best_of(list(heights), list(heights.values()), ties.phase))
    return tuple(phases)


def _heights(curve: Mapping[int, Exact], phases: Sequence[int], target: Fraction) -> dict[int, Exact]:
    """`OPT(s) - pace s` for each size that may follow `phases`. There is none once the target is safe."""
    held, reached = sum(phases), curve[phases[-1]] if phases else 0
    ahead = [(size, value) for size, value in curve.items() if size > held]
    pace = max(((value / target - reached) / (size - held) for size, value in ahead), default=Fraction(0))
    return {size: value - pace * size for size, value in ahead} if pace > 0 else {}


def _scores(optimum: Callable[[int], Exact], sizes: Sequence[int], earlier: Plan) -> dict[int, Exact]:
    return _heights({size: optimum(size) for size in sizes}, [phase.size for phase in earlier], TARGET)


PACED = Algorithm(
    "paced",
    "Paced-Greedy",
    f"proved to stay within {float(TARGET)}",
    rule=paced_plan,
    box_rule=lambda box: whole_phases(paced_phases(box.sizes, box.volumes)),
    reports_guarantee=True,
    scoring=Scoring("OPT(size) - pace * size", _scores),
)
