"""What the commands show of a randomized algorithm, against a sum over its outcomes by hand."""

import csv
import json
import re
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest
from helpers import all_optima, by_counts, cli, cli_json, elements_of

from clevergreedy.core import Box, Coverage, tabulate
from clevergreedy.instances import load, plot, save, verify

MINE = """from clevergreedy.core import phase_rule

def shuffled(f, ground, optimum, random):
    return random.sample(ground, len(ground))

def coin(f, ground, optimum, random):
    ranked = sorted(ground, key=lambda e: -f({e}))
    return random.choices([ranked, ranked[::-1]], [2, 1])[0]

@phase_rule
def offset(optima, random):
    return [random.choice([1, 1, 3])]
"""
SETS = Coverage({"a": [1, 2], "b": [3, 4, 5], "c": [3, 4, 5, 6], "d": [7]})
BOX = Box([1, 3], [1, 2])
SHUFFLED = "--algorithm", "mine.py:shuffled"


@pytest.fixture(autouse=True)
def _files(_own_folder):
    Path("mine.py").write_text(MINE)
    for name, instance in {"sets": SETS, "table": tabulate(SETS), "box": BOX}.items():
        save(instance, f"{name}.json")


def by_hand(name):
    """OPT and the mean value over all orders, for each k."""
    f, ground = (by_counts(BOX), elements_of(BOX)) if name == "box" else (SETS, SETS.ground)
    orders = list(permutations(ground))
    means = [Fraction(sum(f(order[:k]) for order in orders), len(orders)) for k in range(1, 5)]
    return all_optima(f, ground), means


def ratio_by_hand(name):
    return max(optimum / mean for optimum, mean in zip(*by_hand(name), strict=True))


@pytest.mark.parametrize("name", ["sets", "table", "box"])
def test_evaluate_gives_the_expected_values(name):
    fields = cli_json("evaluate", f"{name}.json", *SHUFFLED, "--explain", "--out", "c.csv")
    optima, means = by_hand(name)
    assert Fraction(fields["ratio"]) == ratio_by_hand(name)
    assert sum(Fraction(each["probability"]) for each in fields["orders"]) == 1
    for step in fields["steps"]:
        assert Fraction(step["value"]) == means[int(step["k"]) - 1]
        assert sorted(step["candidates"].values()) == (["1/4", "3/4"] if name == "box" else ["1/4"] * 4)
    rows = list(csv.DictReader(Path("c.csv").read_text().splitlines()))
    assert [float(row["value"]) for row in rows] == pytest.approx(means)
    assert [float(row["OPT"]) for row in rows] == pytest.approx(optima)


def test_the_text_and_the_tex_list_the_outcomes():
    text = cli("evaluate", "table.json", "--algorithm", "mine.py:coin", "--explain", "--out", "t.tex").stdout
    # The order 2, 1, 0, 3 has the probability 2/3, and its reverse 1/3.
    assert re.search(r"2  11/3 on average +f\(\{0, 2\}\) = 6 +1.636363\n", text)
    assert "2/3  f({1, 2}) = 4\n" in text
    assert "with probability 1/3: 3, 0, 1, 2\n" in text
    assert "element 3  1/3\n" in text
    assert r"1/3 & 3, 0, 1, 2 \\" in Path("t.tex").read_text()
    assert r"2 & random & 11/3 & $\{0,2\}$ & 6 & 1.6363 \\" in Path("t.tex").read_text()


def test_a_phase_rule_shows_its_plans():
    plans = cli_json("evaluate", "box.json", "--algorithm", "mine.py:offset")["plans"]
    assert [(each["probability"], each["plan"]) for each in plans] == [
        ("2/3", [["1", "1"]]),
        ("1/3", [["3", "3"]]),
    ]


def test_a_mixture_is_replayed_and_saved_again():
    cli_json("evaluate", "table.json", *SHUFFLED, "--out", "m.json")
    same, other = (
        cli("evaluate", "m.json", *SHUFFLED),
        cli("evaluate", "m.json", "--algorithm", "mine.py:coin"),
    )
    assert ("those very orders" in same.stdout, same.stderr) == (True, "")
    assert "OTHER orders or probabilities" in other.stdout
    save("m.json", "again.json")
    first, second = (json.loads(Path(name).read_text())["claim"] for name in ("m.json", "again.json"))
    assert (first, len(first["orders"])) == (second, 24)


@pytest.mark.slow
def test_compare_and_plot_use_the_expected_values():
    rows = cli_json("compare", "sets.json", "box.json", *SHUFFLED)["instances"]
    assert [Fraction(row["ratios"]["mine.py:shuffled"]) for row in rows] == [
        *map(ratio_by_hand, ["sets", "box"])
    ]
    assert "expected value" in cli("compare", "box.json", *SHUFFLED).stdout
    line = plot("sets.json", algorithm="mine.py:shuffled").axes[0].lines[1]
    assert list(line.get_ydata()) == pytest.approx(by_hand("sets")[1])
    assert line.get_label().startswith("shuffled, expected")


def test_simplify_keeps_the_expected_ratio():
    fields = cli_json(
        "simplify", "table.json", "--algorithm", "mine.py:coin", "--ratio", 1.5, "--out", "s.json"
    )
    table = load("s.json")
    ranked = sorted(table.ground, key=lambda e: -table([e]))
    means = [Fraction(2 * table(ranked[:k]) + table(ranked[::-1][:k]), 3) for k in range(1, len(ranked) + 1)]
    ratio = max(best / mean for best, mean in zip(all_optima(table, table.ground), means, strict=True))
    assert (Fraction(fields["ratio"]), fields["problem"]) == (ratio, "mixture")
    assert verify("s.json").verified
    assert ratio >= 1.5
    assert table.values[-1] < 7
