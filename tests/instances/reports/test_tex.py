"""A .tex file holds the instance's own numbers, and TeX sets it within the page."""

import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from clevergreedy.core import Box, Coverage, Table, certify, tabulate
from clevergreedy.instances import load, save


def long_table(elements):
    """Unrelated elements with values of eight digits, as a search leaves them."""
    sets = {e: [e, (e + 1) % elements, (3 * e + 2) % elements] for e in range(elements)}
    return tabulate(Coverage(sets, {item: 3_333_331 + 1009 * item for item in range(elements)}))


def rows_of(tabular):
    return [line.removesuffix(r" \\").split(" & ") for line in tabular.splitlines() if " & " in line]


def members(cell):
    return {int(number) for number in re.findall(r"\d+", cell)}


@pytest.mark.parametrize("elements", [1, 3, 6, 8])
def test_every_value_stands_at_its_set(elements):
    table = long_table(elements)
    save(certify(table, algorithm="greedy"), "t.tex")
    prefixes, (header, *grid) = map(rows_of, Path("t.tex").read_text().split(r"\medskip"))
    found = {
        frozenset(members(row[0]) | members(top)): int(value)
        for row in grid
        for top, value in zip(header[1:], row[1:], strict=True)
    }
    assert len(found) == 2**elements
    assert all(table([(e, 0) for e in chosen]) == value for chosen, value in found.items())
    for k, held, value, best, optimum, _ in prefixes[1:]:
        assert (found[frozenset(members(held))], found[frozenset(members(best))]) == (
            int(value),
            int(optimum),
        )
        assert int(optimum) == max(value for chosen, value in found.items() if len(chosen) == int(k))


def test_groups_go_by_their_counts():
    box = Box([2, 4], [4, 8])
    save(tabulate(box), "t.tex")
    header, *grid = rows_of(Path("t.tex").read_text())
    assert header[1:] == [f"$({count})$" for count in range(5)]
    assert [[Fraction(cell) for cell in row[1:]] for row in grid] == [
        [box.value([a, b]) for b in range(5)] for a in range(3)
    ]


PAGES = {
    "six elements": lambda: certify(long_table(6), algorithm="greedy"),
    "eight elements": lambda: certify(long_table(8), algorithm="greedy"),
    "ten elements": lambda: long_table(10),
    "groups": lambda: certify(load("table-3-7"), algorithm="greedy"),
    "one large group": lambda: Table([150], range(151)),
    "long numbers": lambda: load("bracket-30-lower"),
    "many items": lambda: load("any-order-coverage"),
    "odd names": lambda: certify(
        Coverage({r"\input{x} a_&b" + "W" * 90: ["[50%", "#$^~"], "c": ["!`"]}), algorithm="greedy"
    ),
}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdflatex and booktabs")
@pytest.mark.parametrize("name", PAGES)
def test_tex_sets_it_within_the_page(name):
    save(PAGES[name](), "t.tex")
    Path("paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{t}\end{document}"
    )
    run = subprocess.run(["pdflatex", "-halt-on-error", "paper"], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout
    assert "(1 page," in run.stdout or name in ("ten elements", "one large group", "many items")
