"""`verify` and `save` take whatever holds a claim, and `stated_claim` tells what a file says."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import TESTS

from clevergreedy.core import Box, Certificate, Claim, InputError, UpperBound, certify
from clevergreedy.instances import FalseClaim, bracket, catalogue, load, save, verify
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.instances.judging import verification
from clevergreedy.instances.judging.verification import StatedClaim, refereed, stated_claim
from clevergreedy.instances.reports import saving
from clevergreedy.search import export_study, study_status

SAMPLES = TESTS / "samples" / "format-1"
GRID = Box([2, 5], [10, 20])
FALSE = Certificate(GRID, Claim("any-order", 2))


@pytest.mark.parametrize("name", ["upper-bound", "paced-bound", "horizon-bound"])
def test_a_bound_is_judged_and_saved_as_its_file_is(name):
    bound = load(SAMPLES / f"{name}.json")
    assert verify(bound).message == verify(SAMPLES / f"{name}.json").message
    save(bound, "copy.json")
    assert load("copy.json") == bound
    assert stated_claim("copy.json") == StatedClaim(name, bound.rho, None, True, "")
    lowered = replace(bound, rho=Fraction(6, 5))
    assert not verify(lowered).verified
    with pytest.raises(FalseClaim):
        save(lowered, "false.json")
    assert not Path("false.json").exists()


def test_certificates():
    verdict = verify(certify(GRID, "any-order"))
    assert (verdict.file, verdict.verified) == ("<Certificate>", True)
    assert not verify(FALSE).verified


def test_a_bracket():
    result = bracket(2)
    assert all(part in verify(result).message for part in ("at least", "at most"))
    assert not verify(replace(result, lower=FALSE)).verified
    save(result, "pair")
    assert verify(sorted(Path("pair").iterdir())).verified
    with pytest.raises(InputError, match="two files"):
        save(result, "pair.json")
    with pytest.raises(FalseClaim):
        save(replace(result, upper=replace(result.upper, rho=Fraction(1))), "half")
    assert not Path("half/lower.json").exists()


def test_a_studys_results():
    Path("sample.journal").write_bytes((SAMPLES / "sample.journal").read_bytes())
    files, status = export_study("sample", "best.json", storage="."), study_status("sample", storage=".")
    assert verify(replace(status, file=files[0])) == verify(files) == verify("best.json")
    save(replace(status, file=files[0]), "copy.json")
    assert Path("copy.json").read_text() == Path("best.json").read_text()
    with pytest.raises(InputError, match="export_study"):
        verify(replace(status, file=None))


def test_a_file_or_an_entry_is_saved_with_its_claim_and_notes():
    entry = next(entry for entry in catalogue() if entry.name == "paper-grid")
    save(entry, "grid.json")
    assert verify("grid.json").message == verify(entry).message
    assert json.loads(Path("grid.json").read_text())["provenance"]["note"] == entry.note
    Path("false.json").write_text(json.dumps(to_document(FALSE)))
    with pytest.raises(FalseClaim):
        save("false.json", "copy.json")


@pytest.mark.parametrize(
    "subject",
    [
        *[None, 5, b"file", {}, [], [GRID], len, Claim("any-order", 1), "missing", "a\0b"],
        *[Certificate(GRID, None), Certificate(None, FALSE.claim), UpperBound(None, ()), UpperBound(2, 5)],
        Certificate(GRID, Claim("run", 1, order=[1, 2])),
        Certificate(GRID, Claim("randomized", 1, weights=[1])),
        Certificate(GRID, Claim("any-order", Fraction(1, 10**5000))),
    ],
    ids=lambda subject: type(subject).__name__,
)
def test_anything_else_is_bad_input(subject):
    with pytest.raises(InputError):
        verify(subject)
    with pytest.raises(InputError):
        save(subject, "file.json")


def test_the_usual_slips():
    with pytest.raises(InputError, match="`certify` states a claim"):
        verify(GRID)
    with pytest.raises(InputError, match="then a path"):
        save("grid.json", GRID)


def test_a_file_too_large_to_read_is_not_written(monkeypatch):
    monkeypatch.setattr(saving, "MAX_BYTES", 50)
    with pytest.raises(InputError, match="limit"):
        save(GRID, "grid.json")
    assert not Path("grid.json").exists()


def test_what_a_file_claims():
    claim = {"problem": "run", "ratio": 1.25, "order": [[2, 2], [2, 3], [1, 2]]}
    outcomes = {
        "true": (claim, StatedClaim("run", Fraction(5, 4), ((1, 5), (0, 2)), True, "")),
        "none": (None, None),
    }
    for name, (given, expected) in outcomes.items():
        Path(name).write_text(json.dumps(to_document(GRID) | {"claim": given}))
        assert stated_claim(name) == expected
    Path("vague").write_text(json.dumps(to_document(GRID) | {"claim": {"problem": "run", "ratio": "high"}}))
    assert (stated_claim("vague").ratio, stated_claim("vague").verified) == (None, None)
    assert stated_claim(FALSE).verified is False
    assert "some ordering stays below" in stated_claim(FALSE).objection
    Path("sets.csv").write_text("set,item\na,1\n")
    assert stated_claim("sets.csv") is stated_claim(GRID) is stated_claim("-") is None


def test_a_files_claim_is_not_judged_again(monkeypatch):
    assert stated_claim(SAMPLES / "run.json").verified
    monkeypatch.delattr(verification, "check")
    stated = stated_claim(SAMPLES / "run.json")
    refereed(
        to_document(Certificate(load(SAMPLES / "run.json"), Claim("run", stated.ratio, order=stated.order)))
    )
