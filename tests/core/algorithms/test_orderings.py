from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
from helpers import all_optima, best_of_all_orders, boxes, by_counts, elements_of, ratio_of
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from clevergreedy.core import (
    Box,
    Coverage,
    InputError,
    Table,
    best_ordering,
    box_as_coverage,
    certify,
    tabulate,
)
from clevergreedy.instances import referee
from clevergreedy.instances.formats.documents import to_document


@pytest.mark.slow
@given(boxes(groups=4, elements=9))
def test_the_best_ordering_matches_a_search_over_all_subsets(box):
    function, ground = by_counts(box), elements_of(box)
    optima, best = all_optima(function, ground), {frozenset(): 1}
    for k, optimum in enumerate(optima, 1):
        for subset in map(frozenset, combinations(ground, k)):
            best[subset] = max(optimum / function(subset), min(best[subset - {e}] for e in subset))
    found = best_ordering(box)
    order = [(group, found.groups[:k].count(group)) for k, group in enumerate(found.groups)]
    assert sorted(order) == ground
    assert found.ratio == best[frozenset(ground)] == ratio_of(function, order, optima)


@given(
    st.lists(st.sets(st.integers(0, 7), min_size=1), min_size=1, max_size=5),
    st.fractions(1, 5, max_denominator=7),
)
def test_coverage_claims_match_all_permutations(sets, weight):
    coverage = Coverage(dict(enumerate(sets)), {i: (i + 1) * weight for i in {0, 1} & set().union(*sets)})
    certificate = certify(coverage, "any-order")
    assert certificate.claim.ratio == best_of_all_orders(coverage, coverage.ground)
    referee.check(to_document(certificate))


def test_the_papers_grid_gives_five_quarters():
    grid = {f"row {i}": [(i, j) for j in range(4)] for i in range(5)}
    grid |= {f"column {j}": [(i, j) for i in range(5)] for j in range(2)}
    for instance in (Coverage(grid), Box([2, 5], [10, 20]), box_as_coverage(Box([2, 5], [10, 20]))):
        assert certify(instance, "any-order").claim.ratio == Fraction(5, 4)


def test_ratios_that_doubles_cannot_tell_apart():
    above, below = (best_ordering(Box([2, 5], [10**40 + d, 2 * 10**40])) for d in (1, -1))
    assert above.groups[:2] == (0, 0)
    assert below.groups[:5] == (1,) * 5
    assert max(above.ratio, below.ratio) < Fraction(5, 4)


def test_a_large_lattice_is_refused():
    with pytest.raises(InputError, match="limit of 2,000,000"):
        best_ordering(Box([10**30, 10**40], [1, 2]))


def test_nine_eighths_exactly():
    claim = certify(Box([1, 3], [1, 2]), "randomized").claim
    assert (claim.ratio, claim.weights) == (Fraction(9, 8), {1: Fraction(1, 3), 3: Fraction(2, 3)})


@settings(max_examples=25)
@given(boxes(size=3, elements=6))
def test_the_randomized_bound_matches_the_best_mixture_of_all_orderings(box):
    groups = [group for group, _ in elements_of(box)]
    shares = np.array(
        [
            [
                float(box.value([order[:k].count(g) for g in range(len(box.sizes))]) / box.optimum(k))
                for k in range(1, len(order) + 1)
            ]
            for order in set(permutations(groups))
        ]
    )
    least_mass = linprog(np.ones(len(shares)), A_ub=-shares.T, b_ub=-np.ones(len(groups))).fun
    certificate = certify(box, "randomized")
    assert float(certificate.claim.ratio) == pytest.approx(least_mass, abs=1e-8)
    referee.check(to_document(certificate))


@given(boxes(groups=4, size=6, elements=20))
def test_boxes_are_monotone_and_submodular(box):
    assert all(excess.max() <= 0 for _, excess in tabulate(box).differences())


@pytest.mark.parametrize(
    ("sizes", "values", "cause"),
    [
        ([2], [0, 1, 3], "not submodular"),
        ([1, 1], [0, 1, 1, 3], "not submodular"),
        ([1, 1], [0, 2, 2, 1], "not monotone"),
    ],
)
def test_a_wrong_difference_is_named(sizes, values, cause):
    with pytest.raises(InputError, match=cause):
        Table(sizes, values).require_submodular()
