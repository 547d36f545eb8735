"""Each built-in search, against known values that it is never told."""

import runpy
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from helpers import TESTS, boxes
from hypothesis import given, settings
from scipy.optimize import check_grad

from clevergreedy.core import Box, InputError, best_ordering, certify, run_box, tabulate, tight_box
from clevergreedy.core.bounds.randomized import weighted_bound
from clevergreedy.instances import Notice, referee, verify
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.search import best_instance, improve_table, run_study, simplify_box
from clevergreedy.search.problems.clever_greedy import _loss_and_gradient
from clevergreedy.search.refining.box_scorer import BoxScorer
from clevergreedy.search.refining.improve import unit_values
from clevergreedy.search.refining.table_program import exact_table


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_default_settings_reach_1_37261(seed):
    result = run_study(seed=seed, trials=64, target="1.37261")
    assert result.ratio >= Fraction("1.37261")
    assert verify(result.file).verified


@pytest.mark.slow
@pytest.mark.parametrize(("groups", "ratio"), [(2, 4 / 3), (3, 1.369430), (4, 1.372464), (5, 1.372607)])
def test_the_best_ratio_for_each_number_of_groups(groups, ratio):
    assert float(run_study(max_groups=groups, trials=16).ratio) == pytest.approx(ratio, abs=6e-7)


def test_the_gradient():
    point = np.array([2.0, 0.5, -1.0, 0.3])
    assert check_grad(lambda x: _loss_and_gradient(x)[0], lambda x: _loss_and_gradient(x)[1], point) < 1e-6


@pytest.mark.slow
def test_a_tie_proof_witness_within_100_elements():
    result = run_study(tie_proof=True, max_elements=100)
    assert result.ratio > Fraction("1.3724")
    assert best_instance(result.study).elements <= 100
    assert "under any tie rule" in verify(result.file).message


@pytest.mark.slow
@pytest.mark.parametrize("elements", [3, 7, 12, 25])
def test_the_integer_search_matches_trying_all_sizes(elements):
    every = (s for q in range(2, 6) for s in combinations(range(1, elements), q) if sum(s) <= elements)
    best = max(run_box(tight_box(sizes, 10**9)).ratio for sizes in every)
    assert float(run_study(max_elements=elements).ratio) == pytest.approx(float(best), abs=1e-8)


@settings(max_examples=30)
@given(boxes(groups=4, size=7, elements=20))
def test_the_compiled_kernel_matches_exact_arithmetic(box):
    scorer, volumes = BoxScorer(box.sizes), np.array(box.volumes, float)[:, None] * [1, 3]
    assert scorer.deterministic(volumes) == pytest.approx(float(best_ordering(box).ratio))
    weights = {size: box.sizes.count(size) for size in box.sizes}
    assert scorer.randomized(volumes, np.ones_like(volumes)) == pytest.approx(
        float(weighted_bound(box, weights))
    )


@pytest.mark.slow
@pytest.mark.parametrize(("problem", "target"), [("any-order", "1.2899"), ("randomized", "1.15")])
def test_lower_bounds_on_every_algorithm(problem, target):
    result = run_study(problem, target=target, trials=64)
    assert result.ratio >= Fraction(target)
    assert verify(result.file).verified


@pytest.mark.slow
def test_small_searches_find_the_known_values_exactly():
    assert run_study("any-order", max_groups=2, max_elements=7, trials=16).ratio == Fraction(5, 4)
    assert run_study("randomized", max_groups=2, max_elements=4, trials=8).ratio >= Fraction(9, 8)


@pytest.mark.slow
def test_a_table_beats_every_box_on_sizes_3_and_7():
    volumes = np.array([np.ones(2000), np.linspace(1, 3, 2000)])
    assert BoxScorer([3, 7]).deterministic(volumes).max() == pytest.approx(1.2277, abs=2e-4)
    certificate = certify(improve_table(Box([3, 7], [10, 18])), "any-order")
    assert certificate.claim.ratio > Fraction(5, 4)
    referee.check(to_document(certificate))


@pytest.mark.slow
def test_tables_in_a_study():
    result = run_study("any-order", tables=True, max_elements=8, trials=3)
    assert (result.completed, result.failed) == (3, 0)
    assert '"table"' in result.file.read_text()


def test_rounding_repairs_a_table_that_is_slightly_off():
    values = unit_values(tabulate(Box([2, 5], [10, 20]))) + np.random.default_rng(0).normal(0, 1e-7, 18)
    table = exact_table([2, 5], values)
    assert "Every ordering" in referee.check(to_document(certify(table, "any-order")))
    assert float(best_ordering(table).ratio) == pytest.approx(1.25, abs=1e-3)


def test_the_mixed_integer_program_finds_the_papers_obstacle():
    hunt = runpy.run_path(str(TESTS.parent / "benchmarks" / "hunt.py"))
    program, values = hunt["ObstacleProgram"]([2, 5]), unit_values(tabulate(Box([2, 5], [10, 22])))
    obstacle = program.best_obstacle(values, program.share(values), nodes=100)
    assert 1 / program.beat(obstacle, values, program.share(values))[1] == pytest.approx(1.25)


def test_simplifying_drops_spare_groups_and_digits():
    box = Box([1, 4, 9, 17], [1, 3.1008, 5.2114, 6.2])
    with pytest.warns(Notice, match="dropped group 4,"):
        simple, close = simplify_box(box, "1.28"), simplify_box(box)
    assert simple == Box([1, 4, 9], [1, 3, 5])
    assert best_ordering(close).ratio >= Fraction("1.2899")
    with pytest.raises(InputError, match="at most the box's own"):
        simplify_box(box, "1.3")
