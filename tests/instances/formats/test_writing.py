import json
import os
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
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
    order,
    tabulate,
)
from clevergreedy.instances import FalseClaim, bracket, evaluate, load, plot, save, verify
from clevergreedy.instances.reports.curves import box_curves

GRID = Box([2, 5], [10, 20])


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


@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_image_formats(ending, start):
    plot(GRID, f"grid.{ending}")
    assert Path(f"grid.{ending}").read_bytes().startswith(start)


def labels(subject, **options):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        plot(subject, "figure.svg", **options)
    texts = ElementTree.parse("figure.svg").iter("{http://www.w3.org/2000/svg}text")
    return "\n".join("".join(part.strip("\n ") or "" for part in text.itertext()) for text in texts).replace(
        "\xa0", " "
    )


def test_figures_carry_their_facts_and_a_title_stays_text():
    title = r"cost $\frac{ & <b>$"
    assert {title, "end of a phase", "best ordering: ratio 1.25"} <= set(
        labels(tabulate(GRID), title=title).splitlines()
    )
    assert "1.372463" in labels(load("paper-corrected"))
    assert "1.3726" in labels(bracket(6).upper)
    assert "still open" in labels(order(box_as_coverage(Box([2, 5, 9], [4, 9, 12])), timeout=1e-9))


def test_sampled_curves_reach_the_true_worst_point():
    box = bracket(12).lower.instance
    curves = box_curves(box)
    assert (
        max(best / value for best, value in zip(curves.optima, curves.run.values, strict=True))
        == curves.run.ratio
    )
    assert curves.run.ratio == certify(box).claim.ratio
