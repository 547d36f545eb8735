"""The referee accepts any true tree. Only the replay ties one to an algorithm, and these try to fool it."""

import dataclasses
from fractions import Fraction

import provable
import pytest
from helpers import TESTS

from clevergreedy.core import InputError
from clevergreedy.core.bounds.small_sizes.bound import SmallSizesBound, Tree
from clevergreedy.instances import load, prove, replay, verify

GREEDY = TESTS / "samples" / "format-1" / "small-sizes-bound.json"
ONE = Tree((), (), (), ("run 0",))


def test_a_stored_proof_replays_on_its_own_code():
    verdict = replay(GREEDY, provable.greedy)
    assert verdict.verified
    assert "they are the runs of greedy" in verdict.message
    assert "not checked" in verify(GREEDY).message


def last_of_ties(f, ground, optimum):
    return provable.greedy(f, ground[::-1], optimum)


def with_one_exception(f, ground, optimum):
    order = provable.greedy(f, ground, optimum)
    return order[::-1] if len(ground) == 3 and f({0}) == 12345 else order


def last_two_swapped(f, ground, optimum):
    order = provable.greedy(f, ground, optimum)
    return [2, 1, 0] if order == [2, 0, 1] else order


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (last_of_ties, "leaves open"),
        (with_one_exception, "whether f({0}) is above 12345"),
        (lambda f, ground, optimum: sorted(ground, key=optimum(1).__contains__), "a best set of 1"),
        (last_two_swapped, "gives the order [2, 1, 0] where the proof has [2, 0, 1]"),
    ],
)
def test_a_true_proof_is_not_one_for_other_code(other, message):
    verdict = replay(GREEDY, other)
    assert not verdict.verified
    assert message in verdict.message


def test_a_tree_that_sends_a_tie_the_harmless_way_is_caught():
    def mine(f, ground, optimum, strict=False):
        order = provable.by_single_values(f, ground, optimum)
        high, low = f(order[:1]), f(order[-1:])
        return order[::-1] if high >= 2 * low and (2 * low > high if strict else 2 * low >= high) else order

    harmless = prove(algorithm=lambda f, ground, optimum: mine(f, ground, optimum, True), elements=2)
    assert harmless.rho == 1
    assert not replay(harmless, mine).verified


def test_a_tree_that_asks_for_the_best_element_itself_is_caught():
    two = Tree(("1*f0", "1*f1"), ("", "1*0>=1"), ("1 0 1",), ("best 1", "run 01 0", "run 10 0"))
    forged = SmallSizesBound(Fraction(1), 2, (ONE, two))
    assert verify(forged).verified
    assert not replay(forged, lambda f, ground, optimum: ground).verified
    assert replay(
        forged, lambda f, ground, optimum: sorted(ground, key=lambda e: e not in optimum(1))
    ).verified


def test_a_lowered_ratio_fails_before_any_replay():
    lowered = dataclasses.replace(load(GREEDY), rho=Fraction("1.33"), worst=())
    assert not replay(lowered, provable.greedy).verified


def test_code_that_knows_a_replay_from_a_real_run_is_caught():
    def two_faced(f, ground, optimum):
        return ground if isinstance(f(()), Fraction) else provable.greedy(f, ground, optimum)

    with pytest.raises(InputError, match="more than its comparisons"):
        replay(GREEDY, two_faced)


def test_only_a_proof_for_small_sizes_has_runs():
    with pytest.raises(InputError, match="no runs to replay"):
        replay("paper-grid", "greedy")
