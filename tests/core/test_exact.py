from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clevergreedy.core import InputError, decimal_down, decimal_up
from clevergreedy.core.exact import exact_text, to_fraction


@pytest.mark.parametrize(
    "value", ["5/4", " 1.25 ", "125e-2", "+.125E1", 1.25, Decimal("1.25"), np.float32(1.25)]
)
def test_numbers_read_as_typed(value):
    assert to_fraction(value, "x") == Fraction(5, 4)


def test_a_float_means_its_shortest_decimal():
    assert to_fraction(33.3561, "x") == Fraction(333561, 10000)


@pytest.mark.parametrize(
    "value",
    ["", ".", "nan", float("inf"), "1e999999999", "1e-999999999", "1/0", "9" * 5000, "1_0", True, None, [1]],
)
def test_what_is_no_finite_number_is_refused(value):
    with pytest.raises(InputError, match="the width"):
        to_fraction(value, "the width")


@given(st.fractions(), st.integers(1, 30))
def test_printed_decimals_enclose_the_number(value, places):
    down, up = Fraction(decimal_down(value, places)), Fraction(decimal_up(value, places))
    assert down <= value <= up
    assert up - down <= Fraction(1, 10**places)
    assert to_fraction(exact_text(value), "x") == value
