"""The kind `all-sizes-bound`, on a proof that can be followed by hand, on found ones, and on forgeries."""

from fractions import Fraction

import pytest
from helpers import ROOT, TESTS

from clevergreedy.instances import referee

Q = 4096
SAMPLE = TESTS / "samples" / "format-1" / "all-sizes-bound.json"
RECORD = ROOT / "instances" / "records" / "all-sizes.json"
DIGITS = {number: pair for pair, number in referee.TWO_DIGITS.items()}


def level(size=2, offsets=(0,), strips=("4096 4096:",)):
    return {"size": size, "offsets": offsets, "strips": strips}


def by_hand(**changes):
    """At rho = 2 all states are in one cell. It has x <= 1 and the pace 1/2, which allows the exit."""
    proof = {"rho": 2, "directions": [[0, Q]], "start": "", "levels": [level()]}
    return {"kind": "all-sizes-bound", **proof, **changes}


def with_strips(*strips):
    return by_hand(levels=[level(strips=strips)])


@pytest.fixture(params=[SAMPLE, pytest.param(RECORD, marks=pytest.mark.slow)], ids=["sample", "catalogue"])
def found(request):
    return referee.load(request.param)


def shaves_of(text):
    numbers = [referee.TWO_DIGITS[text[i : i + 2]] for i in range(0, len(text), 2)]
    return [numbers[i : i + 4] for i in range(0, len(numbers), 4)]


def text_of(shaves):
    return "".join(DIGITS[number] for shave in shaves for number in shave)


def rewritten(proof, rewrite):
    """The proof with the shaves of each cell of its last level passed through `rewrite`."""

    def strip(text):
        first, *cells = (word.partition(":") for word in text.split())
        return " ".join([first[0], *(f"{end}:{text_of(rewrite(shaves_of(x)))}" for end, _, x in cells)])

    last = proof["levels"][-1]
    return {
        **proof,
        "levels": [*proof["levels"][:-1], {**last, "strips": [strip(x) for x in last["strips"]]}],
    }


def test_the_proof_by_hand():
    verdict = referee.check(by_hand())
    assert "has an order with ratio at most 2 at all sizes. The proof has 2 cells" in verdict


def test_the_kind_is_told_by_its_fields():
    assert "at most 2" in referee.check({key.title(): x for key, x in by_hand().items() if key != "kind"})


def test_each_size_gets_its_level_and_only_single_sizes_are_exact(monkeypatch):
    calls = []
    monkeypatch.setattr(referee, "check_cell", lambda *arguments: calls.append(arguments))
    referee.check(by_hand(levels=[level(size, [size]) for size in (2, 3, 4, 7, 8)]))
    assert calls[0][0] == (0, 0, Q, Q, 1, True)
    assert [call[0][4:] for call in calls[1:]] == [(2, True), (3, True), (4, False), (7, True), (8, False)]
    assert [calls[0][2](size)[0][2] for size in range(2, 11)] == [2, 3, 4, 4, 4, 7, 8, 8, 8]


@pytest.mark.parametrize(
    ("forgery", "message"),
    [
        (by_hand(rho="1.999999"), "the level 2: .* L2 fails"),
        (by_hand(rho="1.6"), "start: E fails"),
        (by_hand(rho=1), "1 or less"),
        (by_hand(levels=[]), "size is missing"),
        (by_hand(levels=[level(3)]), "size is missing"),
        (by_hand(levels=[level(1), level(2)]), "size is missing"),
        (by_hand(levels=[level(2), level(2)]), "size is missing"),
        (by_hand(levels=[level(2), level(5), level(4)]), "size is missing"),
        (by_hand(directions=[[0, Q + 1]]), "P1"),
        (by_hand(directions=[[0, Q], [0, -1]], levels=[level(offsets=[0, 0])]), "P1"),
        (by_hand(levels=[level(2, [1]), level(3, [0])]), "P2"),
        (by_hand(directions=[[-1, Q]]), "P3"),
        (by_hand(directions=[[0, Q - 1]]), "P3"),
        (by_hand(levels=[level(offsets=[-1])]), "P3"),
        (with_strips(), "strip is missing"),
        (with_strips("4095 4096:"), "strip is missing"),
        (with_strips("4097 4096:"), "strips' ends"),
        (with_strips("9 4096:", "9 4087:", "4096 4087:"), "strips' ends"),
        (with_strips("4096"), "cell is missing"),
        (with_strips("4096 4095:"), "cell is missing"),
        (with_strips("9 4096:", "4096 4086:"), "cell is missing"),
        (with_strips("4096 9: 9: 4096:"), "cells' ends"),
        (with_strips("4096 4097:"), "cells' ends"),
        (by_hand(start=text_of([[0, 0, 0, 0]])), "C1"),
        (by_hand(start=text_of([[Q - 1, 0, 0, 1]])), "no piece 1"),
    ],
)
def test_forgeries_of_the_proof_by_hand(forgery, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(forgery)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (by_hand(rho="2.1"), "limit of 2"),
        (by_hand(start="AAAA"), "notation"),
        (by_hand(start="AAAAAAA="), "notation"),
        (by_hand(start=[]), "start"),
        (by_hand(start="A" * 8008), "1,000 shaves"),
        (by_hand(directions=[]), "pairs"),
        (by_hand(directions=[[0, Q, 0]]), "pairs"),
        (by_hand(directions=[["0.5", Q]]), "whole number"),
        (by_hand(directions=[[16 * Q + 1, Q]]), "limit of 65,536"),
        (by_hand(levels=[level(offsets=[0, 0])]), "one number for each"),
        (by_hand(levels=[level(), level(10**6 + 1)]), "limit of 1,000,000"),
        (by_hand(levels=[level()] * 1001), "limit of 1,000 entries"),
        (by_hand(levels=[{**level(), "exact": True}]), "unchecked"),
        (by_hand(provenance={"levels": 64}), "unchecked"),
        (by_hand(claim={"problem": "any-order", "ratio": 1}), "separate claim"),
        (with_strips("4096 4096: rho is 1.2"), "notation"),
        (with_strips("4096 4096:AAAA"), "notation"),
        (with_strips("4096 \uff14096:"), "notation"),
    ],
)
def test_bad_input(document, message):
    with pytest.raises(referee.BadInput, match=message):
        referee.check(document)


def test_the_effort_is_limited(monkeypatch):
    monkeypatch.setattr(referee, "MAX_EFFORT", 1000)
    with pytest.raises(referee.BadInput, match="limit of 1,000 operations"):
        referee.check(with_strips(" ".join(["4096", *(f"{end}:" for end in range(1, Q + 1))])))


def test_its_fields_stay_free_for_notes_in_other_kinds():
    box = {"sizes": [2, 5], "volumes": [10, 20], "claim": {"problem": "any-order", "ratio": "5/4"}}
    assert "at least 5/4" in referee.check({**box, "levels": "two", "provenance": {"start": 7}})


def test_a_found_proof_survives_a_rewriting_that_changes_nothing(found):
    assert rewritten(found, list) == found
    assert "at all sizes" in referee.check(found)


@pytest.mark.parametrize("lowered", [lambda rho: rho - Fraction(1, 1000), lambda _: Fraction("1.2899")])
def test_a_lowered_rho(found, lowered):
    with pytest.raises(referee.FalseClaim, match=r"(L2|C\d|E) fails"):
        referee.check({**found, "rho": str(lowered(Fraction(found["rho"])))})


def test_a_missing_cell(found):
    strips = found["levels"][0]["strips"]
    strips[-1] = strips[-1].rpartition(" ")[0]
    with pytest.raises(referee.FalseClaim, match="cell is missing"):
        referee.check(found)


def test_cells_that_are_left_to_a_neighbour(found):
    for each in found["levels"]:
        each["strips"] = [" ".join([x.split()[0], x.split()[-1]]) for x in each["strips"]]
    with pytest.raises(referee.FalseClaim, match=r"the level \d+: the cell"):
        referee.check(found)


def test_an_enlarged_region(found):
    for each in found["levels"]:
        each["offsets"] = [int(offset) + Q // 20 for offset in each["offsets"]]
    with pytest.raises(referee.FalseClaim, match=r"the level \d+: the cell"):
        referee.check(found)


def test_a_region_that_is_too_small_for_the_next_states(found):
    for each in found["levels"]:
        each["offsets"][1:] = [int(offset) - Q // 20 for offset in each["offsets"][1:]]
    with pytest.raises(referee.FalseClaim, match=r"C[45] fails"):
        referee.check(found)


@pytest.mark.parametrize(("place", "message"), [(0, "size is missing"), (1, r"(L2|C\d|E) fails")])
def test_a_missing_small_size(found, place, message):
    """Without the level 3, the cells and the pieces of the level 2 must serve both sizes."""
    del found["levels"][place]
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(found)


def test_no_shaves_at_the_start(found):
    with pytest.raises(referee.FalseClaim, match="start: E fails"):
        referee.check({**found, "start": ""})


def test_caps_that_are_too_deep(found):
    forgery = rewritten(found, lambda shaves: [[e, h * 9 // 10, j, piece] for e, h, j, piece in shaves])
    with pytest.raises(referee.FalseClaim, match=r"C[234] fails"):
        referee.check(forgery)


def test_cells_without_their_last_shave(found):
    with pytest.raises(referee.FalseClaim, match=r"(E|L2) fails"):
        referee.check(rewritten(found, lambda shaves: shaves[:-1]))
