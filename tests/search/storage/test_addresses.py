"""What people write for a storage, and for a study's name."""

import os
import shutil
import unicodedata
from pathlib import Path

import pytest
from helpers import TESTS, cli
from problems import Quick

from clevergreedy.core import InputError
from clevergreedy.search import StudyError, list_studies, resume_study, run_study, study_status
from clevergreedy.search.storage import locate_storage

PASTED = [
    "postgres://{}",
    "postgresql+psycopg2://{}",
    "postgresql+asyncpg://{}?ssl=false",
    "POSTGRESQL://{}",
    " postgresql://{}\n",
    "'postgresql://{}'",
    'DATABASE_URL="postgres://{}"',
    "export DATABASE_URL=postgres://{}",
    "psql 'postgresql://{}'",
    "jdbc:postgresql://{}",
]


@pytest.mark.parametrize("form", PASTED)
def test_a_pasted_url_is_understood(form):
    label = locate_storage(form.format("me:hunter2@127.0.0.1:5/db")).label
    assert label.removesuffix("?sslmode=disable") == "postgresql://me@127.0.0.1:5/db"


@pytest.mark.services
def test_every_pasted_url_reaches_the_study(postgres):
    run_study(Quick(), study="s", trials=1, storage=postgres)
    address = postgres.partition("://")[2]
    login, _, place = address.partition("@")
    java = "jdbc:postgresql://{}?user={}&password={}".format(place, *login.split(":"))
    for text in [java, *(form.format(address) for form in PASTED)]:
        assert study_status("s", storage=text).completed == 1


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("host=db dbname=x", "postgresql://USER@HOST:PORT/DATABASE"),
        ("dbname = x  password = 'hunter2'", "PGPASSWORD"),
        ("Server=db;Database=x;Pwd=hunter2", "postgresql://USER@HOST:PORT/DATABASE"),
        ("service=lab", "postgresql://"),
        ("db.invalid:5432/x", "postgresql://"),
        ("jdbc:sqlserver://db;password=hunter2", "postgresql://"),
        ("postgresql://db/x;password=hunter2", "joined by &"),
        ("postgresql://db/x?user=me;password=hunter2", "joined by &"),
        ("postgresql://db?password=hunter2@x", "%40"),
        ("redis://:hunter2@db", "starts with redis"),
        ("jdbc:sqlite:studies.db", "sqlite:///FILE"),
        ("sqlite:///file:x.db?mode=ro&uri=true", "without options"),
        ("$DATABASE_URL", "variable"),
        ("", "variable"),
    ],
)
def test_anything_else_is_told_what_to_write(text, advice):
    with pytest.raises(InputError) as refusal:
        locate_storage(text)
    assert advice in str(refusal.value)
    assert "hunter2" not in str(refusal.value)
    assert not os.listdir()


def test_a_folder_stays_a_folder():
    Path("user=ann").mkdir()
    for folder in ("user=ann", "seed=3", "runs/2026-01-01T10:30"):
        assert locate_storage(folder).folder == Path(folder)


@pytest.mark.slow
def test_an_sqlite_file_may_have_any_name():
    run_study(Quick(), study="s", trials=1, storage="sqlite+aiosqlite:///{a} #é.db")
    assert Path("{a} #é.db").exists()


@pytest.mark.slow
def test_names_mean_the_same_on_every_system(storage):
    decomposed = unicodedata.normalize("NFD", "Café")
    run_study(Quick(), study=decomposed, trials=1, storage=storage)
    assert run_study(Quick(), study="Café", trials=1, storage=storage).completed == 1
    assert study_status(decomposed, storage=storage).completed == 1
    for name in ("café", "CAFE\u0301"):
        with pytest.raises(StudyError, match="only in letter case from the study 'Café'"):
            run_study(Quick(), study=name, trials=1, storage=storage)
    with pytest.raises(StudyError, match="only in letter case"):
        study_status("café", storage=storage)
    for name in ("nul", "Con.1", "COM3", "lpt¹", "aux .x"):
        with pytest.raises(StudyError, match="Windows reserves"):
            run_study(Quick(), study=name, trials=1, storage=storage)
    assert list_studies(storage=storage) == ["Café"]


def test_studies_from_before_these_rules_still_open():
    names = ["Demo", "aux", "cafe\u0301", "demo"]  # An old macOS disk decomposes the letter.
    for name in names:
        shutil.copyfile(TESTS / "samples" / "format-1" / "sample.journal", f"{name}.journal")
    assert list_studies(storage=".") == names
    assert resume_study("aux", storage=".", trials=4).completed == 4
    assert [study_status(name, storage=".").completed for name in ("Demo", "demo", "café")] == [4, 4, 4]
    assert cli("status", "DEMO", "--storage", ".").exit_code == 2
