"""A workbook gives the result of the CSV file that Excel would save from it, or an error."""

import re

import pytest
from coverage_files import excel_csv, reading, rewritten, workbook
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter

from clevergreedy.core import Coverage

HEADER = ["set", "item", "weight"]
PAIRS = [HEADER, ["a", "x", 100], ["b", "y", 2]]
WEIGHTED = Coverage({"a": ["x"], "b": ["y"]}, {"x": 100, "y": 2})
MATRIX = [[None, "ash", "elm", "oak"], ["north", "x", None, None], ["south", None, "x", "x"]]
ODD = [
    None,
    "#N/A",
    "#REF!",
    "#DIV/0!",
    "# note",
    "#tag",
    "Total",
    "x",
    "a, b",
    "two\nlines",
    "1,5",
    "a;b",
    0,
    2.5,
    True,
]


@st.composite
def tables(draw):
    """A table of some layout with a few odd cells, somewhere on a sheet, and flags to read it with."""
    names = st.sampled_from(["north", "south", "east", 7, "007", "Süd"])
    items = st.sampled_from(["ash", "elm", "oak", 1, 2])
    kind, left = draw(st.sampled_from(["pairs", "weights", "matrix", "lists"])), draw(st.integers(0, 2))
    flags = [{}, {}, {"transpose": True}]
    if kind == "matrix":
        entries = st.sampled_from(draw(st.sampled_from([[0, 1], [None, "x"], [False, True]])))
        rows = [[draw(st.sampled_from([None, "site"])), "ash", "elm", "oak"]]
        rows += [[name, *draw(st.tuples(*[entries] * 3))] for name in ("north", "south", "east")]
        flags += [{"ignore_column": left + 3}, {"layout": "matrix"}]
    elif kind == "lists":
        rows = draw(st.lists(st.lists(items, min_size=1, max_size=4), min_size=2, max_size=4))
        flags += [{"layout": "lists"}, {"layout": "lists", "set_column": left + 1}]
    else:
        rows = [HEADER[: 3 if kind == "weights" else 2]] if draw(st.booleans()) else []
        for name, item in draw(st.lists(st.tuples(names, items), min_size=2, max_size=4)):
            rows.append([name, item, len(str(item)) + 0.5] if kind == "weights" else [name, item])
        flags += [{"set_column": left + 2, "item_column": left + 1}, {"layout": "edges"}]
    for _ in range(draw(st.sampled_from([0, 0, 1, 2]))):
        row = draw(st.sampled_from(rows))
        row[draw(st.integers(0, len(row) - 1))] = draw(st.sampled_from(ODD))
    above = draw(st.sampled_from([[], [], [[]], [["Stores of 2026"], []], [["# a remark"]]]))
    below = draw(st.sampled_from([[], [], [[], ["Source: a census"]]]))
    return [[None] * left + row for row in (*above, *rows, *below)], draw(st.sampled_from(flags))


def agrees_with_its_csv(table, data):
    rows, flags = table
    spots = [(r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None]
    # With a semicolon on every line, it is the CSV file whose cells are in doubt, and not the workbook.
    if not spots or all(";" in line for line in re.findall(r"(?m)^[^#\s].*", excel_csv(rows))):
        return
    r, c = data.draw(st.sampled_from(spots))
    cell, stored = f"{get_column_letter(c + 1)}{r + 1}", [list(row) for row in rows]
    twist = data.draw(st.sampled_from(["none", "none", "hidden", "formula", "merged"]))
    if twist == "formula":
        stored[r][c] = "=OTHER()"
    if twist == "merged":
        rows[r][c + 1 : c + 2] = [None]

    def prepare(book):
        book["data"].row_dimensions[r + 1].hidden = twist == "hidden"
        if twist == "merged":
            book["data"].merge_cells(f"{cell}:{get_column_letter(c + 2)}{r + 1}")

    sheet = reading(workbook(prepare, data=stored), "data.xlsx", **flags)
    saved = reading(excel_csv(rows), "data.csv", **flags)
    if twist in ("formula", "merged") and sheet.error:
        assert saved.error or cell in sheet.error
    elif twist == "formula" and saved.error:
        # The value that the workbook lacks may be the very fault of the CSV file.
        assert (
            any("skipped" in notice or "ignored" in notice for notice in sheet.notices)
            or "ignore_column" in flags
        )
    else:
        assert sheet.coverage == saved.coverage
        assert sheet.error or sheet.coverage.ground == saved.coverage.ground


test_a_workbook_agrees_with_its_csv = settings(max_examples=25)(
    given(tables(), st.data())(agrees_with_its_csv)
)
test_many_workbooks_agree_with_their_csv = pytest.mark.slow(
    settings(max_examples=500)(given(tables(), st.data())(agrees_with_its_csv))
)


@pytest.mark.parametrize(
    ("stored", "computed"),
    [("<v />", "1"), ("", "1"), ("<v></v>", "0"), ("<v>0</v>", "1")],
    ids=["openpyxl", "no element", "empty element", "XlsxWriter"],
)
def test_formulas_without_a_stored_value_are_named(stored, computed):
    def change(xml):
        return re.sub("<v ?/>|<v></v>", stored, xml).replace('OnLoad="1"', f'OnLoad="{computed}"')

    book = rewritten(workbook(data=[HEADER, ["a", "x", "=50*2"], ["b", "y", "=1+1"]]), change)
    assert re.search("cell C2 .*no stored value.*recalculate and save", reading(book).error)


@pytest.mark.parametrize("value", [100, 0])
def test_formulas_with_a_stored_value_are_read(value):
    def change(xml):
        return re.sub("<v ?/>|<v></v>", f"<v>{value}</v>", xml).replace('fullCalcOnLoad="1"', "")

    book = rewritten(workbook(data=[HEADER, ["a", "x", "=50*2"], PAIRS[2]]), change)
    assert reading(book).coverage.weights == {"x": value, "y": 2}


def test_formulas_that_do_not_matter_need_no_value():
    rows = [[*HEADER, "share"], [*PAIRS[1], "=C2/C4"], [*PAIRS[2], "=C3/C4"], ["Total", None, "=SUM(C2:C3)"]]
    assert reading(workbook(data=rows)).coverage == WEIGHTED


def test_a_sheet_of_formulas_alone_is_not_passed_over():
    book = workbook(first=[["=A9", "=B9"]], second=PAIRS)
    assert "['first', 'second']" in reading(book).error


@pytest.mark.parametrize("save", [excel_csv, lambda rows: workbook(data=rows)], ids=["csv", "xlsx"])
@pytest.mark.parametrize(
    ("rows", "flags", "cause"),
    [
        ([HEADER, ["a", "x", "#REF!"], ["b", "y", "#REF!"]], {}, "line 2: .*'#REF!'"),
        ([["a", "x", "#REF!"], ["b", "x", "#REF!"]], {}, "line 1: .*'#REF!'"),
        ([HEADER, ["a", "x"], ["b", "y"]], {}, "'weight', is empty.*--weight-column none"),
        ([["set", "item", "n"], ["a", "x"]], {"weight_column": "n"}, "'n', is empty"),
        ([["set", "item", "n"], ["a", "x", "#REF!"]], {"weight_column": 3}, "'#REF!'"),
        ([["set", "item", "n"], ["a", "x", "#REF!"]], {}, "is the column 'n' the weight"),
        ([HEADER[:2], ["a", "x"], ["b", "#N/A"]], {}, "line 3: column 2 holds '#N/A'"),
        ([HEADER[:2], ["#VALUE!", "x"], ["b", "y"]], {}, "line 2: column 1 holds '#VALUE!'"),
        ([[1, 2], [2, "#N/A"], [3, 1]], {"layout": "edges"}, "line 2: column 2 holds '#N/A'"),
        ([["a"], ["#N/A"], ["b"]], {"layout": "lists", "header": False}, "line 2: column 1 holds '#N/A'"),
        ([*MATRIX, ["east", "x", "#VALUE!"]], {}, "line 4: column 3 holds '#VALUE!'"),
        ([*MATRIX, ["#N/A", "x"]], {}, "line 4: column 1 holds '#N/A'"),
        ([[None, "ash", "#REF!", "oak"], *MATRIX[1:]], {}, "line 1: column 3 holds '#REF!'"),
        ([[1, "#N/A", 0], [0, 1, 1], [1, 1, 0]], {}, "line 1: column 2 holds '#N/A'"),
        ([MATRIX[0], ["n", 1, 9, "#N/A"], ["s", 2, 3, 4]], {"within": "value=3"}, "line 2: .*'#N/A'"),
    ],
)
def test_failed_and_missing_values_are_errors(save, rows, flags, cause):
    assert re.search(cause, reading(save(rows), **flags).error)


def merging(*areas):
    return lambda book: [book["data"].merge_cells(area) for area in areas]


@pytest.mark.parametrize(
    ("rows", "area"),
    [
        (MATRIX, "B2:D2"),
        (MATRIX, "B2:B3"),
        ([["x"], [None, "x", "x"], ["x", None, "x"]], "A1:C1"),
        ([HEADER[:2], ["a", "x"], [None, "y"]], "A2:A3"),
        ([HEADER[:2], ["a", "x"], ["b"], ["b", "y"]], "B2:B3"),
    ],
)
def test_merged_data_is_named(rows, area):
    error = reading(workbook(merging(area), data=rows), layout="matrix" if len(rows[0]) == 1 else None).error
    assert f"the cells {area} are merged" in error


def test_merged_cells_that_do_not_matter_are_read():
    rows = [["Stores"], [*HEADER, "note"], [*PAIRS[1], "new"], PAIRS[2], ["Total", None, 102]]
    assert reading(workbook(merging("A1:D1", "D3:D4", "A5:B5"), data=rows)).coverage == WEIGHTED
    assert "B4:D4" in reading(workbook(merging("A1:D1", "B4:D4"), data=[["Stores"], [], *MATRIX])).error


@pytest.mark.parametrize("save", [excel_csv, lambda rows: workbook(data=rows)], ids=["csv", "xlsx"])
@pytest.mark.parametrize("title", [[], [["Stores of 2026"], []]])
def test_columns_count_from_the_edge_of_the_sheet(save, title):
    def moved(rows, **flags):
        return reading(save([*title, *([None, *row] for row in rows)]), **flags)

    table = [["shop", "town", "zone"], ["a", "x", "p"], ["b", "y", "q"]]
    assert moved(table, set_column=2, item_column=3).coverage == Coverage({"a": ["x"], "b": ["y"]})
    assert "column 1 is empty" in moved(table, set_column=1, item_column=2).error
    assert moved(PAIRS).coverage == WEIGHTED
    assert moved(MATRIX).coverage == Coverage({"north": ["ash"], "south": ["elm", "oak"]})
    assert "column 4 holds '2'" in moved([*MATRIX, ["east", "x", 2, "x"]]).error


def test_hidden_rows_and_columns_are_read_with_a_notice():
    def hide(book):
        book["data"].row_dimensions[3].hidden = book["data"].column_dimensions["C"].hidden = True

    coverage, _, notices = reading(workbook(hide, data=PAIRS))
    assert coverage == WEIGHTED
    assert [each.partition("hidden ")[2] for each in notices] == [
        "rows are read like the others: 3",
        "columns are read like the others: C",
    ]
    assert reading(workbook(data=PAIRS)).notices == []


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_neither_chosen_nor_suggested(state):
    def hide(book):
        book["old"].sheet_state = state

    book = workbook(hide, old=MATRIX, data=PAIRS)
    assert reading(book) == (WEIGHTED, None, ["data.txt: hidden sheets are left out: 'old'"])
    coverage, _, [notice] = reading(book, sheet="old")
    assert (coverage.ground, "is hidden" in notice) == (("north", "south"), True)
    book = workbook(hide, old=MATRIX, data=PAIRS, more=PAIRS)
    assert all("old" not in reading(book, sheet=sheet).error for sheet in (None, "absent"))


def test_all_sheets_are_listed_in_full():
    sheets = {f"Stores of the region number {number}": PAIRS for number in range(15)}
    for sheet in (None, "absent"):
        assert str(list(sheets))[1:] in reading(workbook(**sheets), sheet=sheet).error


def test_formats_give_leading_zeros_and_never_round_in_silence():
    def style(book):
        book["data"]["B2"].number_format, book["data"]["C2"].number_format = "000", "#,##0.00"

    coverage, _, [notice] = reading(workbook(style, data=[HEADER, ["a", 7, 1.125], ["b", "007", 1.125]]))
    assert coverage == Coverage({"a": ["007"], "b": ["007"]}, {"007": "1.125"})
    assert "1.125 in the cell C2" in notice
    assert reading(workbook(style, data=[HEADER, ["a", 7, 1.1]])).notices == []


def test_a_number_is_never_taken_for_grouped_thousands():
    book = workbook(data=[HEADER, ["a", "x", "1,5"], ["b", "y", 1.234]])
    assert all("make them all numbers" in reading(book, decimal=mark).error for mark in (None, ","))


def test_a_line_is_a_row_of_the_sheet():
    rows = [HEADER[:2], ["a", "Main Street 1\nAsh, Kent"], ["b", "x"]]
    assert reading(workbook(data=rows), layout="pairs").coverage.sets["a"] == ("Main Street 1\nAsh, Kent",)
    assert "line 4" in reading(workbook(data=[*rows, [None, "y"]])).error


def test_semicolons_inside_cells_do_not_split_them():
    rows = [["a", "x;y"], ["a", "y;z"], ["b", "w"], ["b", "v;u"]]
    expected = Coverage({"a": ["x;y", "y;z"], "b": ["w", "v;u"]})
    assert reading(workbook(data=rows)).coverage == reading(excel_csv(rows)).coverage == expected


def test_a_csv_file_with_two_possible_delimiters_says_which_it_takes(caplog):
    rows = [["a", "x;y"], ["a", "y;z"]]
    with caplog.at_level("INFO", "clevergreedy.reading"):
        reading(excel_csv(rows), header=False)
    assert "cells end at ';', and a first line sep=, would" in caplog.text
    assert reading("sep=,\n" + excel_csv(rows)).coverage == reading(workbook(data=rows)).coverage
    assert reading(workbook(data=rows)).coverage.sets == {"a": ("x;y", "y;z")}


def test_text_that_was_pasted_into_one_column():
    assert reading(workbook(data=[["set;item;weight"], ["a;x;100"], ["b;y;2"]])).coverage == WEIGHTED


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r'<(c|row) r="\w+"', r"<\1", xml),
        lambda xml: xml.replace('"', "'"),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: xml.replace("><c ", ">\n  <c ").replace("><v", ">\n  <v").replace("><f", ">\n  <f"),
    ],
    ids=["no addresses", "single quotes", "a prefix", "indented"],
)
@pytest.mark.parametrize(("cell", "cause"), [("#N/A", "line 3: column 2 holds '#N/A'"), ("=A1", "cell B3")])
def test_sheets_as_other_programs_write_them(change, cell, cause):
    book = workbook(data=[*PAIRS[:2], ["b", cell, 2]])
    assert cause in reading(rewritten(book, lambda xml: change(xml) if "<sheetData" in xml else xml)).error
