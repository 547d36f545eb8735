"""The search against an algorithm, with each algorithm written as a user would."""

import json
import math
import random
import runpy
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import TESTS, all_optima, cli, cli_json, ratio_of, trials_of

from clevergreedy.core import Box, InputError, phase_rule
from clevergreedy.core.algorithms.registry import as_algorithm
from clevergreedy.instances import load, verify
from clevergreedy.search import StudyError, export_study, resume_study, run_study, study_status
from clevergreedy.search.adversary.calling import all_strict
from clevergreedy.search.problems.against_algorithm import AlgorithmRuns

GREEDY = """def mine(f, ground, optimum):
    order = []
    while left := [e for e in ground if e not in order]:
        order.append(max(left, key=lambda e: f(frozenset([*order, e]))))
    return order
"""


def greedy_by(score):
    def mine(f, ground, optimum):
        order = []
        while left := [e for e in ground if e not in order]:
            order.append(max(left, key=lambda e: score(f({*order, e}), f(set(order)))))
        return order

    return mine


@phase_rule
def clever(optima):
    sizes = [0]
    while optima[last := sizes[-1]] < optima[-1]:
        sizes.append(max(range(last + 1, len(optima)), key=lambda k: (optima[k] - optima[last]) / k))
    return sizes[1:]


def test_plain_greedy_from_a_file_comes_near_27_19ths():
    Path("mine.py").write_text(GREEDY)
    found = cli_json("search", "--algorithm", "mine.py:mine", "--target", "1.42", "--trials", 20)
    assert Fraction("1.42") <= Fraction(found["ratio"]) <= Fraction(27, 19)
    assert [found[key] for key in ("problem", "algorithm", "strict", "numeric")] == [
        "run",
        "mine",
        True,
        False,
    ]
    assert verify(found["file"]).verified
    table, order = load(found["file"]), []
    while left := [e for e in table.ground if e not in order]:
        order.append(max(left, key=lambda e: table([*order, e])))
    assert ratio_of(table, order, all_optima(table, table.ground)) == Fraction(found["ratio"])
    provenance = json.loads(Path(found["file"]).read_text())["provenance"]
    assert (provenance["algorithm"], provenance["strict"]) == ("mine", True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("algorithm", "elements", "target", "limit"),
    [("greedy", 8, "1.46", "256/175"), (clever, 100, "1.37", "1.3727"), ("paced", None, "1.349", "1.3491")],
)
def test_known_worst_cases_are_found_from_nothing(algorithm, elements, target, limit):
    result = run_study(algorithm=algorithm, max_elements=elements, target=target, trials=100)
    assert Fraction(target) <= result.ratio <= Fraction(limit)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("score", "numeric"),
    [
        (lambda after, before: (after - before) / 2 + Fraction(1, 3), False),
        (lambda after, before: (0.5 * after, 1), False),
        (lambda after, before: math.sqrt(after), True),
        (lambda after, before: Fraction(after, 2), True),
    ],
)
def test_code_that_is_not_linear_is_searched_numerically(score, numeric):
    result = run_study(algorithm=greedy_by(score), max_elements=4, target="1.33", trials=12)
    assert (result.numeric, result.strict) == (numeric, None if numeric else True)
    assert Fraction("1.33") <= result.ratio <= Fraction(4, 3)


def test_strictness_is_that_of_the_exact_run():
    assert all_strict(as_algorithm(clever), Box([1, 3], [10, 29])) is True
    assert all_strict(as_algorithm(clever), Box([1, 3], [10, 30])) is False
    assert all_strict(as_algorithm(clever), Box([2, 3], [10, 14])) is False


def test_the_summary_says_what_was_checked_and_how():
    Path("mine.py").write_text(
        "import math\n" + GREEDY.replace("f(frozenset([*order, e]))", "math.sqrt(f({*order, e}))")
    )
    text = " ".join(
        cli("search", "--algorithm", "mine.py:mine", "--trials", 1, "--max-elements", 3).stdout.split()
    )
    assert all(part in text for part in ("referee checked", "replay", "numeric", "--explain"))


@pytest.mark.slow
def test_a_study_stores_no_code_and_notices_an_edit():
    Path("mine.py").write_text(GREEDY + "open('imported', 'w').close()\n")
    words = "--algorithm", "mine.py:mine"
    cli_json("search", *words, "--study", "s", "--trials", 1, "--max-elements", 3)
    Path("imported").unlink()
    assert "--algorithm" in cli_json("resume", "s", "--trials", 2, status=2)["error"]
    assert cli_json("status", "s")["algorithm"] == "mine"
    assert not Path("imported").exists()
    Path("mine.py").rename("moved.py")
    assert cli_json("resume", "s", "--trials", 2, "--algorithm", "moved.py:mine")["completed"] == 2
    Path("mine.py").write_text(GREEDY.replace("max", "min"))
    assert "source of the algorithm mine has changed" in cli_json("resume", "s", *words, status=2)["error"]
    assert "algorithm mine, not greedy" in cli_json("resume", "s", "--algorithm", "greedy", status=2)["error"]


def test_a_built_in_algorithm_resumes_by_name():
    first = run_study(algorithm="paced", max_elements=6, trials=1)
    assert resume_study(first, trials=2).completed == 2


@pytest.mark.slow
def test_jobs_and_resumes_change_no_trial():
    Path("mine.py").write_text(GREEDY)
    for algorithm in (clever, "mine.py:mine"):
        options = {"algorithm": algorithm, "max_elements": 6, "round_size": 2}
        whole = run_study(trials=5, **options).study
        for total, jobs in ((2, 1), (5, 2)):
            run_study(study=f"{whole}-pieces", trials=total, jobs=jobs, **options)
        assert trials_of(whole) == trials_of(f"{whole}-pieces")


def test_a_mistake_shows_on_the_smallest_instance_and_creates_no_study():
    with pytest.raises(
        InputError, match=r"test_against_algorithm.py, line .*size 4, longer .* sizes 1,1 and"
    ):
        run_study(algorithm=phase_rule(lambda optima: [1, 4]))
    assert not Path("outputs").exists()


def test_a_mistake_in_a_trial_ends_the_run():
    @phase_rule
    def fussy(optima):
        return [1 // (optima[1] != 1 or optima[-1].denominator < 100)]

    with pytest.raises(InputError, match="raised ZeroDivisionError"):
        run_study(algorithm=fussy, study="s", trials=8)
    assert study_status("s").failed == 0


@pytest.mark.slow
def test_an_algorithm_that_turns_out_to_waver_claims_nothing():
    generator, shaky = random.Random(0), []

    def mine(f, ground, optimum):
        return generator.sample(ground, len(ground)) if shaky else ground

    def shake(status):
        shaky.extend([True] * status.completed)

    with pytest.raises(InputError, match="not deterministic"):
        run_study(algorithm=mine, study="s", max_elements=4, trials=9, progress=shake)
    assert study_status("s").ratio is None
    assert not Path("outputs/s.json").exists()
    with pytest.raises(StudyError, match="claims nothing"):
        export_study("s", "s.json")


def test_a_result_at_a_limit_names_it():
    limits = AlgorithmRuns(as_algorithm(clever), max_groups=3, max_elements=20).limits_reached
    assert limits(Box([1, 4], [1, 3])) == []
    assert limits(Box([1, 18], [1, 3])) == ["it has 19 of the 20 elements that max-elements allows"]
    assert limits(Box([1, 2, 4], [2, 3, 4])) == ["it has all 3 groups that max-groups allows"]
    blind = run_study(algorithm=lambda f, ground, optimum: ground, max_elements=3, trials=1)
    assert "no bound" in AlgorithmRuns(as_algorithm("greedy")).limits_reached(blind.instance)[-1]


def test_a_trial_that_waited_with_released_parameters_still_runs():
    samples = TESTS / "samples" / "format-1" / "own-algorithm"
    study = "run-doubling-b78f79-elements8-seed0"
    # The journal as a kill leaves it: its first trial is proposed, and has no result.
    lines = (samples / f"{study}.journal").read_text().splitlines(keepends=True)
    first = next(place for place, line in enumerate(lines) if '"distributions"' in line)
    Path(f"{study}.journal").write_text("".join(lines[: first + 1]))
    before = trials_of(study, ".")
    code = runpy.run_path(str(samples / "mine.py"))["doubling"]
    after = resume_study(study, algorithm=code, storage=".", trials=1)
    assert (after.completed, after.failed) == (1, 0)
    assert [trial[2] for trial in trials_of(study, ".")] == [trial[2] for trial in before]
