"""The graphs and hypergraphs of the PACE and DIMACS challenges, which begin with a line such as `p ds 5 4`.

That line names the problem, and counts the nodes and the edges. Lines that begin with `c` are comments.
"""

import re
from dataclasses import dataclass

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.coverage_pairs import Pairs
from clevergreedy.instances.formats.delimited import BLANKS, split_grid
from clevergreedy.instances.formats.grid import Codes, Grid
from clevergreedy.instances.formats.named_columns import shown

from .base import DataFile, Layout, numbered
from .edges import neighbourhoods

# Problems whose input is a plain undirected graph.
_GRAPHS = ("ds", "edge", "edges", "col", "clq", "tw", "td", "tdp", "tww", "cep", "vc")
_HYPERGRAPHS = ("hs",)

# A spreadsheet that has opened such a file saves it with commas, semicolons or tabs.
_TO_BLANKS = str.maketrans(',;\t"\u00a0', BLANKS * 5)
_HEAD = 2**20


@dataclass(frozen=True)
class _Counted:
    nodes: int
    edges: int
    line: int
    body: Grid


def _problem_line(text: str, problems: tuple[str, ...]) -> re.Match[str] | None:
    head = text[:_HEAD].translate(_TO_BLANKS)
    return re.search(rf"^ *p +(?:{'|'.join(problems)})(?= +\d| *$)(.*)", head, re.MULTILINE | re.IGNORECASE)


def _fits(file: DataFile, problems: tuple[str, ...]) -> bool:
    """A row of pairs may begin with `p` too, but seldom goes on with a problem and two counts."""
    start = re.search(r"(?im)^\W{0,9}p\W", file.text[:_HEAD]) and _problem_line(file.text, problems)
    return bool(start and len(start[1].split()) > 1 and _stray_line(file.text[: start.start()]) <= 3)


def _stray_line(text: str) -> int:
    """The number of the last line that is no comment, or 0."""
    lines = enumerate(text.translate(_TO_BLANKS).split("\n"), 1)
    return max((number for number, line in lines if line.strip()[:1] not in "cC#%`"), default=0)


def _counted(file: DataFile, problems: tuple[str, ...]) -> _Counted:
    if not (start := _problem_line(file.text, problems)):
        raise InputError(f"expected a line `p {problems[0]} NODES EDGES` before the edges")
    line = file.text.count("\n", 0, start.start()) + 1
    if stray := _stray_line(file.text[: start.start()]):
        raise InputError(f"line {stray}: only comments, which begin with c, may stand above line {line}")
    if not (counts := re.fullmatch(r" +([0-9]{1,12}) +([0-9]{1,12}) *", start[1])) or not int(counts[1]):
        raise InputError(
            f"line {line}: expected the numbers of nodes and of edges in {brief(start[0].strip())}"
        )
    rest = re.sub(r"\n *[cC#%`][^\n]*", "\n", file.text[start.end() :].translate(_TO_BLANKS))
    return _Counted(int(counts[1]), int(counts[2]), line, split_grid(rest, BLANKS, line - 1))


def _nodes(counted: _Counted, body: Grid, codes: Codes, rows: Codes) -> Codes:
    """The nodes, from 0, in cells that stand in `rows`."""
    numbers = [
        int(word) if word.isascii() and word.isdigit() and len(word) < 13 else 0 for word in body.words
    ]
    nodes = np.array(numbers)[codes]
    if (faulty := (nodes < 1) | (nodes > counted.nodes)).any():
        cell = faulty.argmax()
        raise InputError(
            f"{body.at(rows[cell])}: {brief(body.words[codes[cell]])} is no node, as line {counted.line} "
            f"announces the nodes 1 to {counted.nodes}"
        )
    return np.asarray(nodes - 1)


def _wrong_count(counted: _Counted, found: int, what: str) -> InputError:
    return InputError(
        f"line {counted.line} announces {counted.edges} {what}, but the file has {found}; "
        "if the file is whole, correct that line"
    )


def _begins_with(body: Grid, letter: str) -> Codes:
    return np.asarray(np.array([word.lower() == letter for word in body.words])[body.column(0)])


def _read_graph(file: DataFile) -> Coverage:
    counted = _counted(file, _GRAPHS)
    names, body = numbered(counted.nodes), counted.body
    if (weights := _begins_with(body, "n")).any():
        file.notices.append(f"the nodes' weights, as on {body.at(weights.argmax())}, are ignored")
        body = body.only(~weights)
    lettered = _begins_with(body, "e")
    if (weights := lettered & (body.widths == 4)).any():
        file.notices.append(f"the edges' weights, as on {body.at(weights.argmax())}, are ignored")
    if (faulty := (body.widths - lettered != 2) & ~weights).any():
        row = int(faulty.argmax())
        raise InputError(f"{body.at(row)}: expected the two nodes of an edge, but found {shown(body, row)}")
    codes = body.codes[(body.starts + lettered)[:, None] + np.arange(2)]
    edges = _nodes(counted, body, codes.ravel(), np.arange(codes.size) // 2).reshape(-1, 2)
    # Some files list each edge in both directions, and count it once.
    if len(edges) != counted.edges and not (
        len(edges) == 2 * counted.edges == 2 * len(np.unique(np.sort(edges), axis=0))
    ):
        raise _wrong_count(counted, len(edges), "edges")
    return neighbourhoods(file, names, edges)


def _read_hypergraph(file: DataFile) -> Coverage:
    counted = _counted(file, _HYPERGRAPHS)
    names, body = numbered(counted.nodes), counted.body
    rows, _, codes = body.cells()
    nodes = _nodes(counted, body, codes, rows)
    if len(body) != counted.edges:
        raise _wrong_count(counted, len(body), "hyperedges")
    if file.options.transpose:
        file.details.append("each hyperedge covers its nodes")
    else:
        file.details.append("each node covers the hyperedges that hold it")
    return file.coverage(Pairs(names, numbered(len(body)), nodes, rows))


GRAPH = Layout(
    "graph",
    "PACE's p ds, or DIMACS's p edge",
    lambda file: _fits(file, _GRAPHS),
    _read_graph,
    ("transpose",),
    form_of="edges",
    evident=True,
)
HYPERGRAPH = Layout(
    "hypergraph",
    "PACE's p hs",
    lambda file: _fits(file, _HYPERGRAPHS),
    _read_hypergraph,
    ("transpose",),
    evident=True,
)
