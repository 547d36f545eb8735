from fractions import Fraction
from pathlib import Path

from helpers import cli, cli_json


def test_both_kinds_of_proof_are_written_and_verified():
    assert cli_json("prove", "--algorithm", "paced", "--out", "paced.json")["rho"] == "13491/10000"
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
