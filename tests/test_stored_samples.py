"""Files and studies as each released format stored them. A new format adds a folder, and none is edited."""

import shutil
import sqlite3
from contextlib import closing
from fractions import Fraction

import pytest
from helpers import TESTS, trials_of

from clevergreedy.core import Box, Coverage, Table, UpperBound
from clevergreedy.core.bounds.all_sizes import AllSizesBound
from clevergreedy.core.bounds.horizon import HorizonBound
from clevergreedy.core.bounds.paced import PacedBound
from clevergreedy.core.bounds.small_sizes import SmallSizesBound
from clevergreedy.instances import load, verify
from clevergreedy.search import export_study, resume_study, study_status

FORMAT_1 = TESTS / "samples" / "format-1"


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("box", Box),
        ("table", Table),
        ("coverage", Coverage),
        ("upper-bound", UpperBound),
        ("run", Box),
        ("paced-bound", PacedBound),
        ("horizon-bound", HorizonBound),
        ("small-sizes-bound", SmallSizesBound),
        ("all-sizes-bound", AllSizesBound),
    ],
)
def test_format_1_files(name, kind):
    assert isinstance(load(FORMAT_1 / f"{name}.json"), kind)
    assert verify(FORMAT_1 / f"{name}.json").verified


@pytest.mark.parametrize("storage", [".", "sqlite:///sample.db"])
def test_a_format_1_study_that_was_interrupted(storage):
    shutil.copy(FORMAT_1 / "sample.journal", ".")
    with closing(sqlite3.connect("sample.db")) as database:
        database.executescript((FORMAT_1 / "sample.sql").read_text())
    status, before = study_status("sample", storage=storage), trials_of("sample", storage)
    assert (status.completed, status.waiting, status.trials) == (4, 2, 6)
    assert Fraction("1.372464") < status.ratio < Fraction("1.372465")
    assert verify(*export_study("sample", "best.json", storage=storage)).verified
    assert resume_study("sample", storage=storage).completed == 6
    assert [trial[2] for trial in trials_of("sample", storage)] == [trial[2] for trial in before]
    assert resume_study("sample", trials=8, storage=storage).completed == 8
