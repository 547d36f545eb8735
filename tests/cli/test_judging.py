"""`evaluate`, `compare`, `plot` and `simplify` with any algorithm, and what `--out` writes."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import all_optima, best_of_all_orders, by_counts, cli, cli_json, elements_of

from clevergreedy.core import Box
from clevergreedy.instances import load, verify

MINE = """from clevergreedy.core import phase_rule

@phase_rule
def doubling(optima):
    return [2**i for i in range((len(optima) - 1).bit_length())]

def backwards(f, ground, optimum):
    return ground[::-1]

def broken(f, ground, optimum):
    return ground[1:]
"""
BOX = ("--sizes", "1,4,9", "--volumes", "1,3,5")


@pytest.fixture(autouse=True)
def _mine(_own_folder):
    Path("mine.py").write_text(MINE)


def claiming(ratio, problem="any-order"):
    claim = {"problem": problem, "ratio": ratio}
    Path("claim.json").write_text(json.dumps({"sizes": [2, 5], "volumes": [10, 20], "claim": claim}))
    return "claim.json"


def test_evaluate_exports_and_replays_an_algorithms_run():
    fields = cli_json("evaluate", *BOX, "--algorithm", "mine.py:backwards", "--out", "run.json")
    assert (fields["ratio"], fields["worst_k"], fields["order"][0]) == ("9/5", "1", ["3", "9"])
    assert json.loads(Path("run.json").read_text())["claim"]["order"] == fields["order"]
    assert verify("run.json").verified
    replay, other = (
        cli("evaluate", "run.json", "--algorithm", "mine.py:backwards"),
        cli("evaluate", "run.json"),
    )
    assert ("gives that very order" in replay.stdout, replay.stderr) == (True, "")
    assert "gives that very order" not in other.stdout
    assert "another order than the file's" in other.stderr


def test_built_in_rules_run_on_any_element_count_and_keep_their_guarantee():
    for name in ("paced", "best-phases"):
        fields = cli_json("evaluate", "groups-8", "--algorithm", name)
        assert 1 < Fraction(fields["ratio"]) <= Fraction(fields["guarantee"]) <= Fraction("1.3491")


def test_explain_shows_the_densities_of_each_phase():
    first, second = cli_json("evaluate", *BOX, "--explain")["steps"][:2]
    assert first["candidates"] == {"size 1": "1", "size 4": "3/4", "size 9": "5/9"}
    assert [second[key] for key in ("chosen", "margin", "k", "value")] == ["size 4", "1/18", "5", "3"]
    text = cli("evaluate", *BOX, "--explain").stdout
    assert "chosen, ahead by 0.25" in text
    assert "peaks at k = 9: value 3.888888..., OPT 5" in text


def test_explain_shows_the_gains_of_single_elements():
    Path("sets.json").write_text('{"sets": {"c": [1, 2, 3, 4], "w": [1, 2, 5], "e": [3, 4, 6]}}')
    steps = cli_json("evaluate", "sets.json", "--algorithm", "greedy", "--explain")["steps"]
    assert [(step["chosen"], step["margin"]) for step in steps] == [("c", "1"), ("w", "0")]


def test_compare_matches_brute_force():
    box = Box([1, 3], [1, 2])
    result = cli_json("compare", "randomized-small", "groups-8", "--algorithm", "mine.py:backwards,paced")
    small, huge = result["instances"]
    assert result["algorithms"] == ["mine.py:backwards", "paced", "best"]
    assert Fraction(small["ratios"]["best"]) == best_of_all_orders(by_counts(box), elements_of(box))
    assert small["ratios"]["mine.py:backwards"] == result["worst"]["mine.py:backwards"] == "3/2"
    assert set(huge["skipped"]) == {"mine.py:backwards", "best"}


@pytest.mark.slow
def test_compare_takes_the_catalogue_by_default():
    result = cli_json("compare")
    assert Fraction(result["worst"]["clever-greedy"]) > Fraction("1.37261")
    assert Fraction(result["worst"]["paced"]) <= Fraction("1.3491")
    assert result["worst"]["best-phases"] == result["worst"]["best"]


def test_compare_ranks_many_sets_as_order_does():
    sets = {"c": [1, 2, 3, 4], "w": [1, 2, 5], "e": [3, 4, 6], **{f"x{i}": [1] for i in range(20)}}
    Path("many.json").write_text(json.dumps({"sets": sets}))
    (row,) = cli_json("compare", "many.json", "--algorithm", "greedy", "--timeout", 60)["instances"]
    assert (row["ratios"], row["refereed"]) == ({"greedy": "6/5", "best": None}, False)


def test_compare_reports_a_mistake_on_the_smallest_instance():
    result = cli("compare", "any-order", "randomized-small", "--algorithm", "mine.py:broken")
    assert result.exit_code == 2
    assert result.stderr.startswith("error: on randomized-small: mine.py, line 11")


@pytest.mark.slow
@pytest.mark.parametrize("command", [["evaluate"], ["plot", "--out", "a.svg"]])
def test_a_false_claim_is_named(command):
    assert "own claim is FALSE" in cli(*command, claiming("1.3")).stderr
    assert cli(*command, claiming("1.25")).stderr == ""


def test_plot_says_when_the_claim_is_about_something_else():
    assert "other than what is shown" in cli("plot", "randomized-small", "--out", "a.svg").stderr
    assert cli_json("evaluate", claiming("1.3"))["claim"]["verified"] is False


@pytest.mark.slow
def test_the_curves_as_csv():
    box = Box([1, 4, 9], [1, 3, 5])
    cli_json("evaluate", *BOX, "--algorithm", "mine.py:backwards", "--out", "c.csv")
    rows = list(csv.DictReader(Path("c.csv").read_text().splitlines()))
    order, optima = elements_of(box)[::-1], all_optima(by_counts(box), elements_of(box))
    assert [int(row["k"]) for row in rows] == list(range(1, 15))
    for k, row in enumerate(rows, 1):
        value = by_counts(box)(order[:k])
        wanted = optima[k - 1], value, optima[k - 1] / value
        assert [float(row[key]) for key in ("OPT", "value", "ratio")] == pytest.approx(wanted)


def test_a_long_curve_is_sampled_with_its_worst_point():
    cli_json("evaluate", "groups-8", "--out", "c.csv")
    rows = list(csv.DictReader(Path("c.csv").read_text().splitlines()))
    assert len(rows) < 1000
    assert max(row["ratio"] for row in rows).startswith("1.372610933366")


def test_a_tex_table_is_exact_and_keeps_names_as_text():
    cli_json("evaluate", "groups-5", "--out", "t.tex")
    lines = Path("t.tex").read_text().splitlines()
    rows = [line.removesuffix(r" \\").split(" & ") for line in lines if line[:1].isdigit()]
    box = load("groups-5")
    assert [(int(s), Fraction(v) * box.volumes[0]) for _, s, v in rows] == list(
        zip(box.sizes, box.volumes, strict=True)
    )
    Path("sets.json").write_text(json.dumps({"sets": {"a_&b": [r"\input{x}"], "c": ["[50%"]}}))
    cli_json("evaluate", "sets.json", "--out", "s.tex")
    assert r"\textbackslash{}input\{x\} & 1 & a\_\&b \\" in Path("s.tex").read_text()
    assert r"{[}50\% & 1 & c \\" in Path("s.tex").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        "evaluate paper-grid",
        "simplify paper-grid",
        "improve paper-grid --tries 1",
        "search --algorithm greedy --max-elements 3 --trials 1",
    ],
)
def test_an_unknown_suffix_gets_json_and_a_notice(words):
    result = cli(*words.split(), "--out", "x.txt")
    assert (result.exit_code, result.stderr.count("so x.txt gets JSON")) == (0, 1)
    assert "claim" in json.loads(Path("x.txt").read_text())
    assert verify("x.txt").verified


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "problem", "ratio"),
    [
        ("groups-8 --ratio 1.3724", "clever-greedy", "1.3724"),
        ("tie-proof-smallest", "clever-greedy", "1.3724"),
        ("any-order --problem randomized", "randomized", "1.1431"),
        ("any-order --algorithm mine.py:doubling --ratio 1.29", "run", "1.29"),
        ("table-3-7 --ratio 1.24", "any-order", "1.24"),
    ],
)
def test_simplify_keeps_the_ratio_of_every_problem(words, problem, ratio):
    fields = cli_json("simplify", *words.split(), "--out", "s.json")
    claim = json.loads(Path("s.json").read_text())["claim"]
    assert verify("s.json").verified
    assert (claim["problem"], claim.get("tie_proof", False) >= ("tie" in words)) == (problem, True)
    assert Fraction(claim["ratio"]) >= Fraction(ratio)
    assert max(map(len, fields.get("volumes") or fields["values"])) <= 7


def test_simplify_says_what_it_drops():
    assert (
        "dropped groups 1, 2, 3, 4,"
        in cli("simplify", "groups-8", "--ratio", 1.3724, "--out", "s.json").stdout
    )


@pytest.mark.parametrize(
    "words",
    [
        "catalogue",
        "evaluate bracket-30-lower --explain",
        "verify bracket-30-lower bracket-30-upper",
        "order --help",
    ],
)
def test_output_fits_a_terminal(words):
    output = cli(*words.split()).stdout
    assert max(map(len, output.splitlines())) <= 100
    assert "...." not in output
    assert "<bool>" not in output
