"""A trial that would never end is given up, and runs again. benchmarks/deadlines.py has the timings."""

import os
import signal
from pathlib import Path

import pytest
from helpers import command_script, trials_of, wait_for
from problems import Gated

from clevergreedy.search import run_study, study_status


@pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_a_deadline_ends_a_running_trial_and_changes_no_trial(jobs):
    problem = Gated(gate=2, folder=os.getcwd())
    run_study(problem, study="s", trials=2)
    stopped = run_study(problem, study="s", trials=4, timeout=0.5 * jobs, jobs=jobs)
    assert (stopped.completed, stopped.failed, stopped.running) == (2, 0, 0)
    assert stopped.waiting > 0
    Path("open").touch()
    for name in ("s", "undisturbed"):
        run_study(problem, study=name, trials=4)
    assert trials_of("s") == trials_of("undisturbed")


@pytest.mark.slow
def test_a_deadline_before_any_result():
    result = run_study(Gated(gate=0), timeout=0.01)
    assert (result.completed, result.ratio, result.file) == (0, None, None)


@pytest.mark.slow
def test_ctrl_c_ends_a_long_trial_of_a_built_in_search(launch):
    words = [
        "search",
        "--study",
        "s",
        "--problem",
        "randomized",
        "--max-groups",
        "8",
        "--max-elements",
        "1000",
    ]
    process = launch(command_script(words))
    wait_for(
        lambda: Path("outputs/s.journal").exists() and b'"params"' in Path("outputs/s.journal").read_bytes()
    )
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=30)
    assert (process.returncode, "Traceback" in errors, study_status("s").failed) == (130, False, 0)
