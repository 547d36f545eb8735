"""What is printed of an instance agrees with what the user's own code saw."""

import json
import re
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest
from helpers import cli, cli_json

from clevergreedy.cli.app import COMMANDS
from clevergreedy.core import Box, Coverage, tabulate
from clevergreedy.instances import save
from clevergreedy.instances.reports.description import describe

SPY = """import json
from itertools import combinations

def by_single_values(f, ground, optimum):
    order = sorted(ground, key=lambda e: -f({e}))
    values = [[s, str(f(set(s)))] for k in range(len(ground) + 1) for s in combinations(ground, k)]
    with open(%r, "w") as file:
        json.dump({"order": order, "values": values}, file)
    return order
"""
SETS = {"a": [1, 2], "b": [3, 4, 5], "c": [3, 4, 5, 6], "d": [7]}


def shown_values(text):
    found = {}
    for inside, value in re.findall(r"f\(\{([\d., ]*)\}\) = ([\d/.]+)", text):
        spans = ([int(end) for end in part.split("..")] for part in inside.split(", ") if part)
        found[frozenset(e for span in spans for e in range(span[0], span[-1] + 1))] = Fraction(value)
    return found


def spied(instance, *flags):
    Path("spy.py").write_text(SPY % str(Path("seen.json").resolve()))
    save(instance, "t.json")
    text = cli("evaluate", "t.json", "--algorithm", "spy.py:by_single_values", *flags).stdout
    seen = json.loads(Path("seen.json").read_text())
    return text, seen["order"], {frozenset(chosen): Fraction(value) for chosen, value in seen["values"]}


def test_a_table_is_shown_in_the_numbers_that_the_code_saw():
    text, order, values = spied(tabulate(Coverage(SETS)), "--explain")
    assert shown_values(text) == values
    assert f"order  {', '.join(map(str, order))}\n" in text
    assert re.findall(r"element (\d) .* chosen", text) == ["2", "1"]
    first = text[: text.index("All its values")]
    assert re.search(r"2 +f\(\{1, 2\}\) = 4 +f\(\{0, 2\}\) = 6 +1.5\n", first)
    assert max(values[frozenset(pair)] for pair in combinations(order, 2)) == 6


@pytest.mark.parametrize("form", [tabulate, lambda box: box])
def test_groups_are_shown_by_their_first_elements(form):
    text, _, values = spied(form(Box([1, 2, 5], [10, 16, 30])))
    assert "{0}, {1, 2}, {3..7}" in text
    assert len(shown_values(text)) >= 6
    assert shown_values(text).items() <= values.items()


def test_a_notebook_gets_the_same_rows():
    _, rows = describe(tabulate(Coverage(SETS)), ((2, 1), (1, 1), (0, 1), (3, 1)))
    assert rows[1] == ("k = 2", "the order has f({1, 2}) = 4, and a best set f({0, 2}) = 6")


def test_another_order_than_the_files_is_named():
    save(tabulate(Coverage(SETS)), "t.json")
    cli_json("evaluate", "t.json", "--algorithm", "greedy", "--out", "run.json")
    Path("mine.py").write_text("def mine(f, ground, optimum): return ground")
    other = ("evaluate", "run.json", "--algorithm", "mine.py:mine")
    assert "ANOTHER order than the file's" in cli(*other).stdout
    assert "The file's order is 2, 0, 3, 1." in cli(*other).stdout
    assert cli_json(*other)["same_order"] is False
    assert cli_json("evaluate", "run.json", "--algorithm", "greedy")["same_order"] is True


def test_help_lists_each_command_once_under_a_heading():
    sections = [part for part in cli("--help").stdout.split("\n\n") if re.match(r"(?!Options)\w.*:\n", part)]
    listed = [re.findall(r"^  (\w+)  ", part, re.MULTILINE) for part in sections]
    assert sorted(name for names in listed for name in names) == sorted(COMMANDS)
    assert len(listed) == 4


def test_a_study_shows_its_prefixes_first():
    text = cli("search", "--algorithm", "greedy", "--max-elements", 3, "--trials", 2, "--study", "s").stdout
    for shown in (text, cli("status", "s").stdout):
        assert re.search(r"the order's first k.*\n.*\n  2  f\(\{\d, \d\}\) = ", shown)
