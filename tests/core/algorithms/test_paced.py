from fractions import Fraction

from helpers import boxes
from hypothesis import given, settings
from hypothesis import strategies as st
from small_functions import curves, functions, promised, promised_ratio, random_optima

from clevergreedy.core import Box, TieRule, order, run_box, tabulate, tight_box
from clevergreedy.core.algorithms.execution import execute
from clevergreedy.core.algorithms.paced import PACED, paced_plan
from clevergreedy.core.algorithms.runs import follow_plan

RHO = Fraction("1.3491")


@settings(max_examples=200)
@given(functions, st.integers(0, 1000))
def test_each_prefix_is_worth_its_guarantee_and_the_guarantee_keeps_the_target(function, seed):
    sets, ties = random_optima(function, seed), TieRule.random(seed)
    optima = [function(chosen) for chosen in sets]
    plan = paced_plan(optima, ties=ties)
    run = follow_plan(function, function.ground, plan, sets.__getitem__, ties)
    assert sorted(run.order) == sorted(function.ground)
    for k, guarantee in enumerate(promised(plan, optima)[1:], 1):
        assert function(run.order[:k]) >= guarantee >= optima[k] / RHO


@given(curves(40), st.integers(0, 1000))
def test_the_target_is_kept_on_any_rising_curve(optima, seed):
    assert promised_ratio(paced_plan(optima, ties=TieRule.random(seed)), optima) <= RHO


def test_either_of_two_tied_sizes_keeps_the_target():
    optima = Box([1, 3], [13491, 13491 + 2 * 10000]).curve()
    plans = [paced_plan(optima, ties=ties) for ties in (TieRule(), TieRule.last())]
    assert [plan[0].size for plan in plans] == [1, 3]
    assert all(promised_ratio(plan, optima) <= RHO for plan in plans)


@given(boxes(groups=5, size=30, elements=100))
def test_the_closed_form_is_the_plan_of_the_whole_curve(box):
    assert PACED.box_rule(box) == paced_plan(box.curve())


@given(boxes(groups=4))
def test_the_closed_form_is_the_run_element_by_element(box):
    closed, listed = execute(PACED, box), execute(PACED, tabulate(box))
    assert (closed.plan, closed.ratio, closed.worst_k) == (listed.plan, listed.ratio, listed.worst_k)


def test_it_beats_clever_greedy_on_a_box_too_large_to_list():
    box = tight_box([size * 10**80 for size in (10000, 59683, 208018, 461378)], 10**90)
    assert execute(PACED, box).ratio < RHO < Fraction("1.372") < run_box(box).ratio


@given(boxes(groups=5, size=30, elements=100))
def test_the_scores_that_explain_a_run_pick_its_phases(box):
    plan = PACED.box_rule(box)
    for place, phase in enumerate(plan):
        scores = PACED.scoring.scores(box.optimum, box.sizes, plan[:place])
        assert max(scores, key=scores.get) == phase.size
    assert not PACED.scoring.scores(box.optimum, box.sizes, plan)


def test_a_function_that_is_worth_nothing_needs_no_phase():
    assert paced_plan([0, 0, 0]) == ()
    assert order(lambda chosen: 0, range(3), algorithm="paced").ratio == 1
