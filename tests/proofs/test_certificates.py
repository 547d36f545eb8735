"""`make proofs FILES=...` proves what a true certificate states, and a forged one does not compile."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, TESTS

from clevergreedy.instances import prove, referee


def record(name, **changes):
    return {**json.loads((ROOT / "instances" / "records" / f"{name}.json").read_text()), **changes}


def horizon(h, **changes):
    return record("horizon-9", horizon=h, refutations=record("horizon-9")["refutations"][: h - 1]) | changes


SAMPLE = TESTS / "samples" / "format-1" / "all-sizes-bound.json"


def all_sizes(last_level=dict, **changes):
    """The sample, with what `last_level` makes of its last level."""
    document = json.loads(SAMPLE.read_text())
    document["levels"][-1] |= last_level(document["levels"][-1])
    return document | changes


def saved(document):
    Path("my file.json").write_text(json.dumps(document))
    return Path("my file.json").resolve()


def make_proofs(*paths, **options):
    command = [shutil.which("make"), "-C", ROOT, "proofs", f"FILES={shlex.join(map(str, paths))}"]
    return subprocess.run(command, capture_output=True, text=True, **options)


@pytest.mark.slow
def test_a_users_own_proofs_become_theorems(library):
    paths = [Path("short horizon.json").resolve(), Path("paced.json").resolve()]
    prove("1.25", paths[0], horizon=4)
    prove("1.35", paths[1], algorithm="paced")
    result = make_proofs(*paths, SAMPLE)
    assert result.returncode == 0, result.stdout
    assert "Coq has proved: achievable (fun k : nat => (k <= 4)%nat) (5 / 4)" in result.stdout
    assert "Coq has proved: paced_greedy_within (27 / 20)" in result.stdout
    assert "Coq has proved: achievable (fun _ : nat => True) (7 / 5)" in result.stdout


TWO = record("horizon-9")["refutations"][0]
FORGERIES = {
    "all sizes: a lower rho": all_sizes(rho="1.2899"),
    "all sizes: a missing strip": all_sizes(lambda level: {"strips": level["strips"][:-1]}),
    "all sizes: a missing cell": all_sizes(
        lambda level: {"strips": [level["strips"][0].rpartition(" ")[0], *level["strips"][1:]]}
    ),
    "all sizes: no shaves on the last level": all_sizes(
        lambda level: {"strips": [re.sub(r":\S*", ":", strip) for strip in level["strips"]]}
    ),
    "paced: a lower rho": record("paced-bound", rho="1.349"),
    "paced: cuts that stop short": record("paced-bound", cuts=["0", "1/2"]),
    "paced: a tangent outside its range": record("paced-bound", tangents=["5/8", "9/8"]),
    "horizon: a lower rho": horizon(2, rho="1.236"),
    "horizon: a multiplier that is right modulo 2^63": horizon(
        2, refutations=[[TWO[0], f"{2**63 + 1}*F 1*R0,2,2", TWO[2]]]
    ),
    "horizon: a size with no refutation": horizon(2, horizon=3),
    "horizon: a missing branch": horizon(2, refutations=[TWO[:1]]),
    "horizon: swapped branches": horizon(2, refutations=[[*TWO[:2], "split 0,2,1 1 2"]]),
    "horizon: a phase with more steps than elements": horizon(2, refutations=[["1*R0,1,2 1*F 1*R0,1,1"]]),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_certificate_does_not_compile(library, name):
    path = saved(FORGERIES[name])
    with pytest.raises(referee.FalseClaim):
        referee.check(referee.load(path))
    result = make_proofs(path)
    assert result.returncode != 0
    assert "NOT PROVED: the checker rejects this certificate" in result.stdout
    assert "Coq has proved" not in result.stdout


@pytest.mark.slow
def test_a_script_that_overstates_its_term_proves_nothing(library):
    subprocess.run(
        [sys.executable, library / "scripts" / "terms.py", saved(horizon(2)), "Mine.v"], check=True
    )
    honest = Path("Mine.v").read_text()
    for source, compiles in [(honest, True), (honest.replace("(128997 / 100000)", "(6 / 5)"), False)]:
        Path("Mine.v").write_text(source)
        result = subprocess.run(["coqc", "-Q", library, "Clevergreedy", "Mine.v"], capture_output=True)
        assert (result.returncode == 0) == compiles


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (record("table-3-7"), 'no checker for the kind "table"'),
        (record("paced-bound", rho="1). Axiom a : False. (1"), "rho: expected an exact number"),
        (horizon(2, refutations=[["-1*F"]]), "refutations[0][0] is neither a leaf nor a split"),
        (horizon(2, refutations=[["1*M999999999"]]), "must be from 0 to 1,000"),
    ],
)
def test_what_is_no_certificate_is_named_before_coq_starts(document, cause):
    command = [sys.executable, ROOT / "proofs" / "scripts" / "audit.py", "files", saved(document)]
    result = subprocess.run(command, capture_output=True, text=True, env={"PATH": ""})
    assert result.returncode == 2
    assert cause in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_without_coq_make_says_how_to_install_it():
    result = make_proofs(env={"PATH": str(Path.cwd())})
    assert result.returncode != 0
    assert "apt-get install coq" in result.stderr
