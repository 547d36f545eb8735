"""The claim `run`: one order's ratio, against brute force and on forgeries."""

import random
from fractions import Fraction
from itertools import groupby, product

import pytest
from helpers import all_optima, boxes, elements_of, union_volume
from hypothesis import given, settings
from hypothesis import strategies as st

from clevergreedy.core import Box, Coverage, certify
from clevergreedy.instances import referee
from clevergreedy.instances.formats.documents import to_document

GRID = {"sizes": [2, 5], "volumes": [10, 20]}
ROWS_FIRST = [[2, 5], [1, 2]]


def running(instance, order, ratio):
    return {**instance, "claim": {"problem": "run", "ratio": str(ratio), "order": order}}


def blocks_of(groups):
    return [[group + 1, len(list(run))] for group, run in groupby(groups)]


def assert_ratios(instance, order, ratios):
    """The referee finds the largest of `ratios`, at the first k that has it, and accepts no more."""
    ratio = max(ratios)
    verdict = referee.check(running(instance, order, ratio))
    assert f"ratio is {referee.exact(ratio)}, worst at k = {ratios.index(ratio) + 1}." in verdict
    with pytest.raises(referee.FalseClaim, match="short of the claim"):
        referee.check(running(instance, order, ratio + Fraction(1, 10**60)))


def test_the_verdict_says_what_is_not_checked():
    verdict = referee.check(running(GRID, ROWS_FIRST, "6/5"))
    assert "at least 6/5" in verdict
    assert "ratio is 5/4, worst at k = 1." in verdict
    assert "Which algorithm gives this order is not checked" in verdict


@settings(max_examples=25)
@given(boxes(elements=5), st.data())
def test_boxes_against_their_geometry(box, data):
    order = data.draw(st.permutations(elements_of(box)))
    optima = all_optima(lambda chosen: union_volume(box, chosen), order)
    ratios = [best / union_volume(box, order[:k]) for k, best in enumerate(optima, 1)]
    assert_ratios(to_document(box), blocks_of(group for group, _ in order), ratios)


@pytest.mark.parametrize("seed", range(40))
def test_long_blocks_on_boxes_and_tables_against_every_count_vector(seed):
    rng = random.Random(seed)
    sizes = sorted(rng.randint(1, 9) for _ in range(rng.randint(1, 3)))
    box = Box(sizes, sorted(Fraction(rng.randint(1, 40), rng.randint(1, 3)) for _ in sizes))
    values = {counts: box.value(counts) for counts in product(*(range(size + 1) for size in sizes))}
    optima = [max(value for a, value in values.items() if sum(a) == k) for k in range(1, sum(sizes) + 1)]
    table = {"sizes": sizes, "values": [str(value) for value in values.values()]}
    for _ in range(4):
        cuts = [rng.randint(0, size) for size in sizes]
        pieces = [[group] * n for group, cut in enumerate(cuts) for n in (cut, sizes[group] - cut)]
        groups = [group for piece in rng.sample(pieces, len(pieces)) for group in piece]
        path = (tuple(map(groups[:k].count, range(len(sizes)))) for k in range(1, len(groups) + 1))
        ratios = [best / values[counts] for best, counts in zip(optima, path, strict=True)]
        assert_ratios(to_document(box), blocks_of(groups), ratios)
        assert_ratios(table, blocks_of(groups), ratios)


@given(st.lists(st.sets(st.integers(0, 6), min_size=1), min_size=1, max_size=5), st.data())
def test_coverage_numbers_its_sets_as_the_file_lists_them(sets, data):
    coverage = Coverage(dict(zip("ecdab", sets, strict=False)), {i: i + 1 for i in set().union(*sets)})
    order = data.draw(st.permutations(coverage.ground))
    optima = all_optima(coverage, order)
    ratios = [Fraction(best, coverage(order[:k])) for k, best in enumerate(optima, 1)]
    assert_ratios(to_document(coverage), [[coverage.ground.index(name) + 1, 1] for name in order], ratios)


def test_a_hundred_huge_groups():
    sizes = [10**25 + i for i in range(100)]
    box = Box(sizes, range(1, 101))
    order = [[group, size] for group, size in enumerate(sizes, 1)]
    ratio = max(box.optimum(k) / box.value_along(range(100), k) for k in (1, *sizes))
    referee.check(running(to_document(box), order, ratio))
    with pytest.raises(referee.FalseClaim):
        referee.check(running(to_document(box), order, ratio + Fraction(1, 10**90)))


def test_many_blocks():
    order = [[1, 1], [2, 1]] * 10_000
    verdict = referee.check(running({"sizes": [10_000, 10_000], "volumes": [1, 1]}, order, "4/3"))
    assert "ratio is 4/3, worst at k = 10000." in verdict


def test_a_worthless_first_element():
    verdict = referee.check(running({"sets": {"a": [], "b": ["x"]}}, [[1, 1], [2, 1]], 1000))
    assert "ratio is infinite, worst at k = 1." in verdict


@pytest.mark.parametrize("algorithm", ["greedy", "clever-greedy", "best"])
def test_the_products_own_runs(algorithm):
    for instance in Box([1, 4, 9], [1, 3, 5]), Coverage({"c": ["1", "2", "3", "4"], "w": ["1", "2", "5"]}):
        certificate = certify(instance, algorithm=algorithm)
        assert f"ratio is {certificate.claim.ratio}," in referee.check(to_document(certificate))


@pytest.mark.parametrize(
    ("instance", "order", "message"),
    [
        (GRID, [], "takes 0 from group 1"),
        (GRID, [[2, 5]], "takes 0 from group 1"),
        (GRID, [[2, 5], [1, 1]], "takes 1 from group 1, which has 2"),
        (GRID, [[2, 5], [1, 2], [2, 1]], "takes 6 from group 2"),
        (GRID, [[1, 5], [2, 2]], "takes 5 from group 1"),
        ({"sets": {"a": [1], "b": [2]}}, [[1, 1], [1, 1]], "takes 2 from group 1"),
        ({"sizes": [1, 1], "values": [0, 1, 1, 3]}, [[1, 1], [2, 1]], "not submodular"),
        ({"sizes": [2], "values": [0, 1, 3]}, [[1, 2]], "not submodular"),
        ({"sizes": [1, 1], "values": [0, 2, 2, 1]}, [[1, 1], [2, 1]], "not monotone"),
    ],
)
def test_false_runs(instance, order, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(running(instance, order, 1))


@pytest.mark.parametrize(
    "order",
    [
        None,
        "21",
        [2, 1],
        [[2, 5], [0, 2]],
        [[2, 5], [3, 2]],
        [[2, 5], [-1, 2]],
        [[2, 6], [2, -1], [1, 2]],
        [[2, 0], *ROWS_FIRST],
        [[2, "4.5"], [2, "0.5"], [1, 2]],
        [[2, 5, 1], [1, 2]],
        [[2, 5], [True, 2]],
    ],
)
def test_what_is_no_order(order):
    with pytest.raises(referee.BadInput, match=r"claim\.order"):
        referee.check(running(GRID, order, 1))


def test_too_much_work_is_refused_at_once():
    box = {"sizes": [10**3000] * 100, "volumes": [1] * 100}
    with pytest.raises(referee.BadInput, match="too long"):
        referee.check(running(box, [[group, 10**3000] for group in range(1, 101)], 1))
