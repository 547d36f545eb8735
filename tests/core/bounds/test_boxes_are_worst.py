"""No function is harder for randomized orders than the box whose groups are its pairs (s, OPT(s))."""

from fractions import Fraction
from itertools import combinations, product

from hypothesis import given, settings
from hypothesis import strategies as st
from small_functions import coverages, random_optima, tables

from clevergreedy.core import Box, certify

small = st.one_of(coverages(most=4), tables(most=4))


def box_of(function, sets):
    return Box(range(1, len(sets)), map(function, sets[1:]))


@settings(max_examples=30)
@given(small, st.integers(0, 1000))
def test_random_parts_of_the_optima_are_worth_at_least_the_box(function, seed):
    sets = random_optima(function, seed)
    box = box_of(function, sets)
    for counts in product(*(range(size + 1) for size in box.sizes)):
        draws = list(product(*map(combinations, sets[1:], counts)))
        total = sum(function(frozenset().union(*parts)) for parts in draws)
        assert Fraction(total, len(draws)) >= box.value(counts)
    assert box.curve()[1 : len(sets)] == list(box.volumes)


@settings(max_examples=30)
@given(small)
def test_the_box_is_at_least_as_hard_as_the_function(function):
    box = box_of(function, random_optima(function, 0))
    ours, its = (certify(each, "randomized").claim.ratio for each in (function, box))
    assert ours <= its + Fraction(1, 10**8)  # Each is optimal up to the solver's tolerance.
