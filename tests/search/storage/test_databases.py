"""Several processes on one study. PostgreSQL joins in where .ci/run has started a server."""

import os
import socket
from pathlib import Path

import pytest
import sqlalchemy
from helpers import cli, trials_of, wait_for, wait_for_trials
from problems import Quick

from clevergreedy.search import list_studies, run_study, study_status
from clevergreedy.search.storage import locate_storage


def assert_whole(url, total):
    trials = trials_of("s", url)
    assert [state for _, state, _, _ in trials] == ["COMPLETE"] * total
    assert len({str(params) for _, _, params, _ in trials}) == total


@pytest.mark.slow
def test_one_process_gets_the_same_trials_as_on_a_journal(url):
    assert list_studies(storage=url) == []
    for total in (5, 14):
        run_study(Quick(), study="s", trials=total, round_size=4, storage=url)
    run_study(Quick(), study="s", trials=14, round_size=4)
    assert trials_of("s", url) == trials_of("s")
    assert list_studies(storage=url) == ["s"]


@pytest.mark.slow
def test_processes_share_the_total_without_repeating_a_point(launch, url):
    processes = [
        launch(f"run_study(Gated(), study='s', trials=30, storage={url!r}, jobs={j})") for j in (1, 1, 2)
    ]
    wait_for(lambda: len(list(Path().glob("pid-*"))) == 4 or any(p.poll() is not None for p in processes))
    Path("open").touch()
    assert [process.communicate(timeout=90)[1] for process in processes] == [""] * 3
    assert_whole(url, 30)


@pytest.mark.slow
def test_a_survivor_takes_over_from_a_dead_process_but_not_from_a_slow_one(launch, url):
    code = f"run_study(Stalling(), study='s', trials=10, storage={url!r})"
    victim = launch(f"import os; os.environ['STALL'] = '1'\n{code}")
    wait_for(Path("stalled").exists)
    survivor = launch(code)
    wait_for_trials("s", 9, url)
    assert study_status("s", storage=url).running == 1
    assert survivor.poll() is None
    victim.kill()
    assert survivor.wait(60) == 0
    assert_whole(url, 10)


@pytest.mark.slow
def test_a_trial_that_its_process_finished_just_before_leaving_is_not_taken_over(url):
    run_study(Quick(), study="s", trials=1, storage=url)
    with locate_storage(url).open("s", "write") as store:
        store.settings()
        assert store.release(store.trials()[0]).state.name == "COMPLETE"


@pytest.mark.slow
def test_the_password_reaches_no_output_file_or_record(url):
    secret = sqlalchemy.make_url(url).password or "sqlite has none"
    results = [
        cli("search", "--study", "s", "--trials", 2, "--storage", url),
        cli("status", "s", "--storage", url, "--json"),
        cli("export", "s", "--out", "s.json", "--storage", url),
        cli("status", "other", "--storage", url),
    ]
    assert [result.exit_code for result in results] == [0, 0, 0, 2]
    files = [path.read_text() for path in Path().rglob("*.json")]
    assert len(files) == 2
    assert secret not in str([*(result.output for result in results), *files, trials_of("s", url)])


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://me:hunter2@127.0.0.1:{port}/db",
        "postgresql://me@127.0.0.1:{port}/db?password=hunter2",
        "postgresql://me:x@hunter2@127.0.0.1:{port}/db",
        "postgresql://me:hunter2/db",
        "postgresql:/me:hunter2@127.0.0.1/db",
        "mysql://me:hunter2@127.0.0.1:{port}/db",
        "me:hunter2@127.0.0.1/db",
        "host=127.0.0.1 password=hunter2",
    ],
)
def test_errors_never_show_the_password(form):
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        result = cli("search", "--storage", form.format(port=refusing.getsockname()[1]), "--json")
    assert result.exit_code == 2
    assert "hunter2" not in result.output
    assert not os.listdir()


def test_a_file_that_is_no_database_is_left_alone():
    Path("notes.db").write_text("my notes " * 100)
    result = cli("search", "--storage", "sqlite:///notes.db")
    assert result.exit_code == 2
    assert "not a database" in result.stderr
    assert Path("notes.db").read_text() == "my notes " * 100
