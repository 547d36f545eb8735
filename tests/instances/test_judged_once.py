import json
import os
from pathlib import Path

import pytest
from helpers import cli

from clevergreedy.core import Box, certify
from clevergreedy.core.bounds import claims
from clevergreedy.instances import FalseClaim
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.instances.judging import verification


@pytest.fixture
def judged(monkeypatch):
    """The referee's calls, in this process and its workers: each one's process id and document."""
    log, check = Path("judged").absolute(), verification.check

    def logged(document):
        with log.open("a") as file:
            file.write(json.dumps([os.getpid(), json.dumps(document)]) + "\n")
        return check(document)

    verification._accepted.clear()
    monkeypatch.setattr(verification, "check", logged)
    return lambda: [json.loads(line) for line in log.read_text().splitlines()]


@pytest.mark.slow
@pytest.mark.parametrize(
    "use",
    [
        "bracket --digits 3 --out pair",
        "search --trials 4 --max-groups 3",
        "evaluate paper-grid --problem any-order --out grid.json",
        "plot paper-grid --out grid.svg",
    ],
)
def test_a_command_has_each_claim_judged_once(judged, use):
    assert cli(*use.split()).exit_code == 0
    documents = [document for _, document in judged()]
    assert len(documents) == len(set(documents)) > 0


@pytest.mark.slow
def test_the_runner_does_not_repeat_a_workers_judgment(judged):
    assert cli("search", "--trials", 2, "--jobs", 2).exit_code == 0
    assert os.getpid() not in [process for process, _ in judged()]


def test_a_changed_document_is_judged_anew():
    document = verification.refereed(to_document(certify(Box([1, 2], [1, 2]))))
    document["claim"]["ratio"] = "3/2"
    with pytest.raises(FalseClaim):
        verification.refereed(document)


def test_plot_computes_no_randomized_bound(monkeypatch):
    monkeypatch.delattr(claims, "randomized_bound")
    assert cli("plot", "paper-grid", "--out", "grid.svg").exit_code == 0
