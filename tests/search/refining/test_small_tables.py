"""`simplify` on tables: small whole numbers, sets and items, and a replay on what is written."""

import json
import operator
import runpy
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from helpers import all_optima, best_of_all_orders, cli, cli_json, ratio_of

from clevergreedy.core import Box, Coverage, Table, tabulate
from clevergreedy.instances import load, save, verify
from clevergreedy.search.refining.conditions import _Tape
from clevergreedy.search.refining.whole_numbers import item_weights

MINE = """
def greedy(f, ground, optimum, score=lambda value: value):
    order = []
    while left := [e for e in ground if e not in order]:
        order.append(max(left, key=lambda e: score(f({*order, e}))))
    return order

def last_wins(f, ground, optimum):
    return greedy(f, ground[::-1], optimum)

def rooted(f, ground, optimum):
    return greedy(f, ground, optimum, lambda value: float(value) ** 0.5)

def counts_on_numbers(f, ground, optimum):
    return [e + 0 for e in greedy(f, ground, optimum)]
"""


@pytest.fixture(autouse=True)
def _files(_own_folder):
    """Greedy takes 3, then 1, by a hair each. The other three sets are the optimum."""
    Path("mine.py").write_text(MINE)
    sets = {0: "adg", 1: "def", 2: "beh", 3: "abc", 4: "cfi"}
    weights = [
        3_000_031,
        3_000_047,
        3_000_071,
        2_000_003,
        2_000_029,
        2_000_039,
        3_999_901,
        3_999_923,
        3_999_949,
    ]
    coverage = Coverage(
        {e: list(items) for e, items in sets.items()}, dict(zip("abcdefghi", weights, strict=True))
    )
    save(tabulate(coverage), "long.json")


def replayed(name, file="s.json"):
    """The ratio of the user's code on the file, without the lab's runner."""
    instance = load(file)
    ground = list(instance.ground if isinstance(instance, Coverage) else range(instance.elements))
    f = (
        instance
        if isinstance(instance, Coverage)
        else lambda chosen: instance(instance.ground[e] for e in chosen)
    )
    return ratio_of(f, runpy.run_path("mine.py")[name](f, ground, None), all_optima(f, ground))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flags", "ratio", "most"),
    [
        ("greedy", ["--ratio", "1.4"], Fraction(7, 5), 14),
        pytest.param("last_wins", [], Fraction(27, 19), 27, marks=pytest.mark.slow),
        pytest.param("rooted", [], Fraction(27, 19), 27, marks=pytest.mark.slow),
    ],
)
def test_greedys_worst_case_gets_small_whole_numbers(name, flags, ratio, most):
    fields = cli_json("simplify", "long.json", "--algorithm", f"mine.py:{name}", *flags, "--out", "s.json")
    assert max(map(int, fields["values"])) <= most
    assert Fraction(fields["ratio"]) == replayed(name) == ratio
    assert verify("s.json").verified


@pytest.mark.slow
def test_sets_and_items_are_written_and_replayed():
    text = cli(
        "simplify", "long.json", "--algorithm", "mine.py:greedy", "--coverage", "--out", "s.json"
    ).stdout
    written = json.loads(Path("s.json").read_text())
    assert sorted(map(int, written["weights"].values())) == [2, 2, 2, 3, 3, 3, 4, 4, 4]
    assert Fraction(written["claim"]["ratio"]) == replayed("greedy") == Fraction(27, 19)
    assert f"set 0    {', '.join(written['sets']['0'])}\n" in text


@pytest.mark.slow
def test_code_that_cannot_run_on_a_files_names_gets_no_sets():
    words = "simplify", "long.json", "--algorithm", "mine.py:counts_on_numbers", "--out", "s.json"
    assert "no coverage function was found" in cli_json(*words, "--coverage", status=2)["error"]
    assert not Path("s.json").exists()
    assert cli_json(*words)["coverage_ratio"] is None


@pytest.mark.slow
def test_a_ratio_that_allows_no_small_numbers_is_rounded():
    """Code that wants a lead of a ten-thousandth leaves no room for small numbers."""
    picky = "def picky(f, ground, _): "
    picky += "return [2, 0, 1] if f({0}) < f({1}) < 1.0001 * f({0}) else greedy(f, ground, _)"
    Path("mine.py").write_text(MINE + picky)
    save(
        tabulate(
            Coverage({0: ["a"], 1: ["b"], 2: ["c"]}, {"a": 99_999_989, "b": 100_004_321, "c": 33_333_331})
        ),
        "t.json",
    )
    fields = cli_json("simplify", "t.json", "--algorithm", "mine.py:picky", "--ratio", 3, "--out", "s.json")
    assert 10_000 < max(map(int, fields["values"])) < 10**6
    assert Fraction(fields["ratio"]) == replayed("picky") >= 3


def test_a_table_of_large_groups_becomes_a_box():
    save(tabulate(Box([1, 5], ["1.00002", "3.00001"])), "t.json")
    fields = cli_json(
        "simplify", "t.json", "--algorithm", "mine.py:greedy", "--ratio", 1.15, "--out", "s.json"
    )
    assert (fields["sizes"], fields["volumes"]) == (["1", "5"], ["1", "3"])
    assert Fraction(fields["ratio"]) == replayed("greedy") == Fraction(15, 13)


def test_a_box_becomes_sets_for_an_algorithm_too():
    save(Box([1, 3], ["1.0001", "2.0003"]), "box.json")
    fields = cli_json(
        "simplify", "box.json", "--algorithm", "mine.py:greedy", "--coverage", "--out", "s.json"
    )
    assert Fraction(fields["ratio"]) == replayed("greedy") >= Fraction(6, 5)


def test_coverage_is_simplified_too():
    sets = {"mid": "abcd", "spare": "a", "west": "abe", "east": "cdf"}
    save(
        Coverage(
            {k: list(v) for k, v in sets.items()}, dict.fromkeys("abcd", 1001) | dict.fromkeys("ef", 1999)
        ),
        "c.json",
    )
    text = cli(
        "simplify", "c.json", "--algorithm", "mine.py:greedy", "--ratio", 1.33, "--out", "s.json"
    ).stdout
    assert "all the given elements but spare." in text
    assert (replayed("greedy"), load("s.json").values[-1]) == (Fraction(4, 3), 4)


def test_a_table_stays_hard_for_every_order():
    save(tabulate(Box([1, 3], ["1.00001", "2.00003"])), "t.json")
    fields = cli_json("simplify", "t.json", "--ratio", "1.19", "--coverage", "--out", "s.json")
    sets = load("s.json")
    assert Fraction(fields["ratio"]) == best_of_all_orders(sets, sets.ground) >= Fraction("1.19")
    assert sets(sets.ground) <= 6


def test_the_weights_of_symmetric_items_give_the_values():
    unknowns, weights = item_weights([2, 3]), list(range(11))
    coverage = unknowns.build(weights)
    for point, (first, second) in enumerate(product(range(3), range(4))):
        assert coverage(map(str, [*range(first), *range(2, 2 + second)])) == unknowns.values[point] @ weights


@pytest.mark.parametrize(
    "test", [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
)
def test_a_recorded_condition_keeps_the_answer(test):
    for at in range(3):
        tape = _Tape(Table([1, 1], [0, 1, at, 3]))
        answer = test(tape(frozenset({0})) * 2 + 1, tape(frozenset({1})) + 2)
        allowed = [
            (a, b)
            for a, b in product(range(6), repeat=2)
            if all(each.form @ [0, b, a, 9] >= each.least - 1e-9 for each in tape.conditions)
        ]
        assert (at, 1) in allowed
        assert {test(2 * a + 1, b + 2) for a, b in allowed} == {answer}
