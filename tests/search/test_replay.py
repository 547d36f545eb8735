"""A stored result is shown as an algorithm's only once the code at hand has given it."""

import functools
import json
import runpy
import shutil
import types
import warnings
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import TESTS, cli, cli_json

from clevergreedy.core import InputError
from clevergreedy.core.algorithms.registry import as_algorithm
from clevergreedy.instances import Notice, verify
from clevergreedy.search import StudyError, export_study, resume_study, run_study, study_status

SAMPLES = TESTS / "samples" / "format-1" / "own-algorithm"
SMALL = {"max_elements": 3, "trials": 2}
GREEDY_AT_MOST = Fraction(4, 3)

# No digest sees the file that this reads.
BY_FILE = """def rule(f, ground, optimum):
    alone, order = open("mode").read() == "single", []
    while left := [e for e in ground if e not in order]:
        order.append(max(left, key=lambda e: f({e} if alone else {*order, e})))
    return order
"""


@pytest.fixture
def stale():
    """A study of the file's algorithm, which has changed since."""
    Path("rule.py").write_text(BY_FILE)
    Path("mode").write_text("single")
    status = run_study(algorithm="rule.py:rule", **SMALL)
    assert status.ratio > GREEDY_AT_MOST
    assert status.replayed
    Path("mode").write_text("greedy")
    return status


def test_two_partials_of_one_file_get_their_own_studies_and_names():
    shutil.copy(SAMPLES / "mine.py", ".")
    single, greedy = (run_study(algorithm=f"mine.py:{name}", **SMALL) for name in ("single", "greedy"))
    assert (single.algorithm, greedy.algorithm) == ("single", "greedy")
    assert greedy.ratio <= GREEDY_AT_MOST < single.ratio


def test_an_unnamed_search_starts_anew_and_says_why(stale):
    with pytest.warns(Notice, match="is not this algorithm's: rule now gives another order.* a new study"):
        fresh = run_study(algorithm="rule.py:rule", **SMALL)
    assert (fresh.study, fresh.ratio <= GREEDY_AT_MOST) == (f"{stale.study}-2", True)
    with warnings.catch_warnings(action="error", category=Notice):
        assert run_study(algorithm="rule.py:rule", **SMALL) == fresh
        Path("mode").write_text("single")
        assert run_study(algorithm="rule.py:rule", **SMALL) == stale


@pytest.mark.slow
def test_a_named_study_is_refused_and_left_as_it_is(stale):
    files = {path: path.read_bytes() for path in Path("outputs").iterdir()}
    for use in (
        functools.partial(run_study, study=stale.study, trials=9),
        functools.partial(resume_study, stale.study, trials=9),
        functools.partial(study_status, stale.study),
        functools.partial(export_study, stale.study, "outputs/new.json"),
    ):
        with pytest.raises(StudyError, match="not this algorithm's"):
            use(algorithm="rule.py:rule")
    assert {path: path.read_bytes() for path in Path("outputs").iterdir()} == files


def test_without_code_the_replay_is_said_to_be_old(stale):
    for words in (["status", stale.study], ["status"], ["export", stale.study, "--out", "old.json"]):
        text = " ".join(cli(*words).output.split())
        assert "the code as it was then" in text
        assert "A replay in fractions checked" not in text
    assert cli_json("status", stale.study)["replayed"] is False
    assert "as it was" in json.loads(Path("old.json").read_text())["provenance"]["replay"]
    Path("mode").write_text("single")
    assert cli_json("status", stale.study, "--algorithm", "rule.py:rule")["replayed"] is True


def test_a_built_in_algorithm_is_always_at_hand():
    study = run_study(algorithm="greedy", **SMALL).study
    assert study_status(study).replayed
    journal = Path(f"outputs/{study}.journal")
    journal.write_text(journal.read_text().replace('"algorithm":"greedy"', '"algorithm":"best"'))
    with pytest.raises(StudyError, match="not this algorithm's"):
        study_status(study)


def test_values_remembered_from_another_instance_claim_nothing():
    Path("rule.py").write_text(
        "known = {}\ndef rule(f, ground, optimum):\n"
        "    return known.setdefault(len(ground), sorted(ground, key=lambda e: -f({e})))"
    )
    with pytest.raises(InputError, match=r"not deterministic.* in a new process"):
        run_study(algorithm="rule.py:rule", study="s", **SMALL)
    assert study_status("s").ratio is None
    assert not Path("outputs/s.json").exists()


@pytest.mark.slow
def test_an_edit_to_an_imported_module_gets_a_new_study():
    Path("rule.py").write_text(
        "import settings\ndef rule(f, ground, optimum): return ground[::settings.STEP]"
    )
    Path("settings.py").write_text("STEP = 1")
    first = run_study(algorithm="rule.py:rule", max_elements=3, trials=1)
    Path("settings.py").write_text("STEP = -1")
    with pytest.warns(Notice, match="differs from that of the study"):
        assert run_study(algorithm="rule.py:rule", max_elements=3, trials=1).study != first.study


STEPS = [1]


def by_global_list(f, ground, optimum):
    return ground[:: STEPS[0]]


def with_global_list(step):
    STEPS[0] = step
    return by_global_list


def with_closed_dict(step):
    options = {"step": step}
    return lambda f, ground, optimum: ground[:: options["step"]]


def with_module(step):
    (settings := types.ModuleType("settings")).STEP = step
    return lambda f, ground, optimum: ground[:: settings.STEP]


def with_class(step):
    base = type("Base", (), {"rule": lambda self, f, ground, optimum: ground[:: self.step]})
    return type("Rule", (base,), {"step": step})().rule


def with_cached_helper(step):
    helper = functools.cache(lambda: step)
    return lambda f, ground, optimum: ground[:: helper()]


@pytest.mark.parametrize(
    "make", [with_global_list, with_closed_dict, with_module, with_class, with_cached_helper]
)
def test_the_digest_follows_what_the_code_refers_to(make):
    first, other, same = (as_algorithm(make(step)).code for step in (1, -1, 1))
    assert first.digest == same.digest != other.digest
    assert not first.tied


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "algorithm", "options"),
    [
        ("run-partial-6d03a9-elements3-seed0", "mine.py:single", {"max_elements": 3}),
        ("run-doubling-b78f79-elements8-seed0", "doubling", {"max_elements": 8}),
        ("named", "single", {"study": "named"}),
    ],
)
def test_a_study_of_format_1_resumes_with_unchanged_code(study, algorithm, options):
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    before = study_status(study, storage=".")
    code = algorithm if ":" in algorithm else runpy.run_path("mine.py")[algorithm]
    after = run_study(algorithm=code, storage=".", trials=3, **options)
    assert (after.study, after.completed, after.replayed) == (study, 3, True)
    assert after.ratio >= before.ratio
    assert verify(after).verified


def test_a_study_of_format_1_serves_no_other_partial_of_its_file():
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    with pytest.warns(Notice, match="not this algorithm's"):
        assert run_study(algorithm="mine.py:greedy", storage=".", **SMALL).ratio <= GREEDY_AT_MOST


@pytest.mark.slow
def test_a_comment_in_a_function_gives_a_new_study_and_no_refusal():
    studies = set()
    for name in ("first", "second"):
        Path(f"{name}.py").write_text(f"def rule(f, ground, optimum):\n    return ground  # {name}\n")
        with warnings.catch_warnings(action="ignore", category=Notice):
            rule = runpy.run_path(f"{name}.py")["rule"]
            studies.add(
                run_study(algorithm=rule, max_elements=3, trials=1, storage="sqlite:///new/s.db").study
            )
    assert len(studies) == 2
