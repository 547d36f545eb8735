import functools
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import psutil
import pytest
from helpers import ROOT, has_ended, wait_for

from clevergreedy.core.errors import Notice, notify
from clevergreedy.core.running import processes
from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.core.running.pool import Pool, WorkerDied, in_time, isolated


@pytest.fixture(params=[True, pytest.param(False, marks=pytest.mark.slow)], ids=["fork", "new Python"])
def pool(request, monkeypatch):
    monkeypatch.setattr(processes, "FORKS", request.param)
    with closing(Pool()) as pool:
        yield pool


def test_a_worker_is_silent_and_passes_on_results_errors_and_notices(pool, capfd):
    assert pool.call(os.getpid) != os.getpid()
    assert pool.call(functools.partial(os.write, 1, b"noise\n")) == 6
    with pytest.raises(ValueError, match="invalid literal"):
        pool.call(functools.partial(int, "x"))
    with pytest.warns(Notice, match="mind this"):
        pool.call(functools.partial(notify, "mind this"))
    assert capfd.readouterr() == ("", "")


def test_a_deadline_ends_compiled_code_and_the_next_call_works(pool):
    worker = psutil.Process(pool.call(os.getpid))
    with pytest.raises(TimeoutError):
        pool.call(functools.partial(sum, range(10**15)), Deadline.after(0.1))
    assert not worker.is_running()
    assert pool.call(lambda: 7) == 7


def test_a_death_fails_the_waiting_calls_too(pool):
    futures = [pool.submit(time.sleep, 0.1), pool.submit(os._exit, 3), pool.submit(os.getpid)]
    assert futures[0].result(60) is None
    assert all(isinstance(future.exception(60), WorkerDied) for future in futures[1:])
    assert pool.call(lambda: 7) == 7


def test_closing_ends_what_a_worker_has_started(pool):
    solver = psutil.Process(pool.call(lambda: subprocess.Popen(["sleep", "600"]).pid))
    endless = pool.submit(time.sleep, 600)
    pool.close()
    assert isinstance(endless.exception(60), WorkerDied)
    wait_for(lambda: has_ended(solver), 20)


def test_isolated_work_need_not_be_picklable_and_stays_here_without_a_deadline():
    lock = threading.Lock()
    assert isolated(lambda: (lock.locked(), os.getppid())) == (False, os.getpid())
    assert in_time(os.getpid, NEVER) == os.getpid() != in_time(os.getpid, Deadline.after(60))


def test_pools_of_several_threads_do_not_disturb_each_other():
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda n: isolated(lambda: n * n), range(12))) == [n * n for n in range(12)]


@pytest.mark.slow
@pytest.mark.parametrize("forks", [True, False])
def test_a_worker_ends_with_a_parent_that_is_killed(launch, forks):
    stuck = "sum(range(10**15))" if forks else "time.sleep(600)"
    process = launch(
        "from clevergreedy.core.running import pool, processes\n"
        f"processes.FORKS = {forks}\n"
        f"pool.isolated(lambda: (Path('pid').write_text(str(os.getpid())), {stuck}))"
    )
    worker = psutil.Process(int(wait_for(lambda: Path("pid").exists() and Path("pid").read_text())))
    process.send_signal(signal.SIGKILL)
    wait_for(lambda: has_ended(worker), 20)


@pytest.mark.slow
def test_highs_solves_in_a_worker_after_it_has_used_threads_here():
    code = """
import numpy as np, scipy.optimize as so, warnings
from clevergreedy.core.running.pool import isolated
warnings.simplefilter("ignore")
rows = np.random.default_rng(0).integers(0, 9, (12, 30))
def solve():
    return so.milp(-rows.sum(0), integrality=1, bounds=so.Bounds(0, 1), options={"threads": 4},
                   constraints=so.LinearConstraint(rows, ub=50)).fun
print(solve() == isolated(solve))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=100) == "True\n"


def test_no_source_sends_an_exception_into_a_thread():
    sources = [
        path for layer in ("core", "instances", "search", "cli") for path in (ROOT / layer).rglob("*.py")
    ]
    assert [path for path in sources if "SetAsyncExc" in path.read_text()] == []


@pytest.mark.slow
def test_ctrl_c_in_the_middle_of_a_fork_is_not_lost(launch):
    process = launch(
        "from clevergreedy.core.running.pool import isolated\n"
        "os.register_at_fork(after_in_parent=lambda: signal.raise_signal(signal.SIGINT))\n"
        "try: isolated(lambda: None)\nexcept KeyboardInterrupt: print('interrupted')"
    )
    assert process.communicate(timeout=60) == ("interrupted\n", "")
