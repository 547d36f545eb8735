import json
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import DATA, cli, cli_json
from random_coverage import SETS, scattered
from rich.cells import cell_len


@pytest.fixture(autouse=True)
def _sets():
    Path("sets.json").write_text(json.dumps({"sets": SETS}))


def test_a_guarantee_and_better_algorithms_are_shown():
    fields = cli_json("order", "sets.json", "--algorithm", "paced")
    assert Fraction(fields["ratio"]) <= Fraction(fields["guarantee"]) <= Fraction("1.3491")
    assert "its plan guarantees" in cli("order", "sets.json", "--algorithm", "paced").stdout
    assert cli_json("order", "sets.json")["guarantee"] is None

    Path("sets.json").write_text(
        '{"sets": {"c": [1, 2, 3, 4, 7, 8], "w": [1, 2, 5, 7, 9], "e": [3, 4, 6, 8, 0]}}'
    )
    assert cli_json("order", "sets.json")["ratio"] == "5/4"
    best = {"algorithm": "best", "ratio_interval": ["6/5", "6/5"], "certain": True}
    assert best in cli_json("order", "sets.json")["better"]
    assert "does better" in cli("order", "sets.json").stdout
    assert "does better" not in cli("order", "sets.json", "--algorithm", "tuned").stdout


def test_the_order_alone():
    fields = cli_json("order", "sets.json", "--first", 2)
    assert fields == {"algorithm": "greedy", "order": ["north", "left"], "values": ["4", "5"]}
    assert "spare" in cli("order", "sets.json", "--order-only").stdout
    assert (
        "do not go with it" in cli_json("order", "sets.json", "--first", 1, "--max-k", 1, status=2)["error"]
    )


def test_an_algorithm_from_a_file():
    Path("mine.py").write_text("def mine(f, ground, optimum):\n    return ground[::-1]\n")
    fields = cli_json("order", "sets.json", "--algorithm", "mine.py:mine")
    assert (fields["algorithm"], fields["order"][0], fields["ratio"]) == ("mine.py:mine", "spare", "4")


@pytest.mark.parametrize("flags", [[], ["--timeout", 1e-9], ["--order-only"], ["--algorithm", "long.py:{}"]])
def test_lines_fit_however_long_names_and_numbers_are(flags):
    coverage, name = scattered(0, size=12), "n" * 150
    sets = {name + "漢字" * 80 + key: items for key, items in coverage.sets.items()}
    weights = {item: f"{7**weight * 10**200}/3" for item, weight in coverage.weights.items()}
    Path("sets.json").write_text(json.dumps({"sets": {**sets, "漢" * 99: [99]}, "weights": weights}))
    Path("long.py").write_text(f"def {name}(f, ground, optimum):\n    return ground[::-1]\n")
    result = cli("order", "sets.json", *(str(flag).format(name) for flag in flags))
    assert result.exit_code == 0
    assert max(map(cell_len, result.stdout.splitlines())) <= 100


@pytest.mark.shared_data
def test_tuning_on_published_data():
    ratios = [
        cli_json("order", DATA / "sf_stores_5km.csv", "--algorithm", name)["ratio"]
        for name in ("tuned", "best")
    ]
    assert ratios == ["154567/151824"] * 2
    fields = cli_json("order", DATA / "scp41.txt", "--algorithm", "tuned", "--max-k", 10)
    assert (fields["exact"], fields["better"]) == (True, [])
    assert Fraction(fields["ratio"]) <= Fraction(fields["greedy_ratio"])
