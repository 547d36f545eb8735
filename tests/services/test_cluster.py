"""Against the Dask cluster and the extras that .ci/run sets up."""

import json
import os
import signal
import socket
import subprocess
import sys
import urllib.request
from contextlib import suppress
from pathlib import Path

import pytest
import sqlalchemy
from helpers import cli, cli_json, trials_of, wait_for, wait_for_trials
from problems import Gated

from clevergreedy.search import run_study

pytestmark = pytest.mark.services


def worker_pids():
    from distributed import Client

    with Client(os.environ["SCHEDULER"]) as client:
        client.wait_for_workers(2, timeout=60)
        return set(client.run(os.getpid).values())


def test_the_command_gives_the_same_study_on_dask():
    assert (
        cli_json("search", "--study", "dask", "--trials", 40, "--dask", os.environ["SCHEDULER"])["completed"]
        == 40
    )
    run_study(study="local", trials=40)
    assert trials_of("dask") == trials_of("local")


@pytest.mark.parametrize("store", ["journal", "postgresql"])
def test_a_worker_is_killed_mid_study(launch, tmp_path, store):
    problem, name = Gated(gate=6, pause=0.05, folder=str(tmp_path)), f"killed-{os.urandom(4).hex()}"
    storage, workers = "outputs" if store == "journal" else os.environ["DATABASE_URL"], worker_pids()
    options = {"study": name, "trials": 30, "storage": storage, "dask": os.environ["SCHEDULER"]}
    process = launch(f"run_study({problem!r}, **{options})")
    wait_for_trials(name, 1, storage)
    wait_for(lambda: {int(path.name.removeprefix("pid-")) for path in Path().glob("pid-*")} == workers)
    os.kill(min(workers), signal.SIGKILL)
    Path("open").touch()
    assert process.communicate(timeout=120)[1] == ""
    run_study(problem, study="local", trials=30)
    assert trials_of(name, storage) == trials_of("local")


def test_an_unreachable_scheduler():
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        result = cli("search", "--dask", f"tcp://127.0.0.1:{refusing.getsockname()[1]}")
    assert result.exit_code == 2
    assert "cannot reach the Dask scheduler" in result.stderr


def test_a_wrong_password_and_an_interrupt_do_not_show_it(launch):
    url = sqlalchemy.make_url(os.environ["DATABASE_URL"])
    result = cli("status", "--storage", url.set(password="hunter2").render_as_string(hide_password=False))
    assert result.exit_code == 2
    assert "authentication failed" in result.stderr
    assert "hunter2" not in result.output
    name = f"interrupted-{os.urandom(4).hex()}"
    process = launch(
        f"import os\nrun_study(study={name!r}, trials=10**6, storage=os.environ['DATABASE_URL'])"
    )
    wait_for_trials(name, 2, os.environ["DATABASE_URL"])
    process.terminate()
    errors = process.communicate(timeout=60)[1]
    assert f"clevergreedy resume {name} --storage postgresql://" in errors
    assert url.password not in errors


def test_optuna_dashboard_reads_a_running_study(launch):
    launch("run_study(Gated(gate=4), study='s', trials=9)")
    wait_for_trials("s", 4)
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    program = Path(sys.executable).with_name("optuna-dashboard")
    dashboard = subprocess.Popen([program, "outputs/s.journal", "--host", "127.0.0.1", "--port", str(port)])
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def study():
        with suppress(OSError), direct.open(f"http://127.0.0.1:{port}/api/studies/0", timeout=10) as reply:
            return json.load(reply)

    try:
        assert [trial["state"] for trial in wait_for(study)["trials"]][:4] == ["Complete"] * 4
    finally:
        dashboard.kill()
        dashboard.wait()
