import gzip
import io
import re
import shlex
import subprocess
import zipfile
from pathlib import Path

import pytest
from coverage_files import workbook
from helpers import DATA, cli, cli_json, command_script

from clevergreedy.core import Coverage, InputError
from clevergreedy.instances import Notice, load_coverage
from clevergreedy.instances.formats import workbook_limits
from clevergreedy.instances.loading import data as loading

pytestmark = pytest.mark.filterwarnings("ignore::clevergreedy.instances.Notice")

NAMED = {"north": ["ash", "elm"], "south": ["elm"]}
BASKETS = {"1": ["ash", "elm"], "2": ["elm"]}
NUMBERS = {"1": ["1", "3"], "2": ["3"], "3": ["2", "4"]}
GRAPH = {"1": ["2", "3"], "2": ["3"]}
MARKET = "%%MatrixMarket matrix "
FAR = "km,store,tract,people/1.5,north,ash,7/2,north,elm,9/2.0000000000000000001,south,ash,7/0,south,elm,9"
COLUMNS = {"set_column": "Store", "item_column": 3}


def read(text, name="data.txt", **options):
    """A slash stands for a line break."""
    Path(name).write_bytes(text.replace("/", "\n").encode() if isinstance(text, str) else text)
    return load_coverage(name, **options)


READINGS = [
    ("depot,town/north,ash/north,elm/south,elm", {}, NAMED),
    ("Item,Store/ash,north/elm,north/elm,south", {}, NAMED),
    ("wharf,hamlet/north,ash/north,elm/south,elm", {"header": True}, NAMED),
    ("north,ash/north,elm/south,elm", {}, NAMED),
    ("north,ash/south,elm", {"header": False}, {"north": ["ash"], "south": ["elm"]}),
    (",store,tract/0,north,ash/1,north,elm/2,south,elm", {}, NAMED),
    ("0,1/north,ash/north,elm/south,elm", {}, NAMED),
    ("set,item/ash,north/elm,north/elm,south", {"transpose": True}, NAMED),
    ("Stores 2026//store;tract/north;ash/north;elm/south;elm", {}, NAMED),
    ("from,to,weight/north,ash,1/north,elm,1/south,elm,2", {"weight_column": "none"}, NAMED),
    ("set,item,km/north,ash,1/north,elm,1/south,elm,2", {}, NAMED),
    (FAR, {**COLUMNS, "within": {"km": 2}}, NAMED),
    (FAR, {**COLUMNS, "within": ["km=2", "people=8"]}, {"north": ["ash"], "south": []}),
    ("store;tract;km/north;ash;1,5/north;elm;2/south;ash;2,5/south;elm;0", {"within": "km=2"}, NAMED),
    ('set,item/a,"Smith, J"/b,"Doe, J"', {}, {"a": ["Smith, J"], "b": ["Doe, J"]}),
    ('set,items/north,"ash, elm"', {"layout": "pairs"}, {"north": ["ash, elm"]}),
    ("set,item/#py,1/#js,1/# a remark, too", {}, {"#py": ["1"], "#js": ["1"]}),
    ("# A graph/# From\tTo/1\t2/1\t3/#3\t1/2\t3", {}, GRAPH),
    ("% a graph/1 2 {}/1  3 {}/2 3 # last", {}, GRAPH),
    ("id_1,id_2/1,2/1,3/2,3", {}, GRAPH),
    ("1 2/2 3", {"layout": "edges"}, {"1": ["1", "2"], "2": ["2", "1", "3"], "3": ["3", "2"]}),
    ("ash,elm/elm", {"layout": "lists"}, BASKETS),
    ("```csv/a,b,c//a/b,c,/```", {}, {"1": ["a", "b", "c"], "2": ["a"], "3": ["b", "c"]}),
    ("#a,#b,#c/#a/#b,#c", {}, {"1": ["#a", "#b", "#c"], "2": ["#a"], "3": ["#b", "#c"]}),
    ("1 3/3/2 4", {"layout": "lists"}, NUMBERS),
    ("north,ash,elm/south,elm", {"layout": "lists", "set_column": 1}, NAMED),
    ("north: ash, elm/south: elm", {}, NAMED),
    ("set,items/north,ash,elm/south,elm", {"layout": "lists"}, NAMED),
    ('set,items/north,"ash, elm"/south,elm', {"layout": "lists"}, NAMED),
    ("set,items/north,ash elm/south,elm", {"layout": "lists"}, NAMED),
    ("set,items/north,\"['ash', 'elm']\"/south,['elm']", {"layout": "lists"}, NAMED),
    ("1,0,1,0/0,0,1,0/0,1,0,1", {}, NUMBERS),
    ("1.0 0.0 1.0 0.0/0e+00 0 1.000e+00 0/0 1 0 1", {}, NUMBERS),
    (",ash,elm/north,1,1/south,0,1", {}, NAMED),
    ("ash,elm/north,TRUE,TRUE/south,FALSE,TRUE", {}, NAMED),
    (",ash,elm/north,x,x/south,,x", {}, NAMED),
    ("ash,elm,oak/1,1,0/0,1,0", {}, BASKETS),
    ("town,north,south/ash,1,0/elm,1,1", {"transpose": True}, NAMED),
    (",0,1/0,1,0/1,0,0", {}, {"0": ["0"], "1": []}),
    ("site,ash,elm,Total/north,1,1,2/south,0,1,1/Total,1,2,3", {}, NAMED),
    (",ash,elm/north,0,3/south,3.5,1", {"within": "value=3"}, NAMED),
    (MARKET + "coordinate pattern general/% c/3 4 5/3 4/1 1/1 3/2 3/3 2", {}, NUMBERS),
    (MARKET + "coordinate pattern symmetric/3 3 2/2 1/3 3", {}, {"1": ["2"], "2": ["1"], "3": ["3"]}),
    (MARKET + "array integer general/2 2/1/0/1/1", {}, {"1": ["1", "2"], "2": ["2"]}),
    (MARKET + "coordinate real general/2 2 2/1 2 0.5/2 2 0", {"layout": "matrix"}, {"1": ["2"], "2": []}),
    ("4 3/1 1 1/1 1/1 3/2 1 2/1 3", {}, NUMBERS),
    ("4 3/1 2 1 3/5 1 3/1 2 2 4", {}, NUMBERS),
]


@pytest.mark.parametrize(("text", "options", "sets"), READINGS)
def test_each_layout_also_gzipped_and_from_windows(text, options, sets):
    saved = text.replace("/", "\r\n").encode("utf-16")
    for coverage in (read(text, **options), read(gzip.compress(saved), "data.gz", **options)):
        assert (coverage, coverage.ground) == (Coverage(sets), tuple(sets))


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("wharf,hamlet/north,ash/south,elm", ["--header", "--no-header"]),
        ("word,document/word,preface/page,index", ["--header", "--no-header"]),
        ('set,items/north,"ash, elm"/south,elm', ["--layout pairs", "--layout lists"]),
        ("set,item/north,ash;elm/south,elm;oak", ["--layout pairs", "--layout lists"]),
        ("set,item/a,1 2/b,2 3 4", ["--layout pairs", "--layout lists"]),
        ("north,ash,elm/south,elm", ["--layout lists --set-column 1", "--layout lists"]),
        ("1,0/0,1/1,1", ["--layout pairs", "--layout matrix"]),
        ("2 2/1 1/1 1/1 2", ["--layout orlib", "--layout pairs"]),
        ("2 2/1 1 1/1 1 1", ["--layout orlib", "--layout orlib-columns"]),
        ("set,item,people/a,x,5/b,x,5", ["--weight-column people", "--weight-column none"]),
    ],
)
def test_two_readings_are_both_named_and_their_flags_work(text, flags):
    with pytest.raises(InputError) as raised:
        read(text)
    assert all(flag in str(raised.value) for flag in flags)
    first, second = (cli_json("order", "data.txt", "--order-only", *flag.split()) for flag in flags)
    assert first != second


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (FAR, {}, "--set-column store --item-column tract --weight-column people.*--within km=LIMIT"),
        (FAR, {"set_column": "shop"}, "no column 'shop'; the columns are 'km', 'store'"),
        (FAR, {"set_column": 2, "item_column": 2}, "a column of their own"),
        (FAR, {**COLUMNS, "within": "km"}, "COLUMN=LIMIT"),
        (FAR, {**COLUMNS, "within": "km=-1"}, "no pair is within"),
        (FAR + "/NaN,south,oak,1", {**COLUMNS, "within": "km=2"}, "line 6: the km must be a number"),
        (FAR, {"layout": "rows"}, "must be one of pairs, "),
        (FAR, {"sheet": "a"}, "only with an .xlsx"),
        ("a,b,c/a/b,c", {"layout": "lists", "within": "1=2"}, "--within does not go with the layout lists"),
        ('{"sets": {"a": [1]}}', {"transpose": True}, "--transpose does not go with a JSON file"),
        ("a,b/b,c/c", {}, "line 3: .*--layout lists"),
        (",a,b,c/n,1,0,1/s,0,2,1", {}, "line 3: column 3 holds '2'"),
        (",a,b,c/n,1,0,1/s,0,1", {}, "line 3: the row has 3 cells"),
        (",a,b,a/n,1,0,1/s,0,1,1", {}, "'a' names more than one column"),
        (MARKET + "coordinate real general/1 1 1/1 1 0.5", {}, "--layout matrix"),
        (MARKET + "coordinate real general/1 1 1/1 1 1,5", {}, "line 3: expected numbers"),
        (MARKET + "coordinate pattern general/2 2 3/1 1", {}, "not valid Matrix Market"),
        (MARKET + "coordinate pattern general/2 9999999999 1/1 1", {}, "past the limit"),
        (MARKET + "coordinate pattern general/2 2 9999999999/1 1", {}, "too short"),
        (gzip.compress(b"a,b\n" * 99, mtime=0)[:-9], {}, "damaged or cut short"),
    ],
)
def test_faults_are_named(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.parametrize("last", ["Total,,16", "Total,2,16", ",Sum,16", "Source: census, 2020", "(3 rows)"])
def test_totals_and_footers_are_skipped_with_a_notice(last):
    with pytest.warns(Notice, match="line 5 is skipped as a"):
        coverage = read(f"set,item,weight/north,ash,7/north,elm,9/south,elm,9/{last}")
    assert coverage == Coverage(NAMED, {"ash": 7, "elm": 9})


PAIRS = [
    ["Stores"],
    [],
    ["set", "item", "weight"],
    ["a", "007", 1.234],
    ["a", 7, 0.1 + 0.2],
    ["Total", None, 2],
]


def test_a_workbook_is_known_by_its_content():
    expected = Coverage({"a": ["007", "7"]}, {"007": "1.234", "7": "0.3"})
    with pytest.warns(Notice, match="line 6 is skipped"):
        assert read(workbook(notes=[["Read me"]], data=PAIRS)) == expected
    both = workbook(data=PAIRS, grid=[[None, "ash", "elm"], ["north", True, 1], ["south", 0, 1]])
    assert read(gzip.compress(both), sheet="Grid") == Coverage(NAMED)
    with pytest.raises(InputError, match=r"\['data', 'grid'\], as in --sheet"):
        read(both)
    with pytest.raises(InputError, match="cannot be read"):
        read(both[:-40])


def test_what_a_file_unpacks_to_is_limited(monkeypatch):
    with pytest.raises(InputError, match="16,384 columns, past the limit"):
        read(workbook(data=[["a", "b"], *[[]] * 2000, {"XFD": 1}]))
    for module in (loading, workbook_limits):
        monkeypatch.setattr(module, "MAX_DATA_BYTES", 2**20)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(2**21))
    for data in (packed.getvalue(), gzip.compress(b"a,b\n" * 2**19)):
        with pytest.raises(InputError, match="unpacks to a size past the limit of 1 MB"):
            read(data)


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"1 2\n1 3\n2 3\n"))))
    assert load_coverage("-") == Coverage(GRAPH)


def test_one_line_tells_what_was_read():
    read("1 2/1 3/2 3")
    result = cli("order", "data.txt", "--order-only", "--json")
    [line] = result.stderr.splitlines()
    assert line.startswith("read data.txt as pairs: 2 sets and 2 items")
    assert "no node covers itself" in line
    assert result.stdout.startswith("{")


@pytest.mark.slow
def test_a_timeout_ends_the_wait_for_standard_input(launch):
    process = launch(command_script(["order", "-", "--timeout", "0.5"]), stdin=subprocess.PIPE)
    assert process.wait(60) == 2
    assert "the time ran out" in process.stderr.read()


@pytest.mark.shared_data
@pytest.mark.parametrize(
    ("name", "sets", "items", "pairs"),
    [
        ("scp41.txt", 1000, 200, 4009),
        ("rail507.txt", 63009, 507, 409349),
        ("chesapeake.mtx", 39, 39, 340),
        ("groceries.csv", 9835, 169, 43367),
        ("twitch_edges.csv", 5447, 5677, 35324),
        ("sf_stores_5km.csv", 16, 205, 907),
    ],
)
def test_public_files_need_no_flag(name, sets, items, pairs):
    coverage = load_coverage(DATA / name)
    assert (len(coverage.sets), len(coverage.weights)) == (sets, items)
    assert sum(map(len, coverage.sets.values())) == pairs


@pytest.mark.shared_data
def test_the_flags_that_the_distances_ask_for_give_the_stores_within_5_km():
    error = cli_json("order", DATA / "sf_distances.csv", status=2)["error"]
    flags = shlex.split(" ".join(re.findall(r"--\S+ [\w=]+", error)).replace("LIMIT", "5000"))
    near = cli_json("order", DATA / "sf_distances.csv", "--order-only", *flags)
    assert near == cli_json("order", DATA / "sf_stores_5km.csv", "--order-only")
