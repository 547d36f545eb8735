"""Whatever one public function returns, the others that could take it do. Anything else is an InputError."""

import warnings

import pytest

from clevergreedy.core import (
    Box,
    Coverage,
    InputError,
    best_ordering,
    box_as_coverage,
    certify,
    order,
    run_box,
    tabulate,
)
from clevergreedy.instances import bracket, catalogue, compare, evaluate, load, plot, save, verify
from clevergreedy.search import improve_table, run_study, simplify_box

GRID = Box([2, 5], [10, 20])
INSTANCES = {
    "box": GRID,
    "table": tabulate(GRID),
    "coverage": box_as_coverage(GRID),
    "certificate": certify(GRID, "any-order"),
}
BEST_RATIO = {
    "best_ordering": lambda given: best_ordering(given).ratio,
    "certify": lambda given: certify(given, "any-order").claim.ratio,
    "tabulate": lambda given: best_ordering(tabulate(given)).ratio,
    "order": lambda given: order(given, algorithm="best").ratio,
    "evaluate": lambda given: evaluate(given).best.ratio,
    "compare": lambda given: compare(given, "greedy").worst["best"],
    "improve_table": lambda given: best_ordering(improve_table(given, tries=1)).ratio,
    "save": lambda given: save(given, "saved.json") or best_ordering(load("saved.json")).ratio,
}


@pytest.mark.parametrize("function", BEST_RATIO)
@pytest.mark.parametrize("kind", INSTANCES)
def test_every_kind_of_instance_goes_everywhere(kind, function):
    assert BEST_RATIO[function](INSTANCES[kind]) == 1.25


def test_a_certificate_stands_for_its_box():
    certificate = INSTANCES["certificate"]
    assert verify(certificate).verified
    assert run_box(certificate) == run_box(GRID)
    assert box_as_coverage(certificate) == INSTANCES["coverage"]
    assert simplify_box(certificate) == Box([2, 5], [1, 2])
    assert bracket(2, start=certificate).gap < 0.01


def test_names_entries_verdicts_brackets_and_studies_stand_for_their_instances():
    entry = next(entry for entry in catalogue() if entry.name == "paper-grid")
    assert {evaluate(given).ratio for given in ("paper-grid", entry, verify(entry), load(entry))} == {1.25}
    pair, study = bracket(2), run_study(trials=2, max_groups=3)
    assert (evaluate(pair).ratio, evaluate(study).ratio) == (pair.lower.claim.ratio, study.ratio)
    assert plot(study).axes


def test_names_that_look_alike_can_be_evaluated():
    assert evaluate(Coverage({"a": ["Ash", "ash"], "A": [1, "1"]})).ratio == 1


@pytest.mark.parametrize(
    "function",
    [
        best_ordering,
        box_as_coverage,
        certify,
        compare,
        evaluate,
        improve_table,
        load,
        order,
        plot,
        run_box,
        simplify_box,
        tabulate,
        verify,
    ],
)
def test_what_a_function_cannot_take_is_an_input_error(function):
    for given in (7, "~nobody-at-all/x", object(), best_ordering(GRID), evaluate(GRID)):
        with pytest.raises(InputError), warnings.catch_warnings(action="ignore"):
            function(given)
