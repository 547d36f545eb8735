import json
import os
import pty
import shlex
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import ROOT, cli, cli_json

STORES = "set,item,weight\nnorth,1,1\nnorth,2,1\nnorth,3,1\nnorth,4,1\nleft,1,1\nleft,2,1\nleft,5,1\n"
STORES += "right,3,1\nright,4,1\nright,6,1\n"


@pytest.mark.slow
def test_search_status_resume_export_verify_and_plot():
    found = cli_json("search", "--study", "s", "--trials", 12, "--seed", 2)
    assert (found["study"], found["completed"], found["file"]) == ("s", 12, "outputs/s.json")
    assert Fraction(found["ratio"]) > Fraction("1.37261")
    status = cli_json("status", "s")
    assert [status[key] for key in ("completed", "running", "failed", "ratio")] == [12, 0, 0, found["ratio"]]
    assert cli_json("resume", "s", "--trials", 15, "--out", "b.json")["completed"] == 15
    assert [study["study"] for study in cli_json("status")["studies"]] == ["s"]
    files = cli_json("export", "s", "--out", "top", "--top", 3)["files"]
    verdict = cli_json("verify", "b.json", *files)
    assert verdict["verified"] is True
    assert [result["file"] for result in verdict["results"]] == ["b.json", *files]
    assert subprocess.run([sys.executable, "-I", "-S", ROOT / "instances/referee.py", *files]).returncode == 0
    assert Path(cli_json("plot", "s", "--out", "s.pdf")["file"]).read_bytes().startswith(b"%PDF")
    pair = cli_json("bracket", "--study", "s", "--out", "pair")
    assert 0 < Fraction(pair["upper"]) - Fraction(pair["lower"]) <= Fraction(1, 10**12)


def test_the_summary_names_the_published_bounds_and_a_command_that_works():
    output = cli("search", "--trials", 12, "--out", "my best.json").stdout
    assert all(text in output for text in ("1.3724 ", "1.37261", "1.3729"))
    assert cli(*shlex.split(output.splitlines()[-1])[1:]).exit_code == 0
    assert "was not reached" in cli("search", "--max-groups", 2, "--trials", 2, "--target", "1.37").stdout


@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar_beside_the_json():
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "clevergreedy.cli", "search", "--trials", "20", "--json"]
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=theirs, env={**os.environ, "TERM": "xterm"}
    )
    os.close(theirs)
    screen = b""
    with suppress(OSError):
        while chunk := os.read(ours, 4096):
            screen += chunk
    os.close(ours)
    assert json.loads(process.communicate()[0])["completed"] == 20
    assert b"20/20 trials, best ratio 1.3726" in screen


def test_evaluate_explains_the_printed_instance():
    output = cli("evaluate", "paper-printed").stdout
    assert "(v4 - v2) / s4 <= (v3 - v2) / s3  FAILS by 1.4e-10" in output
    assert "1.2917" in output
    fields = cli_json("evaluate", "paper-printed")
    assert fields["ratio"] == "10563479999/8177917038"
    assert (fields["worst_k"], fields["phases"]) == ("208018", ["10000", "59683", "461378"])
    assert fields["condition_holds"] is fields["tie_proof"] is False


def test_evaluate_compares_orderings_and_exports_a_claim():
    fields = cli_json(
        "evaluate", "--sizes", "1,3", "--volumes", "1,2", "--problem", "randomized", "--out", "r.json"
    )
    assert [fields[key] for key in ("greedy_ratio", "best_ratio", "randomized_ratio")] == [
        "6/5",
        "6/5",
        "9/8",
    ]
    assert "randomized ordering of this instance has ratio at least 9/8" in cli("verify", "r.json").stdout


@pytest.mark.slow
def test_improve_and_simplify():
    improved = cli_json("improve", "--sizes", "2,5", "--volumes", "10,21", "--tries", 30, "--out", "t.json")
    assert improved["ratio"] == cli_json("evaluate", "t.json")["best_ratio"] == "5/4"
    assert cli_json("simplify", "paper-grid", "--coverage", "--out", "c.json")["volumes"] == ["1", "2"]
    assert cli_json("order", "c.json", "--algorithm", "best")["ratio"] == "5/4"


def test_exit_statuses_of_claims():
    claim = {"problem": "any-order", "ratio": "1.26"}
    Path("false.json").write_text(json.dumps({"sizes": [2, 5], "volumes": [10, 20], "claim": claim}))
    assert cli_json("verify", "paper-grid", "false.json", status=1)["verified"] is False
    assert cli_json("verify", "false.json", "missing.json", status=2)["verified"] is False
    assert cli_json("cubic")["verified"] is True
    assert "Property 4 fails" in cli("cubic", "--rho", "1.3728").stdout
    assert cli("cubic", "--rho", "1.3728").exit_code == 1


@pytest.mark.slow
def test_order():
    Path("stores.csv").write_text(STORES)
    fields = cli_json("order", "stores.csv")
    assert [fields[key] for key in ("order", "values", "optima", "ratio", "exact", "phases")] == [
        ["north", "left", "right"],
        ["4", "5", "6"],
        ["4", "6", "6"],
        "6/5",
        True,
        ["1", "2"],
    ]
    assert cli_json("order", "stores.csv", "--timeout", 1e-9)["optima_intervals"][1] == ["5", "6"]
    assert "Not exact" in cli("order", "stores.csv", "--timeout", 1e-9).stdout
    assert cli_json("plot", "stores.csv", "--out", "stores.svg") == {"file": "stores.svg"}


def test_order_and_evaluate_show_the_same_run():
    Path("tied.json").write_text('{"sets": {"a": [1, 6, 7], "b": [6, 7, 2], "c": [4, 0, 1]}}')
    assert cli_json("order", "tied.json")["ratio"] == cli_json("evaluate", "tied.json")["ratio"]


def test_order_says_when_plain_greedy_wins():
    Path("sets.json").write_text(
        json.dumps(
            {"sets": {"a": [0, 1, 2, 5, 9], "b": [0, 4, 5, 6, 9], "c": [1, 2, 3, 5, 7], "d": [0, 3, 4, 7, 9]}}
        )
    )
    assert "Plain greedy wins" in cli("order", "sets.json").stdout
    assert "wins" not in cli("order", "sets.json", "--algorithm", "greedy").stdout


def test_names_stay_text_on_the_terminal():
    Path("odd.csv").write_text("set,item\n[red]a[/],1\n\x1b[2Jb,2\n")
    output = cli("order", "odd.csv").stdout
    assert "[red]a[/]" in output
    assert "\x1b" not in output


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("evaluate --sizes 5,2 --volumes 1,2", "must not decrease"),
        ("evaluate --sizes '' --volumes ''", "from 1 to 100 entries"),
        ("evaluate --sizes 1,2 --volumes 1", "equal lengths"),
        ("evaluate --sizes 0,2 --volumes 1,2", "positive"),
        ("evaluate --sizes 1,2 --volumes 1,NaN", "finite number"),
        ("evaluate --sizes 1,2 --volumes 1,1e999999999", "limit"),
        ("evaluate --sizes 1,2", "both --sizes and --volumes"),
        ("evaluate kept.json", "not valid JSON"),
        ("evaluate nothing.json", "no such file"),
        ("evaluate .", "cannot read"),
        ("evaluate paper-printed --problem any-order --out kept.json", "limit of 2,000,000"),
        ("verify kept.json", "broken JSON"),
        ("status nothing", "no study 'nothing'"),
        ("resume nothing", "no study 'nothing'"),
        ("resume nothing --storage sqlite:///none.db", "no study 'nothing'"),
        ("export nothing --out kept.json", "no study 'nothing'"),
        ("search --study ../escape", "never a path"),
        ("search --study a/b", "never a path"),
        ("search --out kept.json/best.json", "cannot write"),
        ("search --storage kept.json", "is a file"),
        ("status --storage studies.db", "sqlite:///FILE"),
        ("simplify kept.json --out ./kept.json", "it is the input"),
        ("search --trials 0", "trials must be"),
        ("search --jobs 0", "jobs must be"),
        ("search --timeout nan", "timeout must be"),
        ("search --target 1e999999999", "limit"),
        ("search --seed -1", "seed must be"),
        ("search --max-groups 1", "max-groups must be"),
        ("search --problem other", "must be one of"),
        ("search --problem any-order --tie-proof", "does not apply"),
        ("search --problem any-order --max-elements 100000", "from 2 to 1,000"),
        ("bracket --digits 101 --out pair", "from 1 to 100"),
        ("bracket --out kept.json", "cannot write"),
        ("improve paper-corrected --out kept.json", "limit of 20,000"),
        ("order paper-grid", "not a coverage instance"),
        ("plot paper-grid --out kept.json", ".png, .svg or .pdf"),
        ("plot nothing --out a.png", "no file, catalogue entry or study"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(words, cause):
    Path("kept.json").write_text('{"sizes": [')
    result = cli(*shlex.split(words))
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr
    assert Path("kept.json").read_text() == '{"sizes": ['
    assert [path.name for path in Path().rglob("[!.]*") if path.is_file()] == ["kept.json"]


def test_compare_names_a_file_that_is_a_bound():
    assert "paced-bound is an upper bound" in cli_json("compare", "paced-bound", status=2)["error"]
