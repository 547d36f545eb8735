"""The simplex method in whole numbers, for the small linear programs that a proof must solve exactly."""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from clevergreedy.core.exact import Exact

# A row `sum of coefficient * x[place] >= floor`, as the pairs (place, coefficient) and the floor.
Row = tuple[Sequence[tuple[int, Exact]], int]

# An equation has a coefficient for each of its variables, and for these two. The nudge is an infinitely small
# change of the right side, which breaks ties so that no basis comes back.
_RIGHT, _NUDGE = -1, -2
# The objective is one more equation, whose own variable this is.
_GOAL = -3

_Equation = dict[int, int]


@dataclass(frozen=True)
class Minimum:
    """`point` attains `value`. The rows times their `weights` add up to at most the costs, as a proof."""

    value: Fraction
    point: dict[int, Fraction]
    weights: dict[int, Fraction]


def minimise(costs: Mapping[int, Exact], rows: Sequence[Row]) -> Minimum:
    """The least cost of an `x >= 0` that meets the rows. Some `x` must, and no cost may be negative.

    This raises the weights from 0, with an equation for each place: variable `i` is the weight of row `i`,
    and the later ones are what is left of each cost.
    """
    places = sorted({*costs, *(place for terms, _ in rows for place, _ in terms)})
    spare = {place: len(rows) + number for number, place in enumerate(places)}
    nudges = random.Random(0)
    sides: dict[int, dict[int, Exact]] = {
        place: {spare[place]: 1, _RIGHT: costs.get(place, 0), _NUDGE: nudges.randrange(2**20, 2**21)}
        for place in places
    }
    for number, (terms, _) in enumerate(rows):
        for place, coefficient in terms:
            sides[place][number] = coefficient
    equations = {spare[place]: _whole(side) for place, side in sides.items()}  # By their basic variable.
    goal = {_GOAL: 1} | {number: -floor for number, (_, floor) in enumerate(rows) if floor}

    while useful := [variable for variable, gain in goal.items() if variable >= 0 and gain < 0]:
        entering = min(useful, key=goal.__getitem__)
        pivot = equations.pop(_leaving(equations, entering))
        for basic, equation in equations.items():
            if entering in equation:
                equations[basic] = _eliminated(equation, pivot, entering)
        equations[entering], goal = pivot, _eliminated(goal, pivot, entering)

    return Minimum(
        Fraction(goal.get(_RIGHT, 0), goal[_GOAL]),
        {place: Fraction(goal[spare[place]], goal[_GOAL]) for place in places if spare[place] in goal},
        {
            basic: Fraction(equation[_RIGHT], equation[basic])
            for basic, equation in sorted(equations.items())
            if basic < len(rows) and _RIGHT in equation
        },
    )


def _whole(side: Mapping[int, Exact]) -> _Equation:
    scale = math.lcm(*(number.denominator for number in side.values()))
    return {key: number.numerator * (scale // number.denominator) for key, number in side.items() if number}


def _leaving(equations: Mapping[int, _Equation], entering: int) -> int:
    """The basic variable that first falls to 0 as the entering one grows."""
    best, best_right, best_nudge, best_rate = None, 0, 0, 0
    for basic, equation in equations.items():
        if (rate := equation.get(entering, 0)) > 0:
            right, nudge = equation.get(_RIGHT, 0), equation.get(_NUDGE, 0)
            if best is None or (right * best_rate, nudge * best_rate) < (
                best_right * rate,
                best_nudge * rate,
            ):
                best, best_right, best_nudge, best_rate = basic, right, nudge, rate
    if best is None:
        raise ValueError("no point meets the rows")
    return best


def _eliminated(equation: _Equation, pivot: _Equation, variable: int) -> _Equation:
    common = math.gcd(pivot[variable], equation[variable])
    keep, drop = pivot[variable] // common, equation[variable] // common
    result = dict(equation) if keep == 1 else {key: keep * number for key, number in equation.items()}
    for key, number in pivot.items():
        if rest := result.get(key, 0) - drop * number:
            result[key] = rest
        else:
            del result[key]
    if keep > 1 and (common := math.gcd(*result.values())) > 1:
        return {key: number // common for key, number in result.items()}
    return result
