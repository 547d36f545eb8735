"""The kind `horizon-bound`: forgeries, and each fact against real functions."""

import json
import random
from fractions import Fraction
from itertools import combinations, product

import pytest
from helpers import TESTS

from clevergreedy.core import Box
from clevergreedy.instances import referee

GENUINE = json.loads((TESTS / "samples/format-1/horizon-bound.json").read_text())
BLOCKED, OPEN, SPLIT = TWO = ["6*F 4*R0,1,1 4*R1,2,1 2*B0,2,1", "1*F 1*R0,2,2", "split 0,2,1 2 1"]


def up_to_two(steps, rho="1.28997"):
    return {"rho": rho, "horizon": 2, "refutations": [steps]}


def test_the_verdict():
    assert "has an order with ratio at most 1.28997 at all k <= 6." in referee.check(GENUINE)
    assert "k <= 1." in referee.check({"rho": 1, "horizon": 1, "refutations": []})


def test_a_step_may_serve_twice():
    assert referee.check(up_to_two([*TWO, "split 0,1,1 1 1"]))


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([], "is empty"),
        ([BLOCKED], "missing for n = 2: that in which phase 0,2,1 is open"),
        ([OPEN], "missing for n = 2: that in which phase 0,2,1 is blocked"),
        ([*TWO, OPEN], "missing"),
        ([OPEN, SPLIT], "not an earlier step"),
        # A subproof outside the conditions that it needs.
        ([OPEN, BLOCKED, SPLIT], "missing"),
        ([BLOCKED, "split 0,2,1 1 1"], "missing"),
        ([OPEN, "split 0,2,1 1 1"], "missing"),
        ([BLOCKED, OPEN, "split 1,2,1 2 1"], "missing"),
        # Circles.
        (["split 0,2,1 0 0"], "not an earlier step"),
        ([BLOCKED, "split 0,2,1 1 0"], "not an earlier step"),
        (["split 0,2,1 -1 -1", "split 0,2,1 1 1"], "not an earlier step"),
        (["-1*G1 -1*U1 -9*G2 -9*U2"], "multiplier of G1 is negative"),
        ([BLOCKED + " -1*M1", OPEN, SPLIT], "multiplier of M1 is negative"),
        (["0*F"], "do not add up"),
        (["1*F 1*G2"], "do not add up"),
        ([BLOCKED, "1*F 1*R0,2,1", SPLIT], "do not add up"),
        # Sizes past the horizon.
        (["1*F 1*R0,3,3"], "no phase"),
        (["1*F 1*R0,3,2"], "no phase"),
        (["1*F 1*R1,2,2"], "no phase"),
        (["1*F 1*R0,1,2"], "no phase"),
        (["1*B0,2,0"], "no phase"),
        ([BLOCKED, OPEN, "split 0,3,1 2 1"], "no phase"),
        *(([f"1*{name}"], "outside 1..2") for name in ["M2", "D2", "G3", "U3", "M0", "D0", "G0", "U0"]),
    ],
)
def test_forged_steps(steps, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(up_to_two(steps))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rho": "1.2"}, "do not add up"),
        ({"rho": "1"}, "do not add up"),
        ({"rho": "0.5", "horizon": 1, "refutations": []}, "below 1"),
        ({"horizon": 7}, "6 and not 5"),
        ({"horizon": 5}, "4 and not 5"),
        ({"horizon": 7, "refutations": [*GENUINE["refutations"], GENUINE["refutations"][-1]]}, "n = 7"),
        ({"horizon": 3, "refutations": [TWO, ["split 0,2,1 1 1"]]}, "not an earlier step"),
        ({"refutations": GENUINE["refutations"][::-1]}, "n = 2"),
    ],
)
def test_forged_statements(change, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(GENUINE | change)


@pytest.mark.parametrize(
    "step",
    ["", "F", "1*X1", "1*F2", "1*R0,1", "1.5*F", "1*F  1*F", "1" * 31 + "*F", "\u0661*F", "1*F\n", None, []],
)
def test_what_is_no_step(step):
    with pytest.raises(referee.BadInput, match=r"refutations\[0\]\[0\]"):
        referee.check(up_to_two([step]))


@pytest.mark.parametrize("horizon", [0, -1, 41, "1.5"])
def test_what_is_no_horizon(horizon):
    with pytest.raises(referee.BadInput, match="horizon must be"):
        referee.check(GENUINE | {"horizon": horizon})


def first_failure(box, rho):
    """The least n with no good sequence, and the values of the unknowns, from the definitions."""
    points = list(product(*(range(size + 1) for size in box.sizes)))
    v, t, good = [0], [0], {points[0]}
    for k in range(1, box.elements + 1):
        v.append(max(box.value(a) for a in points if sum(a) == k))
        longer = {(*a[:i], a[i] + 1, *a[i + 1 :]) for a in good for i in range(len(a))}.intersection(points)
        if not (good := {a for a in longer if rho * box.value(a) >= v[k]}):
            return k, v, [*t, v[k] / rho]
        t.append(max(map(box.value, good)))
    return None


def test_every_fact_holds_on_functions_that_have_no_good_order():
    rng, failures = random.Random(0), 0
    cases = [(Box([1, 4, 9], [1, 3, 5]), Fraction(5, 4)), (Box([2, 5], [10, 20]), Fraction(6, 5))]
    for sizes in combinations(range(1, 7), 3):
        cases.append(
            (Box(sizes, [size + rng.randint(0, 1) for size in sizes]), Fraction(rng.randint(20, 23), 20))
        )
    for box, rho in cases:
        if (failure := first_failure(box, rho)) is None:
            continue
        failures, (n, v, t) = failures + 1, failure
        phases = [(x, s, j) for x in range(n) for s in range(1, n + 1) for j in range(1, min(s, n - x) + 1)]
        is_open = {(x, s, j): rho * ((s - j) * t[x] + j * v[s]) >= s * v[x + j] for x, s, j in phases}
        names = ["F", *(f"{c}{k}" for c in "MDGU" for k in range(1, n + (c in "GU")))]
        for name in names + [f"{c}{x},{s},{j}" for c in "OBR" for x, s, j in phases]:
            form, conditions = referee.fact(name, n, rho)
            if all(is_open[phase] == wanted for phase, wanted in conditions):
                assert sum(c * [*v, *t][unknown] for unknown, c in form) >= 0, (box, name)
    assert failures >= 8
