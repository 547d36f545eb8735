import random
from fractions import Fraction
from itertools import accumulate

import numpy as np
import optuna
import pytest

from clevergreedy.core import Box, InputError, best_ordering, certify
from clevergreedy.search.problems.hardest_curves import HardestCurves


@pytest.mark.slow
def test_the_float_kernel_agrees_with_the_exact_rule():
    from clevergreedy.search.problems.hardest_curves_kernel import best_phases_ratios

    generator = random.Random(0)
    for groups in (2, 3, 4, 6, 8) * 12:
        sizes = list(accumulate(round(150 ** generator.random()) for _ in range(groups)))
        volumes = sorted(round(10**6 * size**0.7 * generator.uniform(0.85, 1.15)) for size in sizes)
        exact = certify(Box(sizes, volumes), algorithm="best-phases").claim.ratio
        found = best_phases_ratios(np.array([sizes], float), np.array([volumes], float))[0]
        assert found == pytest.approx(float(exact), abs=1e-8)


@pytest.mark.slow
def test_a_polish_from_other_sizes_reaches_the_instance_that_bounds_every_algorithm():
    problem = HardestCurves()
    box = problem.polish([1, 5, 2])
    assert box.sizes == (1, 4, 9)
    assert problem.certify(box).claim.ratio == best_ordering(box).ratio > Fraction("1.289969")


@pytest.mark.slow
@pytest.mark.parametrize("elements", [3, 11, 40])
def test_boxes_stay_within_the_limits(elements):
    problem = HardestCurves(max_groups=5, max_elements=elements)
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    for _ in range(4):
        box = problem.polish(problem.propose(study.ask()))
        assert box.elements <= elements
        assert len(set(box.sizes)) == len(box.sizes) <= 5


def test_limits_that_leave_no_box_are_refused():
    with pytest.raises(InputError, match="max-elements"):
        HardestCurves(max_elements=2)
