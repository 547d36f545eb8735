import subprocess
import sys

import pytest
from helpers import ROOT

EXPECTED = {
    "five_lines.py": "outputs/best/first-3.json",
    "own_sampler.py": "found 1.37246 ",
    "own_algorithm.py": "found 1.895",
    "own_problem.py": "found 1.36",
    "own_function.py": "ratio 18/17",
    "replay_witness.py": "random phases (1, 6, 21, 46) found 1.372403 ",
}


@pytest.mark.slow
@pytest.mark.parametrize("script", sorted(path.name for path in (ROOT / "examples").glob("*.py")))
def test_example(script):
    result = subprocess.run([sys.executable, ROOT / "examples" / script], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert EXPECTED[script] in result.stdout
