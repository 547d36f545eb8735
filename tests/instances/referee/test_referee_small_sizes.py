"""The kind `small-sizes-bound`, on proofs for two elements that can be followed by hand, and on forgeries."""

import copy
from fractions import Fraction
from itertools import permutations

import pytest
from helpers import TESTS

from clevergreedy.instances import referee

SINGLE = {"quantities": [], "lemmas": [], "covers": [], "steps": ["run 0"]}
# Take element 1 first if it is worth more than twice element 0. That has the ratio 2.
BIASED = {
    "quantities": ["1*f1", "2*f0", "1*f0", "2*f1", "", "1*1"],
    "lemmas": ["", "1*1>=0", "1*0>1 1*2>3"],
    "covers": ["1 0 1"],
    "steps": ["0>1", "2>3", "empty 2", "run 10 0", "run 01 0"],
}
WORST = [["0", "1", "1", "2"], ["0", "2", "1", "2", "0"]]


def proof(rho=2, worst=(), **changes):
    trees = [SINGLE, {**BIASED, **changes}]
    return {"kind": "small-sizes-bound", "rho": str(rho), "elements": 2, "worst": worst, "trees": trees}


def refuting(questions, lemma, **changes):
    """A tree in which the leaf after the answers `questions` is said to be empty, and all else is sound.

    "a>b" stands for the answer yes, and "!a>b" for no.
    """
    steps = []
    for question in questions:
        steps += [question[1:], "best 1", "run 01 0", "run 10 0"] if question[0] == "!" else [question]
    steps.append("empty 2")
    steps += ["best 1", "run 01 0", "run 10 0"] * sum(question[0] != "!" for question in questions)
    return proof(lemmas=["", "1*2>=0", lemma], steps=steps, **changes)


def test_the_verdict_says_what_is_not_checked():
    verdict = referee.check(proof(worst=WORST))
    assert "up to 2 elements leads to one of this file's 3 runs, and has ratio at most 2 in each" in verdict
    assert "No smaller ratio holds" in verdict
    assert "the runs of any given algorithm is not checked" in verdict


def test_without_worst_nothing_is_said_to_be_least():
    assert "A smaller ratio may hold too" in referee.check(proof(rho=3))


def test_the_kind_is_told_by_its_fields_in_any_letter_case():
    document = {key.title(): value for key, value in proof().items() if key != "kind"}
    assert "at most 2" in referee.check(document)


@pytest.mark.parametrize(
    ("questions", "lemma"),
    [
        (["0>2", "!0>2"], "1*0>2 1*2>=0"),  # a > b and b >= a
        (["0>0"], "1*0>0"),
        (["4>2"], "1*4>2"),  # 0 > f(0)
        (["!5>4"], "1*4>=5"),  # 0 >= 1
        (["0>2", "!0>1", "!1>2"], "1*0>2 1*2>=0"),  # f(0) >= f(1) by a chain
        (["!0>2", "0>1"], "1*2>1"),  # f(0) >= f(1) > 2 f(0)
        (["0>2", "!0>2"], "1*0>2 1*2>=0 5*4>=4"),  # a >= a needs no fact
    ],
)
def test_empty_leaves(questions, lemma):
    assert "at most 2" in referee.check(refuting(questions, lemma))


@pytest.mark.parametrize(
    ("questions", "lemma", "message"),
    [
        (["!0>2", "!2>0"], "1*0>=2 1*2>=0", "no contradiction"),  # a tie reaches this leaf
        (["!0>2", "!2>0"], "1*0>2 1*2>=0", "does not follow"),
        (["!0>2", "!2>0"], "1*0>0", "does not follow"),
        (["!2>4"], "1*4>=2", "no contradiction"),  # f(0) may be 0
        (["5>4"], "1*5>4", "no contradiction"),  # 1 > 0
        (["0>2"], "1*0>2", "no contradiction"),
        (["0>2"], "", "no contradiction"),
        (["0>2"], "1*0>2 1*2>=0", "does not follow"),
        (["0>2"], "1*0>2 -1*0>=2", "not positive"),
        (["0>2"], "0*0>2", "not positive"),
        (["0>2", "1>2"], "1*0>1 1*1>=0", "does not follow"),
    ],
)
def test_leaves_that_are_not_empty(questions, lemma, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(refuting(questions, lemma))


@pytest.mark.parametrize(
    ("quantity", "axiom"),
    [("1*f0 -1*f01", "m0:1"), ("1*f -1*f1", "m:1"), ("1*f01 1*f -1*f0 -1*f1", "s:01")],
)
def test_the_axioms_hold_in_one_direction(quantity, axiom):
    def tree(question):
        return refuting([question], f"1*{question} 1*{axiom}", quantities=[*BIASED["quantities"], quantity])

    assert "at most 2" in referee.check(tree("6>4"))
    with pytest.raises(referee.FalseClaim, match="no contradiction"):
        referee.check(tree("4>6"))


def test_quantities_are_known_by_their_coefficients():
    quantities = [*BIASED["quantities"], "1/2*f1 0*f 2/4*f1"]
    assert "at most 2" in referee.check(refuting(["6>0"], "1*0>0", quantities=quantities))


@pytest.mark.parametrize(
    ("forgery", "message"),
    [
        (proof(rho=2 - Fraction(1, 10**60)), "within rho"),
        (proof(rho=2 - Fraction(1, 10**60), worst=WORST), "within rho"),
        ({**proof(rho="1/2"), "elements": 1, "trees": [SINGLE]}, "below 1"),
        ({**proof(), "elements": 3}, "needs one tree"),
        ({**proof(), "trees": [BIASED]}, "needs one tree"),
        ({**proof(), "trees": [SINGLE, SINGLE]}, "order of all 2 elements"),
        (proof(steps=[]), "branch is missing"),
        (proof(steps=BIASED["steps"][:-1]), "branch is missing"),
        (proof(steps=["best 1", "run 01 0"]), "branch is missing"),
        (proof(steps=[*BIASED["steps"], "run 01 0"]), "has ended"),
        (proof(steps=["run 01 0"]), "does not follow"),
        (proof(steps=["run 01"]), "1 covers"),
        (proof(steps=["0>1", "2>3", "empty 2", "run 01 0", "run 01 0"]), "does not follow"),
        (proof(steps=["0>1", "2>3", "empty 2", "run 10 0", "run 10 0"]), "does not follow"),
        (proof(steps=["0>1", "2>3", "empty 2", "run 10 0", "empty 2"]), "does not follow"),
        (proof(steps=["0>1", "2>3", "empty 2", "run 11 0", "run 01 0"]), "order of all"),
        (proof(steps=["best 2", "run 01 0"]), "size of a best set"),
        (proof(steps=["best 0", "run 01 0"]), "size of a best set"),
        (proof(steps=["best 1", "run 10 0", "run 01 0"], lemmas=["", "1*2>=0"]), "does not follow"),
        (proof(steps=["0>9", "run 10 0", "run 01 0"]), "no quantity 9"),
        (proof(steps=["run 01 7"]), "no cover 7"),
        (proof(steps=["empty 9"]), "no lemma 9"),
        (proof(covers=["1 0"]), "one lemma for each set"),
        (proof(covers=["2 0 1"]), "one lemma for each set"),
        (proof(covers=["1 0 0"]), "within rho"),
        (proof(covers=["1 1 0"]), "within rho"),
        (proof(lemmas=["1*m0:0"], steps=["empty 0"]), "repeats an element"),
        (proof(lemmas=["1*s:00"], steps=["empty 0"]), "repeats an element"),
        (proof(quantities=["1*f2"]), "not below 2"),
        (proof(quantities=BIASED["quantities"][:2], steps=["0>1", "run 10 0", "run 01 0"]), "renamed"),
    ],
)
def test_forgeries(forgery, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(forgery)


def test_a_constant_counts_against_a_run():
    """f(1) <= 2 f(0) + 1 is not enough."""
    quantities, steps = ["1*f1", "2*f0 1*1"], ["run 01 0"]
    with pytest.raises(referee.FalseClaim, match="within rho"):
        referee.check(proof(quantities=quantities, steps=steps))


@pytest.mark.parametrize(
    ("rho", "worst", "message"),
    [
        (3, WORST, "no smaller ratio"),
        (2, [WORST[0], [0, 0, 0, 0, 1]], "no smaller ratio"),
        (2, [WORST[0], [0, 1, 2, 2, 0]], "no smaller ratio"),  # the ratio 2 needs another order
        (3, [WORST[0], [0, 3, 1, 3, 0]], "no smaller ratio"),  # the limit leads to another run
        (2, [[0, 3, 1, 3], WORST[1]], "no smaller ratio"),  # and here the inside does
        (2, [[0, 1], [0, 1, 1]], "no smaller ratio"),
        (2, [[0, 1, 1, 3], WORST[1]], r"worst\[0\]: the table is not submodular"),
        (2, [WORST[0], [0, 2, 1, 1, 0]], r"worst\[1\]: the table is not monotone"),
    ],
)
def test_worst_cases_that_are_none(rho, worst, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(proof(rho, worst))


def test_a_worst_case_that_is_approached_but_not_attained():
    """Element 0 comes first only if twice its value is strictly above that of element 1."""
    tree = {
        "lemmas": ["", "1*1>=0", "1*2>=0"],
        "covers": ["1 0 1", "1 0 2"],
        "steps": ["1>0", "run 01 0", "best 1", "run 01 1", "run 10 1"],
    }
    assert "No smaller ratio" in referee.check(proof(2, WORST, **tree))
    with pytest.raises(referee.FalseClaim, match="no smaller ratio"):
        referee.check(proof(2, [WORST[1][:-1], WORST[1]], **tree))


def test_the_limit_multiplies_the_constants():
    """Element 0 comes first within the factor 2 only while 1 > f(1)."""
    steps = ["5>0", "0>1", "best 1", "run 01 1", "run 10 1", "run 01 0", "best 1", "run 01 1", "run 10 1"]
    tree = {"lemmas": ["", "1*1>=0", "1*2>=0"], "covers": ["1 0 1", "1 0 2"], "steps": steps}
    inside = [0, "1/2", "1/2", 1]
    assert "No smaller ratio" in referee.check(proof(2, [inside, [0, 2, 1, 2, 2]], **tree))
    for worst in [inside, [0, 2, 1, 2, 1]], [[0, 1, 1, 2], [0, 2, 1, 2, 2]]:
        with pytest.raises(referee.FalseClaim, match="no smaller ratio"):
            referee.check(proof(2, worst, **tree))


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({**proof(), "elements": 0, "trees": []}, "from 1 to 8"),
        ({**proof(), "elements": 9}, "from 1 to 8"),
        ({**proof(), "trees": "none"}, "expected a list"),
        ({**proof(), "provenance": {"elements": 5}}, "unchecked"),
        ({**proof(), "algorithm": "greedy"}, "unchecked"),
        (proof(ratio=["1"]), "unchecked"),
        (proof(steps=None), r"trees\[1\].steps"),
        (proof(steps=["run 01 0 # at most 1"]), "notation"),
        (proof(lemmas=[*BIASED["lemmas"], "rho is 1"]), "notation"),
        (proof(covers=[*BIASED["covers"], "rho is 1"]), "notation"),
        (proof(quantities=["1*f\u0661"]), "notation"),
        (proof(quantities=["1/0*f"]), "divides by zero"),
        (proof(quantities=["9" * 4001 + "*f"]), "notation"),
        (proof(quantities=[" ".join(["1*f"] * 10_001)]), "10,000 terms"),
        (proof(worst=[WORST[0]]), "worst must be"),
        (proof(worst=[WORST[0], WORST[0]]), "worst must be"),
        (proof(worst=[[0] * 8, [0] * 9]), "worst must be"),
        (proof(worst=[WORST[0], [0, 2, 1, 2, -1]]), "negative"),
        (proof(worst=[[-1, 0, 0, 1], WORST[1]]), "negative"),
    ],
)
def test_bad_input(document, message):
    with pytest.raises(referee.BadInput, match=message):
        referee.check(document)


def test_the_effort_is_limited(monkeypatch):
    monkeypatch.setattr(referee, "MAX_EFFORT", 100)
    with pytest.raises(referee.BadInput, match="limit of 100 operations"):
        referee.check(proof())


def test_a_deep_tree():
    steps = ["!0>2"] * 3000 + ["0>2"]
    assert "6,003 runs" in referee.check(refuting(steps, "1*0>2 1*2>=0"))


def test_its_fields_stay_free_for_notes_in_other_kinds():
    box = {"sizes": [2, 5], "volumes": [10, 20], "claim": {"problem": "any-order", "ratio": "5/4"}}
    notes = {"worst": "at k = 1", "trees": ["oak"], "provenance": {"elements": 7, "worst_k": 1}}
    assert "at least 5/4" in referee.check({**box, **notes})


def test_greedy_on_three_elements_and_every_other_order_at_each_of_its_runs():
    genuine = referee.load(TESTS / "samples" / "format-1" / "small-sizes-bound.json")
    assert "at most 4/3 in each run that it leads to. No smaller" in referee.check(genuine)
    with pytest.raises(referee.FalseClaim, match="within rho"):
        referee.check({**genuine, "rho": "1.333333333333", "worst": []})
    runs = [(i, step.split()) for i, step in enumerate(genuine["trees"][2]["steps"]) if "run" in step]
    assert len(runs) == 8
    for place, (_, order, *covers) in runs:
        for other in set(map("".join, permutations(order))) - {order}:
            forgery = copy.deepcopy(genuine)
            forgery["trees"][2]["steps"][place] = " ".join(["run", other, *covers])
            with pytest.raises(referee.FalseClaim):
                referee.check(forgery)


def test_a_best_set_may_tie_with_another():
    steps = ["0>2", "best 1", "empty 2", "run 10 0", "best 1", "run 01 0", "empty 2"]
    with pytest.raises(referee.FalseClaim, match=r"steps\[6\]: .* does not follow"):
        referee.check(proof(lemmas=["", "1*2>=0", "1*0>2 1*2>=0"], steps=steps))
