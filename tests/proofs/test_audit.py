"""The audit refuses a library that assumes more than the standard axioms."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("coqc"), reason="needs Coq")]

SOUND = """Require FunctionalExtensionality.
Theorem claim : True. exact (let _ := @FunctionalExtensionality.functional_extensionality_dep in I). Qed.
"""
UNSOUND = {
    "admitted": "Theorem claim : False. Admitted.\n",
    "assumed": "Variable cheat : False.\nTheorem claim : False. exact cheat. Qed.\n",
    "another of the standard library": "Require Import Eqdep.\nTheorem claim : True. "
    "exact (let _ := Eq_rect_eq.eq_rect_eq in I). Qed.\n",
    "an endless loop": "Unset Guard Checking.\nFixpoint loop (n : nat) : False := loop n.\n"
    "Set Guard Checking.\nTheorem claim : False. exact (loop 0). Qed.\n",
}


def audit(source, mode):
    """Run the real scripts on a library that has only this Theorems.v."""
    shutil.copytree(ROOT / "proofs" / "scripts", "proofs/scripts")
    Path("instances").symlink_to(ROOT / "instances")
    for name, text in [("Statements", ""), ("Theorems", source)]:
        Path(f"proofs/{name}.v").write_text(text)
        subprocess.run(["coqc", "-Q", "proofs", "Clevergreedy", f"proofs/{name}.v"], check=True)
    return subprocess.run([sys.executable, "proofs/scripts/audit.py", mode], capture_output=True, text=True)


@pytest.mark.parametrize("mode", ["theorems", "recheck"])
def test_an_axiom_of_the_real_numbers_is_allowed(mode):
    assert audit(SOUND, mode).returncode == 0


@pytest.mark.parametrize("mode", ["theorems", "recheck"])
@pytest.mark.parametrize("name", UNSOUND)
def test_anything_else_is_refused(name, mode):
    result = audit(UNSOUND[name], mode)
    assert result.returncode == 1
    assert result.stdout.startswith("NOT PROVED")
    assert "ended with status" not in result.stdout
