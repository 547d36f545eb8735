from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from clevergreedy.core import Coverage, InputError, order
from clevergreedy.core.errors import Notice
from clevergreedy.core.functions.coverage import as_coverage, coverage_of
from clevergreedy.core.functions.coverage_pairs import Pairs

SETS = {"north": ["a", "b"], "south": ["b"]}
WEIGHTS = {"a": 1, "b": 5}
MATRIX = pd.DataFrame({"a": [1, 0], "b": [1, 1]}, index=["north", "south"])
LONG = pd.DataFrame({"set": ["north", "north", "south"], "item": ["a", "b", "b"]})


@pytest.mark.parametrize(
    "given",
    [
        *(
            MATRIX.astype(kind)
            for kind in (int, bool, float, object, "Int64", "boolean", "Float64", "Sparse[int]")
        ),
        MATRIX.reset_index(),
        *(LONG.astype(kind) for kind in (object, "string", "category")),
        LONG.set_axis(["depot", "town"], axis=1),
        LONG[["item", "set"]],
        LONG.groupby("set")["item"].apply(list),
        LONG.groupby("set")["item"].apply(list).reset_index(),
        SETS,
    ],
)
def test_labels_are_kept_and_weights_go_by_label(given):
    weights = pd.Series({"b": 5, "a": 1}, dtype="Int64")
    assert as_coverage(given, None, weights) == Coverage(given, weights) == Coverage(SETS, WEIGHTS)


def test_order_takes_a_frame():
    ranking = order(MATRIX[::-1], weights=pd.Series({"b": 5, "a": 1}), algorithm="greedy", max_k=1)
    assert (ranking.order[0], ranking.values[0]) == ("north", 6)


@pytest.mark.parametrize("weights", [[1, 5], np.array([1, 5]), pd.Series([1, 5]), {1: 5}])
def test_weights_without_labels_go_by_position(weights):
    assert as_coverage(MATRIX, None, weights) == Coverage(SETS, WEIGHTS)


def test_a_long_table_has_weights_and_is_no_matrix():
    table = pd.DataFrame({"Set": [0, 1, 1], "Item": [1, 1, 0], "Weight": pd.array([0.1, None, 2], "Float32")})
    assert Coverage(table) == Coverage({0: [1], 1: [1, 0]}, {1: Fraction(1, 10), 0: 2})


@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array, pd.DataFrame])
@pytest.mark.parametrize("weights", [[2, 9, 3], {0: 2, 1: 9, 2: 3}, pd.Series({2: 3, 0: 2, 1: 9})])
def test_a_column_of_zeros_may_have_a_weight(kind, weights, recwarn):
    assert as_coverage(kind([[1, 0, 1]]), ["s"], weights) == Coverage({"s": [0, 2]}, {0: 2, 2: 3})
    assert not recwarn


def test_a_table_that_weighs_every_item_may_list_others():
    with pytest.warns(Notice, match="'c'"):
        assert Coverage(SETS, {**WEIGHTS, "c": 2}).weights == WEIGHTS


@pytest.mark.parametrize(
    ("given", "weights", "cause"),
    [
        ({"n": ["ash"]}, {"Ash": 5}, "weight for 'Ash', but the item is 'ash'"),
        ({"n": ["ash"]}, {"ash": 1, "Ash": 5}, "weight for 'Ash'"),
        ({"n": [1]}, {"1": 5}, "weight for '1', but the item is 1"),
        (SETS, {"c": 5}, "weight for 'c', but no such item"),
        (MATRIX, pd.Series({"c": 5, "a": 1}), "weight for 'c'"),
        (MATRIX, pd.Series([1, 5], ["a", "a"]), "'a' names more than one weight"),
        (MATRIX, pd.Series({"a": 1, "b": None}, dtype="Int64"), "weight of item 'b' must be a number"),
        (MATRIX.to_numpy(), pd.Series(WEIGHTS), "no labels to match"),
        (MATRIX.to_numpy(), {2: 1}, "weight for 2"),
        (MATRIX.astype("Int64").replace(0, pd.NA), None, "row 'south' has no value in the column 'a'"),
        (MATRIX * 2, None, "column 'a' does not hold only 0 and 1"),
        (MATRIX.set_axis(["n", "n"]), None, "'n' names more than one row"),
        (MATRIX[["a"]].reset_index(), None, "for pairs, .* for a matrix"),
        (LONG.assign(demand=[1, 5, 5]), None, "is the column 'demand' the weight"),
        (LONG.assign(weight=[1, 5, 4]), None, "two weights 5 and 4"),
        (LONG.assign(weight=[None, 5, 5]), None, "'a' has no weight"),
        (LONG.assign(set=["n", None, "s"]), None, "row 1 has no set"),
        (pd.DataFrame({"set": ["n", "s"], "items": ["a, b", "b"]}), None, "one item or several"),
        ({"n": MATRIX.loc["north"] > 0}, None, "not a table or a mask"),
        ({"n": [float("nan")]}, None, "missing value"),
    ],
)
def test_what_could_be_misread_is_an_error(given, weights, cause):
    with pytest.raises(InputError, match=cause):
        as_coverage(given, None, weights)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 5))))
def test_arrays_give_what_a_mapping_gives(pairs):
    rows, columns = np.array(pairs, int).reshape(-1, 2).T
    built = coverage_of(Pairs("abcd", "uvwxyz", rows, columns))
    plain = Coverage({name: ["uvwxyz"[c] for r, c in pairs if r == row] for row, name in enumerate("abcd")})
    assert repr(built) == repr(plain)
    assert [each.tolist() for each in built.numbered] == [each.tolist() for each in plain.numbered]


def test_an_empty_column_of_weights_is_an_error():
    with pytest.raises(InputError, match="column of weights is empty"):
        Coverage(pd.DataFrame({"set": ["a", "b"], "item": ["x", "y"], "weight": [None, None]}))
