"""The argument of docs/all-sizes.md: following a certificate's moves gives a plan that keeps its target."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest
from following import Follower, ratio
from helpers import TESTS

from clevergreedy.instances import load

SAMPLE = TESTS / "samples" / "format-1" / "all-sizes-bound.json"
STEPS = {(level, step) for level in ("exact", "wide") for step in ("endless", "bounded", "exit")}


def broken_line(sizes, slopes):
    curve = [0]
    for (left, right), slope in zip(pairwise([0, *sizes]), slopes, strict=True):
        start = curve[-1]
        curve += [start + slope * step for step in range(1, right - left + 1)]
    return curve


def random_corners(generator, longest):
    count = generator.randint(2, 6)
    sizes = sorted({round(longest ** generator.uniform(i / count, (i + 1) / count)) for i in range(count)})
    slopes = [10**6]
    for _ in sizes[1:]:
        slopes.append(round(slopes[-1] * generator.uniform(0.35, 0.95)))
    return sizes, slopes


def dented(curve, generator):
    """Optima need not be concave: they only rise, while `OPT(k) / k` does not."""
    lower = list(curve)
    for k in generator.sample(range(2, len(curve) - 1), max(0, len(curve) - 3)):
        if generator.random() < 0.7:
            lower[k] = max(lower[k - 1], Fraction(lower[k + 1] * k, k + 1))
    return lower


def climb(follower, generator, longest, rounds):
    """Change a curve so that the proof's plan does ever worse on it, and return the worst ratio."""
    (sizes, slopes), worst = random_corners(generator, longest), 0
    for _ in range(rounds):
        moved = [max(1, round(size * generator.gauss(1, 0.1))) for size in sizes]
        turned = sorted((round(slope * generator.gauss(1, 0.04)) for slope in slopes), reverse=True)
        if all(left < right for left, right in pairwise(moved)) and moved[-1] <= 2 * longest:
            curve = broken_line(moved, turned)
            if (found := ratio(curve, follower.plan(curve))) >= worst:
                sizes, slopes, worst = moved, turned, found
    return worst


def follow_random_curves(follower, count, longest):
    generator = random.Random(0)
    for _ in range(count):
        curve = broken_line(*random_corners(generator, generator.randint(4, longest)))
        follower.plan(dented(curve, generator) if generator.random() < 0.3 else curve)


def test_random_curves():
    follower = Follower(load(SAMPLE))
    follow_random_curves(follower, 60, 50)
    assert {step for _, step in follower.seen} >= {"endless", "exit"}
    assert {level for level, _ in follower.seen} == {"exact", "wide"}


@pytest.mark.parametrize("name", ["any-order", "any-order-by-hand", "tie-proof-smallest"])
def test_hard_boxes(name):
    curve = load(name).curve()
    follower = Follower(load(SAMPLE))
    assert 1 < ratio(curve, follower.plan(curve)) <= follower.rho


def test_the_moves_of_one_target_do_not_keep_a_lower_one():
    with pytest.raises(AssertionError):
        follow_random_curves(Follower(replace(load(SAMPLE), rho=Fraction("1.28"))), 120, 80)


@pytest.mark.slow
def test_the_catalogue_s_proof_on_random_and_searched_curves():
    follower, generator = Follower(load("all-sizes")), random.Random(1)
    follow_random_curves(follower, 200, 300)
    worst = max(climb(follower, generator, longest, 60) for longest in (9, 15, 30, 60, 120, 200))
    assert set(follower.seen) == STEPS
    assert follower.rho - Fraction(1, 100) < worst <= follower.rho
