"""Upper-bound certificates, against a check of every piece with every knot."""

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clevergreedy.instances import referee

HAIR = Fraction(1, 10**100)


def cubic(pieces=40):
    """Sample the paper's H, lifted to pay for the chords. Property 2 forbids a last piece that rises."""
    grid = [Fraction(i, pieces) for i in range(pieces + 1)]
    lift = Fraction(1, pieces**2) + Fraction(1, 500)
    return [(q, min(1, (156 + 1543 * q - 550 * q**2 - 149 * q**3) / 1000 + lift)) for q in grid]


def check(knots, rho="1.38"):
    return referee.check({"rho": str(rho), "knots": [[str(q), str(h)] for q, h in knots]})


def slack(left, right, knot, a):
    """Property 2 with its denominator cleared, for an a between two adjacent knots."""
    (q0, h0), (q1, h1), (q, h) = left, right, knot
    return (h0 + (h1 - h0) * (a - q0) / (q1 - q0) - a) * (q * (1 - a) + a) - a * (1 - a) * h


def property_2(knots, between=True):
    for left, right in pairwise(knots):
        middle, radius = (left[0] + right[0]) / 2, (right[0] - left[0]) / 2
        for knot in knots:
            y0, y1, y2 = (slack(left, right, knot, middle + t * radius) for t in (-1, 0, 1))
            least, bend = min(y0, y2), y0 - 2 * y1 + y2
            if between and abs(y0 - y2) < 2 * bend:
                least = slack(left, right, knot, middle + radius * (y0 - y2) / (2 * bend))
            if least < 0:
                return False
    return True


def test_a_valid_certificate():
    assert check(cubic()).startswith("By the paper's analysis, Clever-Greedy has ratio at most 69/50")


def test_the_printed_bound_is_rounded_up():
    assert f"at most 1.38{1:031} " in check(cubic(), Fraction("1.38") + HAIR)


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.dictionaries(st.integers(1, 19), st.integers(-10, 25), min_size=2, max_size=8), st.integers(15, 45))
def test_property_2_on_functions_that_are_not_concave(lifts, start):
    knots = [(Fraction(39, 40), Fraction(1)), (Fraction(1), Fraction(1))]
    for i in sorted(lifts, reverse=True):
        q, (q1, h1) = Fraction(i, 20), knots[0]
        knots.insert(0, (q, max(q * (2 - q) + (1 - q) * Fraction(25 + lifts[i], 100), h1 * q / q1)))
    knots.insert(0, (Fraction(0), Fraction(start, 100)))
    if property_2(knots):
        check(knots, 100)
    else:
        with pytest.raises(referee.FalseClaim, match="property 2"):
            check(knots, 100)


@pytest.mark.parametrize("place", range(1, 6))
def test_lowering_a_knot_is_judged_exactly(place):
    """Bisect to the lowest height that passes; both sides of that edge must get the right verdict."""
    knots = cubic(6)

    def moved(h):
        return [*knots[:place], (knots[place][0], h), *knots[place + 1 :]]

    low, high = knots[place + 1][1] * Fraction(place, place + 1), knots[place][1]
    for _ in range(110):
        middle = (low + high) / 2
        try:
            check(moved(middle), 2)
            high = middle
        except referee.FalseClaim:
            low = middle
    assert property_2(moved(high))
    assert not property_2(moved(low))


def test_a_dip_between_knots():
    knots = [cubic()[0], *cubic()[20:]]
    assert property_2(knots, between=False)
    with pytest.raises(referee.FalseClaim, match=r"property 2 fails at a = 0\.[0-4]"):
        check(knots)


def test_property_1():
    knots = cubic()
    knots[39] = (knots[39][0], knots[38][1] * Fraction(39, 38) + HAIR)
    with pytest.raises(referee.FalseClaim, match="property 1"):
        check(knots, 2)
    with pytest.raises(referee.FalseClaim, match="property 1"):
        check([(0, -1), (1, 1)], 2)


@pytest.mark.parametrize("rho", ["1.27", "1", "0", "-2"])
def test_property_3(rho):
    with pytest.raises(referee.FalseClaim, match="property 3"):
        check(cubic(), rho)


def test_property_4_is_judged_exactly():
    knots = [(0, Fraction(1, 3)), (Fraction(4, 9), Fraction(9, 10)), (Fraction(16, 25), 1), (1, 1)]
    rho = 1 / (1 - Fraction(1, 3))
    check(knots, rho)
    with pytest.raises(referee.FalseClaim, match="property 4 fails at q = 0:"):
        check(knots, rho - HAIR)
    knots[0] = (0, Fraction(3, 10))
    rho = 1 / (1 - Fraction(9, 10) / Fraction(5, 3) ** 2)
    check(knots, rho)
    with pytest.raises(referee.FalseClaim, match="property 4 fails at q = 4/9"):
        check(knots, rho - HAIR)


def test_rho_below_a_known_lower_bound():
    with pytest.raises(referee.FalseClaim, match="property 4"):
        check(cubic(), "1.3724")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda k: [k[0], k[2], k[1], *k[3:]], r"out of order.*knots\[2\]"),
        (lambda k: [k[0], *k], "out of order"),
        (lambda k: k[1:], "start at q = 0"),
        (lambda k: [], "start at q = 0"),
        (lambda k: k[:-1], "end at"),
        (lambda k: [*k[:-1], (1, 1 + HAIR)], "end at"),
        (lambda k: [(0, 0), *k[1:]], "property 2"),
    ],
)
def test_damaged_knots(damage, message):
    with pytest.raises(referee.FalseClaim, match=message):
        check(damage(cubic()))
