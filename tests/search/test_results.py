"""Reading a study: from a terminal, and from a notebook."""

import dataclasses
import json
import os
import pickle
from pathlib import Path

import pytest
from helpers import cli_json, stock_study
from problems import Faulty, Finite, Quick

from clevergreedy.core import Box, Table
from clevergreedy.core.functions.instances import to_table
from clevergreedy.search import best_instance, optuna_study, plot_study, run_study, study_status, study_trials
from clevergreedy.search.shapes import Shapes
from clevergreedy.search.storage import locate_storage


def test_shapes_ignore_units_far_digits_and_the_numbering_of_groups():
    shapes, big = Shapes(), 10**400
    assert shapes.is_new(Box([2, 10**6, 3 * 10**6], [1, 10**5, 2 * 10**5]))
    assert not shapes.is_new(Box([5, 10**6 + 7, 3 * 10**6], [3 * big, 10**5 * big + 1, 2 * 10**5 * big]))
    assert shapes.is_new(Box([2, 10**6, 4 * 10**6], [1, 10**5, 2 * 10**5]))
    assert shapes.is_new(to_table(Box([3, 7], [4, 7])))
    assert not shapes.is_new(to_table(Box([3, 7], [4000, 7001])))
    assert shapes.is_new(Table([1, 1], [0, 2, 3, 4]))
    assert not shapes.is_new(Table([1, 1], [0, 3, 2, 4]))
    assert shapes.is_new(Table([1, 1], [0, 3, 2, 5]))


def test_the_top_boxes_of_the_main_job_have_different_numbers_of_groups():
    run_study(study="s", trials=24)
    files = cli_json("export", "s", "--out", "top.v2", "--top", 3)["files"]
    assert [len(json.loads(Path(file).read_text())["sizes"]) for file in files] == [8, 7, 6]


def test_export_goes_by_the_suffix():
    run_study(Finite(), study="s", trials=9)
    assert cli_json("export", "s", "--out", "b.tex", "--top", 2)["files"] == ["b-1.tex", "b-2.tex"]
    assert "\\toprule" in Path("b-2.tex").read_text()
    assert Path(*cli_json("export", "s", "--out", "b.csv")["files"]).read_text().startswith("k,OPT,")
    assert Path(*cli_json("export", "s", "--out", "b.txt")["files"]).read_text().startswith("{")


def test_broken_studies_leave_the_others_in_the_list():
    run_study(Finite(), study="good", trials=9)
    text = Path("outputs/good.journal").read_text()
    edits = {
        "false": ('"4/3"', '"3/2"'),
        "budget": ('budget":{', 'budget":7,"x":{'),
        "options": ('"claim":{', '"claim":[],"x":{'),
        "garbled": ("op_code", "code"),
    }
    for name, (old, new) in edits.items():
        assert old in text
        Path(f"outputs/{name}.journal").write_text(text.replace(old, new))
    Path("outputs/folder.journal").mkdir()
    Path("outputs/link.journal").symlink_to("nowhere")
    os.mkfifo("outputs/pipe.journal")
    listed = cli_json("status")
    assert [study["study"] for study in listed["studies"]] == ["good"]
    assert set(listed["unreadable"]) == {*edits, "folder", "link", "pipe"}


def test_a_status_stands_for_its_study_from_any_folder(monkeypatch):
    status = run_study(Faulty(), study="s", trials=5, storage="elsewhere")
    assert study_status(pickle.loads(pickle.dumps(status))).ratio == status.ratio
    monkeypatch.chdir("elsewhere")
    assert best_instance(status) == status.instance
    table = study_trials(status)
    assert list(table.state) == ["FAIL", "COMPLETE", "COMPLETE", "FAIL", "COMPLETE"]
    assert (table.exact_ratio[table.ratio.idxmax()], len(set(table.params_x))) == (status.ratio, 5)
    dots, best = plot_study(status).axes[0].lines[:2]
    assert (list(dots.get_xdata()), best.get_ydata()[-1]) == ([2, 3, 5], float(status.ratio))
    shown = dataclasses.replace(status, last_error="<script>")._repr_html_()
    assert "&lt;script&gt;" in shown
    assert len(repr(status)) < 80


@pytest.mark.slow
@pytest.mark.parametrize("storage", ["outputs", "sqlite:///s.db"])
def test_a_point_can_be_enqueued_beside_a_run(storage):
    run_study(Quick(), study="s", trials=1, storage=storage)
    with locate_storage(storage).open("s", "write") as store:
        store.settings()
        if storage == "outputs":
            with Path("outputs/s.journal").open("a") as journal:
                journal.write('{"op_code":4,"torn')
        optuna_study("s", storage=storage).enqueue_trial({"x": 2.5})
        first, waiting = store.trials()
        assert store.is_mine(store.fill(waiting, first))
    trials = stock_study("s", storage).trials
    assert (trials[1].system_attrs["fixed_params"], trials[1].params) == ({"x": 2.5}, trials[0].params)
