"""`compare --out`: the same ratios in every form, and a user's text that stays text."""

import csv
import json
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import cli, cli_json

from clevergreedy.core import Box
from clevergreedy.instances import save

ODD = r"=1+$x^$_{a}%.json"
WORDS = "compare", ODD, "groups-8", "--algorithm", "paced,rho=1.35", "--algorithm", "greedy"


@pytest.fixture(autouse=True)
def _box(_own_folder):
    save(Box([1, 3], [1, 2]), ODD)


def test_csv_has_the_ratios_and_no_formula():
    for _ in range(2):  # It replaces its own earlier output.
        fields = cli_json(*WORDS, "--out", "t.csv")
    header, *rows = csv.reader(Path("t.csv").read_text().splitlines())
    assert header == ["instance", "elements", "paced,rho=1.35", "greedy", "best"]
    assert [row[0] for row in rows] == [f"'{ODD}", "groups-8"]
    for row, known in zip(rows, fields["instances"], strict=True):
        for cell, ratio in zip(row[2:], known["ratios"].values(), strict=True):
            assert cell == "" if ratio is None else 0 <= Fraction(ratio) - Fraction(cell) < 1e-15


def test_tex_prints_a_name_and_does_not_obey_it():
    cli_json(*WORDS, "--out", "t.tex")
    assert (
        r"=1+\$x\textasciicircum{}\$\_\{a\}\%.json & 1.200000 & 1.200000 & 1.200000"
        in Path("t.tex").read_text()
    )


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdflatex and booktabs")
def test_many_algorithms_fit_the_page():
    many = [word for rho in range(135, 143) for word in ("--algorithm", f"paced,rho={rho / 100}")]
    cli_json("compare", ODD, "paper-grid", *many, "--out", "t.tex")
    Path("p.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{t}\end{document}"
    )
    run = subprocess.run(["pdflatex", "-halt-on-error", "p"], capture_output=True, text=True, check=False)
    assert (run.returncode, "Overfull" in run.stdout) == (0, False), run.stdout


@pytest.mark.slow
def test_a_figure_keeps_a_name_as_text():
    cli_json(*WORDS, "--out", "t.svg")
    assert f"<!-- {ODD} -->" in Path("t.svg").read_text()


def test_another_suffix_gets_json_and_the_input_is_kept():
    assert "gets JSON" in cli(*WORDS, "--out", "t.txt").stderr
    assert json.loads(Path("t.txt").read_text())["algorithms"] == ["paced,rho=1.35", "greedy", "best"]
    assert "it is the input" in cli_json(*WORDS, "--out", ODD, status=2)["error"]
