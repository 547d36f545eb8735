import math
import random
import subprocess
import sys
from fractions import Fraction
from itertools import accumulate
from unittest.mock import patch

import pytest
from helpers import boxes
from hypothesis import given
from hypothesis import strategies as st
from small_functions import curves, functions, promised, promised_ratio, random_optima

from clevergreedy.core import Box, InputError, TieRule, best_ordering, tabulate
from clevergreedy.core.algorithms.best_phases import BEST_PHASES, best_box_plan, best_plan
from clevergreedy.core.algorithms.best_phases.boxes import MAX_BOX_GROUPS
from clevergreedy.core.algorithms.best_phases.curves import MAX_SIZES
from clevergreedy.core.algorithms.execution import execute, guaranteed_ratio
from clevergreedy.core.algorithms.paced import paced_plan
from clevergreedy.core.algorithms.runs import follow_plan


def least_ratio_of_all_plans(optima, held=0, value=Fraction(0), so_far=1, best=math.inf):
    """Every plan is followed until it is no better than the best one before it."""
    if held == len(optima) - 1:
        return so_far
    for size in range(1, len(optima)):
        ratio = so_far
        for steps in range(1, min(size, len(optima) - 1 - held) + 1):
            reached = value + Fraction(steps, size) * (optima[size] - value)
            if (ratio := max(ratio, optima[held + steps] / reached)) >= best:
                break
            best = least_ratio_of_all_plans(optima, held + steps, reached, ratio, best)
    return best


def hard_box(generator, groups, growth):
    """Each volume grows by a power of the growth in size, so that most groups matter."""
    sizes = list(accumulate(round(growth ** generator.random()) for _ in range(groups)))
    power = generator.uniform(0.4, 0.9)
    return Box(sizes, sorted(round(100 * size**power * generator.uniform(0.9, 1.1)) for size in sizes))


@pytest.mark.slow
@given(curves(7))
def test_no_plan_guarantees_more(optima):
    assert promised_ratio(best_plan(optima), optima) == least_ratio_of_all_plans(optima)


@pytest.mark.slow
@given(curves(7))
def test_the_exact_passes_find_the_best_plan_without_any_steering(optima):
    with patch("clevergreedy.core.algorithms.best_phases.curves._Passes.steer", return_value=None):
        assert promised_ratio(best_plan(optima), optima) == least_ratio_of_all_plans(optima)


@pytest.mark.slow
@given(curves(7), st.lists(st.integers(0, 3), min_size=8, max_size=8), st.sampled_from([20, 400]))
def test_differences_that_floats_cannot_see_still_decide(coarse, fine, digits):
    optima = [value * 10**digits + extra for value, extra in zip(coarse, accumulate(fine), strict=False)]
    assert promised_ratio(best_plan(optima), optima) == least_ratio_of_all_plans(optima)


@pytest.mark.slow
@given(boxes(groups=4, size=7, elements=20))
def test_no_plan_guarantees_more_on_a_box(box):
    optima = box.curve()[: box.sizes[-1] + 1]
    assert promised_ratio(best_box_plan(box), optima) == least_ratio_of_all_plans(optima)


@pytest.mark.parametrize(
    ("trials", "growth"),
    [(60, 12), pytest.param(60, 150, marks=pytest.mark.slow)],
    ids=["short", "compiled"],
)
def test_the_closed_form_and_the_pass_over_the_curve_agree(trials, growth):
    generator, partial = random.Random(0), 0
    for _ in range(trials):
        box = hard_box(generator, generator.randint(2, 7), growth)
        plan, optima = best_box_plan(box), box.curve()
        assert promised_ratio(plan, optima) == promised_ratio(best_plan(optima), optima)
        assert execute(BEST_PHASES, box).ratio == promised_ratio(plan, optima)
        partial += any(steps < size for size, steps in plan)
    assert partial > trials / 10


@given(functions, st.integers(0, 1000))
def test_each_prefix_is_worth_its_guarantee_which_is_no_worse_than_paced_greedys(function, seed):
    sets = random_optima(function, seed)
    optima = [function(chosen) for chosen in sets]
    plan = best_plan(optima)
    run = follow_plan(function, function.ground, plan, sets.__getitem__, TieRule.random(seed))
    assert all(function(run.order[:k]) >= value for k, value in enumerate(promised(plan, optima)))
    assert promised_ratio(plan, optima) <= promised_ratio(paced_plan(optima), optima)


def test_a_partial_phase_matches_the_best_order_on_the_hardest_instance():
    box = Box([1, 4, 9], [1000000000000, 3100847954253, 5211443526542])
    assert best_box_plan(box) == best_plan(box.curve()) == ((1, 1), (4, 3), (9, 9))
    assert execute(BEST_PHASES, tabulate(box)).ratio == best_ordering(box).ratio


def test_on_a_box_too_large_to_list_no_change_of_one_step_helps():
    box = Box([size * 10**30 for size in (1, 4, 9)], [1000, 3100, 5211])
    first, (size, steps), last = plan = best_box_plan(box)
    assert steps < size
    for moved in (steps - 1, steps + 1):
        assert guaranteed_ratio((first, (size, moved), last), box) > guaranteed_ratio(plan, box)


def test_a_box_of_many_groups_is_planned_from_its_curve():
    sizes = range(1, MAX_BOX_GROUPS + 5)
    box = Box(sizes, [math.isqrt(size * 10**8) for size in sizes])
    assert best_box_plan(box) == best_plan(box.curve())


def test_past_its_limits_it_offers_paced_greedy():
    with pytest.raises(InputError, match=r"up to 20,000 sizes.*paced"):
        best_plan(range(MAX_SIZES + 2))
    sizes = [10**6 * 2**i for i in range(MAX_BOX_GROUPS + 1)]
    with pytest.raises(InputError, match=r"up to 20 groups.*paced"):
        best_box_plan(Box(sizes, map(math.isqrt, sizes)))


def test_sizes_past_the_last_gain_do_not_count_toward_the_limit():
    assert best_plan([0, 2, 4] + [4] * MAX_SIZES) == ((2, 2),)
    assert best_plan([0, 0, 0]) == ()


def test_a_short_curve_does_not_load_numba():
    code = "from clevergreedy.core.algorithms.best_phases import best_plan; best_plan([0, 3, 4, 7, 8])"
    assert (
        subprocess.check_output(
            [sys.executable, "-c", f"{code}; import sys; print('numba' in sys.modules)"]
        ).strip()
        == b"False"
    )
