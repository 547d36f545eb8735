from fractions import Fraction
from itertools import combinations

import pytest
from helpers import boxes
from hypothesis import given
from hypothesis import strategies as st

from clevergreedy.core import Box
from clevergreedy.core.algorithms.best_phases import best_plan
from clevergreedy.core.algorithms.execution import guaranteed_ratio
from clevergreedy.core.bounds.horizon.curves import defeats_all_plans
from clevergreedy.core.bounds.horizon.facts import BLOCKED, OPEN, Facts


def first_failure(f, ground, rho):
    """The unknowns `t` and `v` up to the first size with no good sequence, by trying every set."""
    good, t, v = [frozenset()], [], []
    for k in range(1, len(ground) + 1):
        v.append(max(f(frozenset(chosen)) for chosen in combinations(ground, k)))
        good = {s | {e} for s in good for e in ground if e not in s and rho * f(s | {e}) >= v[-1]}
        if not good:
            return [*t, v[-1] / rho], v
        t.append(max(map(f, good)))
    return None


@pytest.mark.parametrize(
    ("sizes", "volumes", "rho"),
    [
        ([1, 2], [1, "1.618"], "1.2"),
        ([1, 2, 4], [1, "1.9355", "3.207"], "1.247"),
        ([2, 5], [10, 20], "1.24"),
        ([1, 3, 5], [1, "2.3774", "3.2102"], "1.26"),
        ([1, 3, 6], [1, "2.3429", "3.4893"], "1.28"),
    ],
)
def test_every_fact_holds_on_a_function_that_has_no_good_order(sizes, volumes, rho):
    box, rho = Box(sizes, volumes), Fraction(rho)
    t, v = first_failure(box, list(box.ground), rho)
    facts, held = Facts(len(v), rho), 0
    for phase, (x, s, j) in enumerate(facts.phases):
        start = t[x - 1] if x else 0
        is_open = rho * (start + (v[s - 1] - start) * j / s) >= v[x + j - 1]
        held |= 1 << 3 * phase + (OPEN if is_open else BLOCKED)
    in_force = [fact for fact in facts.rows if fact.needs & held == fact.needs]
    assert len(in_force) > len(facts.unconditional)
    for fact in in_force:
        assert sum(coefficient * (t + v)[unknown] for unknown, coefficient in fact.terms) >= 0, fact.name


@given(boxes(), st.fractions(1, Fraction(13, 10), max_denominator=50))
def test_a_box_defeats_all_plans_exactly_if_it_defeats_best_phases(box, rho):
    curve = box.curve()
    assert defeats_all_plans(box, rho) == (guaranteed_ratio(best_plan(curve), curve) > rho)
