"""Showing why a bound up to a horizon has no proof: a small box on which every plan misses `rho`.

The search for the proof leaves approximate optima that it could not rule out, and these are made exact.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from clevergreedy.core.exact import round_down
from clevergreedy.core.functions.box import Box

from .tree import Case, Undecided, Unrefuted, refute

_PLACES = 14


def defeats_all_plans(box: Box, rho: Fraction) -> bool:
    """Whether each plan's guarantee falls below `OPT(k) / rho` at some `k` up to the box's largest size."""
    last = box.sizes[-1]
    optima, best = box.curve(), {0: Fraction(0)}
    for x in range(last):
        for s in range(1, last + 1) if x in best else ():
            for j in range(1, min(s, last - x) + 1):
                value = best[x] + (optima[s] - best[x]) * j / s
                if rho * value < optima[x + j]:
                    break
                best[x + j] = max(best.get(x + j, value), value)
    return last not in best


def defeating_box(case: Case, curve: Sequence[float]) -> Box:
    """Harden the curve of an `Unrefuted`, then drop all groups and digits that its ratio can spare."""
    hardest, curve = _hardened(case, curve)
    rho = max(case.rho, round_down(hardest - Fraction(1, 10**7), 4))
    groups = dict(enumerate(accumulate((Fraction(value / curve[0]) for value in curve), max), 1))

    def box(sizes: Sequence[int], places: int = _PLACES) -> Box:
        return Box(sizes, [round(groups[size], places) for size in sizes])

    sizes = list(groups)
    if not defeats_all_plans(box(sizes), rho):
        raise Undecided
    for size in groups:
        fewer = [other for other in sizes if other != size]
        if fewer and defeats_all_plans(box(fewer), rho):
            sizes = fewer
    roundings = (box(sizes, places) for places in range(_PLACES + 1))
    return next(rounded for rounded in roundings if defeats_all_plans(rounded, rho))


def _hardened(case: Case, curve: Sequence[float]) -> tuple[Fraction, Sequence[float]]:
    """The search's first curve only just meets `rho`. Bisection finds one with room for rounding."""
    low, high = case.rho, case.rho + 1
    while high - low > max(min(float(low - case.rho) / 100, 1e-6), 1e-11):
        middle = (low + high) / 2
        try:
            refute(replace(case, rho=middle))
        except Unrefuted as found:
            low, curve = middle, found.curve
            continue
        except Undecided:
            pass
        high = middle
    return low, curve
