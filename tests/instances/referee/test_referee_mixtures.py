"""The claim `mixture`: the ratio of a random order, against brute force and on forgeries."""

import random
from fractions import Fraction
from itertools import groupby, permutations, product

import pytest
from helpers import TESTS, all_optima, boxes, elements_of, union_volume
from hypothesis import given, settings
from hypothesis import strategies as st

from clevergreedy.core import Box
from clevergreedy.instances import referee
from clevergreedy.instances.formats.documents import to_document

GRID = {"sizes": [2, 5], "volumes": [10, 20]}
ROWS_FIRST, COLUMNS_FIRST = [[2, 5], [1, 2]], [[1, 2], [2, 5]]


def claiming(instance, orders, ratio=1):
    return {**instance, "claim": {"problem": "mixture", "ratio": str(ratio), "orders": orders}}


def mixing(instance, chances, orders, ratio=1):
    entries = [{"probability": str(p), "order": order} for p, order in zip(chances, orders, strict=True)]
    return claiming(instance, entries, ratio)


def blocks_of(groups):
    return [[group + 1, len(list(run))] for group, run in groupby(groups)]


def normalized(shares):
    return [Fraction(share, sum(shares)) for share in shares]


def assert_ratio(instance, chances, orders, optima, curves):
    """The referee finds the ratio that the orders' values at every k give, and accepts no more."""
    means = [sum(p * x for p, x in zip(chances, at, strict=True)) for at in zip(*curves, strict=True)]
    ratios = [best / mean for best, mean in zip(optima, means, strict=True)]
    ratio = max(ratios)
    verdict = referee.check(mixing(instance, chances, orders, ratio))
    assert f"ratio is {referee.exact(ratio)}, worst at k = {ratios.index(ratio) + 1}." in verdict
    with pytest.raises(referee.FalseClaim, match="short of the claim"):
        referee.check(mixing(instance, chances, orders, ratio + Fraction(1, 10**60)))


def test_the_stored_sample_and_what_is_not_checked():
    verdict = referee.check(referee.load(TESTS / "samples" / "format-1" / "mixture.json"))
    assert "ratio is 10/9, worst at k = 1." in verdict
    assert "Which algorithm gives this mixture is not checked" in verdict


@settings(max_examples=15)
@given(boxes(elements=5), st.lists(st.integers(1, 9), min_size=1, max_size=3), st.data())
def test_boxes_against_their_geometry(box, shares, data):
    orders = [data.draw(st.permutations(elements_of(box))) for _ in shares]
    optima = all_optima(lambda chosen: union_volume(box, chosen), orders[0])
    curves = [[union_volume(box, order[: k + 1]) for k in range(len(order))] for order in orders]
    blocks = [blocks_of(group for group, _ in order) for order in orders]
    assert_ratio(to_document(box), normalized(shares), blocks, optima, curves)


@pytest.mark.parametrize("seed", range(40))
def test_long_blocks_on_boxes_and_tables_against_every_count_vector(seed):
    rng = random.Random(seed)
    sizes = sorted(rng.randint(1, 9) for _ in range(rng.randint(2, 3)))
    box = Box(sizes, sorted(Fraction(rng.randint(1, 40), rng.randint(1, 3)) for _ in sizes))
    values = {counts: box.value(counts) for counts in product(*(range(size + 1) for size in sizes))}
    optima = [max(value for a, value in values.items() if sum(a) == k) for k in range(1, sum(sizes) + 1)]
    chances, orders, curves = normalized([rng.randint(1, 9) for _ in range(rng.randint(2, 4))]), [], []
    for _ in chances:
        cuts = [rng.randint(0, size) for size in sizes]
        pieces = [[group] * n for group, cut in enumerate(cuts) for n in (cut, sizes[group] - cut)]
        groups = [group for piece in rng.sample(pieces, len(pieces)) for group in piece]
        path = (tuple(map(groups[:k].count, range(len(sizes)))) for k in range(1, len(groups) + 1))
        orders.append(blocks_of(groups))
        curves.append([values[counts] for counts in path])
    for instance in to_document(box), {"sizes": sizes, "values": [str(x) for x in values.values()]}:
        assert_ratio(instance, chances, orders, optima, curves)


def test_every_order_of_a_coverage_function():
    sets = {"c": [1, 2, 3, 4], "w": [1, 2, 5], "e": [3, 4, 6], "none": []}

    def covered(chosen):
        return len({x for name in chosen for x in sets[name]})

    orders = list(permutations(sets))
    curves = [[covered(order[:k]) for k in range(1, 5)] for order in orders]
    blocks = [[[list(sets).index(name) + 1, 1] for name in order] for order in orders]
    assert_ratio({"sets": sets}, normalized(range(1, 25)), blocks, all_optima(covered, list(sets)), curves)


def test_many_orders_with_different_blocks_on_a_huge_box():
    """At k = n an order with a elements of the first group has the value 1 - (a / n) (1 - a / n)."""
    n, parts = 10**30, 1000
    cuts = [n * i // parts for i in range(1, parts)]
    orders = [[[1, a], [2, n], [1, n - a]] for a in cuts]
    mean = sum(1 - Fraction(a * (n - a), n * n) for a in cuts) / len(cuts)
    box, chances = {"sizes": [n, n], "volumes": [1, 1]}, normalized([1] * len(cuts))
    assert f"worst at k = {n}." in referee.check(mixing(box, chances, orders, 1 / mean))
    with pytest.raises(referee.FalseClaim, match="short of the claim"):
        referee.check(mixing(box, chances, orders, 1 / mean + Fraction(1, 10**90)))


@pytest.mark.parametrize(
    ("chances", "orders", "message"),
    [
        ([], [], "sum is 1 less"),
        (["1/2"], [ROWS_FIRST], "sum is 1/2 less"),
        (["0.333333333", "0.666666666"], [ROWS_FIRST, COLUMNS_FIRST], "sum is 1E-9 less"),
        ([1, 1], [ROWS_FIRST, COLUMNS_FIRST], "sum is 1 more"),
        ([2, -1], [ROWS_FIRST, COLUMNS_FIRST], r"orders\[1\].probability is not positive"),
        ([1, 0], [ROWS_FIRST, COLUMNS_FIRST], r"orders\[1\].probability is not positive"),
        (["1/2", "1/2"], [ROWS_FIRST, [[1, 2]]], r"orders\[1\].order takes 0 from group 2"),
    ],
)
def test_false_mixtures(chances, orders, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(mixing(GRID, chances, orders))


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        (None, "expected a list"),
        ([ROWS_FIRST], "expected an object"),
        ([{"order": ROWS_FIRST}], r"orders\[0\].probability"),
        ([{"probability": 1}], r"orders\[0\].order"),
        ([{"probability": 1, "order": [[3, 1]]}], r"orders\[0\].order\[0\]: the groups are numbered"),
        ([{"probability": 1, "order": ROWS_FIRST, "ratio": 2}], "'ratio' is unknown"),
        ([{"probability": 1, "Probability": 2, "order": ROWS_FIRST}], "duplicate key"),
        ([{"probability": "1/10001", "order": ROWS_FIRST}] * 10_001, "limit of 10,000"),
        ([{"probability": f"1/{10**3000 + i}", "order": ROWS_FIRST} for i in range(9)], "denominator"),
    ],
)
def test_what_is_no_mixture(orders, message):
    with pytest.raises(referee.BadInput, match=message):
        referee.check(claiming(GRID, orders))


def test_keys_match_in_any_letter_case():
    assert "ratio is 5/4" in referee.check(claiming(GRID, [{"Probability": 1, "ORDER": ROWS_FIRST}]))


@pytest.mark.parametrize(
    ("limit", "instance", "message"),
    [
        ("MAX_BLOCKS", GRID, "pairs in all"),
        ("MAX_WORK", GRID, "too long"),
        ("MAX_STEPS", {"sizes": [2, 5], "values": [0] + [1] * 17}, "limit of 3 elements in all"),
        ("MAX_WORK", {"sizes": [2, 5], "values": [0] + [1] * 17}, "too long"),
    ],
)
def test_the_limits_count_all_orders_together(monkeypatch, limit, instance, message):
    monkeypatch.setattr(referee, limit, 3)
    with pytest.raises(referee.BadInput, match=message):
        referee.check(mixing(instance, ["1/2", "1/2"], [ROWS_FIRST, COLUMNS_FIRST]))
