"""Against the PostgreSQL server and the dashboard that .ci/run sets up."""

import json
import os
import subprocess
import sys
import urllib.request
from contextlib import suppress
from pathlib import Path

import pytest
import sqlalchemy
from helpers import cli, free_port, wait_for, wait_for_trials

pytestmark = pytest.mark.services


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
    port = free_port()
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
