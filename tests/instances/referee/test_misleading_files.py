"""A file must not show its reader anything that goes unchecked. The referee and the loader answer alike."""

import json
import re
from pathlib import Path

import pytest
from helpers import cli

from clevergreedy.core import Box, InputError
from clevergreedy.instances import Notice, load, referee, save, verify
from clevergreedy.instances.formats.documents import KINDS

CLAIM = {"problem": "any-order", "ratio": "6/5"}
SETS = {"c": [1, 2, 3, 4], "w": [1, 2, 5], "e": [3, 4, 6]}
COVERAGE = {"sets": SETS, "claim": CLAIM}
BOX = {"sizes": [2, 5], "volumes": [10, 20], "claim": CLAIM}
UPPER = {"rho": "2", "knots": [[0, "1/2"], ["1/2", 1], [1, 1]]}
HEAVY = {"5": 100, "6": 100}


def written(content):
    Path("file.json").write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
    return "file.json"


def with_claim(**keys):
    return BOX | {"claim": CLAIM | keys}


def with_items(*items):
    return f'{{"sets": {{"a": [{", ".join(items)}]}}, "claim": {{"problem": "any-order", "ratio": 1}}}}'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *(
            (COVERAGE | {key: HEAVY}, 'did you mean "weights"?')
            for key in [
                *["weight", "wieghts", "Weigths", "item_weights", "itemWeights", "weights2", "_weights"],
                *["w\u0435ights", "wei\u200bghts", "weights\u3164", "\uff57eights", "w\xe9ights"],
            ]
        ),
        (COVERAGE | {"costs": HEAVY}, "'costs' is unknown"),
        (COVERAGE | {"\u0432\u0435\u0441\u0430": HEAVY}, "is unknown"),
        (COVERAGE | {"more": {"n": ["x", "y"]}}, "'more' is unknown"),
        (COVERAGE | {"items": ["x", "y"]}, "'items' is unknown"),
        (COVERAGE | {"k": 2}, 'move it into "provenance"'),
        (COVERAGE | {"weights": {"7": 100}}, "no set has the item '7'"),
        (COVERAGE | {"weights": {"5 ": 100}}, "did you mean '5'?"),
        (COVERAGE | {"weights": {"\uff15": 100}}, "did you mean '5'?"),
        (COVERAGE | {"weights": {"5.0": 100}}, "no set has the item '5.0'"),
        (COVERAGE | {"weights": {"w": 100}}, "that is a set's name"),
        ({"sets": SETS, "weights": {"7": 1}}, "no set has the item '7'"),
        ({"sets": SETS, "weight": HEAVY}, 'did you mean "weights"?'),
        ({"sets": SETS | {"weights": HEAVY}, "claim": CLAIM}, "expected a list"),
        ({"sizes": [2, 5], "volume": [10, 20]}, 'did you mean "volumes"?'),
        ({"sizes": [2, 5], "volumes": [10, 20], "claims": CLAIM}, 'did you mean "claim"?'),
        (BOX | {"claim2": CLAIM | {"ratio": 2}}, 'did you mean "claim"?'),
        (BOX | {"knd": "table"}, 'did you mean "kind"?'),
        (BOX | {"ratio": "2"}, '"ratio" belongs inside "claim"'),
        (BOX | {"best ratio": "about two"}, '"ratio" belongs inside "claim"'),
        (BOX | {"tie_proof": True}, '"tie_proof" belongs inside "claim"'),
        (BOX | {"Tie-Proof": "yes"}, '"tie_proof" belongs inside "claim"'),
        (BOX | {"problem": "randomized"}, '"problem" belongs inside "claim"'),
        (BOX | {"order": [[1, 2], [2, 5]]}, '"order" belongs inside "claim"'),
        (BOX | {"algorithm": "paced"}, "'algorithm' is unknown"),
        (BOX | {"optimal": "yes"}, "'optimal' is unknown"),
        (BOX | {"lower_bound": "1.5"}, "'lower_bound' is unknown"),
        (BOX | {"hardest": True}, "'hardest' is unknown"),
        (BOX | {"provenance": {"ratio": "2"}}, "'ratio' is unknown in 'provenance'"),
        (BOX | {"provenance": {"runs": [{"tieProof": True}]}}, "'tieProof' is unknown in 'provenance'"),
        (BOX | {"note": {"claim": CLAIM}}, "'claim' is unknown in 'note'"),
        (BOX | {"meta": {"volumes": [1, 2]}}, "'volumes' is unknown in 'meta'"),
        (BOX | {"note": dict.fromkeys(range(10_000), "")}, "limit of 10,000 keys"),
        (BOX | {"rho": "1.1"}, 'no field "rho"'),
        (BOX | {"weights": {"2": 1}}, 'belongs in the kind "coverage" or "claim"'),
        (BOX | {"kind": "box", "values": [0, 1]}, 'belongs in the kind "table"'),
        (BOX | {"kind": "table"}, 'the kind "table" has no field "volumes"'),
        (BOX | {"sets": SETS}, "without a kind"),
        (COVERAGE | {"sizes": [1, 1, 1]}, 'no field "sizes"'),
        (UPPER | {"horizon": 9}, 'belongs in the kind "horizon-bound"'),
        (UPPER | {"ratio": "1.1"}, "'ratio' is unknown"),
        (UPPER | {"claim": CLAIM}, "separate claim"),
        (BOX | {"Volumes ": [1, 2]}, "duplicate key 'volumes'"),
        (BOX | {"VOLUMES": None}, "duplicate key 'volumes'"),
        (BOX | {"volumes": None, "kind": "box"}, 'needs the field "volumes"'),
        (BOX | {"claim": "5/4"}, "claim: expected an object"),
        (with_claim(ration="2"), 'did you mean "ratio"?'),
        (BOX | {"claim": CLAIM | {"r\u0430tio": "2"}}, "'r\\u0430tio' is unknown in claim"),
        (with_claim(Ratio="2"), "duplicate key 'ratio'"),
        (with_claim(tie_proof=True), "goes with the problem clever-greedy"),
        (with_claim(order=[[1, 2], [2, 5]]), "goes with the problem run"),
        (with_claim(weights=HEAVY), 'weights of items belong beside "claim"'),
        (with_claim(sizes=[1, 2]), 'belongs beside "claim"'),
        (with_claim(problem="all"), "claim.problem must be one of"),
        (with_items('"a"', '"\u0430"'), "'a' and '\\u0430' look alike"),
        (with_items('"x"', '"x\u200b"'), "look alike"),
        (with_items('"caf\xe9"', '"cafe\u0301"'), "look alike"),
        (with_items('"a b"', '"a\xa0b"'), "look alike"),
        (with_items("5", '"\uff15"'), "look alike"),
        (with_items("1", "1.0"), "one number, but two names"),
        (with_items("1e1", "10.0"), "one number, but two names"),
        ({"sets": {"a": [1], "\u0430": [2]}, "claim": CLAIM}, "the sets 'a' and '\\u0430' look alike"),
        (json.dumps(BOX | {"note": "\u202e"}, ensure_ascii=False), "reorders the text"),
    ],
)
def test_both_refuse_in_the_same_words(content, message):
    said = []
    for read in verify, load:
        with pytest.raises(InputError, match=re.escape(message)) as refusal:
            read(written(content))
        said.append(str(refusal.value))
    assert said[0] == said[1]


@pytest.mark.parametrize(
    "number", ["\u0662", "2\u200b0", "1_0", "1,0", "1 0", "0x10", "1\u20440", True, None]
)
def test_both_refuse_what_only_looks_like_a_number(number):
    for read in verify, load:
        with pytest.raises(InputError, match="number"):
            read(written(BOX | {"volumes": [number, 20]}))


@pytest.mark.parametrize(
    "extra",
    [
        {"comment": "the ratio is at least 5/4", "note": "weights: none", "_comment": ["two", "lines"]},
        {"notes": {"2026": "found"}, "ratio_note": "see the paper", "description": "a grid", "$schema": "x"},
        {
            "title": "Grid",
            "authors": ["A", "B"],
            "year": 2026,
            "id": 7,
            "found by": "hand",
            "date": "2026-01-01",
        },
        {"\u6ce8\u91ca": "text", "rationale": "why", "contact": {"mail": "a@example.org", "year": 2026}},
        {"provenance": dict.fromkeys(["version", "study", "trial", "seed", "tries", "digits", "note"], 1)},
        {"provenance": dict.fromkeys(["command", "algorithm", "source", "strict", "method", "start"], True)},
        {"provenance": {"options": {"max_groups": 4, "jobs": 2, "batch_size": 8, "duration": 1.5}}},
        {"format": None, "kind": None, "values": None, "weights": None, "provenance": None},
        {"claim": CLAIM | {"phases": None, "weights": None}},
        {"volumes": ["20 / 2", " 2e1 "], "Kind": " BOX"},
    ],
)
def test_both_let_notes_pass(extra):
    assert verify(written(BOX | extra)).message == verify(written(BOX)).message
    assert load(written(BOX | extra)) == Box([2, 5], [10, 20])


def test_names_that_a_reader_can_tell_apart_pass():
    items = ['"007"', '"7"', '"1.1"', '"1.10"', "2.5", '"2.5"', '"e"', '"\xe9"', '"E"', '"\u0436"']
    assert "cover 9 items" in verify(written(with_items(*items))).message
    assert len(load("file.json").weights) == 9


def test_without_a_claim_twin_names_are_only_noticed():
    with pytest.warns(Notice, match="look alike"):
        assert len(load(written({"sets": {"s": ["a", "\u0430"]}})).weights) == 2


def test_both_read_one_name_in_two_encodings_as_one():
    Path("mixed.json").write_bytes(with_items('"\xe9"', '"?"').encode().replace(b"?", b"\xe9"))
    assert "cover 1 item," in verify("mixed.json").message
    with pytest.warns(Notice, match="not UTF-8"):
        assert list(load("mixed.json").weights) == ["\xe9"]


def test_with_the_key_mended_the_claim_is_false():
    assert cli("verify", written(COVERAGE | {"weight": HEAVY})).exit_code == 2
    with_all = COVERAGE | {"weights": dict.fromkeys("1234", 1) | HEAVY}
    assert cli("verify", written(with_all)).exit_code == 1


@pytest.mark.parametrize(
    ("content", "restated"),
    [
        (
            BOX,
            "has ratio at least 6/5. The instance is the box with sizes 2, 5 ",
        ),
        (BOX | {"volumes": ["1.000", 2]}, "and volumes 1, 2."),
        (COVERAGE, "the sets 'c', 'w', 'e' cover 6 items, of total weight 6."),
        (COVERAGE | {"weights": {"1": 1}}, "weight 6. Those without a stated weight count 1: '2', '3', "),
        (
            {
                "sets": {"2": [1], "1": [1, 2]},
                "claim": {"problem": "run", "ratio": 2, "order": [[1, 1], [2, 1]]},
            },
            "The order is '2', '1'.",
        ),
        (
            {"sizes": [9], "values": list(range(10)), "claim": CLAIM | {"ratio": 1}},
            "the table with sizes 9 and values 0, 1, 2, ..., 9 (10 in all).",
        ),
        (
            {"sizes": [1], "volumes": ["1" * 50], "claim": CLAIM | {"ratio": 1}},
            "volumes about 1.111111111111E+49.",
        ),
        (
            {
                "sizes": [1],
                "volumes": [1],
                "claim": {"problem": "clever-greedy", "ratio": 1, "tie_proof": False},
            },
            "The run is in fact tie-proof",
        ),
    ],
)
def test_the_verdict_restates_what_was_checked(content, restated):
    assert restated in verify(written(content)).message


def test_nothing_is_saved_that_would_be_refused():
    for provenance in {"ratio": "2"}, {"x": float("nan")}, {"x": object()}, {1: "a", "1": "b"}, "text":
        with pytest.raises(InputError):
            save(Box([1], [1]), "box.json", provenance=provenance)
    assert not Path("box.json").exists()


def test_both_know_the_same_kinds():
    assert KINDS.keys() == referee.KINDS.keys()
