"""Budgets, settings, samplers, failures and exports, within one process."""

import json
import threading
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import optuna
import pytest
from helpers import stock_study, trials_of
from optuna import samplers
from problems import BeyondDoubles, Faulty, Finite, Quick

from clevergreedy.core import InputError
from clevergreedy.core.running import processes
from clevergreedy.instances import FalseClaim, verify
from clevergreedy.search import StudyError, export_study, list_studies, resume_study, run_study, study_status

pytestmark = pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning")

SAMPLERS = {
    "default": lambda: None,
    "random": lambda: samplers.RandomSampler(seed=1),
    "tpe": lambda: samplers.TPESampler(n_startup_trials=3, group=True, multivariate=True),
    "cma-es": samplers.CmaEsSampler,
    "qmc": lambda: samplers.QMCSampler(scramble=True),
    "nsga-ii": lambda: samplers.NSGAIISampler(population_size=6),
    "nsga-iii": lambda: samplers.NSGAIIISampler(population_size=6),
    "grid": lambda: samplers.GridSampler({"x": [2, 3, 4, 5, 6, 7], "y": [2, 3, 4, 5, 6, 7]}),
    "fixed": lambda: samplers.PartialFixedSampler({"x": 3.0}, samplers.TPESampler()),
}


def test_trials_is_a_total_and_a_repeat_adds_nothing():
    first = run_study(trials=5)
    journal = Path("outputs/clever-greedy-seed0.journal").read_bytes()
    assert run_study(trials=5) == resume_study(first.study) == first
    assert Path("outputs/clever-greedy-seed0.journal").read_bytes() == journal
    assert resume_study(first.study, trials=8).completed == 8
    assert resume_study(first.study, trials=3).completed == 8


@pytest.mark.slow
def test_a_target_or_timeout_alone_ends_the_search():
    assert run_study(Quick(), study="target", target="1.2").completed < 20
    slow = run_study(Quick(), study="far", target="1.369", timeout=60)
    assert slow.ratio >= Fraction("1.369")
    assert slow.trials is None
    assert run_study(Quick(), study="timeout", timeout=1e-6).completed == 1


@pytest.mark.slow
def test_only_a_resume_takes_over_a_budget_that_may_never_end():
    run_study(Quick(), study="s", timeout=1e-6)
    assert resume_study("s", problem=Quick()).trials is None
    assert run_study(Quick(), study="s").completed == 64


@pytest.mark.slow
def test_equally_named_studies_in_two_stores_have_two_files():
    assert (
        run_study(study="s", trials=1).file != run_study(study="s", trials=1, storage="sqlite:///a.db").file
    )


def test_names_follow_from_the_settings():
    variants = [
        {},
        {"seed": 1},
        {"max_groups": 4},
        {"tie_proof": True},
        {"sampler": samplers.RandomSampler()},
    ]
    assert len({run_study(trials=1, **options).study for options in variants}) == len(variants)
    assert run_study(trials=1, max_groups=8, seed=0).study == "clever-greedy-seed0"
    assert len(list_studies()) == len(variants)


@pytest.mark.slow
@pytest.mark.parametrize("kind", SAMPLERS)
def test_any_sampler_gives_the_same_trials_across_resumes_and_jobs(kind):
    options = {"problem": Quick(), "round_size": 8}
    run_study(study="whole", trials=30, sampler=SAMPLERS[kind](), **options)
    for total, jobs in ((3, 1), (11, 2), (16, 1), (21, 1), (30, 2)):
        run_study(study="pieces", trials=total, jobs=jobs, sampler=SAMPLERS[kind](), **options)
    trials = trials_of("whole")
    assert trials == trials_of("pieces")
    assert {state for _, state, _, _ in trials} == {"COMPLETE"}
    assert len({str(params) for _, _, params, _ in trials}) == 30


@pytest.mark.slow
@pytest.mark.parametrize("kind", SAMPLERS)
def test_any_sampler_works(kind):
    assert run_study(Quick(), trials=10, round_size=4, sampler=SAMPLERS[kind]()).completed == 10


@pytest.mark.slow
def test_the_window_on_history_does_not_depend_on_resumes_and_the_sampler_learns():
    run_study(Quick(), study="whole", trials=150)
    for total in (70, 101, 150):
        run_study(Quick(), study="pieces", trials=total)
    assert trials_of("whole") == trials_of("pieces")
    values = [trial.value for trial in stock_study("whole").trials]
    assert np.median(values[-32:]) > np.quantile(values[:32], 0.75)


def test_seeds_differ():
    for name, options in {"a": {}, "b": {"seed": 1}, "c": {"sampler": samplers.TPESampler(seed=5)}}.items():
        run_study(Quick(), study=name, trials=1, **options)
    assert len({str(trials_of(name)) for name in "abc"}) == 3


def test_a_sampler_of_ones_own_is_the_one_that_is_called():
    class Counting(samplers.RandomSampler):
        asked = told = 0

        def sample_independent(self, *arguments):
            self.asked += 1
            return super().sample_independent(*arguments)

        def after_trial(self, study, trial, state, values):
            self.told += study.best_value >= values[0]

    sampler = Counting()
    run_study(Quick(), trials=4, sampler=sampler)
    assert (sampler.asked, sampler.told) == (8, 4)


@pytest.mark.slow
@pytest.mark.parametrize("sampler", [None, samplers.BruteForceSampler])
def test_no_point_is_repeated_even_when_the_space_runs_out(sampler):
    result = run_study(Finite(), study="s", trials=20, sampler=sampler and sampler())
    assert result.completed == len({str(params) for _, _, params, _ in trials_of("s")}) == 9


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "difference"),
    [
        ({"seed": 4}, "seed 3, not 4"),
        ({"max_groups": 5}, "max-groups 4, not 5"),
        ({"tie_proof": True}, "tie-proof False, not True"),
        ({"problem": "any-order"}, "problem clever-greedy, not any-order"),
        ({"sampler": samplers.RandomSampler()}, "sampler TPESampler, not RandomSampler"),
        ({"sampler": samplers.TPESampler(n_startup_trials=2)}, "n-startup-trials 10, not 2"),
    ],
)
def test_conflicting_settings_are_named(options, difference):
    run_study(study="s", seed=3, max_groups=4, trials=1)
    journal = Path("outputs/s.journal").read_bytes()
    with pytest.raises(StudyError, match=difference):
        run_study(study="s", trials=2, **options)
    assert Path("outputs/s.journal").read_bytes() == journal
    assert run_study(study="s", trials=2).completed == 2


def test_an_edited_problem_is_noticed():
    class Edited(Finite):
        name = "Finite"

        def propose(self, trial):
            return trial.suggest_int("size", 2, 40), trial.suggest_int("unit", 1, 3)

    run_study(Quick(), study="fields", trials=1)
    with pytest.raises(StudyError, match=r"highest 9\.0, not 5"):
        run_study(Quick(5), study="fields", trials=2)
    run_study(Finite(), study="code", trials=1)
    with pytest.raises(StudyError, match="parameter 'size'"):
        run_study(Edited(), study="code", trials=2)


def test_resuming_by_name_rebuilds_what_it_can_and_says_what_it_cannot():
    run_study(study="stock", trials=1, sampler=samplers.RandomSampler(seed=7))
    run_study(study="whole", trials=3, sampler=samplers.RandomSampler(seed=7))
    resume_study("stock", trials=3)
    assert trials_of("stock") == trials_of("whole")
    run_study(study="tuned", trials=1, sampler=samplers.TPESampler(n_ei_candidates=5))
    run_study(Quick(), study="own", trials=1)
    for name in ("tuned", "own"):
        with pytest.raises(StudyError, match="from that script"):
            resume_study(name, trials=2)
        assert study_status(name).completed == 1


@pytest.mark.slow
def test_a_newer_format_and_a_foreign_study_are_refused():
    run_study(study="s", trials=1)
    study = stock_study("s")
    study.set_user_attr("clevergreedy", {**study.user_attrs["clevergreedy"], "format": 2})
    for call in (study_status, resume_study):
        with pytest.raises(InputError, match="upgrade"):
            call("s")
    optuna.create_study(study_name="theirs", storage="sqlite:///theirs.db", direction="minimize")
    with pytest.raises(StudyError, match="another program"):
        run_study(study="theirs", storage="sqlite:///theirs.db")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause"),
    [("raise", "diverged"), ("nan", "NaN"), ("nan-ratio", "nan"), ("lie", "FalseClaim"), ("propose", "knob")],
)
def test_a_failed_trial_is_recorded_and_the_study_goes_on(fault, cause):
    result = run_study(Faulty(fault=fault), trials=9)
    assert (result.completed, result.failed) == (6, 3)
    assert cause in result.last_error
    assert result.ratio < Fraction("1.3729")


@pytest.mark.parametrize("budget", [{"trials": 5}, {"target": "1.3"}])
def test_a_run_in_which_every_trial_fails_stops_with_the_cause(budget):
    with pytest.raises(StudyError, match=r"trials failed.*ValueError: the solver diverged \(in problems.py"):
        run_study(Faulty(every=1), **budget)


def test_a_problem_that_cannot_reach_the_workers(monkeypatch):
    monkeypatch.setattr(processes, "FORKS", False)
    problem = Finite()
    problem.lock = threading.Lock()
    with pytest.raises(StudyError, match="can be pickled"):
        run_study(problem, study="s", trials=4, jobs=2)
    assert run_study(problem, study="s").completed == 4


def test_the_best_is_ranked_exactly():
    result = run_study(BeyondDoubles(), study="s", trials=9)
    assert len({trial.value for trial in stock_study("s").trials}) == 1
    assert json.loads(result.file.read_text())["provenance"]["trial"] == 5


def test_out_always_holds_the_best_so_far():
    seen = []

    def compare(status):
        if status.ratio:
            seen.append(Fraction(json.loads(Path("best.json").read_text())["claim"]["ratio"]))
            assert seen[-1] == status.ratio

    run_study(Quick(), trials=20, out="best.json", progress=compare)
    assert seen == sorted(seen)
    assert seen[0] < seen[-1]


def test_export_writes_the_best_distinct_instances_in_order():
    run_study(Finite(), study="s", trials=9)
    files = export_study("s", "top", top=5)
    assert [json.loads(file.read_text())["claim"]["ratio"] for file in files] == ["4/3", "9/7", "16/13"]
    assert all(verify(file).verified for file in files)
    assert export_study("s", "best.json", top=2) == [Path("best-1.json"), Path("best-2.json")]
    assert export_study("s", "best.json") == [Path("best.json")]


def test_a_result_that_was_edited_in_the_storage_is_not_shown():
    run_study(Finite(), study="s", trials=9)
    journal = Path("outputs/s.journal")
    journal.write_text(journal.read_text().replace('"4/3"', '"3/2"'))
    for call in (lambda: study_status("s"), lambda: export_study("s", "x.json")):
        with pytest.raises(FalseClaim):
            call()


@pytest.mark.slow
def test_a_run_is_silent_and_leaves_optunas_logging_as_it_was(capfd):
    optuna.logging.set_verbosity(optuna.logging.INFO)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        run_study(trials=40)
    assert capfd.readouterr() == ("", "")
    assert optuna.logging.get_verbosity() == optuna.logging.INFO
