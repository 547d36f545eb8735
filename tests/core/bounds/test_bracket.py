import copy
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from helpers import boxes
from hypothesis import given, settings

from clevergreedy.core import Box, InputError, check_cubic, tight_box
from clevergreedy.core.bounds.cubic import PAPER_CUBIC
from clevergreedy.instances import bracket, referee, verify
from clevergreedy.instances.formats.documents import to_document

CONSTANT = Fraction("1.3726109333")


@pytest.mark.slow
@pytest.mark.parametrize("digits", [1, 3, 7, 12, 19, 30, 50])
def test_the_bounds_meet(digits):
    result = bracket(digits, "pair")
    assert 0 < result.gap <= Fraction(1, 10**digits)
    assert result.lower.claim.ratio < CONSTANT + Fraction(1, 10**10)
    assert result.upper.rho > CONSTANT
    assert verify("pair/lower.json").verified
    assert verify("pair/upper.json").verified


@settings(max_examples=15)
@given(boxes(groups=6, size=1000, elements=6000))
def test_any_box_serves_as_a_start(start):
    assert bracket(8, start=start).gap <= Fraction(1, 10**8)


def test_extreme_starts():
    for start in (Box([1, 2, 3], [1, 10**400, 10**400 + 1]), tight_box([3**i for i in range(60)], 10**30)):
        assert bracket(10, start=start).gap <= Fraction(1, 10**10)


@pytest.mark.parametrize("digits", [0, 101, 10**9])
def test_the_limit_on_digits(digits):
    with pytest.raises(InputError, match="from 1 to 100"):
        bracket(digits, "pair")
    assert not Path("pair").exists()


def test_a_certificate_meets_the_papers_own_form_of_the_properties():
    upper = bracket(6).upper
    qs, heights = np.array(upper.knots, float).T
    q, x = np.meshgrid(np.linspace(1e-4, 1, 700), np.geomspace(1e-4, 1e4, 700))

    def h(q):
        return np.interp(q, qs, heights) / q

    assert (1 + h(q) / (1 + x) <= h(x * q / (1 + x * q)) + 1e-12).all()
    assert (1 + (h(q) - 1) * q <= float(upper.rho)).all()
    assert (1 - h(q) * x * q / ((1 + x * q) * (1 + x)) >= 1 / float(upper.rho)).all()


def test_forgeries_of_a_tight_certificate():
    result = bracket(20)
    genuine = to_document(result.upper)
    with pytest.raises(referee.FalseClaim, match="property 4"):
        referee.check({**genuine, "rho": str(result.lower.claim.ratio - Fraction(1, 10**40))})
    knots = result.upper.knots
    closest = min(range(1, len(knots) - 1), key=lambda i: knots[i + 1][0] - knots[i - 1][0])
    lowered = copy.deepcopy(genuine)
    lowered["knots"][closest][1] = str(knots[closest][1] - Fraction(1, 10**20))
    thinned = {**genuine, "knots": genuine["knots"][:closest] + genuine["knots"][closest + 9 :]}
    for forgery in (lowered, thinned):
        with pytest.raises(referee.FalseClaim, match="property 2"):
            referee.check(forgery)


def test_the_papers_cubic_proves_1_3729_but_not_1_3728():
    assert all(check.holds for check in check_cubic("1.3729"))
    checks = check_cubic("1.3728")
    assert [check.holds for check in checks] == [True, True, True, False]
    q = sympy.Rational(checks[3].counterexample["q"])
    height = (156 + 1543 * q - 550 * q**2 - 149 * q**3) / 1000
    assert height / (1 + sympy.sqrt(q)) ** 2 > 1 - 1 / sympy.Rational("1.3728")


@pytest.mark.parametrize("rho", ["1.3728", "1.37281", "1.37282", "1.3729"])
def test_property_4_agrees_with_counting_real_roots(rho):
    t = sympy.Symbol("t")
    height = sum(sympy.Rational(c) * t ** (2 * i) for i, c in enumerate(PAPER_CUBIC))
    slack = sympy.Poly((1 - 1 / sympy.Rational(rho)) * (1 + t) ** 2 - height, t)
    assert check_cubic(rho)[3].holds == (slack.count_roots(0, 1) == 0)


@pytest.mark.parametrize(
    ("rho", "coefficients", "number"),
    [("2", (0, 0, 1), 1), ("2", (1, 1), 1), ("2", (0, 1), 2), ("1.27", PAPER_CUBIC, 3)],
)
def test_each_property_can_fail(rho, coefficients, number):
    assert not check_cubic(rho, coefficients)[number - 1].holds


def test_a_slightly_lower_cubic_fails_property_2_at_the_point_given():
    dent = Fraction(1, 200)
    cubic = (PAPER_CUBIC[0], PAPER_CUBIC[1] - dent, PAPER_CUBIC[2] + dent, PAPER_CUBIC[3])
    a, q = check_cubic("1.3729", cubic)[1].counterexample.values()
    at_a, at_q = (sum(c * x**i for i, c in enumerate(cubic)) for x in (a, q))
    assert at_a < a + a * (1 - a) * at_q / (q * (1 - a) + a)
