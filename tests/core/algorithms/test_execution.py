from fractions import Fraction

from helpers import all_optima, boxes, by_counts, elements_of, ratio_of
from hypothesis import given
from hypothesis import strategies as st

from clevergreedy.core import Box, run_box, tabulate
from clevergreedy.core.algorithms.execution import execute, follow_plan_on_box, guaranteed_ratio, merged
from clevergreedy.core.algorithms.plans import Phase, guaranteed_corners, value_at
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.algorithms.runs import follow_plan


@given(boxes(groups=4))
def test_a_boxs_curve_and_best_sets_match_brute_force(box):
    optima = [0, *all_optima(by_counts(box), elements_of(box))]
    assert box.curve() == optima
    for k, best in enumerate(optima):
        assert (box(box.optimum_set(k)), len(box.optimum_set(k))) == (best, min(k, optima.index(best)))


@given(boxes(groups=4, size=6, elements=12), st.data())
def test_the_closed_form_of_any_plan_is_its_run_element_by_element(box, data):
    sizes = data.draw(st.lists(st.integers(1, box.elements), max_size=4))
    plan = tuple(Phase(size, data.draw(st.integers(1, size))) for size in sizes)
    closed, optima = follow_plan_on_box(box, plan), tabulate(box).optima
    run = follow_plan(by_counts(box), elements_of(box), plan, lambda k: frozenset(box.optimum_set(k)))
    assert (closed.blocks, closed.phase_ends) == (
        merged((group, 1) for group, _ in run.order),
        run.phase_ends,
    )
    ratios = list(map(Fraction, optima, run.values))
    assert (closed.ratio, closed.worst_k) == (max(ratios), ratios.index(max(ratios)) + 1)
    promised = guaranteed_corners(plan, box.optimum)
    assert all(value >= value_at(promised, k) for k, value in enumerate(run.values, 1))
    if plan:
        assert guaranteed_ratio(plan, box) == guaranteed_ratio(plan, box.curve()) >= closed.ratio


@given(boxes(groups=4))
def test_clever_greedy_as_a_plan_is_the_papers_run(box):
    run, own = execute(ALGORITHMS["clever-greedy"], box), run_box(box)
    assert (run.ratio, run.worst_k) == (own.ratio, own.worst_k)


def test_every_algorithms_ratio_is_that_of_its_order():
    box = Box([1, 3, 4], [2, 5, 6])
    for algorithm in (each for each in ALGORITHMS if not each.coverage_only):
        for instance in (box, tabulate(box)):
            run, left = execute(algorithm, instance), [iter(range(size)) for size in box.sizes]
            order = [(group, next(left[group])) for group, count in run.blocks for _ in range(count)]
            assert sorted(order) == elements_of(box)
            assert run.ratio == ratio_of(by_counts(box), order, tabulate(box).optima)
