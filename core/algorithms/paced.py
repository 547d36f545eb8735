"""Paced-Greedy: ratio at most 1.3491 on every monotone submodular function. Exact.

Each phase builds the optimum that stands highest above the least slope that keeps the target. The plan takes
O(n log n) operations on n sizes, and O(q^2) on a box of q groups. docs/upper-bounds.md has the proofs.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, Number, brief, exact_text, to_fraction
from clevergreedy.core.functions.box import Box

from .base import Algorithm, Scoring
from .options import with_options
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


def _scores(
    target: Fraction, optimum: Callable[[int], Exact], sizes: Sequence[int], earlier: Plan
) -> dict[int, Exact]:
    return _heights({size: optimum(size) for size in sizes}, [phase.size for phase in earlier], target)


def _with_target(rho: Number) -> Algorithm:
    if (target := to_fraction(rho, "rho")) < 1:
        raise InputError(f"rho must be at least 1, but is {brief(rho)}")
    return PACED if target == TARGET else _paced(target, with_options("paced", {"rho": target}))


def _paced(target: Fraction, name: str) -> Algorithm:
    def on_box(box: Box) -> Plan:
        return whole_phases(paced_phases(box.sizes, box.volumes, target))

    return Algorithm(
        name,
        "Paced-Greedy" if target == TARGET else f"Paced-Greedy with the target {exact_text(target)}",
        f"proved to stay within {float(TARGET)}",
        rule=partial(paced_plan, target=target),
        # The closed form needs each phase to keep the target, which is proved for this one.
        box_rule=on_box if target == TARGET else None,
        reports_guarantee=True,
        scoring=Scoring("OPT(size) - pace * size", partial(_scores, target)),
        with_options=_with_target,
    )


PACED = _paced(TARGET, "paced")
