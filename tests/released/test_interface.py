"""What a release offered, every later one offers. Each .txt file is surface.py's output at that commit."""

from pathlib import Path

import pytest
from surface import SECTIONS, required_facts

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


def recorded(section):
    lines = [line for release in RELEASES for line in release.read_text().splitlines()]
    facts = {line.removeprefix(f"{section}: ") for line in lines if line.startswith(f"{section}: ")}
    assert facts
    return facts


@pytest.mark.parametrize("section", ["python", "flags", "json"])
def test_nothing_released_has_disappeared(section):
    assert sorted(recorded(section) - set(SECTIONS[section]())) == []


def test_nothing_released_needs_more_arguments():
    now = dict(fact.split(" requires ") for fact in required_facts())
    for name, count in (fact.split(" requires ") for fact in recorded("required")):
        assert int(now[name]) <= int(count), name
