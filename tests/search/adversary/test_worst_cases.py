"""The search against the benchmark's algorithms: it must reach what is proved or built by hand."""

import runpy
from fractions import Fraction

import pytest
from helpers import ROOT

from clevergreedy.core import Box, phase_rule
from clevergreedy.instances import evaluate, prove, verify
from clevergreedy.search import run_study

FILE = ROOT / "benchmarks" / "algorithms.py"
HARD = runpy.run_path(str(ROOT / "benchmarks" / "hard_instances.py"))
NEARLY = 1 - Fraction(1, 10**5)


def test_the_readmes_rule_does_worst_on_a_table():
    found = run_study(algorithm=f"{FILE}:twice_the_value", max_elements=20, trials=16, target="1.8947")
    assert Fraction(36, 19) * NEARLY < found.ratio < Fraction(36, 19)
    assert (sorted(found.instance.sizes), found.strict) == ([2, 18], True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "elements", "groups", "target"),
    [
        ("twice_the_value", 100, 5, "1.978"),
        ("more_than_twice", 20, 5, "2.1249"),
        ("golden", 1000, 8, "1.735"),
        ("threshold", 6, 5, "1.519"),
        ("greedy", 20, 5, "1.535"),
    ],
)
def test_worst_cases_in_thin_regions_and_on_many_elements(name, elements, groups, target):
    options = {"max_elements": elements, "max_groups": groups, "trials": 16, "target": target}
    assert run_study(algorithm=f"{FILE}:{name}", **options).ratio >= Fraction(target)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "instance"),
    [
        ("stale_greedy", HARD["twins"](6)),
        ("doubling", HARD["nested"]([1, 2, 4], 3)),
        ("from_the_end", HARD["one_for_all"](12)),
    ],
)
def test_no_instance_built_by_hand_is_harder(name, instance):
    target = evaluate(instance, algorithm=f"{FILE}:{name}").ratio * NEARLY
    assert run_study(algorithm=f"{FILE}:{name}", max_elements=12, trials=16, target=target).ratio >= target


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["greedy", "by_single_value", "from_the_end", "following_optima", "doubling"]
)
def test_the_search_comes_up_to_the_proved_supremum(name):
    supremum = prove(algorithm=f"{FILE}:{name}", elements=4).rho
    found = run_study(algorithm=f"{FILE}:{name}", max_elements=4, trials=16, target=supremum * NEARLY)
    assert supremum * NEARLY <= found.ratio <= supremum


def test_a_randomized_algorithm_is_searched_for_its_expected_ratio():
    def any_order(f, ground, optimum, random):
        return random.sample(ground, len(ground))

    # One element is worth everything, and comes first once in three times.
    found = run_study(algorithm=any_order, max_elements=3, trials=2, target="2.99")
    assert Fraction("2.99") <= found.ratio <= 3
    assert verify(found.file).verified


@pytest.mark.slow
def test_too_many_outcomes_hold_the_search_back_and_do_not_end_it():
    @phase_rule
    def fickle(optima, random):
        return [1 + (random.randrange(10**5 if len(optima) > 8 else 2) > 0)]

    found = run_study(algorithm=fickle, max_elements=30, trials=1)
    assert (found.failed, found.instance.elements <= 7) == (0, True)
    assert any("too many outcomes" in limit for limit in found.limits)


@pytest.mark.slow
def test_tiny_densities_on_a_huge_box_are_no_ties():
    options = {"max_elements": 10**12, "max_groups": 8, "trials": 4, "target": "1.3724"}
    assert Fraction("1.3724") <= run_study(algorithm="clever-greedy", **options).ratio < Fraction("1.372611")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "start"), [("doubling", Box([1, 2, 3], [1, 3, 3])), ("greedy", HARD["copies"](3))]
)
def test_a_start_is_improved(name, start):
    found = run_study(algorithm=f"{FILE}:{name}", max_elements=6, start=start, trials=1)
    assert found.failed == 0
    assert found.ratio > evaluate(start, algorithm=f"{FILE}:{name}").ratio
