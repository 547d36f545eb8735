"""The parts that narrow the optima of coverage, each against plain Python on the `Coverage` itself."""

import math
import random

import numpy as np
import pytest
from helpers import all_optima
from random_coverage import WEIGHTS, scattered

from clevergreedy.core import Coverage, greedy
from clevergreedy.core.optima.coverage_program import relaxed_prices, solve
from clevergreedy.core.optima.incidence import GreedyOrder
from clevergreedy.core.optima.numbering import incidence_of
from clevergreedy.core.optima.prices import descended_prices, priced_bounds


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("size", [3, 25])
def test_the_arrays_give_greedy_s_order_and_values(weights, size):
    coverage = scattered(size, sets=200, items=300, size=size, weight=WEIGHTS[weights])
    expected = greedy(coverage, coverage.ground)
    for incidence in (incidence_of(coverage), incidence_of(coverage).merged()):
        cover = GreedyOrder(incidence)
        cover.extend()
        assert tuple(coverage.ground[j] for j in cover.order) == expected.order
        assert incidence.in_weights(incidence.prefix_values(cover.order)) == expected.values


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("seed", range(4))
def test_the_solver_and_the_prices_agree_with_brute_force(weights, seed):
    coverage, k = scattered(seed, sets=9, items=40, size=12, weight=WEIGHTS[weights]), 2 + seed
    incidence = incidence_of(coverage)
    optima = [int(value / incidence.unit) for value in all_optima(coverage, coverage.ground)]
    for goal in (incidence.value([0]), optima[k - 1] - 1):
        solved = solve(incidence, k, [0], goal, math.inf)
        assert solved.upper == incidence.value(solved.chosen) == optima[k - 1]
    assert solve(incidence, k, [0], optima[k - 1], math.inf).upper == optima[k - 1]

    wild = np.random.default_rng(seed).choice([math.nan, -1, 0.3, 1, 7], len(incidence.weights))
    prices = relaxed_prices(incidence, k, math.inf), descended_prices(incidence, k), wild
    relaxed, descended, _ = bounds = [priced_bounds(incidence, shares, 9) for shares in prices]
    assert all(bound >= optimum for each in bounds for bound, optimum in zip(each, optima, strict=True))
    assert descended[k - 1] <= 1.03 * relaxed[k - 1]


@pytest.mark.slow
def test_the_local_search_finds_a_planted_cover_that_greedy_misses():
    from clevergreedy.core.optima.tabu_search import improve_set

    generator = random.Random(0)
    sets = [generator.sample(range(120), 6) for _ in range(400)] + [range(j, 120, 20) for j in range(20)]
    incidence = incidence_of(Coverage(dict(enumerate(sets))))
    cover = GreedyOrder(incidence)
    cover.extend(steps=20)
    assert incidence.value(cover.order) < 120
    found = improve_set(incidence, cover.order, 5, 10**8, 0)
    assert len(set(found)) == len(found)
    assert incidence.value(found[:20]) == 120
