import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from helpers import TESTS
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """Each test has a working folder of its own, and so its own outputs/."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def launch(monkeypatch):
    """Start Python code as a real process that can import the test problems, and end it with the test."""
    monkeypatch.setenv("PYTHONPATH", str(TESTS))
    started = []

    def start(code, **options):
        script = Path(f"script{len(started)}.py")
        script.write_text(f"from problems import *\nfrom clevergreedy.search import *\n{code}\n")
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(
            psutil.Popen([sys.executable, script], text=True, start_new_session=True, **streams, **options)
        )
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            process.kill()
        process.communicate()
