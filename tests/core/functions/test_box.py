"""Three independent views of a box instance: closed form, element by element, and actual geometry."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations

import pytest
from helpers import all_optima, boxes, by_counts, elements_of, ratio_of, union_volume
from hypothesis import example, given, settings
from hypothesis import strategies as st

from clevergreedy.core import (
    Box,
    InputError,
    TieRule,
    box_as_coverage,
    brute_force_optima,
    certify,
    clever_greedy,
    run_box,
    tabulate,
    tight_box,
)
from clevergreedy.instances import referee
from clevergreedy.instances.formats.documents import to_document

PAPER_SIZES = 10000, 59683, 208018, 461378


@given(boxes(), st.data())
def test_every_form_of_f_is_the_volume_of_the_union(box, data):
    chosen = data.draw(st.sets(st.sampled_from(elements_of(box)), min_size=1))
    volume = union_volume(box, chosen)
    assert by_counts(box)(chosen) == volume
    assert tabulate(box)(chosen) == volume
    assert box_as_coverage(box)([f"g{group + 1}.{copy + 1}" for group, copy in chosen]) == volume


@given(boxes(groups=4))
def test_closed_form_optima_match_brute_force(box):
    expected = all_optima(by_counts(box), elements_of(box))
    assert [box.optimum(k) for k in range(box.elements + 2)] == [0, *expected, expected[-1]]


@given(boxes(groups=4))
@example(Box([1, 2, 4], [2, 4, 7]))
@example(Box([1, 2, 4], [2, 4, 6]))
def test_closed_form_run_matches_the_algorithm_with_brute_force_optima(box):
    function, ground = by_counts(box), elements_of(box)
    optima = all_optima(function, ground)
    sets = brute_force_optima(function, ground)
    whole = {s for s, v in zip(box.sizes, box.volumes, strict=True) if optima[s - 1] == v}
    for group, size in reversed(list(enumerate(box.sizes))):
        if box.volumes[group] == optima[size - 1]:
            sets[size] = [element for element in ground if element[0] == group]
    smallest_group = TieRule(phase=lambda tied: min(k for k in tied if k in whole))
    run, closed = clever_greedy(function, ground, sets, ties=smallest_group), run_box(box)
    ratios = [best / value for best, value in zip(optima, run.values, strict=True)]
    assert (closed.phases, closed.ratio, closed.worst_k) == (
        run.phases,
        max(ratios),
        ratios.index(max(ratios)) + 1,
    )


@pytest.mark.slow
@settings(max_examples=12)
@given(st.sets(st.integers(2, 4), min_size=1, max_size=2), st.integers(4, 20), st.integers(0, 99))
def test_a_tie_proof_run_on_actual_geometry_has_the_closed_form_ratio(later, first_volume, seed):
    box = tight_box([1, *sorted(later)], first_volume, strict=True)
    ground = elements_of(box)
    volume = cache(lambda chosen: union_volume(box, chosen) if chosen else 0)
    run = clever_greedy(volume, ground, brute_force_optima(volume, ground), ties=TieRule.random(seed))
    assert run_box(box).tie_proof
    assert ratio_of(volume, run.order, all_optima(volume, ground)) == run_box(box).ratio


@given(boxes(groups=4))
@example(Box([1, 3], [10, 29]))
def test_tie_proof_means_that_each_phase_has_one_densest_set(box):
    function, ground = by_counts(box), elements_of(box)
    subsets = [subset for k in range(1, len(ground) + 1) for subset in combinations(ground, k)]
    reached, forced = 0, True
    while forced and reached < box.volumes[-1]:
        density = {subset: (function(subset) - reached) / len(subset) for subset in subsets}
        top = max(density.values())
        densest = [subset for subset in subsets if density[subset] == top]
        forced, reached = len(densest) == 1, function(densest[0])
    assert run_box(box).tie_proof == forced


@given(boxes(groups=6, size=10**9, elements=10**10))
def test_the_referee_agrees_to_the_last_digit(box):
    document = to_document(certify(box))
    referee.check(document)
    document["claim"]["ratio"] = str(run_box(box).ratio + Fraction(1, 10**40))
    with pytest.raises(referee.FalseClaim):
        referee.check(document)


@given(st.integers(0, 1000), st.booleans())
def test_repair_gives_the_largest_volumes_that_satisfy_the_condition(seed, strict):
    generator, sizes = random.Random(seed), [1]
    for _ in range(5):
        sizes.append(sizes[-1] * generator.randint(2, 9) + generator.randint(0, 3))
    box = tight_box(sizes, 1000, strict=strict)
    assert box.condition_holds()
    assert box.lemma_bound() <= run_box(box).ratio
    assert run_box(box).tie_proof or not strict
    larger = Box(sizes, [*box.volumes[:-1], box.volumes[-1] + 1]).margins()[-1]
    assert larger <= 0 if strict else larger < 0


def test_the_printed_instance_breaks_its_condition():
    box = Box(PAPER_SIZES, ["1", "5.9683", "18.3164", "33.3561"])
    assert [margin >= 0 for margin in box.margins()] == [True, True, False]
    assert float(box.margins()[2]) == pytest.approx(-1.4e-10, rel=0.05)
    assert box.lemma_bound() is None
    assert run_box(box).phases == (10000, 59683, 461378)
    assert run_box(box).ratio == Fraction(10563479999, 8177917038)


def test_the_corrected_instance_proves_the_theorem():
    box = Box(PAPER_SIZES, [1, 5.9683, 18.3164, 33.3560])
    assert run_box(box).ratio == box.lemma_bound() == Fraction(38474311420, 28033031521)


@given(boxes(groups=4, size=9, elements=30))
def test_the_lemma_never_claims_more_than_the_true_ratio(box):
    assert (box.lemma_bound() or 1) <= run_box(box).ratio


def test_the_true_ratio_can_exceed_the_lemma():
    box = Box([1, 2, 100], [100, 200, 201])
    assert box.lemma_bound() < run_box(box).ratio == Fraction(4, 3)


@pytest.mark.parametrize(
    ("sizes", "volumes", "cause"),
    [
        ([5, 2], [1, 2], "sizes must not decrease"),
        ([2, 5], [2, 1], "volumes must not decrease"),
        ([], [], "from 1 to 100 entries"),
        ([1, 2], [1], "equal lengths"),
        ([0, 2], [1, 2], "positive"),
        ([1.5, 2], [1, 2], "whole number"),
        ("12", [1, 2], "must be a list"),
        ([1], ["1e600"], "500 digits"),
    ],
)
def test_bad_boxes(sizes, volumes, cause):
    with pytest.raises(InputError, match=cause):
        Box(sizes, volumes)
