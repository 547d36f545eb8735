"""Paced-Greedy's ratio for a target `rho`: a certificate that it is kept, or a box that defeats it. Exact.

The dividing constant is 1.349099142977463..., the real root of 25 rho^3 - 41 rho^2 + 15 rho - 7. The names
are those of the proof in docs/upper-bounds.md.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations, count

from clevergreedy.core.algorithms.paced import paced_phases
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, Number, brief, round_down, round_up, to_fraction
from clevergreedy.core.functions.box import Box

MAX_RHO_DIGITS = 200
# A target must be at least 10^-MAX_GAP_DIGITS away from the constant.
MAX_GAP_DIGITS = 100

# The tangent touches the invariant near the point where the cap takes over. Both have a little room.
_CAP, _TANGENT = Fraction(27, 50), Fraction(5, 8)

# (a, x, t): the order holds x elements and is worth t, and later optima lie under the line a + k.
_State = tuple[Exact, Exact, Exact]


@dataclass(frozen=True)
class PacedBound:
    """Paced-Greedy keeps the target `rho`. It is a bound once the referee accepts it.

    `cap` fixes the invariant, `tangents` a polygon around it, and `cuts` the pieces of `rho` times the pace.
    """

    rho: Fraction
    cap: Fraction
    tangents: tuple[Fraction, ...]
    cuts: tuple[Fraction, ...]


@dataclass(frozen=True)
class PacedDefeat:
    """With the target `rho`, the rule adds the groups of sizes `phases` of `box`, for a greater `ratio`."""

    rho: Fraction
    box: Box
    phases: tuple[int, ...]
    ratio: Fraction
    worst_k: int


def prove_paced(rho: Number) -> PacedBound | PacedDefeat:
    """Decide whether Paced-Greedy keeps the target `rho` on every monotone submodular function."""
    target = to_fraction(rho, "rho")
    if target < 1:
        raise InputError(f"rho must be at least 1, but is {brief(rho)}")
    if target.numerator >= 10**MAX_RHO_DIGITS:
        raise InputError(f"rho is {brief(rho)}, which is past the limit of {MAX_RHO_DIGITS} digits")
    gap = Fraction(1, 10**MAX_GAP_DIGITS)
    if _above_constant(target - gap):
        return PacedBound(target, _CAP, (_TANGENT,), _cuts(target))
    if _above_constant(target + gap):
        raise InputError(
            f"rho is within 1e-{MAX_GAP_DIGITS} of Paced-Greedy's constant; choose one a little further away"
        )
    return next(defeat for box in _hard_boxes(target) if (defeat := _replay(box, target)))


def _above_constant(rho: Fraction) -> bool:
    return 25 * rho**3 - 41 * rho**2 + 15 * rho - 7 > 0


def _cuts(rho: Fraction) -> tuple[Fraction, ...]:
    """Halve [0, 1] until, on each piece, the step keeps every corner's control points in the invariant."""
    corners = _corners(rho)
    cuts, ahead = [Fraction(0)], [Fraction(1)]
    while ahead:
        low, high = cuts[-1], ahead[-1]
        if all(_invariant(rho, point) for corner in corners for point in _controls(rho, corner, low, high)):
            cuts.append(ahead.pop())
        elif (high - low) * 10**MAX_GAP_DIGITS > 1:
            ahead.append((low + high) / 2)
        else:
            raise InputError(f"no certificate was found for rho = {brief(rho)}; choose a smaller one")
    return tuple(cuts)


def _corners(rho: Fraction) -> list[_State]:
    """States whose cone contains the invariant."""
    lines = [(1 - _CAP, Fraction(1)), *((p, p * (1 - p) / (1 - 1 / rho)) for p in (1 / rho, _TANGENT))]
    crossings = {(b - c) / (n - m) for (b, m), (c, n) in combinations(lines, 2) if m != n} | {Fraction(0)}
    return [(0, 1, 1), (0, 0, 1), *((1, x, max(b + m * x for b, m in lines)) for x in crossings if x >= 0)]


def _invariant(rho: Fraction, state: _State) -> bool:
    a, x, t = state
    g = 1 - 1 / rho
    excess = max(x - g * (2 * t - a), Fraction(0))
    return t >= max(a, 0) and x <= t - (1 - _CAP) * a and excess**2 <= 4 * g**2 * t * (t - a)


def _controls(rho: Fraction, state: _State, low: Fraction, high: Fraction) -> tuple[_State, ...]:
    """The control points of the next state, a quadratic in `rho` times the pace, from `low` to `high`."""
    first, middle, last = (_step(rho, state, cut / rho) for cut in (low, (low + high) / 2, high))
    a, x, t = (2 * m - Fraction(f + e, 2) for f, m, e in zip(first, middle, last, strict=True))
    return first, (a, x, t), last


def _step(rho: Fraction, state: _State, pace: Fraction) -> _State:
    """The worst next state, times `1 - rho pace`."""
    a, x, t = state
    u, w = 1 - rho * pace, rho * t - rho * pace * x - a
    return u * a + (1 - pace) * w, pace * (u * x + w), u * a + w


def _hard_boxes(rho: Fraction) -> Iterator[Box]:
    """Ever larger boxes that follow the proof's worst case, so that their ratios tend to one above `rho`."""
    yield Box([1, 3], [1, 2])  # No order is within 6/5 here.
    root = Fraction(3, 4)
    for digits in count(1):
        # One Newton step toward the root of r^3 + r^2 = 1, whose square is the worst second pace.
        root = round_down(root - (root**3 + root**2 - 1) / (3 * root**2 + 2 * root), digits + 2)
        second, places = 10**digits, digits + 2
        # The second group is only just preferred to the first, and each later one is only just passed over.
        reached = round_up(1 + (second - 1) / rho, places) + Fraction(1, 10**places)

        def under(value: Fraction, places: int = places) -> Fraction:
            return round_up(value, places) - Fraction(1, 10**places)

        yield Box([1, second, 2 * second], [1, reached, under(reached + second / rho)])
        third = round(second * rho * (1 - root**2) / (1 - rho * root**2))
        volume = under(reached + (third - second) / rho)
        pace = (volume / rho - reached) / (third - second)
        fourth = round(third * (1 + 1 / root))
        if pace > 0:
            sizes = [1, second, third, fourth]
            yield Box(sizes, [1, reached, volume, under(volume + pace * (fourth - third))])


def _replay(box: Box, rho: Fraction) -> PacedDefeat | None:
    phases = paced_phases(box.sizes, box.volumes, rho)
    groups = [box.sizes.index(size) for size in phases]
    # The closed form is the rule's true run only if the target is kept up to the last phase.
    if any(box.optimum(k) > rho * box.value_along(groups, k) for k in accumulate(phases[:-1])):
        return None
    ratio, worst_k = max((box.optimum(k) / box.value_along(groups, k), k) for k in box.sizes)
    return PacedDefeat(rho, box, phases, ratio, worst_k) if ratio > rho else None
