import json
import subprocess
import sys
from pathlib import Path

import pytest

TOY = """
from clevergreedy.core import Coverage
from clevergreedy.instances.layouts.base import Layout
from clevergreedy.instances.layouts.registry import LAYOUTS

read = lambda file: Coverage({word: list(word) for word in file.text.split()[1:]})
LAYOUTS.add(Layout("words", "letters", lambda file: file.text.startswith("WORDS"), read))

from clevergreedy.cli.__main__ import main
main()
"""


@pytest.mark.slow
def test_a_toy_layout_works_from_the_command_line():
    def run(*words):
        return subprocess.check_output([sys.executable, "-c", TOY, *words], text=True)

    Path("words.txt").write_text("WORDS ab bcd")
    assert json.loads(run("order", "words.txt", "--json"))["order"] == ["bcd", "ab"]
    assert "(letters)" in run("order", "--help")
