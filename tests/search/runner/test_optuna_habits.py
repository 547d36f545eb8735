"""A study is an ordinary one: what Optuna's users do to it and in it works."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import joblib
import numpy as np
import optuna
import pytest
from helpers import cli_json, stock_study, trials_of
from optuna import samplers
from problems import Finite, Quick

from clevergreedy.core import Box, InputError, certify
from clevergreedy.instances import save, verify
from clevergreedy.search import StudyError, export_study, run_study, study_status, study_trials

pytestmark = pytest.mark.filterwarnings(
    "ignore::optuna.exceptions.ExperimentalWarning", "ignore::FutureWarning"
)


def params_of(name, storage="outputs"):
    return [params for _, _, params, _ in trials_of(name, storage)]


@pytest.mark.slow
@pytest.mark.parametrize("storage", ["outputs", "sqlite:///s.db"])
def test_enqueued_points_run_next_and_foreign_trials_count_apart(storage):
    def run(total):
        return run_study(Quick(), study="s", trials=total, storage=storage)

    run(2)
    study = stock_study("s", storage)
    study.add_trial(
        optuna.trial.create_trial(value=99, user_attrs={"certificate": {"claim": {"ratio": "99"}}})
    )
    study.optimize(lambda trial: trial.suggest_float("z", 5, 6), n_trials=1)
    study.ask()
    study.enqueue_trial({"x": 3.0, "y": 2.25})
    study.enqueue_trial({"x": 4.0})
    assert study_status("s", storage=storage).waiting == 2
    result = run(6)
    assert (result.completed, result.foreign, result.failed, result.waiting) == (6, 3, 0, 0)
    assert result.ratio < 2
    whole, partial = params_of("s", storage)[5:7]
    assert (whole, partial["x"], set(partial)) == ({"x": 3.0, "y": 2.25}, 4.0, {"x", "y"})
    assert list(study_trials(result)["state"]).count("FOREIGN") == 3


def test_optimize_may_take_over_a_trial_that_waits():
    def interrupt(status):
        if status.completed:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study(Quick(), study="s", trials=2, progress=interrupt)
    stock_study("s").enqueue_trial({"x": 2.0, "y": 2.0})
    stock_study("s").optimize(lambda trial: 7.0, n_trials=1)
    result = run_study(Quick(), study="s", trials=3)
    assert (result.completed, result.foreign) == (3, 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "start"),
    [
        ([], "paper-corrected"),
        (["--problem", "any-order"], "any-order"),
        (["--algorithm", "greedy"], "pair.json"),
    ],
)
def test_a_start_is_tried_first_and_recorded(words, start):
    save(Box([1, 2], [1, 2]), "pair.json")
    least = {"paper-corrected": "1.372463", "any-order": "1.28996973", "pair.json": "4/3"}[start]
    for _ in range(2):
        found = cli_json("search", *words, "--start", start, "--trials", 1)
    assert (found["completed"], Fraction(found["ratio"]) >= Fraction(least)) == (1, True)
    assert json.loads(Path(found["file"]).read_text())["provenance"]["start"] == start
    assert verify(found["file"]).verified


def test_starts_as_parameters_and_starts_that_do_not_fit():
    result = run_study(Quick(), study="s", start=[{"x": 3, "y": np.float64(2)}], trials=2)
    assert (params_of("s")[0], verify(result).verified) == ({"x": 3, "y": 2}, True)
    with pytest.raises(InputError, match="has 4 groups, and max-groups is 3"):
        run_study(start="paper-corrected", max_groups=3)
    with pytest.raises(InputError, match="give its parameters"):
        run_study(Quick(), start=Box([1, 2], [1, 2]))


class Constrained(Finite):
    """The hardest size, 2, is forbidden: as it is proposed, in the polish, or by the sampler."""

    def __init__(self, when):
        self.when = when

    def propose(self, trial):
        point = super().propose(trial)
        if self.when == "propose":
            trial.set_constraint("size", 3 - point[0])
        return point, trial

    def polish(self, point):
        if self.when == "polish":
            point[1].set_constraint("size", 3 - point[0][0])
        return point[0]


@pytest.mark.parametrize("when", ["propose", "polish", "sampler"])
def test_an_infeasible_trial_is_never_the_best(when):
    sampler = (
        samplers.TPESampler(constraints_func=lambda t: [3 - t.params["size"]]) if when == "sampler" else None
    )
    result = run_study(Constrained(when), study="s", trials=9, sampler=sampler)
    assert (result.completed, result.infeasible, result.ratio) == (9, 3, Fraction(9, 7))
    assert study_status("s").ratio == Fraction(9, 7)
    assert len(export_study("s", "top", top=3)) == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sampler", "points"),
    [
        (lambda: samplers.PartialFixedSampler({"size": 3}, samplers.TPESampler()), {(3, 1), (3, 2), (3, 3)}),
        (lambda: samplers.GridSampler({"size": [2, 4], "unit": [1], "idle": [0, 1, 2]}), {(2, 1), (4, 1)}),
        (
            lambda: samplers.PartialFixedSampler({"unit": 2}, samplers.GridSampler({"size": [3, 4]})),
            {(3, 2), (4, 2)},
        ),
    ],
)
def test_a_sampler_stays_in_its_space_and_ends_the_study_when_that_is_used_up(sampler, points):
    for _ in range(2):
        result = run_study(Finite(), study="s", trials=20, sampler=sampler())
    assert (result.completed, result.failed) == (len(points), 0)
    assert {(params["size"], params["unit"]) for params in params_of("s")} == points


def test_a_users_sampler_may_stop_the_study():
    class Impatient(samplers.RandomSampler):
        def after_trial(self, study, trial, state, values):
            if trial.number == 2:
                study.stop()

    assert run_study(Quick(), trials=9, sampler=Impatient()).completed == 3


def test_a_pruned_trial_is_no_failure():
    class Pruning(Finite):
        def propose(self, trial):
            if (point := super().propose(trial))[0] == 2:
                raise optuna.TrialPruned
            return point

        def polish(self, point):
            if point[0] == 3:
                raise optuna.TrialPruned
            return point

    result = run_study(Pruning(), study="s", trials=30)
    assert (result.completed, result.failed, result.pruned, result.last_error) == (3, 0, 6, None)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*(tuple|not supported)")
@pytest.mark.parametrize("storage", ["outputs", "sqlite:///s.db"])
@pytest.mark.parametrize("sampler", [samplers.TPESampler, samplers.BruteForceSampler])
def test_choices_of_any_type_reach_the_problem_as_they_are(storage, sampler):
    class Choosy(Finite):
        def propose(self, trial):
            sizes = trial.suggest_categorical("sizes", [(1, 2), (1, 3)])
            unit = trial.suggest_categorical("unit", np.arange(1, 3))
            scale = trial.suggest_categorical("scale", [lambda v: v, lambda v: 2 * v])
            trial.set_user_attr("unit", unit)
            assert (type(sizes), type(unit)) == (tuple, np.int64)
            return Box(sizes, [scale(unit * size) for size in sizes])

        def certify(self, box):
            return certify(box)

    for total in (3, 20):
        result = run_study(
            Choosy(), study="s", trials=total, round_size=2, storage=storage, sampler=sampler()
        )
    assert (result.completed, result.failed) == (8, 0)
    assert cli_json("status", "--storage", storage)["studies"][0]["ratio"] == "4/3"


@pytest.mark.parametrize(
    "fault", [MemoryError(), OSError(28, "No space left on device"), ImportError("no numba")]
)
def test_a_fault_of_the_machine_is_no_result(fault):
    faults = [fault]

    class Unlucky(Quick):
        def polish(self, point):
            if point[2] == 1 and faults:
                raise faults.pop()
            return point

    with pytest.raises(StudyError, match="resume the study once this is mended"):
        run_study(Unlucky(), study="s", trials=3)
    assert (run_study(Unlucky(), study="s").completed, study_status("s").failed) == (3, 0)


def test_all_cores_means_those_that_the_process_may_use(monkeypatch):
    class Here(Quick):
        def polish(self, point):
            assert threading.current_thread() is threading.main_thread()
            seen.append(point)
            return point

    seen = []
    monkeypatch.setattr(joblib, "cpu_count", lambda: 1)
    assert run_study(Here(), trials=2, jobs=-1).completed == len(seen) == 2


@pytest.mark.slow
def test_two_studies_in_two_threads_keep_their_workers():
    with ThreadPoolExecutor() as threads:
        long = threads.submit(run_study, Quick(), study="long", trials=200, jobs=2)
        for seed in range(2):
            run_study(Quick(), seed=seed, target="1.2", jobs=2)
    assert (long.result().completed, long.result().failed) == (200, 0)
