"""A new algorithm, problem or layout is its definition and one line in a table."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

TOYS = """
from dataclasses import dataclass

from clevergreedy.core import Box, Coverage, certify
from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.plans import whole_phases
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.search.problems.registry import PROBLEMS

ALGORITHMS.add(Algorithm("two", "Two", "the best pair first", rule=lambda optima: whole_phases([2])))


@dataclass(frozen=True)
class Pairs:
    name, summary = "two-groups", "a toy"
    max_elements: int = 77

    def propose(self, trial):
        return trial.suggest_int("size", 2, 3)

    def polish(self, size):
        return Box([1, size], [1, size])

    def certify(self, box):
        return certify(box)


PROBLEMS.add(Pairs)

from clevergreedy.cli.app import app
from typer.testing import CliRunner
import json, sys

print(json.dumps([" ".join(CliRunner().invoke(app, use).output.split()) for use in sys.argv[1:]]))
"""


@pytest.mark.slow
def test_a_toy_algorithm_and_a_toy_problem_work_from_the_command_line():
    Path("sets.json").write_text('{"sets": {"c": [1, 2, 3, 4], "w": [1, 2, 5], "e": [3, 4, 6]}}')
    expected = {
        "order sets.json --algorithm two --json": '"order": ["w", "e", "c"]',
        "order --help": "two (the best pair first)",
        "order sets.json --algorithm three": ", two",
        "search --problem two-groups --study toy --trials 1": "1 trial completed",
        "resume toy --trials 2 --json": '"ratio": "4/3"',
        "search --help": "77 for two-groups",
        "search --problem other": ", two-groups",
    }
    outputs = json.loads(subprocess.check_output([sys.executable, "-c", TOYS, *expected]))
    for wanted, output in zip(expected.values(), outputs, strict=True):
        assert wanted in output.replace("- ", "-")
