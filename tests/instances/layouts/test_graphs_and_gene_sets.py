import gzip
import re

import pytest
from coverage_files import reading, workbook
from helpers import DATA, cli_json
from hypothesis import given
from hypothesis import strategies as st

from clevergreedy.core import Coverage
from clevergreedy.instances import load_coverage

PATH = {"1": ["1", "2"], "2": ["2", "1", "3"], "3": ["3", "2"]}
GENES = {"A": ["g1", "g2"], "B": ["g2"]}


def read(text, name="data.txt", **options):
    """A bar stands for a line break."""
    return reading(text.replace("|", "\n"), name, **options)


@pytest.mark.parametrize(
    ("text", "layout", "sets"),
    [
        ("p ds 3 2|1 2|2 3", "graph", PATH),
        ("p ds 3 2|1 2|2 3", "edges", PATH),
        ("c a graph, small|c|p ds 4 2|1 2|c between||2\t3 |", "graph", PATH | {"4": ["4"]}),
        ("p edge 4 2|e 1 2|e 2 3", "graph", PATH | {"4": ["4"]}),
        ("p col 3 2|e 1 2|e 2 1|e 2 3|e 3 2", "graph", PATH),
        ("p,ds,3,2|1,2,,|2,3,,", "graph", PATH),
        ("p ds 2 0", "graph", {"1": ["1"], "2": ["2"]}),
        ("p hs 3 2|1 2|2 3", "hypergraph", {"1": ["1"], "2": ["1", "2"], "3": ["2"]}),
        ("c x|p hs 4 2|3|c 1 2|1 2 3", "hypergraph", {"1": ["2"], "2": ["2"], "3": ["1", "2"], "4": []}),
        ("p hs 1 0", "hypergraph", {"1": []}),
        ("A\tnote one\tg1", "gmt", {"A": ["g1"]}),
        ("A\tnote one\tg1\tg2|B\tnote two\tg2", "gmt", GENES),
        ('A\t5" of it, or so\tg1\tg2\t|B\t"a, b"\tg2\t\t', "gmt", GENES),
        ("A\tna\tg1\tg2|B\t\tg2", "gmt", GENES),
        ('A\t"a\tb c"\tg1\tg2|B\tNA\tg2', "gmt", GENES),
        ("A\thttp://a.example\t7\t8|B\thttp://b.example\t8", "gmt", {"A": ["7", "8"], "B": ["8"]}),
    ],
)
def test_known_by_content_and_by_name(text, layout, sets):
    saved = gzip.compress(text.replace("|", "\r\n").encode("utf-16"))
    for result in (read(text), read(text, layout=layout), reading(saved)):
        assert (result.coverage, result.coverage.ground) == (Coverage(sets), tuple(sets))
        assert all("--layout gmt confirms it" in notice for notice in result.notices)


def test_a_gmt_file_with_terse_descriptions_is_known_by_its_suffix_or_asked_about():
    text = "A\tR-1\tg1\tg2|B\tR-2\tg2"
    assert read(text, "sets.gmt").coverage == Coverage(GENES)
    assert "--layout gmt" in read(text).error
    book = workbook(data=[["A", "note one", "g1", "g2"], ["B", "note two", "g2"]])
    assert "--layout gmt" in reading(book).error
    assert reading(book, layout="gmt").coverage == Coverage(GENES)


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        ("a\tOld Town\t5|b\tNew Town\t6", {"a": ("Old Town",), "b": ("New Town",)}),
        ("set\titem\tnote|a\tOld Town\tnew", {"a": ("Old Town",)}),
        ("p ds|q hs|p hs", {"p": ("ds", "hs"), "q": ("hs",)}),
        ("e 1 2|e 2 3|f 1 2", {"e": ("1", "2"), "f": ("1",)}),
    ],
)
def test_tables_that_resemble_them_stay_tables(text, sets):
    assert read(text).coverage.sets == sets


@given(
    st.integers(1, 6).flatmap(lambda n: st.tuples(st.just(n), st.lists(st.tuples(*[st.integers(1, n)] * 2))))
)
def test_a_graph_is_its_closed_neighbourhoods(graph):
    count, edges = graph
    sets = read(f"p ds {count} {len(edges)}|" + "|".join(f"{a} {b}" for a, b in edges)).coverage.sets
    nodes = range(1, count + 1)
    assert {int(name): set(map(int, items)) for name, items in sets.items()} == {
        a: {b for b in nodes if a == b or (a, b) in edges or (b, a) in edges} for a in nodes
    }


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("p ds 3 3|1 2|2 3", {}, "line 1 announces 3 edges, but the file has 2"),
        ("c|p edge 3 1|e 1 2|e 2 3", {}, "line 2 announces 1 edges, but the file has 2"),
        ("p hs 3 1|1 2|2 3", {}, "announces 1 hyperedges, but the file has 2"),
        ("p ds 2 2|1 2|2 3", {}, "line 3: '3' is no node, as line 1 announces the nodes 1 to 2"),
        ("p hs 2 1||0 1", {}, "line 3: '0' is no node"),
        ("p ds 3 1|1 2 3", {}, "line 2: expected the two nodes"),
        ("p ds 3 1 4|1 2", {}, "line 1: expected the numbers"),
        ("1 2|p ds 3 1|1 2", {}, "line 1: only comments"),
        ("p ds 9999999999 0", {}, "past the limit"),
        ("p ds 3 2|1 2|2 3", {"set_column": 1, "item_column": 2}, "does not go with the layout graph"),
        ("1 2|2 3", {"layout": "hypergraph"}, "expected a line `p hs"),
        ("A\tna\tg1|A\tna\tg2", {"layout": "gmt"}, "line 2: the set 'A' is on line 1 too"),
        ("A\tna\tg1|B na g2", {"layout": "gmt"}, "line 2: expected a name"),
        ("A\tna\tg1\t#N/A", {}, "line 1: column 4 holds '#N/A'"),
        ("A na g1|B na g2", {"layout": "gmt"}, "tabs"),
        ("c x|p cnf 3 2|1 -2 0|2 3 0", {}, "another problem"),
        ("p sp 3 2|a 1 2 5|a 2 3 5", {}, "another problem"),
        ("e 1 2|e 2 3", {}, "without its line"),
        ('*Vertices 2|1 "a"|2 "b"|*Edges|1 2', {}, "Pajek"),
        ("graph [|node [|id 1|]|]", {}, "GML"),
        ("digraph G {|a -> b|}", {}, "Graphviz"),
        ("% x|@relation r|@data|1,0", {}, "ARFF"),
        ('<?xml version="1.0"?>|<graphml>', {}, "XML"),
    ],
)
def test_faults_are_named_and_suggest_no_flag(text, options, cause):
    error = read(text, **options).error
    assert re.search(cause, error)
    assert "pass --" not in error


@pytest.mark.parametrize(
    ("text", "options", "notice"),
    [
        ("p edge 2 1|n 1 5|e 1 2", {}, "nodes' weights, as on line 2"),
        ("p edge 2 1|e 1 2 5", {}, "edges' weights, as on line 2"),
        ("p hs 3 2|1 2|2 3", {"layout": "lists"}, "has the layout hypergraph"),
        ("A\tnote one\tg1", {"layout": "lists", "set_column": 1}, "has the layout gmt"),
        ("A\tna\tg1,1.0\tg2,1.0", {}, "'g1,1.0' is read as the name of one member"),
        ("A\tnote one\tg1", {}, "'note one', is skipped as a description"),
        ("A\tna\tg1|B\tna", {}, "line 2: the set 'B' has no members"),
        ("My sets||A\tna\tg1", {"layout": "gmt"}, "line 1 is skipped as a title"),
        ("4 3|1 2|2 3|3 4", {"layout": "edges"}, "'4 3' may count what follows"),
        ("3 2|2|1 3|2", {"layout": "lists"}, "'3 2' may count what follows"),
    ],
)
def test_doubts_get_a_notice(text, options, notice):
    assert any(notice in each for each in read(text, **options).notices)


def test_the_first_value_of_a_path():
    read("p ds 3 2|1 2|2 3")
    assert cli_json("order", "data.txt", "--first", 1)["order"] == ["2"]
    assert load_coverage("data.txt")(["2"]) == 3


@pytest.mark.shared_data
def test_public_gene_sets_and_graph():
    genes = reading((DATA / "hallmark.gmt").read_bytes())
    picks = cli_json("order", DATA / "hallmark.gmt", "--first", 3)["order"]
    assert (len(genes.coverage.sets), len(genes.coverage.weights), genes.notices) == (50, 4384, [])
    assert [genes.coverage(picks[:k]) for k in (1, 2, 3)] == [200, 400, 598]
    graph = load_coverage(DATA / "bremen_50.gr")
    assert (len(graph.sets), sum(map(len, graph.sets.values()))) == (63, 63 + 2 * 98)
