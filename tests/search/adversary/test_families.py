"""The search's float families and its tape, against exact functions and explicit sets."""

import math
from itertools import combinations, product

import numpy as np
import pytest

from clevergreedy.core import Box
from clevergreedy.core.algorithms.recording import Recorded
from clevergreedy.search.adversary.boxes import Boxes
from clevergreedy.search.adversary.covers import Covers
from clevergreedy.search.adversary.items import Items
from clevergreedy.search.adversary.tables import Tables
from clevergreedy.search.adversary.tape import Tape


@pytest.mark.parametrize("sizes", [(1, 2), (1, 3, 7), (2, 3, 9, 20)])
def test_a_box_has_the_optima_of_its_exact_instance(sizes):
    boxes, ks = Boxes(sizes), np.arange(sum(sizes) + 1)
    for seed in range(5):
        point = boxes.random_point(np.random.default_rng(seed))
        exact = Box(sizes, point.tolist()).curve()
        assert boxes.forms(boxes.best_sets(point, ks)) @ point == pytest.approx(list(map(float, exact)))


def test_a_kind_of_item_is_spread_over_all_choices_of_elements():
    covers = Covers((2, 3))
    for column, (first, second) in enumerate(covers.kinds.tolist()):
        items = [{*one, *other} for one in combinations("ab", first) for other in combinations("xyz", second)]
        for counts in product(range(3), range(4)):
            chosen = {*"ab"[: counts[0]], *"xyz"[: counts[1]]}
            share = sum(bool(item & chosen) for item in items) / len(items)
            assert covers.forms(counts)[column] == pytest.approx(share)


@pytest.mark.parametrize("family", [Covers((1, 2, 3)), Covers((30, 25)), Tables((1, 2, 2))])
def test_a_point_rounds_to_a_submodular_table_of_the_same_values(family):
    point = family.random_point(np.random.default_rng(1))
    table = family.instance(point, 10)
    table.require_submodular()
    best = family.forms(family.best_sets(point, np.arange(1, family.elements + 1))) @ point
    assert best / best[0] == pytest.approx(list(map(float, table.optima)), rel=1e-5)


@pytest.mark.parametrize("before", [False, True])
def test_splitting_a_group_keeps_the_function_and_merging_undoes_it(before):
    covers = Covers((2, 3))
    point = covers.random_point(np.random.default_rng(2))
    split = Items(covers.sizes, covers.kinds, point, np.zeros(2)).split(1, before)
    finer = Covers(split.sizes)
    for counts in product(*(range(size + 1) for size in finer.sizes)):
        value = finer.forms(counts) @ finer.point(split.kinds, split.weights)
        assert value == pytest.approx(covers.forms((counts[0], sum(counts[1:]))) @ point)
    merged = split.merged(1)
    assert covers.point(merged.kinds, merged.weights)[1:] == pytest.approx(point[1:])


def test_the_tape_follows_products_by_their_tangents_until_a_value_becomes_a_float():
    tape = Tape(1e-12)
    x, y = (Recorded(value, form, tape) for value, form in zip((2.0, 3.0), np.eye(2), strict=True))
    result = x**2 * y + x / y
    assert (result.value, *result.form) == pytest.approx((12 + 2 / 3, 12 + 1 / 3, 4 - 2 / 9))
    assert x / y < y / x
    assert (tape.linear, tape.complete) == (False, True)
    assert math.sqrt(x) == math.sqrt(2)
    assert not tape.complete
