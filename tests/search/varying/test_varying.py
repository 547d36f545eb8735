"""`search --vary`: a study for each value, and no value that looks best only because its search missed."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import cli, cli_json

from clevergreedy.core import Box, InputError, certify, phase_rule
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.instances import load, verify
from clevergreedy.search import StudyInterrupted, list_studies, vary_option
from clevergreedy.search.problems.against_algorithm import AlgorithmRuns
from clevergreedy.search.varying import studies
from clevergreedy.search.varying.contender import Contender

MINE = """from clevergreedy.core import phase_rule

@phase_rule
def rule(optima, factor=2):
    sizes = [1]
    for k in range(2, len(optima)):
        if optima[k] >= factor * optima[sizes[-1]]:
            sizes.append(k)
    return sizes
"""
SMALL = {"max_elements": 5, "max_groups": 2, "trials": 1}


@phase_rule
def first_phase(optima, size=1):
    return [min(size, len(optima) - 1)]


@pytest.fixture(autouse=True)
def _mine(_own_folder):
    Path("mine.py").write_text(MINE)


def assert_fair(rows):
    """Each ratio is its file's, and no value does worse on another's instance than the table says."""
    for name, ratio, file in rows:
        assert verify(file).verified
        assert certify(load(file), algorithm=name).claim.ratio == ratio
        assert all(certify(load(other), algorithm=name).claim.ratio <= ratio for _, _, other in rows)


def paced(result):
    return [(row.algorithm, row.ratio, row.file) for row in result.rows]


@pytest.mark.slow
def test_the_command_gives_a_fair_table_and_repeats_it():
    words = "search", "--algorithm", "mine.py:rule", "--vary", "factor=1.5,2.50,5/2,3", "--study", "s"
    words += "--max-elements", 8, "--trials", 2
    fields = cli_json(*words, "--out", "t.csv")
    rows = fields["values"]
    assert list_studies() == [row["study"] for row in rows] == ["s-factor=1.5", "s-factor=2.5", "s-factor=3"]
    assert fields["best"] == min(rows, key=lambda row: Fraction(row["ratio"]))["value"]
    for row in rows:
        replay = cli_json("evaluate", row["file"], "--algorithm", row["algorithm"])
        assert (replay["ratio"], replay["same_order"]) == (row["ratio"], True)
        for other in rows:
            crossed = cli_json("evaluate", other["file"], "--algorithm", row["algorithm"])["ratio"]
            assert Fraction(crossed) <= Fraction(row["ratio"])
    written = list(csv.DictReader(Path("t.csv").read_text().splitlines()))
    assert [float(row["ratio"]) for row in written] == pytest.approx([Fraction(row["ratio"]) for row in rows])
    assert cli_json(*words, "--out", "t.csv") == fields
    assert f"The best value is factor={fields['best']}," in cli(*words).stdout


def missing_search(monkeypatch, label):
    """The search for one value finds only a box that is easy for every order."""
    search = Contender.search

    def searching(self, deadline, **instead):
        with monkeypatch.context() as patch:
            if self.label == label and not instead:
                patch.setattr(AlgorithmRuns, "polish", lambda *_: None)
                easy = certify(Box([1, 2], [1, 1]), algorithm=self.algorithm)
                patch.setattr(AlgorithmRuns, "certify", lambda *_: easy)
            search(self, deadline, **instead)

    monkeypatch.setattr(Contender, "search", searching)


@pytest.mark.slow
def test_a_miss_does_not_pose_as_the_best_value(monkeypatch):
    missing_search(monkeypatch, "rho=1.5")
    result = vary_option("paced", "rho", [1.35, 1.5], **SMALL)
    assert_fair(paced(result))
    assert result.rows[1].borrowed
    assert result.rows[1].ratio > Fraction(11, 10)
    assert result.rows[1].trials > 1


def test_without_time_to_trade_each_value_still_meets_the_others(monkeypatch):
    missing_search(monkeypatch, "rho=1.5")
    monkeypatch.setattr(studies, "_ROUNDS", 0)
    result = vary_option("paced", "rho", [1.35, 1.5], out="t.json", **SMALL)
    assert_fair(paced(result))
    assert result.rows[1].file.name.endswith("-borrowed.json")
    assert json.loads(Path("t.json").read_text())["best"] == result.best.value


@pytest.mark.slow
def test_an_unfair_table_names_no_best_value(monkeypatch):
    def late(*_):
        raise TimeoutError

    monkeypatch.setattr(Contender, "meet", late)
    result = vary_option("paced", "rho", [1.35], **SMALL)
    assert (result.best, result.complete) == (None, False)
    assert "none is called best" in str(result)


@pytest.mark.slow
def test_a_timeout_is_shared():
    result = vary_option("paced", "rho", [1.35, 1.5], timeout=600, **SMALL)
    assert (result.complete, [row.trials > 1 for row in result.rows]) == (True, [True, True])
    with pytest.raises(InputError, match="time ran out"):
        vary_option("paced", "rho", [1.35, 1.5], timeout=Deadline.after(-9), **SMALL)


@pytest.mark.slow
def test_ctrl_c_keeps_the_studies_for_the_same_call():
    def interrupt(label, status):
        if label == "size=2":
            raise KeyboardInterrupt

    with pytest.raises(StudyInterrupted, match="the same command"):
        vary_option(first_phase, "size", [1, 2], progress=interrupt, **SMALL)
    names = list_studies()
    assert sorted(row.study for row in vary_option(first_phase, "size", [1, 2], **SMALL).rows) == sorted(
        names
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--vary factor=1,2", "needs the --algorithm"),
        ("--algorithm mine.py:rule --vary factor", "OPTION=V1,V2"),
        ("--algorithm mine.py:rule --vary factor=1,,2", "has no value"),
        ("--algorithm mine.py:rule --vary factor=1 --vary other=2", "one option at a time"),
        ("--algorithm paced --vary pace=1,2", "its options are rho"),
        ("--algorithm mine.py:rule --vary factor=2,many", "mine.py, line 7"),
        ("--algorithm paced --vary rho=1.35 --out mine.py", "holds other data"),
    ],
)
def test_bad_input_is_named_before_any_study(words, cause):
    assert cause in cli_json("search", *words.split(), status=2)["error"]
    assert list_studies() == []


@pytest.mark.parametrize("values", ["1,2", [], [None], range(100)])
def test_bad_values_are_refused(values):
    with pytest.raises(InputError):
        vary_option("paced", "rho", values)


def test_study_names_tell_all_values_apart():
    texts = ["1/3", "1_3", "a", "A", "x" * 30 + "1", "x" * 30 + "2"]
    assert len({studies._study_name("s", "o", text).lower() for text in texts}) == len(texts)
