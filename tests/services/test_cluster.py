"""Against real Dask clusters: the one of two workers that .ci/run sets up, and small ones of their own."""

import os
import signal
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from helpers import TESTS, cli, cli_json, command_script, free_port, trials_of, wait_for, wait_for_trials
from problems import Faulty, Gated, Quick, SingleThreaded

from clevergreedy.search import run_study, study_status

pytestmark = pytest.mark.services


@pytest.fixture(params=["journal", "postgresql"])
def storage(request):
    return "outputs" if request.param == "journal" else os.environ["DATABASE_URL"]


@pytest.fixture
def small_cluster():
    """A scheduler and one worker with one thread, which a test may kill."""

    def start(*words):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [Path(sys.executable).with_name("dask"), *words, *loopback]
        started.append(subprocess.Popen(command, env={**os.environ, "PYTHONPATH": str(TESTS)}))
        return started[-1]

    def add_worker():
        return start("worker", address, "--no-nanny", "--nthreads", "1")

    port, started = free_port(), []
    address = f"tcp://127.0.0.1:{port}"
    try:
        scheduler, worker = start("scheduler", "--port", str(port)), add_worker()
        on_each_worker(os.getpid, address, 1)
        yield SimpleNamespace(address=address, scheduler=scheduler, worker=worker, add_worker=add_worker)
    finally:
        for process in started:
            process.kill()
            process.wait()


def on_each_worker(function, address=None, count=2):
    from distributed import Client

    with Client(address or os.environ["SCHEDULER"], timeout=60) as client:
        client.wait_for_workers(count, timeout=60)
        return set(client.run(function).values())


def launch_on_dask(launch, problem, **options):
    return launch(f"run_study({problem!r}, dask={os.environ['SCHEDULER']!r}, **{options})")


def launch_command(launch, address, *words):
    return launch(command_script(["search", "--study", "s", "--dask", address, *words]))


def assert_ends(process, status=0, saying=""):
    # Dask logs a warning when a result is lost with its worker, so stderr need not be empty.
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == status, errors
    assert saying in errors
    assert "Traceback" not in errors


def test_the_command_gives_the_same_study_on_dask():
    assert (
        cli_json("search", "--study", "dask", "--trials", 40, "--dask", os.environ["SCHEDULER"])["completed"]
        == 40
    )
    run_study(study="local", trials=40)
    assert trials_of("dask") == trials_of("local")


def test_a_worker_is_killed_mid_study(launch, tmp_path, storage):
    problem, name = Gated(gate=6, pause=0.05, folder=str(tmp_path)), f"killed-{os.urandom(4).hex()}"
    workers = on_each_worker(os.getpid)
    process = launch_on_dask(launch, problem, study=name, trials=30, storage=storage)
    wait_for_trials(name, 1, storage)
    wait_for(lambda: {int(path.name.removeprefix("pid-")) for path in Path().glob("pid-*")} == workers)
    os.kill(min(workers), signal.SIGKILL)
    Path("open").touch()
    assert_ends(process)
    run_study(problem, study="local", trials=30)
    assert trials_of(name, storage) == trials_of("local")


def test_a_worker_dies_holding_a_finished_trial(launch, storage):
    def die_when_asked_for_a_result(dask_worker):
        dask_worker.handlers["get_data"] = lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL)
        return os.getpid()

    name, doomed = f"lost-{os.urandom(4).hex()}", on_each_worker(die_when_asked_for_a_result)
    assert_ends(launch_on_dask(launch, Quick(), study=name, trials=30, storage=storage))
    assert not doomed & on_each_worker(os.getpid)
    run_study(Quick(), study="local", trials=30)
    assert trials_of(name, storage) == trials_of("local")


def test_a_trial_that_always_kills_its_worker_fails_alone(launch):
    assert_ends(launch_on_dask(launch, Faulty(fault="die", every=100), study="s", trials=4))
    assert [state for _, state, _, _ in trials_of("s")] == ["FAIL"] + ["COMPLETE"] * 3
    assert "worker process died" in study_status("s").last_error


def test_a_problem_that_the_cluster_cannot_import(launch):
    Path("only_here.py").write_text("from problems import Quick\nclass Local(Quick): pass\n")
    process = launch(
        f"from only_here import Local\nrun_study(Local(), study='s', dask={os.environ['SCHEDULER']!r})"
    )
    message = process.communicate(timeout=60)[1].rpartition("StudyError: ")[2]
    assert "import its module (No module named 'only_here')" in message
    assert (study_status("s").failed, study_status("s").running) == (0, 0)


def test_a_problem_that_cannot_be_pickled(launch):
    process = launch(
        "import threading\nproblem = Finite()\nproblem._lock = threading.Lock()\n"
        f"run_study(problem, study='s', dask={os.environ['SCHEDULER']!r})"
    )
    assert "cannot pickle" in process.communicate(timeout=60)[1].rpartition("StudyError: ")[2]


def test_a_run_that_reaches_its_target_stops_quietly(launch):
    assert_ends(launch_command(launch, os.environ["SCHEDULER"], "--target", "1.37"))
    assert study_status("s").waiting > 0


def test_ctrl_c_prints_the_command_that_resumes(launch):
    process = launch_command(launch, os.environ["SCHEDULER"], "--trials", "100000")
    wait_for_trials("s", 3)
    process.send_signal(signal.SIGINT)
    assert_ends(process, 130, f"clevergreedy resume s --dask {os.environ['SCHEDULER']}")


def test_a_cluster_with_one_slot_runs_the_trials_itself(small_cluster, tmp_path):
    run_study(Gated(gate=3, folder=str(tmp_path)), study="s", trials=3, dask=small_cluster.address)
    assert [path.name for path in Path().glob("pid-*")] == [f"pid-{small_cluster.worker.pid}"]


def test_a_run_that_loses_every_worker_goes_on_with_a_new_one(launch, small_cluster, tmp_path):
    problem = Gated(gate=3, folder=str(tmp_path))
    process = launch(f"run_study({problem!r}, study='s', trials=8, dask={small_cluster.address!r})")
    wait_for(lambda: Path(f"pid-{small_cluster.worker.pid}").exists())
    small_cluster.worker.kill()
    small_cluster.worker.wait()
    Path("open").touch()
    small_cluster.add_worker()
    assert_ends(process)
    run_study(problem, study="local", trials=8)
    assert trials_of("s") == trials_of("local")


def test_a_run_without_workers_keeps_its_deadline(launch, small_cluster, tmp_path):
    problem = Gated(gate=0, folder=str(tmp_path))
    process = launch(f"run_study({problem!r}, study='s', timeout=8, dask={small_cluster.address!r})")
    wait_for(lambda: Path(f"pid-{small_cluster.worker.pid}").exists())
    small_cluster.worker.kill()
    assert_ends(process)
    assert (study_status("s").failed, study_status("s").running) == (0, 0)


def test_a_users_algorithm_reaches_the_workers_as_source():
    Path("mine.py").write_text(
        "def mine(f, ground, optimum):\n    return sorted(ground, key=lambda e: -f({e}))\n"
    )
    for name, place in (("s", {"dask": os.environ["SCHEDULER"]}), ("local", {})):
        run_study(algorithm="mine.py:mine", study=name, trials=3, max_elements=4, **place)
    assert trials_of("s") == trials_of("local")


def test_trials_use_one_blas_thread():
    assert run_study(SingleThreaded(), study="s", trials=4, dask=os.environ["SCHEDULER"]).completed == 4


def test_a_dead_scheduler_stops_the_run_and_loses_nothing(launch, small_cluster):
    process = launch_command(launch, small_cluster.address, "--trials", "100000")
    wait_for_trials("s", 3)
    small_cluster.scheduler.kill()
    assert_ends(process, 2, "Every finished trial is stored")
    finished = [trial for trial in trials_of("s") if trial[1] == "COMPLETE"]
    assert len(finished) >= 3
    run_study(study="local", trials=finished[-1][0] + 1)
    undisturbed = trials_of("local")
    assert finished == [undisturbed[number] for number, *_ in finished]


def test_an_unreachable_scheduler():
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        result = cli("search", "--dask", f"tcp://127.0.0.1:{refusing.getsockname()[1]}")
    assert result.exit_code == 2
    assert "cannot reach the Dask scheduler" in result.stderr


def test_own_code_runs_on_a_main_thread_of_the_cluster_and_is_replayed_here():
    Path("rule.py").write_text(
        "import signal\nsignal.signal(signal.SIGALRM, signal.SIG_IGN)\n"
        "def rule(f, ground, optimum):\n    return ground\n"
    )
    options = {"algorithm": "rule.py:rule", "max_elements": 3, "trials": 3}
    remote = run_study(study="remote", dask=os.environ["SCHEDULER"], **options)
    assert (remote.completed, remote.replayed) == (3, True)
    assert remote.ratio == run_study(study="local", **options).ratio
