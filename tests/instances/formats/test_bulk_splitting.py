import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clevergreedy.core import InputError
from clevergreedy.instances.formats import bulk, delimited

CELLS = ["", "a", " a ", "é", "abcdefgh", "abcdefghi", "abcdefghj", "x" * 17, '"a"', ' "a,b"', '"a""b"', '""']
ODD = ['5"', '"a\nb"', '"a"b', '"']


def rows_of(text, delimiter, bulk_from):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_BULK_FROM", bulk_from)
        patch.setattr(delimited, "_BLOCK", 30)
        try:
            grid = delimited.text_grid(f"sep={delimiter}\n{text}", lambda cells: False)
        except InputError as error:
            return str(error)
    return [(grid.row(row), grid.lines[row], grid.padded[row]) for row in range(len(grid))]


@settings(max_examples=150)
@given(
    st.lists(st.lists(st.sampled_from(CELLS * 8 + ODD), max_size=4), max_size=8),
    st.sampled_from(",; \t"),
    st.sampled_from(["", "\n"]),
)
def test_bulk_splitting_agrees_with_the_csv_module(rows, delimiter, end):
    text = "\n".join(map(delimiter.join, rows)) + end
    assert rows_of(text, delimiter, 0) == rows_of(text, delimiter, 10**9)


def test_ordinary_quotes_are_split_in_bulk():
    grid = bulk.split_in_bulk([",".join(CELLS)], ",", 1).grid(",", None)
    assert grid.row(0)[-3:] == ["a", "a,b", 'a"b']


def test_names_with_one_hash_are_never_merged():
    def mixed(head):
        value = int.from_bytes(head, "little") * int(bulk._MIXER) % 2**64
        return value ^ value >> 29

    tail = (mixed(b"aaaaaaaa") + int.from_bytes(b"cccccccc", "little") - mixed(b"bbbbbbbb")) % 2**64
    data = b"aaaaaaaacccccccc" + b"bbbbbbbb" + tail.to_bytes(8, "little") + bytes(8)
    assert bulk._distinct(data, np.array([0, 16]), np.array([16, 16])) is None
