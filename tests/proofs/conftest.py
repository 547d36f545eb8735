import shutil
import subprocess

import pytest
from filelock import FileLock
from helpers import ROOT


@pytest.fixture(scope="session")
def library():
    """The library, built once even if several processes run the tests."""
    if not shutil.which("coqc"):
        pytest.skip("needs Coq")
    (ROOT / "build").mkdir(exist_ok=True)
    with FileLock(ROOT / "build" / "proofs.lock"):
        subprocess.run(["make", "-C", ROOT / "proofs"], check=True, capture_output=True)
    return ROOT / "proofs"
