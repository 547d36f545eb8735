from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_functions import promised_ratio

from clevergreedy.core import Box, InputError
from clevergreedy.core.algorithms.execution import follow_plan_on_box
from clevergreedy.core.algorithms.paced import paced_phases, paced_plan
from clevergreedy.core.algorithms.plans import whole_phases
from clevergreedy.core.bounds.paced import PacedBound, PacedDefeat, prove_paced


def constant_down(digits):
    low, high, unit = 10**digits, 2 * 10**digits, 10**digits
    while high - low > 1:
        r = (low + high) // 2
        above = 25 * r**3 - 41 * r**2 * unit + 15 * r * unit**2 - 7 * unit**3 > 0
        low, high = (low, r) if above else (r, high)
    return Fraction(low, unit)


@pytest.mark.parametrize("digits", [1, 2, 4, 5, 9, 15, pytest.param(99, marks=pytest.mark.slow)])
def test_the_constant_divides_certificates_from_defeats(digits):
    below = constant_down(digits)
    assert isinstance(prove_paced(below + Fraction(1, 10**digits)), PacedBound)
    defeat = prove_paced(below)
    run = follow_plan_on_box(defeat.box, whole_phases(defeat.phases))
    assert (run.ratio, run.worst_k) == (defeat.ratio, defeat.worst_k)
    assert defeat.ratio > below


@pytest.mark.slow
@pytest.mark.parametrize("rho", ["1", "1.1", "1.2", "1.25", "1.33", "4/3", "1.34", "1.348", "1.349"])
def test_the_rule_is_defeated_when_it_sees_the_whole_curve(rho):
    defeat = prove_paced(rho)
    assert isinstance(defeat, PacedDefeat)
    optima = defeat.box.curve()
    plan = paced_plan(optima, Fraction(rho))
    assert plan == whole_phases(defeat.phases)
    assert promised_ratio(plan, optima) == defeat.ratio > Fraction(rho)


@pytest.mark.parametrize(
    ("rho", "cause"),
    [
        ("0.9", "at least 1"),
        ("soon", "finite number"),
        ("1e300", "200 digits"),
        (constant_down(120), "within"),
    ],
    ids=["small", "word", "long", "close"],
)
def test_a_target_that_cannot_be_decided_is_refused(rho, cause):
    with pytest.raises(InputError, match=cause):
        prove_paced(rho)


@pytest.fixture(scope="module")
def bound():
    return prove_paced("1.3491")


@pytest.mark.slow
@given(st.lists(st.tuples(st.integers(11, 400), st.integers(30, 100)), min_size=1, max_size=8))
def test_every_state_of_a_real_run_satisfies_the_invariant(bound, steps):
    sizes, volumes = [10], [Fraction(1)]
    for growth, share in steps:
        sizes.append(sizes[-1] * growth // 10)
        volumes.append(volumes[-1] * (1 + Fraction((growth - 10) * share, 1000)))
    box = Box(sizes, volumes)
    rho, held, t = bound.rho, 0, 0
    for size in paced_phases(box.sizes, box.volumes):
        pace = max((box.optimum(k) / rho - t) / (k - held) for k in (held + 1, *sizes) if k > held)
        a = box.optimum(size) - pace * size
        assert a >= t
        held, t = held + size, box.optimum(size)
        assert pace * held <= t - (1 - bound.cap) * a
        for p in (Fraction(i, 20) for i in range(21)):
            assert p * (1 - p) * pace * held <= (1 - 1 / rho) * (t - p * a)
