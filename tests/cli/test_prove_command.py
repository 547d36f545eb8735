import json
from fractions import Fraction
from pathlib import Path

from helpers import TESTS, cli, cli_json


def test_both_kinds_of_proof_are_written_and_verified():
    assert cli_json("prove", "--algorithm", "paced", "--out", "paced.json")["rho"] == "13491/10000"
    assert cli_json("prove", "--algorithm", "paced,rho=1.35")["rho"] == "27/20"
    result = cli_json("prove", "--horizon", 5, "--rho", "1.27", "--out", "five.json")
    assert (result["verified"], result["rho"], result["horizon"]) == (True, "127/100", 5)
    assert cli_json("verify", "paced.json", "five.json")["verified"]


def test_a_false_bound_exits_1_and_shows_its_curve():
    words = "prove", "--horizon", 9, "--rho", "1.25", "--out", "proof.json"
    result = cli_json(*words, status=1)
    assert (result["verified"], result["refuted"], result["sizes"]) == (False, True, ["1", "3", "5"])
    assert Fraction(result["ratio"]) > Fraction("1.25")
    assert "--sizes 1,3,5" in cli(*words).stdout
    assert not Path("proof.json").exists()


def test_an_algorithm_on_a_few_elements():
    words = "prove", "--algorithm", f"{TESTS / 'provable.py'}:hesitant,factor=2.5", "--elements", 2
    result = cli_json(*words, "--out", "proof.json")
    assert (result["rho"], result["exact"], result["instance"]["ratio"]) == ("5/2", True, "5/2")
    assert "not checked" in cli_json("verify", "proof.json")["results"][0]["message"]
    Path("low.json").write_text(json.dumps(json.loads(Path("proof.json").read_text()) | {"rho": "2.49"}))
    assert not cli_json("verify", "low.json", status=1)["verified"]

    false = cli(*words, "--rho", "2.49", "--out", "none.json")
    assert false.exit_code == 1
    assert "f({1}) = " in false.stdout
    assert not Path("none.json").exists()
