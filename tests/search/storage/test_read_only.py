"""Reading a study that is somebody else's, or in an archive."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from helpers import TESTS, cli, cli_json
from problems import Quick

from clevergreedy.search import optuna_study, run_study, study_status
from clevergreedy.search.storage import locate_storage

SAMPLES, SQLITE = TESTS / "samples" / "format-1", "sqlite:///data/sample.db"


@pytest.fixture(autouse=True)
def _samples():
    Path("data").mkdir()
    shutil.copyfile(SAMPLES / "sample.journal", "data/sample.journal")
    with closing(sqlite3.connect("data/sample.db")) as database:
        database.executescript((SAMPLES / "sample.sql").read_text())


def everything():
    return [Path("data"), *Path("data").rglob("*")]


def contents():
    return {path: path.is_file() and path.read_bytes() for path in everything()}


@pytest.mark.slow
@pytest.mark.parametrize("storage", ["data", SQLITE])
def test_status_export_and_plot(read_only, storage):
    before = contents()
    with read_only(*everything()):
        assert cli_json("status", "--storage", storage)["studies"][0]["completed"] == 4
        assert cli_json("export", "sample", "--out", "best.json", "--storage", storage)["files"]
        assert cli_json("plot", "sample", "--out", "sample.svg", "--storage", storage)["file"]
        assert len(optuna_study("sample", storage=storage).trials) == 6
        refusal = cli("resume", "sample", "--storage", storage, "--out", "best.json")
    assert (refusal.exit_code, "Permission denied" in refusal.stderr) == (2, True)
    assert contents() == before


@pytest.mark.parametrize("storage", ["data", SQLITE])
def test_reading_writes_nothing_even_where_it_may(storage):
    before = contents()
    assert study_status("sample", storage=storage).completed == 4
    assert contents() == before


@pytest.mark.parametrize("protected", [["data"], ["data/sample.db"], ["data", "data/sample.db"]])
@pytest.mark.parametrize("state", ["WAL", "crashed"])
def test_a_file_that_sqlite_would_write_to_before_reading(read_only, state, protected):
    shutil.move("data", "source")
    with closing(sqlite3.connect("source/sample.db")) as database:
        if state == "WAL":
            database.execute("PRAGMA journal_mode = WAL")
        else:  # A small cache spills the unfinished change into the file.
            database.executescript("PRAGMA cache_size = 1; BEGIN; DELETE FROM trials")
            database.execute("CREATE TABLE filler AS SELECT zeroblob(200000)")
        shutil.copytree("source", "data")
    assert Path("data/sample.db-journal").exists() == (state == "crashed")
    with read_only(*protected):
        assert study_status("sample", storage=SQLITE).completed == 4


@pytest.mark.parametrize("storage", ["data", SQLITE])
def test_a_reader_without_rights_sees_that_a_trial_runs(read_only, storage):
    with locate_storage(storage).open("sample", "write") as store:
        store.settings()
        store.claim(store.release(store.trials()[-1]))
        with read_only(*everything()):
            assert study_status("sample", storage=storage).running == 1
    assert study_status("sample", storage=storage).running == 0


@pytest.mark.services
def test_a_database_that_takes_no_writes(postgres):
    run_study(Quick(), study="s", trials=2, storage=postgres)
    replica = f"{postgres}?options=-c%20default_transaction_read_only%3Don"
    assert study_status("s", storage=replica).completed == 2
    assert "read-only" in cli("search", "--storage", replica).stderr
