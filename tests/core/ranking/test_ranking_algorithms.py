"""`order` with every algorithm, on every kind of function, and with no optima."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from helpers import all_optima, best_of_all_orders, ratio_of
from random_coverage import SETS, WEIGHTS, scattered
from scipy import sparse

from clevergreedy.core import Box, Coverage, InputError, Ranking, certify, greedy, order, phase_rule, tabulate
from clevergreedy.core.algorithms.execution import execute, guaranteed_ratio
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.algorithms.runs import Run, worst_ratio
from clevergreedy.core.ranking import coverage_ranking
from clevergreedy.core.ranking.order import rank_all
from clevergreedy.core.ranking.result import AlgorithmRun, Yardstick

NAMES = [each.name for each in ALGORITHMS]


@pytest.mark.parametrize("seed", range(12))
def test_all_algorithms_are_ranked_against_the_true_optima(seed):
    coverage = scattered(seed, sets=9, size=12, weight=list(WEIGHTS.values())[seed % 3])
    optima = all_optima(coverage, coverage.ground)
    rankings = dict(zip(NAMES, rank_all(coverage, NAMES, with_rivals=True), strict=True))
    for name, ranking in rankings.items():
        assert (ranking.algorithm, ranking.title) == (name, ALGORITHMS[name].title)
        assert list(ranking.optima) == optima
        assert ranking.phases_settled
        assert ranking.ratio == ratio_of(coverage, ranking.order, optima)
        winners = {other for other in NAMES if rankings[other].ratio < ranking.ratio} - {"tuned"}
        assert {rival.algorithm for rival in ranking.better if rival.certain} == winners
        if ALGORITHMS[name].reports_guarantee:
            assert ranking.ratio <= ranking.guarantee == guaranteed_ratio(ranking.plan, [0, *optima])
        else:
            assert ranking.guarantee is None
        if (rule := ALGORITHMS[name].rule) is not None:
            assert ranking.plan == rule([0, *optima])
    assert rankings["tuned"].ratio == rankings["best"].ratio


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_open_optima_leave_every_statement_true(seed):
    coverage = scattered(seed, sets=9, size=12)
    optima = all_optima(coverage, coverage.ground)
    for ranking in rank_all(coverage, ["clever-greedy", "paced", "best-phases"], timeout=1e-9):
        assert ratio_of(coverage, ranking.order, optima) <= (ranking.guarantee or ranking.ratio_interval[1])
        if ranking.phases_settled:
            assert ranking.plan == ALGORITHMS[ranking.algorithm].rule([0, *optima])


@pytest.mark.parametrize(("upper", "certain"), [((10, 20, 24), True), ((10, 20, 30), False)])
def test_a_rival_is_certain_only_if_it_wins_on_all_optima_that_may_be(upper, certain):
    lower, ours, theirs = (10, 20, 24), Run((), (10, 17, 24)), Run((), (10, 20, 23))
    default = ALGORITHMS.default
    ranking = Yardstick(lower, upper, 3, ours).ranking(
        AlgorithmRun(default, ours), [AlgorithmRun(default, theirs)]
    )
    curves = product(*(range(low, high + 1) for low, high in zip(lower, upper, strict=True)))
    wins = all(worst_ratio(curve, theirs.values)[0] < worst_ratio(curve, ours.values)[0] for curve in curves)
    assert ranking.better[0].certain == wins == certain


@pytest.mark.slow
@pytest.mark.parametrize("only_needed", [False, True])
def test_the_solver_settles_what_is_asked(monkeypatch, only_needed):
    monkeypatch.setattr(coverage_ranking, "is_quick_to_tabulate", lambda incidence: False)
    for seed, weight in enumerate(list(WEIGHTS.values()) * 3):
        coverage = scattered(seed, items=45, size=14, weight=weight)
        optima, ranking = all_optima(coverage, coverage.ground), order(coverage, only_needed=only_needed)
        assert ranking.exact or only_needed
        assert all(a <= best <= b for (a, b), best in zip(ranking.optima_intervals, optima, strict=True))
        assert ranking.ratio_interval == (ratio_of(coverage, ranking.order, optima),) * 2
        assert ranking.greedy_ratio_interval == (ranking.greedy_ratio,) * 2
        assert ranking.phases_settled
        assert ranking.plan == ALGORITHMS.default.rule([0, *optima])


@pytest.mark.slow
def test_tuning_beats_all_built_in_orders_and_is_repeatable():
    coverage = scattered(3, sets=60, items=70, size=9)
    *others, tuned = rank_all(coverage, [name for name in NAMES if name != "best"], max_k=12)
    assert sorted(tuned.order) == sorted(coverage.ground)
    assert tuned.ratio == ratio_of(coverage, tuned.order[:12], tuned.optima)
    assert tuned.ratio < min(each.ratio for each in others)
    assert order(coverage, algorithm="tuned", max_k=12) == tuned
    held = list(tuned.order[:12])
    assert coverage([*held, tuned.order[12]]) == max(coverage([*held, name]) for name in coverage.sets)


@pytest.mark.parametrize("name", [each.name for each in ALGORITHMS if not each.coverage_only])
def test_boxes_tables_and_certificates_have_their_own_optima(name):
    box = Box([1, 2, 3], [3, 5, 7])
    for given, instance in ((box, box), (certify(box), box), (tabulate(box), tabulate(box))):
        ranking = order(given, algorithm=name)
        assert list(ranking.optima) == all_optima(box, box.ground)
        assert ranking.values == tuple(box(ranking.order[:k]) for k in range(1, 7))
        assert ranking.ratio == execute(ALGORITHMS[name], instance).ratio
    assert len(order(box, algorithm=name, max_k=2).optima) == 2


def test_a_large_box_is_ordered_in_closed_form():
    box = Box([1, 40, 2000], [1, 20, 400])
    assert order(box).ratio == certify(box).claim.ratio


def test_own_code_runs_on_coverage_and_on_a_callable():
    @phase_rule
    def pair_first(optima):
        assert list(optima) == [0, 2, 3, 3, 3]
        return [(2, 1)]

    def backwards(f, ground, optimum):
        assert f(optimum(2)) == 3
        return ground[::-1]

    halves = Coverage(SETS, dict.fromkeys(range(1, 7), "1/2"))
    for function in ((halves,), (halves.__call__, SETS)):
        ranking = order(*function, algorithm=pair_first)
        assert (ranking.order[:2], ranking.plan) == (("left", "right"), ((2, 1),))
        ranking = order(*function, algorithm=backwards)
        assert (ranking.title, ranking.ratio, ranking.phases_settled) == ("backwards", 4, True)
        assert ranking.better[0].ratio_interval[0] == best_of_all_orders(halves, halves.ground)


def wavering(f, ground, optimum):
    return random.sample(ground, len(ground))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: order(SETS, algorithm=lambda f, g, o: g[:1]), "it lacks .* The instance: coverage by the 4"),
        (lambda: order(len, "ab", algorithm=lambda f, g, o: 1 / 0), "ZeroDivision.* 2 elements 'a', 'b'"),
        (lambda: order(Box([1], [1]), algorithm=lambda f, g, o: []), "a box with sizes 1"),
        (lambda: order(scattered(0), algorithm=wavering), "not deterministic"),
        (lambda: order(len, "ab", algorithm="tuned"), "coverage only"),
        (lambda: order("stores.csv"), "load_coverage"),
        (lambda: order(Box([10**6], [1])), "evaluate"),
        (lambda: order(SETS, first=0), "at least 1"),
        (lambda: order(SETS, first=1, max_k=1), "do not go with it"),
        (lambda: order(SETS, first=1, algorithm="clever-greedy"), "needs optima"),
        (lambda: order(SETS, first=1, weights={1: -1}), "not be negative"),
        (lambda: order(sparse.csr_array([[2]]), first=1), "only 0 and 1"),
    ],
)
def test_mistakes_are_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("weighted", [False, True])
def test_first_picks_are_plain_greedy_s_in_every_form(weighted):
    generator = random.Random(1)
    sets = {f"s{j}": generator.choices(range(2, 60), k=generator.randint(0, 14)) for j in range(70)}
    weights = {item: Fraction(generator.randint(0, 3), 2) for each in sets.values() for item in each}
    weights = weights if weighted else None
    coverage = Coverage(sets, weights)
    expected = greedy(coverage, coverage.ground)
    matrix = np.array([[item in each for item in range(60)] for each in sets.values()])
    texts = Coverage(
        {name: map(str, each) for name, each in sets.items()},
        {str(i): w for i, w in coverage.weights.items()},
    )
    forms = [((sets,), weights), ((sparse.coo_array(matrix), sets), weights), ((matrix, sets), weights)]
    for function, given in (*forms, ((coverage,), None), ((texts,), None), ((coverage.__call__, sets), None)):
        run = order(*function, weights=given, first=9, check=False)
        assert (run.order, run.values) == (expected.order[:9], expected.values[:9])
    assert order(sets, weights=weights, order_only=True) == order(sets, weights=weights, first=99) == expected


def test_items_that_only_look_like_numbers_stay_apart():
    assert order({"a": [1, "1", 1.5, True, -1]}, first=1).values == (4,)


def test_a_ranking_shows_itself_briefly_and_escaped():
    ranking = order({f"<b>{j}" + "x" * 500: [j] for j in range(300)})
    page = ranking._repr_html_()
    assert "<b>" not in page
    assert "280 more" in page
    assert len(page) < 8000
    assert len(repr(ranking)) < 400
    released = Ranking("greedy", ("a",), (1,), ((1, 1),), (), (), True, (1, 1), 1, (1,), (1, 1))
    assert repr(released) == "<Ranking by greedy of 1 elements, ratio 1: 'a'>"
