import json
import os
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import boxes
from hypothesis import given, settings

from clevergreedy.core import (
    Box,
    Certificate,
    Claim,
    InputError,
    UpperBound,
    box_as_coverage,
    certify,
    tabulate,
)
from clevergreedy.instances import FalseClaim, bracket, evaluate, load, plot, save, verify

GRID = Box([2, 5], [10, 20])


@pytest.mark.slow
@settings(max_examples=15)
@given(boxes())
def test_every_kind_survives_a_round_trip(box):
    for instance in (box, tabulate(box), box_as_coverage(box)):
        for problem in ("any-order", "randomized"):
            save(certify(instance, problem), "file.json")
            assert load("file.json") == instance
            assert verify("file.json").verified


def test_exact_numbers_are_written_as_strings():
    save(certify(Box([1, 2**60], ["1/3", "2.5"])), "deep/er/box.json", provenance={"seed": 1})
    document = json.loads(Path("deep/er/box.json").read_text())
    assert (document["sizes"], document["volumes"]) == (["1", str(2**60)], ["1/3", "2.5"])
    assert document["provenance"].keys() == {"version", "seed"}


@pytest.mark.slow
def test_a_false_claim_is_never_written_or_drawn():
    with pytest.raises(FalseClaim):
        save(Certificate(GRID, Claim("any-order", Fraction(5, 4) + Fraction(1, 10**40))), "false.json")
    with pytest.raises(FalseClaim):
        plot(UpperBound(Fraction(1), bracket(2).upper.knots), "false.png")
    assert not os.listdir()


def test_a_wrong_lemma_bound_is_never_shown(monkeypatch):
    monkeypatch.setattr(Box, "lemma_bound", lambda box: Fraction(13, 10))
    with pytest.raises(FalseClaim):
        evaluate(GRID)


def test_a_failed_write_leaves_the_old_file_whole(monkeypatch):
    Path("box.json").write_text("old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        save(GRID, "box.json")
    assert (os.listdir(), Path("box.json").read_text()) == (["box.json"], "old")


@pytest.mark.parametrize("out", ["file/box.json", "folder", "study.journal", "pipe", "db", "file", "x" * 300])
def test_what_must_not_be_replaced(out):
    Path("file").write_text("kept")
    Path("folder").mkdir()
    Path("db").write_bytes(b"SQLite format 3\0...")
    os.mkfifo("pipe")
    with pytest.raises(InputError, match="cannot write"):
        save(GRID, out)
