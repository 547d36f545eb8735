"""Files, numbers, limits and the command line."""

import copy
import json
import shutil
import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clevergreedy.instances import referee

CLAIM = {"problem": "any-order", "ratio": "1"}
BOX = {"sizes": [2, 5], "volumes": [10, 20], "claim": CLAIM}
TABLE = {"sizes": [1, 1], "values": [0, 1, 1, 2], "claim": CLAIM}
COVERAGE = {"sets": {"a": ["x"], "b": ["y"]}, "weights": {"x": 2}, "claim": CLAIM}
UPPER = {"rho": "2", "knots": [[0, "1/2"], ["1/2", 1], [1, 1]]}


def claiming(document=BOX, **claim):
    return {**document, "claim": {**CLAIM, **claim}}


@pytest.mark.parametrize("ratio", ["5/4", " 1.25\t", "+125e-2", "0.0125E+02", "1.", ".5", 1, "1e-3999"])
def test_numbers(ratio):
    referee.check(claiming(ratio=ratio))


@pytest.mark.parametrize("ratio", [1.25, True, None, [], "", ".", "1,25", "1_0", "nan", "1/0", "1/2/3", "-1"])
def test_not_ratios(ratio):
    with pytest.raises(referee.BadInput, match=r"claim\.ratio"):
        referee.check(claiming(ratio=ratio))


def test_digit_limit():
    for ratio in ["1e999999999", "1e-4000", "1e" + "9" * 5000, "1" * 4001, "1/" + "1" * 5000, 10**5000]:
        with pytest.raises(referee.BadInput, match="4,000 digits"):
            referee.check(claiming(ratio=ratio))
    with pytest.raises(referee.FalseClaim):
        referee.check(
            claiming(problem="clever-greedy", ratio="9" * 4000) | {"volumes": ["1e-3999", "1e3999"]}
        )


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([], "expected an object"),
        ({}, "without a kind"),
        (BOX | TABLE, "without a kind"),
        (BOX | {"kind": "ball"}, "kind must be one of"),
        (BOX | {"format": 2}, "upgrade"),
        (BOX | {"format": 0}, "format 0"),
        (BOX | {"claim": None}, "no claim"),
        (BOX | {"Sizes": [1, 2]}, "duplicate"),
        (BOX | {"sizes": [5, 2]}, "non-decreasing"),
        (BOX | {"volumes": [20, 10]}, "non-decreasing"),
        (BOX | {"volumes": [0, 10]}, "positive"),
        (BOX | {"sizes": [0, 2]}, "at least one"),
        (BOX | {"sizes": ["1.5", 2]}, r"sizes\[0\] must be a whole"),
        (BOX | {"sizes": "25"}, "expected a list"),
        (BOX | {"sizes": [2]}, "1 sizes but 2 volumes"),
        (BOX | {"sizes": [1] * 101}, "limit of 100 "),
        (BOX | {"sizes": [1000, 2000]}, "2,000,000 points"),
        (BOX | {"sizes": [1000, 1000], "volumes": [1, "1e3999"]}, "too long"),
        (TABLE | {"values": [0, 1, 1]}, "need 4 entries"),
        (TABLE | {"values": [-1, 1, 1, 2]}, "negative"),
        (TABLE | {"values": [0, 0, 0, 0]}, "zero everywhere"),
        ({"sets": {}, "claim": CLAIM}, "1 to 20"),
        ({"sets": {str(i): [i] for i in range(21)}, "claim": CLAIM}, "1 to 20"),
        (COVERAGE | {"sets": {"a": "xy"}}, "expected a list"),
        (COVERAGE | {"sets": {"a": [None]}}, "text or numbers"),
        (COVERAGE | {"weights": {"x": -1}}, "negative"),
        (UPPER | {"knots": [[0, 1]] * 100_001}, "100,000"),
        (UPPER | {"knots": [[0], [1, 1]]}, "pair"),
        (claiming(UPPER), "separate claim"),
        (claiming(problem="best"), "claim.problem"),
        (claiming(optimal=True), "'optimal' is unknown"),
        (claiming(tie_proof=True), "'tie_proof' is unknown"),
        (claiming(TABLE, problem="clever-greedy"), "box only"),
        (claiming(problem="clever-greedy", tie_proof="no"), "true or false"),
        (claiming(problem="randomized"), "claim.weights"),
        (claiming(problem="randomized", weights={"0": 1}), r"outside 1\.\.7"),
        (claiming(problem="randomized", weights={"8": 1}), r"outside 1\.\.7"),
        (claiming(problem="randomized", weights={"1": 1, "01": 1}), "repeated"),
    ],
)
def test_bad_documents(document, message):
    with pytest.raises(referee.BadInput, match=message):
        referee.check(document)


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.data())
def test_damage_raises_nothing_unexpected(data):
    run = claiming(problem="clever-greedy", phases=[2, 5], tie_proof=False)
    mixed = claiming(problem="randomized", weights={"2": 1})
    document = node = copy.deepcopy(data.draw(st.sampled_from([run, mixed, TABLE, COVERAGE, UPPER])))
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not isinstance(node[key], dict | list) or data.draw(st.booleans()):
            break
        node = node[key]
    node[key] = data.draw(st.sampled_from([None, True, 0, -1, 0.5, "", "x", "1e3999", [], [[]], {}, {1: {}}]))
    with suppress(referee.BadInput, referee.FalseClaim):
        referee.check(document)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"],
)
def test_hand_typed_files(tmp_path, encoding, newline):
    text = """{" Kind": "COVERAGE ", "note": 1e999999999,
        "SETS": {"Café": [1.50, "A"], "café": ["a"]},
        "Claim": {"Problem ": " Any-Order", "RATIO": 1.00000000000000000000001}}"""
    path = tmp_path / "typed.json"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    document = referee.load(path)
    assert document["sets"] == {"Café": ["1.50", "A"], "café": ["a"]}
    with pytest.raises(referee.FalseClaim):
        referee.check(document)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "line 1"),
        (b'{\r"a": 1,\r"b" 2}', "line 3"),
        (b'{"a": NaN}', "NaN"),
        (b'{"a": -Infinity}', "Infinity"),
        (b'{"a": {"b": 1, "b": 1}}', "duplicate key 'b'"),
        (b"[1]", "expected an object"),
        (b"\x81\x8d\xff", "not text"),
        pytest.param(b'{"a":' + b"[" * 32 + b"]" * 32 + b"}", "deeper than 32", id="deep"),
        pytest.param(b"[" * 100_000, "deeper than 32", id="deeper"),
    ],
)
def test_bad_files(tmp_path, data, message):
    (tmp_path / "bad.json").write_bytes(data)
    with pytest.raises(referee.BadInput, match=message):
        referee.load(tmp_path / "bad.json")


def test_deepest_allowed_nesting(tmp_path):
    (tmp_path / "deep.json").write_text('{"a":' + "[" * 31 + "]" * 31 + "}")
    assert "a" in referee.load(tmp_path / "deep.json")


def test_unreadable_paths(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(64 * 2**20 + 1)
    for name, message in [("huge.json", "64 MB"), ("missing.json", "cannot read"), (".", "cannot read")]:
        with pytest.raises(referee.BadInput, match=message):
            referee.load(tmp_path / name)


@pytest.mark.parametrize(
    ("arguments", "status", "out", "err"),
    [
        (["true", "upper"], 0, ["true: verified", "upper: verified"], []),
        (["false", "true"], 1, ["false: FALSE", "true: verified"], []),
        (["missing", "false"], 2, ["false: FALSE"], ["missing: bad input"]),
        (["--help"], 0, ["usage:"], []),
        ([], 2, [], ["usage:"]),
    ],
)
def test_runs_alone(tmp_path, arguments, status, out, err):
    shutil.copy(referee.__file__, tmp_path)
    for name, document in {"true": BOX, "false": claiming(ratio="1.26"), "upper": UPPER}.items():
        (tmp_path / name).write_text(json.dumps(document))
    command = [sys.executable, "-I", "-S", "referee.py", *arguments]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == status
    for text, expected in [(result.stdout, out), (result.stderr, err)]:
        assert all(part in text for part in expected)
        assert bool(text) == bool(expected)
        assert "Traceback" not in text
