"""A lower and an upper bound on Clever-Greedy's ratio, as close together as asked. Exact.

Both are built from the hardest box that `hardest_box` finds approximately.

docs/mathematics.md explains the construction. Its output is a pair of claims for the referee to judge.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from clevergreedy.core.exact import round_down, round_up, to_integer
from clevergreedy.core.functions.box import Box, tight_box

from .claims import Certificate, UpperBound, certify
from .hardest_box import hardest_chain, influences, step

MAX_BRACKET_DIGITS = 100

# Each construction is aimed this many digits beyond the request.
_GUARD = 2

Knot = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Bracket:
    lower: Certificate
    upper: UpperBound

    @property
    def gap(self) -> Fraction:
        return self.upper.rho - self.lower.claim.ratio


def working_places(digits: int) -> int:
    """The decimal places to which both bounds are built."""
    return max(digits, 4) + _GUARD


def build_bracket(
    digits: int, *, start: Box | None = None, progress: Callable[[str], None] = lambda stage: None
) -> Bracket:
    """A box instance and an upper-bound certificate whose ratios differ by at most 10^-digits."""
    digits = to_integer(digits, "digits", 1, MAX_BRACKET_DIGITS)
    places = working_places(digits)
    chain = hardest_chain(places, start, lambda groups: progress(f"hardest box of {groups} groups"))
    lower = certify(_box(chain, places))
    progress("upper-bound certificate")
    bracket = Bracket(lower, _upper_bound(chain, places))
    if bracket.gap > Fraction(1, 10**digits):
        raise ArithmeticError(f"the construction missed {digits} digits; please report this")
    return bracket


def _box(chain: Sequence[Fraction], places: int) -> Box:
    """Rounding a size costs the square of its relative error, so sizes need half the digits of volumes."""
    sizes = [10 ** (places // 2 + 1)]
    for q, a in pairwise(chain):
        sizes.append(round(sizes[-1] * (1 + a / (q * (1 - a)))))
    return tight_box(sizes, 10 ** (places + 1))


def _upper_bound(chain: Sequence[Fraction], places: int) -> UpperBound:
    """Set `H` from right to left, since property 2 at `a` is decided by knots to the right of `a`."""
    grid, fine = _grid(chain, places), places + 4
    one = Fraction(1)
    knots = [(one, one), (grid[1], one)]
    hull, worst = [knots[1]], 0
    for right, a, left in zip(grid[1:], grid[2:], [*grid[3:], grid[-1]], strict=False):
        worst = min(worst, len(hull) - 1)
        while worst > 0 and step(a, *hull[worst - 1]) > step(a, *hull[worst]):
            worst -= 1
        while worst + 1 < len(hull) and step(a, *hull[worst + 1]) >= step(a, *hull[worst]):
            worst += 1
        # The right side bends by less than 4, so it rises under h^2 / 2 above a chord of width h.
        lift = max(right - a, a - left) ** 2 / 2
        knots.append((a, min(one, round_up(step(a, *hull[worst]) + lift, fine))))
        while len(hull) > 1 and _slope(knots[-1], hull[-1]) <= _slope(hull[-1], hull[-2]):
            hull.pop()
        hull.append(knots[-1])
    # No property is close to tight further left, so the last chord goes on to q = 0.
    q, height = knots[-1]
    knots.append((Fraction(0), round_up(height - q * _slope(knots[-1], knots[-2]), fine)))
    # Property 4 decides rho, at a knot.
    missed = max(height / (1 + _root_below(q, fine)) ** 2 for q, height in knots)
    return UpperBound(round_up(1 / (1 - missed), places), tuple(knots[::-1]))


def _grid(chain: Sequence[Fraction], places: int) -> list[Fraction]:
    """Knots from 1 downwards. Their spacing doubles with the distance from each density of the chain."""
    tolerance, digits = Fraction(1, 10**places), places // 2 + 4
    # The last density is only where the ratio is read off. The one before it is where property 4 is tight.
    critical, weights = chain[1:-1], influences(chain[:-1])[1:]
    points = {Fraction(1), (3 + critical[0]) / 4, *(chain[-1] * quarters / 4 for quarters in (2, 3, 4))}
    for above, q, below, weight in zip(chain, critical, chain[2:], weights, strict=False):
        finest = _root_below(tolerance / weight, digits)
        points.add(q)
        points.update(q + distance for distance in _halving((above - q) / 2, finest))
        points.update(q - distance for distance in _halving((q - below) / 2, finest))
    return sorted({round_down(point, digits) for point in points}, reverse=True)


def _halving(distance: Fraction, finest: Fraction) -> Iterator[Fraction]:
    yield distance
    while distance > finest:
        distance /= 2
        yield distance


def _slope(left: Knot, right: Knot) -> Fraction:
    return (right[1] - left[1]) / (right[0] - left[0])


def _root_below(value: Fraction, places: int) -> Fraction:
    return Fraction(math.isqrt(value.numerator * 100**places // value.denominator), 10**places)
