"""What `order` returns when a solver, an algorithm or the user does not wait. The benchmark has the times."""

import dataclasses
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest
from helpers import TESTS, all_optima, wait_for
from random_coverage import SETS, scattered

from clevergreedy.core import Coverage, InputError, order, phase_rule
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.errors import Notice
from clevergreedy.core.optima.numbering import incidence_of
from clevergreedy.core.ranking import coverage_ranking, errands
from clevergreedy.core.ranking.order import rank_all
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.instances.reports.subjects import read_in_time


def hanging(*_):
    time.sleep(1000)


def crashing(*_):
    os._exit(1)


def holds_the_truth(ranking, coverage):
    optima = all_optima(coverage, coverage.ground)
    return all(
        low <= best <= high for (low, high), best in zip(ranking.optima_intervals, optima, strict=True)
    )


@pytest.fixture
def solver(monkeypatch):
    monkeypatch.setattr(coverage_ranking, "is_quick_to_tabulate", lambda incidence: False)

    def replace(stand_in):
        monkeypatch.setattr(errands, "relaxed_prices", stand_in)
        monkeypatch.setattr(errands, "_solved", stand_in)

    return replace


def test_a_solver_that_never_returns_leaves_intervals(solver):
    solver(hanging)
    ranking = order(coverage := scattered(0, size=12), timeout=0.5)
    assert not ranking.exact
    assert holds_the_truth(ranking, coverage)


@pytest.mark.slow
def test_a_solver_that_crashes_leaves_intervals_and_a_notice(solver):
    solver(crashing)
    with pytest.warns(Notice, match="HiGHS failed"):
        ranking = order(coverage := scattered(0, size=12))
    assert not ranking.exact
    assert holds_the_truth(ranking, coverage)


def late(function, algorithm):
    """With only the least time that any call gets."""
    return rank_all(function, [algorithm], timeout=Deadline.after(-9))[0]


def endless(optima):
    while True:
        time.sleep(0.01)


def test_plain_greedy_stands_in_for_a_built_in_algorithm_that_is_late():
    with pytest.warns(Notice, match="before the algorithm paced had an order"):
        ranking = late(SETS, dataclasses.replace(ALGORITHMS["paced"], rule=endless))
    assert (ranking.algorithm, ranking.phases_settled) == ("greedy", False)


@pytest.mark.slow
def test_own_code_that_is_late_is_named_with_its_line():
    with pytest.raises(InputError, match=r"line \d+ .* still running .* The instance"):
        order(SETS, algorithm=phase_rule(partial(endless)), timeout=0.01)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_own_code_is_left_time_for_a_last_run_and_its_replay(solver):
    def slow(f, ground, optimum):
        with open("calls", "a") as calls:
            calls.write("x")
        time.sleep(0.9)
        return ground

    solver(hanging)
    assert order(scattered(0, size=12), algorithm=slow, timeout=4).algorithm == "slow"
    assert Path("calls").read_text() == "xxx"


@pytest.mark.slow
def test_a_greedy_order_that_is_cut_short_says_so():
    coverage = Coverage({j: [j] for j in range(200_000)})
    incidence_of(coverage)
    with pytest.warns(Notice, match="after plain greedy's first"):
        ranking = late(coverage, "greedy")
    assert len(ranking.values) < len(set(ranking.order)) == 200_000
    assert not ranking.phases_settled


def test_reading_counts_toward_the_timeout():
    with pytest.raises(InputError, match=r"while sets\.csv was being read"):
        read_in_time(partial(endless, ()), "sets.csv", Deadline.after(-9))


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_solver_outlives_its_caller(how):
    code = "from random_coverage import *; from clevergreedy.core import order\n"
    code += "order(scattered(0, 100, 2000, 300), progress=lambda *_: print('solving', flush=True))"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with psutil.Popen([sys.executable, "-c", code], cwd=TESTS, **streams) as process:
        try:
            for _ in range(3):
                assert process.stdout.readline() == b"solving\n"
            [worker] = process.children()
        finally:
            process.send_signal(how)
    wait_for(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE, 20)
