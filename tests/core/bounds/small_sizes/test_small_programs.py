"""The linear programs behind a proof for small sizes, against SciPy's."""

import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from clevergreedy.core.bounds.small_sizes.paths import Inequality
from clevergreedy.core.bounds.small_sizes.programs import Programs, axioms
from clevergreedy.core.bounds.small_sizes.quantities import quantity, value_of_set
from clevergreedy.core.bounds.small_sizes.simplex import minimise
from clevergreedy.core.bounds.small_sizes.steps import Lemma


def test_the_exact_minimum_is_proved_from_both_sides():
    draws = random.Random(1)
    for _ in range(40):
        matrix = [[draws.choice([0, 0, 1, -1, Fraction(2, 3)]) for _ in range(6)] + [1] for _ in range(9)]
        floors, costs = [draws.choice([0, 1]) for _ in matrix], [*draws.choices([0, 1, 2], k=6), 5]
        rows = [(list(enumerate(row)), floor) for row, floor in zip(matrix, floors, strict=True)]
        least = minimise(dict(enumerate(costs)), rows)
        x = np.array([least.point.get(place, 0) for place in range(7)])
        y = np.array([least.weights.get(row, 0) for row in range(9)])
        assert min(*x, *y, *(matrix @ x - floors), *(costs - y @ matrix)) >= 0
        assert costs @ x == y @ floors == least.value


def test_a_path_is_empty_exactly_when_scipy_finds_no_point():
    draws, programs, outcomes = random.Random(2), Programs(3), set()

    def some():
        return quantity((draws.randrange(-1, 8), draws.choice([1, 1, 2, -1])) for _ in range(2))

    for _ in range(60):
        facts = [Inequality(some(), some(), draws.random() < 0.5) for _ in range(4)]
        forms = [*axioms(3).values(), *(upper - lower for upper, lower, _ in facts)]
        matrix = np.array([[form.at(unit) for unit in np.eye(9)] for form in forms])
        floors = np.array([0] * len(axioms(3)) + [fact.strict for fact in facts])
        possible = linprog(np.zeros(9), -matrix, -floors, bounds=[(0, None)] * 8 + [(1, None)]).success
        assert isinstance(programs.vertex(facts, programs.start), Lemma) != possible
        point = programs.exact_point(facts)
        assert isinstance(point, Lemma) != possible
        assert not possible or all(form.at(point) >= floor for form, floor in zip(forms, floors, strict=True))
        outcomes.add(possible)
    assert outcomes == {True, False}


@pytest.mark.parametrize(("excess", "possible"), [(Fraction(1, 10**30), True), (0, False)])
def test_a_gap_too_thin_for_floats_is_decided_exactly(excess, possible):
    a, b, programs = value_of_set(1), value_of_set(2), Programs(2)
    facts = [Inequality(a, b, True), Inequality(b * (1 + excess), a, True)]
    assert isinstance(programs.vertex(facts, programs.start), Lemma) != possible
