"""Whoever follows an error's advice gets the right result, another error, or a notice."""

import re

import pytest
from coverage_files import excel_csv, reading, suggestions, workbook
from helpers import cli, cli_json

from clevergreedy.core import Coverage

NAMED = {"north": ["ash", "elm"], "south": ["elm"], "east": ["oak"]}
PEOPLE = {"ash": 7, "elm": 9, "oak": 8}
PLAIN, WEIGHTED = Coverage(NAMED), Coverage(NAMED, PEOPLE)
ROWS = [(name, item) for name, items in NAMED.items() for item in items]
FILMS = (
    "film,date,ash,elm,rating,oak/north,2020-01-02,1,1,4.5,0/south,2021-03-04,0,1,3,0/east,2021-03-04,0,0,1,1"
)


def pairs(header, row, more=""):
    lines = [row.format(s=name, i=item, w=PEOPLE[item], n=n + 1) for n, (name, item) in enumerate(ROWS)]
    return "/".join(filter(None, [header, *lines, more]))


def matrix(header, row, yes="1", no="0"):
    entries = ({item: yes if item in items else no for item in PEOPLE} for items in NAMED.values())
    lines = [
        row.format(s=name, n=n + 2, **each) for n, (name, each) in enumerate(zip(NAMED, entries, strict=True))
    ]
    return "/".join(filter(None, [header, *lines]))


# What each table means. None stands for a damaged one, of which no reading is right.
TABLES = [
    (pairs("shop,town,people", "{s},{i},{w}"), WEIGHTED),
    (pairs("shop,town,people,year", "{s},{i},{w},2020"), WEIGHTED),
    (pairs("shop,town,km", "{s},{i},2", "south,ash,9"), PLAIN),
    (pairs("shop,town,km", "{s},{i},2", "south,yew,9"), PLAIN),
    (pairs("shop,town,km,people", "{s},{i},{n},{w}", "south,ash,9,7"), WEIGHTED),
    (pairs("set,item,people", "{s},{i},{w}"), WEIGHTED),
    (pairs("set,item,weight", "{s},{i},"), PLAIN),
    (pairs("from,to,weight", "{s},{i},{n}"), PLAIN),
    (pairs("shop name,the town,none", "{s},{i},{w}"), WEIGHTED),
    (pairs("wharf,hamlet", "{s},{i}"), PLAIN),
    (pairs("shop,town,people", "{s},{i},#REF!"), None),
    (pairs("set,item,weight", "{s},{i},{w}", "west,yew,1,5"), None),
    (pairs("set,item", "{s},{i}", "west,Smith, J"), None),
    (pairs("", "{s},{i}", "stray/west,yew"), None),
    (pairs("", "{s},{i},{w}", "stray/west,yew,2"), None),
    ("north,ash,elm/south,elm/east,oak", PLAIN),
    ('set,items/north,"ash, elm"/south,elm/east,oak', PLAIN),
    ("set,items/north,ash,elm/south,elm/east,oak", PLAIN),
    ("north,a first note,ash,elm/south,a second one,elm/east,a third,oak", PLAIN),
    (FILMS, PLAIN),
    (matrix("film,date,rating,ash,elm,oak", "{s},2020-01-0{n},{n}.5,{ash},{elm},{oak}"), PLAIN),
    (matrix("date,film,ash,elm,oak", "2020-01-0{n},{s},{ash},{elm},{oak}"), PLAIN),
    (matrix("ash,elm,oak,film", "{ash},{elm},{oak},{s}"), PLAIN),
    (matrix(",film,ash,elm,oak", "{n},{s},{ash},{elm},{oak}"), PLAIN),
    (matrix("film,a,b,c,d,ash,elm,oak", "{s},p,{n},q,7,{ash},{elm},{oak}"), PLAIN),
    (matrix("film,ash,elm,oak,my note", "{s},{ash},{elm},{oak},seen", "x", ""), PLAIN),
    (matrix("film,ash,elm,oak,2", "{s},{ash},{elm},{oak},{n}"), PLAIN),
    (matrix("film,when,ash,elm,oak,when", "{s},{n},{ash},{elm},{oak},{n}"), PLAIN),
    (matrix("site,ash,elm,oak", "{s},{ash},{elm},{oak}", "2.5", "12.5"), PLAIN),
    (matrix("site,note,ash,elm,oak", "{s},new,{ash},{elm},{oak}", "2.5", "12.5"), PLAIN),
    (matrix("site,ash,elm,oak", "{s},{ash},{elm},{oak}") + "/west,0,2,1", None),
    (
        "site,ash,elm,oak/north,2,1,8/south,9,0,7/east,6,1,3",
        Coverage({"north": ["ash", "elm"], "south": ["elm"], "east": ["elm", "oak"]}),
    ),
    ("1,2,0,1/0,1,1,0/1,1,0,0", None),
]


def ends(content, options, seen):
    """The readings at which one arrives by following every suggestion, and those of the errors after it."""
    if options in seen:
        return []
    seen.append(options)
    result = reading(content, **options)
    if result.error is None:
        return [result]
    found = []
    for advice in suggestions(result.error):
        ignored = [*options.get("ignore_column", []), *advice.get("ignore_column", [])]
        found += ends(content, options | advice | {"ignore_column": ignored}, seen)
    # Where the error asks which of two readings is meant, the user takes the other for wrong.
    asks = re.search("choose with", result.error, re.IGNORECASE)
    return [each._replace(notices=[*each.notices, "chosen"]) for each in found] if asks else found


def as_rows(text):
    return [[cell.strip('"') or None for cell in re.split(r",(?! elm)", line)] for line in text.split("/")]


SAVED = {
    "csv": lambda text: text.replace("/", "\n"),
    "tabs": lambda text: re.sub(",(?! elm)", "\t", text).replace("/", "\n"),
    "from column B": lambda text: excel_csv([[None, *row] for row in as_rows(text)]),
    "xlsx": lambda text: workbook(data=as_rows(text)),
}


@pytest.mark.parametrize(
    "form", ["csv", "from column B", *(pytest.param(x, marks=pytest.mark.slow) for x in ("tabs", "xlsx"))]
)
@pytest.mark.parametrize(("text", "meant"), TABLES)
def test_advice_leads_to_the_right_result_and_to_no_silent_misread(text, meant, form):
    results = ends(SAVED[form](text), {}, [])
    assert [each for each in results if each.coverage != meant and not each.notices] == []
    assert meant is None or meant in [each.coverage for each in results]


def test_a_stray_line_among_pairs_suggests_no_other_layout():
    assert suggestions(reading("set,item\na,New York\na,Rome\nstray\nb,Rome\n").error) == []


def test_the_flags_have_a_heading_of_their_own():
    for command in ("order", "evaluate", "compare", "plot"):
        own, _, flags = cli(command, "--help").stdout.partition("Reading a coverage file:")
        assert ("--ignore-column" in own, "--ignore-column" in flags, "--json" in flags) == (
            False,
            True,
            False,
        )


def test_the_other_columns_of_a_matrix_are_named_with_the_flag_that_leaves_them_out():
    error = reading(FILMS.replace("/", "\n")).error
    flags = ["--ignore-column", "date", "--ignore-column", "rating"]
    assert "'date', 'rating'" in error
    assert error.endswith(" ".join(flags))
    assert cli_json("order", "data.txt", "--first", 1, *flags)["order"] == ["north"]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["evaluate", "compare", "plot --out films.svg", "order --timeout 60"])
def test_every_command_that_reads_files_leaves_out_columns(command):
    reading(FILMS.replace("/", "\n"))
    flags = ["--algorithm", "greedy", "--ignore-column", "date", "--ignore-column", "5"]
    result = cli(*command.split(), "data.txt", *flags)
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (pairs("shop,note,town", "{s},new,{i}"), {"ignore_column": "Note"}),
        (pairs("", "new,{s},{i}"), {"ignore_column": 1}),
        (pairs("", "new,{i},{s}"), {"ignore_column": [1], "set_column": 3}),
        ("north,7,ash,elm/south,7,elm/east,7,oak", {"ignore_column": 2, "layout": "lists", "set_column": 1}),
    ],
)
def test_any_table_can_leave_out_a_column(text, options):
    assert reading(text.replace("/", "\n"), **options).coverage == PLAIN


@pytest.mark.parametrize("flag", ["set_column", "item_column", "weight_column", "ignore_column", "within"])
def test_a_number_that_is_also_a_name_has_two_readings(flag):
    options = {"set_column": "set", flag: "2=5" if flag == "within" else 2}
    error = reading("set,item,2\na,x,1\nb,y,1\n", **options).error
    assert re.search("named '2', which is number 3, or .* named 'item'; write name:2 or number:2", error)


def test_a_matrix_with_a_fault_does_not_pass_for_lists():
    assert "write name:1" in reading("id,0,1,2\n0,,x,x\n1,x,,\n", set_column=1).error
    notice = reading("1,1,1,1\n1,1\n1,1,0\n").notices[-1]
    assert "as matrix it has a fault: line 2" in notice


def test_each_reading_of_such_a_number_can_be_chosen():
    def sets(text, column):
        return reading(text, set_column=column, item_column="town").coverage.ground

    text = "2,shop,town\na,b,x\n"
    assert (sets(text, "name:2"), sets(text, "number:2")) == (("a",), ("b",))
    assert sets("shop,2,town\na,b,x\n", 2) == sets("shop,2020,town\na,b,x\n", 2020) == ("b",)
