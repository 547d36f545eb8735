"""Every command and snippet of the manual, run from the wheel that .ci/installs has installed."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import ROOT

pytestmark = pytest.mark.services

BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
INLINE = re.compile(r"`(clevergreedy [a-z]+ [^`]*)`")
PAGES = [
    page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if BLOCK.search(page.read_text())
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    programs = ROOT / "build" / "wheel-env" / "bin"
    assert (programs / "clevergreedy").exists()
    environment = {**os.environ, "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    Path("instances").mkdir()
    shutil.copy(ROOT / "instances" / "referee.py", "instances")
    text = page.read_text()
    for language, code in [*BLOCK.findall(text), *(("sh", command) for command in INLINE.findall(text))]:
        # The Makefile belongs to a clone, not to an installed package.
        Path("snippet").write_text(re.sub(r"^make .*", "", code, flags=re.MULTILINE))
        runner = ["bash", "-eu"] if language == "sh" else [programs / "python"]
        result = subprocess.run([*runner, "snippet"], env=environment, capture_output=True, text=True)
        assert result.returncode == 0, f"{code}\n{result.stderr}"
