"""Coq's checkers for boxes and for Clever-Greedy agree with the referee, on true and on forged claims."""

import json
import random
import re
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from helpers import ROOT

from clevergreedy.instances import referee

SCRIPTS = ROOT / "proofs" / "scripts"
HAIR = Fraction(1, 10**40)


def record(name):
    return json.loads((ROOT / "instances" / "records" / f"{name}.json").read_text())


def verified(document):
    try:
        return bool(referee.check(document))
    except referee.FalseClaim:
        return False


def accepted(library, documents):
    """What Coq's checker says of each document. One process takes them all."""
    paths = [Path(f"{place}.json").resolve() for place in range(len(documents))]
    for path, document in zip(paths, documents, strict=True):
        path.write_text(json.dumps(document))
    script = "import json, sys, terms; print(json.dumps([terms.translate(p) for p in sys.argv[1:]]))"
    sources = json.loads(subprocess.check_output([sys.executable, "-c", script, *paths], cwd=SCRIPTS))
    report = 'vm_compute. lazymatch goal with |- ?verdict = _ => idtac "verdict" verdict end. Abort.'
    imports = dict.fromkeys(line for text in sources for line in re.findall(r"^From .*", text, re.MULTILINE))
    bodies = [re.sub(r"vm_cast_no_check.*", report, re.sub(r"(?m)^From .*", "", text)) for text in sources]
    modules = [f"Module Case{place}.\n{body}\nEnd Case{place}." for place, body in enumerate(bodies)]
    Path("Cases.v").write_text("\n".join([*imports, *modules]))
    shown = subprocess.check_output(
        ["coqc", "-Q", library, "Clevergreedy", "Cases.v"], text=True, timeout=900
    )
    return [verdict == "true" for verdict in re.findall(r"verdict (true|false)", shown)]


def box(sizes, volumes, problem, ratio, **further):
    claim = {"problem": problem, "ratio": str(ratio), **further}
    return {"kind": "box", "sizes": sizes, "volumes": list(map(str, volumes)), "claim": claim}


def small_boxes(count):
    """The numbers are so small that ties are common."""
    draw = random.Random(0)
    for _ in range(count):
        sizes = sorted(draw.choices(range(1, 7), k=draw.randint(1, 3)))
        yield sizes, sorted(Fraction(max(1, 2 * s - draw.choice([0, 0, 1, 3, s])), 3) for s in sizes)


def runs(sizes, volumes):
    """The lengths of the phases and the ratio, for every run that the referee knows."""
    for count in range(1, len(sizes) + 2):
        for phases in combinations(range(1, sizes[-1] + 1), count):
            try:
                corners = referee.clever_greedy_run(sizes, volumes, list(phases), False)
            except referee.FalseClaim:
                continue
            worth = {
                k: a + (b - a) * (k - x) / (y - x)
                for (x, a), (y, b) in pairwise(corners)
                for k in range(x, y + 1)
            }
            yield (
                list(phases),
                max(v / worth.get(s, volumes[-1]) for s, v in zip(sizes, volumes, strict=True)),
            )


@pytest.mark.slow
def test_every_run_on_a_box_proves_its_ratio_and_none_proves_more_than_the_worst(library):
    true, false = [], []
    for sizes, volumes in small_boxes(40):
        found = list(runs(sizes, volumes))
        worst = max(ratio for _, ratio in found)
        for phases, ratio in found:
            true.append(box(sizes, volumes, "clever-greedy", ratio, phases=phases))
            false.append(box(sizes, volumes, "clever-greedy", worst + HAIR, phases=phases))
    true += [record("paper-printed"), record("paper-corrected"), record("tie-proof-smallest")]
    true += [box([1, 3], [1, 2], "clever-greedy", "6/5")]  # without phases
    false += [{**record("paper-printed"), "claim": record("paper-corrected")["claim"]}]
    assert all(map(verified, true))
    assert not any(map(verified, false))
    assert accepted(library, true + false) == [True] * len(true) + [False] * len(false)


def least_ratio(sizes, volumes):
    f = referee.box_values(sizes, volumes)
    optima = referee.optima(sizes, f)
    return 1 / referee.best_path(sizes, f, lambda k, value: Fraction(value, optima[k]), min)


@pytest.mark.slow
def test_a_box_proves_the_ratio_of_its_best_order_and_no_more(library):
    boxes = [
        *small_boxes(30),
        ([2, 5], [Fraction(10), Fraction(20)]),
        ([1, 4, 9], [*map(Fraction, (99, 307, 516))]),
    ]
    claims = [box(*b, "any-order", least_ratio(*b) + more) for more in (0, HAIR) for b in boxes]
    expected = [True] * len(boxes) + [False] * len(boxes)
    assert accepted(library, claims) == list(map(verified, claims)) == expected


def upper_bound(rho, knots):
    return {"kind": "upper-bound", "rho": str(rho), "knots": [[str(q), str(h)] for q, h in knots]}


def concave_hull(knots):
    def below_a_chord(q, h):
        return any(
            a < q < b and (h - u) * (b - a) < (w - u) * (q - a) for (a, u), (b, w) in combinations(knots, 2)
        )

    return [knot for knot in knots if not below_a_chord(*knot)]


@pytest.mark.slow
def test_knots_prove_a_bound_exactly_if_the_referee_accepts_their_concave_hull(library):
    draw, cases = random.Random(0), []
    for _ in range(60):  # the paper's H, with each knot lifted by about what its chords need
        lifts = {Fraction(i, 10): Fraction(draw.randint(30, 120), 10_000) for i in range(11)}
        knots = [(q, min(1, (156 + 1543 * q - 550 * q**2 - 149 * q**3) / 1000 + lifts[q])) for q in lifts]
        cases.append((draw.choice(["1.377", "1.39", "1.39"]), knots))
    cases += [("4/3", [(0, 0), (1, 1)]), ("2", [(0, 1), (1, 1)]), ("9", [(0, 1), (Fraction(1, 2), 1)])]
    cases += [("9", [(0, 2), (1, 1)]), ("0", [(0, 1), (1, 1)]), ("-2", [(0, 1), (1, 1)]), ("9", [(1, 1)])]
    verdicts = accepted(library, [upper_bound(*case) for case in cases])
    assert verdicts == [verified(upper_bound(rho, concave_hull(knots))) for rho, knots in cases]
    assert all(verdict for verdict, case in zip(verdicts, cases, strict=True) if verified(upper_bound(*case)))
    assert 10 <= sum(verdicts) <= len(cases) - 10


@pytest.mark.slow
def test_the_bracket_cannot_be_forged_in_its_thirtieth_decimal(library):
    lower, upper = record("bracket-30-lower"), record("bracket-30-upper")
    lower["claim"]["ratio"], upper["rho"] = (
        "1.372610933366943251024940959423",
        "1.372610933366943251024940959422",
    )
    assert accepted(library, [lower, upper]) == [False, False]


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (record("randomized"), 'only a claim whose problem is "any-order" or "clever-greedy"'),
        (box([1, 2], [1], "any-order", 1), "2 sizes and 1 volumes"),
        (box([0], [1], "clever-greedy", 1), "sizes: each must be at least 1"),
        (box([10**9], [1], "any-order", 1), "sizes up to 1,000"),
    ],
)
def test_a_box_that_coq_cannot_take_is_named(document, cause):
    Path("box.json").write_text(json.dumps(document))
    command = [sys.executable, SCRIPTS / "terms.py", "box.json", "Box.v"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode != 0
    assert cause in result.stderr
    assert "Traceback" not in result.stderr
