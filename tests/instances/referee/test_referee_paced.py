"""The kind `paced-bound`: forgeries, and the checker's algebra against the rule itself."""

import json
import random
from fractions import Fraction

import pytest
from helpers import TESTS
from hypothesis import given
from hypothesis import strategies as st

from clevergreedy.instances import referee

GENUINE = json.loads((TESTS / "samples/format-1/paced-bound.json").read_text())
CUTS = GENUINE["cuts"]
RHO, CAP = Fraction(GENUINE["rho"]), Fraction(GENUINE["cap"])


def test_the_verdict():
    assert "Paced-Greedy, with rho as its target, has ratio at most 1.3491 " in referee.check(GENUINE)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rho": "1.34909"}, "not shown to survive"),
        ({"rho": "4/3"}, "not shown to survive"),
        ({"rho": "1.33"}, "first phase"),
        ({"rho": 1}, "first phase"),
        ({"rho": 0}, "first phase"),
        ({"rho": -2}, "first phase"),
        ({"cap": "-1"}, "first phase"),
        ({"cap": "0"}, "not shown to survive"),
        ({"cap": "0.5"}, "not shown to survive"),
        ({"cap": "0.6"}, "not shown to survive"),
        ({"cap": "1000"}, "not shown to survive"),
        ({"tangents": []}, "not shown to survive"),
        ({"tangents": ["5/8", "3/2"]}, "outside"),
        ({"tangents": ["5/8", "-1/2"]}, "outside"),
        ({"cuts": [0, 1]}, "not shown to survive"),
        ({"cuts": []}, "from 0 to 1"),
        ({"cuts": [0]}, "from 0 to 1"),
        ({"cuts": CUTS[1:]}, "from 0 to 1"),
        ({"cuts": CUTS[:-1]}, "from 0 to 1"),
        ({"cuts": [*CUTS, 2]}, "from 0 to 1"),
        ({"cuts": [0, CUTS[2], CUTS[1], *CUTS[3:]]}, "from 0 to 1"),
    ],
)
def test_forgeries(change, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(GENUINE | change)


@pytest.mark.parametrize("cap", ["0.52", "0.53", "0.54", "0.55"])
def test_nothing_below_the_constant_passes_however_fine_the_cuts(cap):
    rho = Fraction("1.349099")
    assert 25 * rho**3 - 41 * rho**2 + 15 * rho - 7 < 0
    cuts = ["0", "1/2", *(str(Fraction(i, 256)) for i in range(180, 215)), "7/8", "1"]
    with pytest.raises(referee.FalseClaim):
        referee.check(GENUINE | {"rho": str(rho), "cap": cap, "cuts": cuts, "tangents": ["0.6", "5/8"]})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cuts": [0] * 501}, "limit of 500"),
        ({"tangents": [0] * 5}, "limit of 4"),
        ({"rho": "1." + "3" * 301}, "limit of 300 digits"),
        ({"cap": None}, 'needs the field "cap"'),
        ({"cuts": "01"}, "expected a list"),
    ],
)
def test_malformed(change, message):
    with pytest.raises(referee.BadInput, match=message):
        referee.check(GENUINE | change)


@given(*[st.fractions(-1, 3, max_denominator=6)] * 3)
def test_the_cone_is_what_its_definition_says(a, x, t):
    g = 1 - 1 / RHO
    vertex = [min(max((x + g * a) / (2 * x), 0), 1)] if x > 0 else []
    tangents = all(p * (1 - p) * x <= g * (t - p * a) for p in (0, 1, *vertex))
    assert referee.in_cone(a, x, t, g, CAP) == (tangents and x <= t - (1 - CAP) * a)


@pytest.mark.parametrize("seed", range(10))
def test_the_rule_itself_stays_in_the_cone(seed):
    rng, optima = random.Random(seed), [Fraction(0), Fraction(1)]
    for k in range(1, 120):
        optima.append(optima[-1] * (1 + Fraction(rng.choice([0, 2, 3, 3]), 3 * k)))
    x, t = 0, Fraction(0)
    while (later := range(x + 1, len(optima))) and (
        d := max((optima[k] / RHO - t) / (k - x) for k in later)
    ) > 0:
        a, s = max((optima[s] - d * s, s) for s in later)
        assert a >= t
        x, t = x + s, optima[s]
        assert referee.in_cone(a, d * x, t, 1 - 1 / RHO, CAP)
    assert x > 0
