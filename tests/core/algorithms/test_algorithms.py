import math
from fractions import Fraction
from itertools import combinations

import pytest
from helpers import all_optima, ratio_of
from hypothesis import given
from hypothesis import strategies as st

from clevergreedy.core import (
    Coverage,
    InputError,
    TieRule,
    brute_force_optima,
    clever_greedy,
    find_violation,
    greedy,
)

families = st.lists(st.sets(st.integers(0, 11), min_size=1), min_size=1, max_size=7)
SETS = {"a": {1, 2, 3}, "b": {1, 2, 4}, "c": {3, 5}, "d": {6}}


def covered(sets):
    return lambda chosen: len(set().union(*(sets[name] for name in chosen)))


@given(families, st.integers(0, 99))
def test_clever_greedy_follows_the_paper_under_any_tie_rule(sets, seed):
    function, ground = covered(sets), range(len(sets))
    optima, best = [0, *all_optima(function, ground)], brute_force_optima(function, ground)
    run = clever_greedy(function, ground, best, ties=TieRule.random(seed))
    assert sorted(run.order) == list(ground)
    assert list(run.values) == [function(run.order[:k]) for k in range(1, len(sets) + 1)]
    held = previous = 0
    for k, end in zip(run.phases, run.phase_ends, strict=True):
        densities = {j: Fraction(optima[j] - optima[previous], j) for j in range(previous + 1, len(optima))}
        assert densities[k] == max(densities.values())
        assert set(run.order[held:end]) == best[k] - set(run.order[:held])
        for step in range(held, end):
            assert run.values[step] == max(function({*run.order[:step], e}) for e in run.order[step:end])
        held, previous = end, k
    assert optima[previous] == optima[-1]
    assert ratio_of(function, run.order, optima[1:]) <= Fraction("1.3729")


@given(families)
def test_plain_greedy_takes_the_largest_gain_and_fast_gains_agree(sets):
    function, ground = covered(sets), range(len(sets))
    run = greedy(function, ground)
    for step, value in enumerate(run.values):
        assert value == max(function({*run.order[:step], e}) for e in run.order[step:])
    assert greedy(Coverage(dict(enumerate(sets))), ground) == run


def test_the_caller_chooses_the_tie_rule():
    assert greedy(len, "abc").order == ("a", "b", "c")
    assert greedy(len, "abc", ties=TieRule.last()).order == ("c", "b", "a")
    optima = brute_force_optima(len, "abc")
    assert clever_greedy(len, "abc", optima).phases == (1, 3)
    assert clever_greedy(len, "abc", optima, ties=TieRule.last()).phases == (3,)
    with pytest.raises(InputError, match="tied options"):
        greedy(len, "abc", ties=TieRule(element=lambda tied: "z"))


@pytest.mark.parametrize(
    ("optima", "cause"),
    [
        (lambda k: 3, "not its value"),
        (lambda k: "abc", "at most 1 elements"),
        (lambda k: "z", "ground set"),
        ({1: "a"}, "no set for k = 2"),
        ({1: "a", 2: "d"}, "worth less"),
    ],
)
def test_bad_optima(optima, cause):
    with pytest.raises(InputError, match=cause):
        clever_greedy(covered(SETS), SETS, optima)


def test_brute_force_refuses_at_once_and_names_the_alternative():
    with pytest.raises(InputError, match=r"21 elements.*optima=.*max_k="):
        brute_force_optima(pytest.fail, range(21))
    assert len(brute_force_optima(len, range(50), max_k=2)[2]) == 2


@given(st.lists(st.integers(0, 4), min_size=8, max_size=8))
def test_the_exhaustive_check_agrees_with_the_definition(values):
    subsets = [frozenset(c) for k in range(4) for c in combinations(range(3), k)]
    f = dict(zip(subsets, sorted(values) if values[0] % 2 else values, strict=True)).__getitem__
    sound = all(f(a) + f(b) >= f(a | b) + f(a & b) and f(a | b) >= f(a) for a in subsets for b in subsets)
    violation = find_violation(f, range(3))
    assert (violation is None) == sound
    if violation:
        base, element = violation.base, violation.element
        assert violation.gain == f(base | {element}) - f(base)
        if violation.property == "monotone":
            assert violation.gain < 0
        else:
            assert f(base | {element, violation.other}) - f(base | {violation.other}) > violation.gain


@pytest.mark.parametrize(
    ("function", "broken"),
    [
        (lambda chosen: len(chosen) ** 2, "submodular"),
        (lambda chosen: len(chosen) * (200 - len(chosen)), "monotone"),
        (lambda chosen: len(chosen) + (len(chosen) == 200), "submodular"),
    ],
)
def test_sampling_finds_violations_on_large_ground_sets(function, broken):
    assert f"not {broken}" in str(find_violation(function, range(200)))


def test_rounding_in_floats_is_no_violation():
    assert find_violation(lambda chosen: sum(0.1 * e for e in chosen), range(8)) is None
    assert find_violation(lambda chosen: math.log1p(sum(chosen)), range(40)) is None
