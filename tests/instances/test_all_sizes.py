"""Proving a bound for all sizes: the command, its refusals, and resuming."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import cli, cli_json

from clevergreedy.core import InputError
from clevergreedy.instances import Defeated, load, prove, verify

# Compiling the search takes longer than the quick tests may.
slow = pytest.mark.slow


@slow
@pytest.mark.parametrize("rho", ["1.38", "1.412345", "2"])
def test_the_command_writes_a_proof(rho):
    result = cli_json("prove", "--rho", rho, "--out", "proof.json")
    bound = load("proof.json")
    assert Fraction(result["rho"]) == bound.rho == Fraction(rho)
    assert (result["cells"], result["shaves"]) == (bound.cells, bound.shaves)
    assert verify("proof.json").verified
    assert [path.name for path in Path().glob("proof*")] == ["proof.json"]

    Path("low.json").write_text(json.dumps(json.loads(Path("proof.json").read_text()) | {"rho": "1.2899"}))
    assert cli("verify", "low.json").exit_code == 1


@slow
def test_a_stopped_search_resumes_to_the_same_proof_on_other_jobs():
    def stop(stage, done, total):
        if stage.startswith("cells") and done == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt, match="resumes from"):
        prove("1.38", "proof.json", progress=stop)
    damaged, *_ = Path("proof.json.checkpoint").glob("size-*.json")
    damaged.write_text(damaged.read_text().replace(":", "", 2))
    stages = []
    resumed = prove("1.38", "proof.json", jobs=2, progress=lambda stage, done, total: stages.append(stage))
    assert "(4 from the checkpoint)" in stages[0]
    assert resumed == prove("1.38")
    assert not Path("proof.json.checkpoint").exists()


@slow
def test_a_bound_under_the_hardest_box_is_called_false():
    with pytest.raises(Defeated, match=r"(?s)The bound is false.*stopped at") as caught:
        prove("1.2899", "proof.json")
    assert caught.value.certificate.claim.ratio > Fraction("1.2899")
    assert verify(caught.value.certificate).verified
    assert not list(Path().glob("proof*"))


@slow
def test_a_bound_out_of_reach_is_not_called_false():
    result = cli_json("prove", "--rho", "1.295", "--out", "proof.json", status=1)
    assert (result["verified"], result["refuted"]) == (False, False)
    assert "cannot prove" in result["message"]
    assert "phase of size" in result["message"]
    assert len(result["sizes"]) == len(result["volumes"]) > 1
    assert not list(Path().glob("proof*"))


@pytest.mark.parametrize("rho", ["2.5", "1.3333333", "0.9"])
def test_a_target_past_the_limits(rho):
    with pytest.raises(InputError, match="rho must be"):
        prove(rho)
