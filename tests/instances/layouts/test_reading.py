import json
from fractions import Fraction
from pathlib import Path

import pytest

from clevergreedy.core import Box, Coverage, InputError
from clevergreedy.instances import Notice, load

pytestmark = pytest.mark.filterwarnings("ignore::clevergreedy.instances.Notice")

CSV = "set,item,weight\nCafé,060750479.01,1234.5\nCafé,007,2\nSüd,007,2\nSüd,1e3,0.25\n"
EXPECTED = Coverage(
    {"Café": ["060750479.01", "007"], "Süd": ["007", "1e3"]},
    {"060750479.01": "1234.5", "007": 2, "1e3": "0.25"},
)
JSON = """{"sets": {"Café": ["060750479.01", "007"],
"Süd": ["007", 1e3]}, "weights": {"060750479.01": 1234.5, "007": 2, "1e3": "1/4"}}"""
SEMICOLONS = CSV.replace(",", ";").replace("4.5", "4,5").replace("0.25", "0,25")


def read(content, name="data.csv", **options):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return load(name, **options)


@pytest.mark.parametrize(
    ("name", "text"), [("a.csv", CSV), ("a.json", JSON), ("csv.txt", CSV), ("json", JSON)]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(name, text, ending, encoding):
    assert read(text.replace("\n", ending).encode(encoding), name) == EXPECTED


def test_a_guessed_code_page_is_announced_and_can_be_named():
    data = "set,item\nЛёд,1\n".encode("cp1251")
    with pytest.warns(Notice, match="line 2 is not UTF-8"):
        read(data)
    assert read(data, encoding="cp1251").ground == ("Лёд",)


@pytest.mark.parametrize(
    "text",
    [
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS,
        SEMICOLONS.replace("1234,5", "1.234,5"),
        SEMICOLONS.replace("1234,5", "1\u00a0234,5"),
        SEMICOLONS.partition("\n")[2],
        CSV.replace("1234.5", '"1,234.5"'),
        CSV.replace(",", "\t"),
        CSV.replace(",", ";"),
        CSV.replace(",", " , "),
        CSV.replace("set,item,weight", '"SET","Item", Weights'),
        CSV.replace("\n", ",,\n"),
        CSV.replace("\nSüd", "\n\n,,\nSüd"),
        'Stores; 5" maps, 2026\n\n' + CSV,
        CSV.partition("\n")[2],
        CSV + CSV,
        CSV.replace("Süd,007", "Su\u0308d,007\u00a0"),
        CSV.encode().replace("Süd,007".encode(), "Süd,007".encode("cp1252")),
        CSV.replace("Süd,007,2", "Süd,007"),
        CSV.replace("Süd,007,2", "Süd,007,2.00"),
        "".join(f"{c},note,{b},{a}\n" for a, b, c in (line.split(",") for line in CSV.splitlines())),
    ],
)
def test_csv_as_people_save_it(text):
    assert read(text) == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CSV + "Ost,007,3\n", "line 6: item '007' has the weight 3 here, but 2 on line 3"),
        (CSV + "Ost,008,\n", "line 6: item '008' has no weight"),
        (CSV + "Ost,008,1,5\n", "line 6: the row has 4 cells"),
        (CSV + "Ost,008,-1\n", "line 6: weights must not be negative"),
        (CSV + "Ost,008,NaN\n", "line 6: .*finite number"),
        (CSV + 'Ost,008,"1,5"\n', "line 6: .*decimal comma"),
        (CSV + "Ost,,99\n", "line 6: the row has no item"),
        (CSV + ",008,1\n", "line 6: the row has no set"),
        (CSV + "stray\nOst,007,2\n", "line 6: expected a set and an item"),
        (CSV.replace("Café,007", '"Café,007'), "line 3: a quotation mark"),
        ("set;item;weight\na;x;1.234\n", "line 2: .*--decimal"),
        ('set,item,weight\na,x,"1,234"\n', "line 2: .*--decimal"),
        ("set,item,demand\na,x,1\n", "line 1: is the column 'demand' the weight"),
        ("set,item,set\na,x,b\n", "two columns named set"),
        ("store,tract,demand\na,x,1\n", "line 1: .*must name the columns"),
        ("set,item\n", "no rows"),
        ("item,weight\nx,1\n", "line 1: the header must name"),
        ("set,item\na,x\nb\0,y\n", "line 3 has a zero byte"),
        ("  \n", "empty"),
        (b"PK\x03\x04...", "spreadsheet"),
    ],
)
def test_ambiguous_or_contradictory_csv(text, cause):
    with pytest.raises(InputError, match=f"data.csv: .*{cause}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("set,item\nnorth,1\nNorth,2\n", "look alike"),
        ("set,item\na,1\nTotal,1\n", "row of totals"),
        ("set,item,remark\na,1,new\nb,2\n", "columns are ignored"),
        ("a,1\nb,2\n", "line 1 is read as data"),
    ],
)
def test_doubtful_rows_are_read_as_typed_with_a_notice(text, notice):
    with pytest.warns(Notice, match=notice):
        assert len(read(text).sets) == 2


def test_a_set_without_items_is_empty():
    assert read("set,item\na,1\nb,\n") == Coverage({"a": ["1"], "b": []})


def test_the_decimal_mark_can_be_named():
    text = "set;item;weight\na;x;1.234\n"
    assert [read(text, decimal=mark).weights["x"] for mark in ",."] == [1234, Fraction("1.234")]


def test_or_library_files_ignore_costs_and_line_breaks():
    with pytest.warns(Notice, match="costs are ignored"):
        coverage = read("3\n2 5\n9 1 1 2\n1 2 1\n2\n", "scp.txt")
    assert coverage == Coverage({"1": ["1", "2"], "2": ["2", "3"]})


@pytest.mark.parametrize(
    ("text", "cause"),
    [("2 2 1 1 1 1", "ends where"), ("1 2\n1 1 1\n3", "line 3"), ("1 1 1 1 1\n7", "line 2")],
)
def test_broken_or_library_files(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "scp.txt")


def test_json_numbers_never_pass_through_a_float():
    box = read('{"Sizes": [2, 9007199254740993], "VOLUMES": [0.1, 0.30000000000000000001]}', "box.json")
    assert box == Box([2, 2**53 + 1], [Fraction(1, 10), Fraction(3, 10) + Fraction(1, 10**20)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"sizes": [1],\n"volumes": [1', "line 2, column 14"),
        ('{"sizes": [1], "volumes": [NaN]}', "NaN"),
        ('{"sizes": [1], "volumes": [1e999999999]}', "limit of 4,000 digits"),
        ('{"sizes": [1], "volumes": [true]}', "must be a number"),
        (
            '{"sets": {"a": [1]}, "weights": {"1": 2,\n"1": 3}}',
            "line 1 and line 2: the key '1' appears twice",
        ),
        ('{"sets": {"a": [[1]]}}', "text or numbers"),
        ('{"format": 2, "sizes": [1], "volumes": [1]}', "upgrade"),
        ('{"kind": "sphere"}', "kind must be"),
        ('{"kind": "box", "sizes": [1]}', 'needs the field "volumes"'),
        ('{"sizes": [2], "values": [0, 1, 3]}', "not submodular"),
        ("[1, 2]", "one JSON object"),
        pytest.param("[" * 100_000, "nested deeper", id="deep"),
        (json.dumps({"sizes": [10**9] * 3, "values": []}), "limit of 2,000,000"),
    ],
)
def test_bad_json(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "bad.json")
