import math
from fractions import Fraction

import numpy as np
import pytest
from helpers import DATA, all_optima, best_of_all_orders, ratio_of
from hypothesis import given, settings
from hypothesis import strategies as st
from random_coverage import SETS, WEIGHTS, scattered
from scipy import sparse

from clevergreedy.core import Coverage, InputError, greedy, order
from clevergreedy.core.algorithms.clever_greedy import choose_phases
from clevergreedy.instances import load_coverage


@pytest.mark.slow
@settings(max_examples=25)
@pytest.mark.parametrize("weights", WEIGHTS)
@given(st.integers(0, 10**6))
def test_solved_optima_match_brute_force(weights, seed):
    coverage = scattered(seed, size=12, weight=WEIGHTS[weights])
    optima, ranking = all_optima(coverage, coverage.ground), order(coverage)
    assert ranking.exact
    assert list(ranking.optima) == optima
    assert ranking.phases == choose_phases([0, *optima])
    assert ranking.ratio == ratio_of(coverage, ranking.order, optima)
    assert ranking.greedy_ratio == ratio_of(coverage, greedy(coverage, coverage.ground).order, optima)


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([{"only_needed": True}, {"timeout": 1e-6}]))
def test_intervals_hold_the_truth_when_optima_stay_open(seed, options):
    coverage = scattered(seed, size=12)
    optima, ranking = all_optima(coverage, coverage.ground), order(coverage, **options)
    assert sorted(ranking.order) == sorted(coverage.ground)
    assert all(
        low <= best <= high for (low, high), best in zip(ranking.optima_intervals, optima, strict=True)
    )
    low, high = ranking.ratio_interval
    assert low <= ratio_of(coverage, ranking.order, optima) <= high
    if "only_needed" in options:
        assert low == high
        assert ranking.phases_settled
    if ranking.phases_settled:
        assert ranking.phases == choose_phases([0, *optima])


@pytest.mark.slow
def test_bounds_spare_some_optima_and_a_timeout_says_what_is_open():
    coverage = scattered(1, sets=60, items=80, size=10)
    whole, needed = order(coverage), order(coverage, only_needed=True)
    assert whole.exact
    assert not needed.exact
    assert needed.phases == whole.phases
    hurried = order(coverage, timeout=1e-6)
    assert not hurried.exact
    assert not hurried.phases_settled
    assert len(hurried.order) == 60


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.integers(1, 5))
def test_the_best_ordering_matches_all_permutations(seed, last):
    coverage = scattered(seed, sets=5, items=8)
    expected = best_of_all_orders(coverage, coverage.ground, last)
    assert order(coverage, algorithm="best", max_k=last).ratio == expected
    assert order(coverage.__call__, coverage.ground, algorithm="best", max_k=last).ratio == expected


def test_every_form_of_a_function_gives_the_same_ranking():
    matrix = np.array([[item in items for item in range(1, 7)] for items in SETS.values()])
    forms = [
        order(SETS),
        order(sparse.csc_matrix(matrix), SETS),
        order(matrix, SETS, weights=np.ones(6)),
        order(Coverage(SETS).__call__, SETS),
        order(Coverage(SETS).__call__, SETS, optima={1: ["north"], 2: ["left", "right"]}),
    ]
    assert all(form == forms[0] for form in forms)
    assert (forms[0].order, forms[0].values) == (("north", "left", "right", "spare"), (4, 5, 6, 6))
    assert (forms[0].ratio, forms[0].worst_k) == (Fraction(6, 5), 2)


def test_max_k_limits_the_comparison_but_not_the_order():
    ranking = order(scattered(3), max_k=3)
    assert (len(ranking.order), len(ranking.values), len(ranking.optima)) == (11, 3, 3)
    assert max(ranking.phases) <= 3


def test_a_function_in_floats():
    ranking = order(lambda chosen: math.sqrt(sum(0.1 * e for e in chosen)), range(8))
    assert ranking.order[:3] == (7, 6, 5)
    assert float(ranking.ratio) == pytest.approx(1)


@pytest.mark.parametrize("wrap", [float, np.float32, np.array])
def test_a_function_in_single_precision(wrap):
    similarity = np.random.default_rng(0).random((8, 20)).astype("float32")
    ranking = order(lambda chosen: wrap(similarity[list(chosen)].max(0, initial=0).sum()), range(8))
    assert ranking.order[0] == similarity.sum(1).argmax()


def test_a_function_that_is_zero_everywhere():
    ranking = order({"a": [], "b": [1]}, weights={1: 0})
    assert (ranking.order, ranking.optima, ranking.ratio) == (("a", "b"), (0, 0), 1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: order(lambda chosen: len(chosen) ** 2, "abc"), "not submodular: adding 'a'"),
        (lambda: order(lambda chosen: math.nan, "abc"), "finite number"),
        (lambda: order(len, range(21)), "optima="),
        (lambda: order(len, "aab"), "'a' more than once"),
        (lambda: order(len, 5), "must list its elements"),
        (lambda: order(len, "ab", optima=[1, 2]), "mapping or a callable"),
        (lambda: order({"a": [3]}, weights={"3": 50}), "weight for '3', but the item is 3"),
        (lambda: order(len), "ground set"),
        (lambda: order(scattered(0, sets=21), algorithm="best"), "limited to 20"),
        (lambda: order(SETS, algorithm="fast"), "must be one of"),
        (lambda: order(SETS, weights={1: -1}), "not be negative"),
        (lambda: order({"a": "xyz"}), "must be a list"),
        (lambda: order(sparse.csr_array([[0.5]])), "only 0 and 1"),
        (lambda: order(SETS, optima=lambda k: ["spare", "left", "right", "north"][:k]), "no optimum"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.shared_data
@pytest.mark.filterwarnings("ignore::clevergreedy.instances.Notice")
@pytest.mark.parametrize(
    ("name", "optima"),
    [
        ("scpe1.txt", (18, 30, 40, 47, 50)),
        ("scp41.txt", (11, 21, 30, 39, 48, 56, 63, 70, 77, 84, 91, 98, 105, 112, 118, 123, 129)),
        ("sf_stores_5km.csv", (448255, 671938, 791499, 875247, 927402, 941462, 950428, 955113)),
    ],
)
def test_published_data(name, optima):
    ranking = order(load_coverage(DATA / name), max_k=len(optima))
    assert ranking.exact
    assert ranking.optima == optima
