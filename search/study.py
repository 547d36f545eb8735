"""Launching and resuming studies."""

import math
import shlex
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import joblib
from optuna.samplers import BaseSampler

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.registry import AlgorithmLike
from clevergreedy.core.errors import InputError, NotDeterministic
from clevergreedy.core.exact import Number, brief, to_jobs
from clevergreedy.core.running.deadlines import finish_by, started_at
from clevergreedy.instances.formats.files import PathLike, require_writable
from clevergreedy.instances.loading.algorithms import load_algorithm

from .errors import StudyError, StudyInterrupted
from .problems.base import Problem
from .results import Results, open_study
from .runner.loop import FIRST_RESULT_SECONDS, Runner
from .runner.starts import StartPoint, digest_of, start_points
from .runner.workers import start_workers
from .settings import Budget, Request, Settings, algorithm_of
from .status import Status, named
from .storage import DEFAULT_FOLDER, locate_storage
from .storage.store import Location, Mode

T = TypeVar("T")
Progress = Callable[[Status], None]


def run_study(
    problem: str | Problem | None = None,
    *,
    algorithm: AlgorithmLike | None = None,
    start: Any = None,
    study: str | None = None,
    trials: int | None = None,
    target: Number | None = None,
    timeout: float | None = None,
    seed: int | None = None,
    max_groups: int | None = None,
    max_elements: int | None = None,
    tie_proof: bool | None = None,
    tables: bool | None = None,
    sampler: BaseSampler | None = None,
    round_size: int | None = None,
    jobs: int = 1,
    dask: str | None = None,
    storage: PathLike | None = None,
    out: PathLike | None = None,
    progress: Progress | None = None,
) -> Status:
    """Create a study, or continue the one of this name, and keep its best instance in `out`.

    `problem` is a built-in name or a `Problem` of your own. With an `algorithm`, a name or a function, the
    search is for instances on which that one does worst. `start` gives instances or parameters to try first.
    `trials` is the study's total, so a second call adds nothing. A setting that is left out is the stored
    study's, and one that differs from it raises `StudyError`. docs/studies.md describes each argument.
    """
    started, budget = started_at(), Budget.of(trials, target, timeout)
    options = {
        "algorithm": _loaded(algorithm, budget, started),
        "max_groups": max_groups,
        "max_elements": max_elements,
        "tie_proof": tie_proof,
        "tables": tables,
    }
    given = {option: value for option, value in options.items() if value is not None}
    request, starts = Request(problem, given, seed, sampler, round_size), start_points(start)
    name = request.settings().default_name() if study is None else getattr(study, "study", study)
    if study is None and starts:
        name += f"-start-{digest_of([each.digest for each in starts])}"
    session = _Session(name, locate_storage(storage), jobs, dask, out, progress, started)
    return session.run(request, budget, "create", starts)


def resume_study(
    study: str | Status,
    *,
    trials: int | None = None,
    target: Number | None = None,
    timeout: float | None = None,
    problem: Problem | None = None,
    algorithm: AlgorithmLike | None = None,
    sampler: BaseSampler | None = None,
    jobs: int = 1,
    dask: str | None = None,
    storage: PathLike | None = None,
    out: PathLike | None = None,
    progress: Progress | None = None,
) -> Status:
    """Continue a stored study, to its last budget unless a new one is given.

    `problem`, `algorithm` and `sampler` are needed only where they are your own: a study stores no code.
    """
    started, budget = started_at(), Budget.of(trials, target, timeout)
    options = {} if algorithm is None else {"algorithm": _loaded(algorithm, budget, started)}
    session = _Session(*named(study, storage), jobs, dask, out, progress, started)
    return session.run(Request(problem, options, sampler=sampler), budget, "write")


def _loaded(algorithm: AlgorithmLike | None, budget: Budget, started: float) -> Algorithm | None:
    if algorithm is None:
        return None
    return _in_time(_deadline(budget, started), lambda: load_algorithm(algorithm), "the algorithm was loaded")


def _deadline(budget: Budget, started: float) -> float:
    return started + (budget.timeout or math.inf)


def _in_time(deadline: float, work: Callable[[], T], what: str) -> T:
    try:
        return finish_by(max(deadline + FIRST_RESULT_SECONDS, time.monotonic() + 0.5), work)
    except TimeoutError:
        raise StudyError(f"the time ran out while {what}; raise the timeout") from None


@dataclass
class _Session:
    """One process's work on a study: how and where it runs, none of which changes the answer."""

    name: str
    location: Location
    jobs: int
    dask: str | None
    out: PathLike | None
    progress: Progress | None
    started: float
    _exported: int | None = None

    def run(self, request: Request, budget: Budget, mode: Mode, starts: Sequence[StartPoint] = ()) -> Status:
        jobs = joblib.cpu_count() if self.jobs == -1 else to_jobs(self.jobs)
        file = self.location.folder / f"{self.name}.json" if self.out is None else Path(self.out)
        if "algorithm" in request.options:
            rehearse = getattr(request.settings().problem, "rehearse", lambda: None)
            _in_time(_deadline(budget, self.started), rehearse, "the algorithm was first tried")
        with open_study(self.name, self.location, mode, _deadline(budget, self.started)) as store:
            with store.locks.turn():
                stored = store.settings()
                settings = request.settings(stored, self.name)
                if budget.target and budget.target > 2 and algorithm_of(settings.problem) is None:
                    raise InputError(f"the target must be a ratio from 1 to 2, but is {brief(budget.target)}")
                for start in starts:
                    start.require_fit(settings.problem)
                require_writable(file)
                budget = budget.or_stored({} if stored is None else store.budget(), resuming=mode == "write")
                store.wait_until(deadline := _deadline(budget, self.started))
                if stored is None:
                    store.create(settings.record(), budget.record())
                results = Results(self.name, store, settings.record())
                store.set_budget(budget.record())
            report = partial(self._report, results, budget, file)
            runner = Runner(store, results.history, settings, budget, deadline, report)
            try:
                with runner.interrupts.caught():
                    runner.enqueue(starts)
                    if results.history.best is not None:
                        _in_time(
                            deadline, results.require_best, "the referee checked the study's best instance"
                        )
                    with start_workers(settings.problem, jobs, self.dask, deadline) as workers:
                        report()
                        runner.run(workers)
                    # Another process may have put an older best into the same file.
                    self._exported = None if store.locks.shared else self._exported
                    report()
            except NotDeterministic:
                if self._exported is not None:
                    Path(file).expanduser().unlink(missing_ok=True)
                raise
            except KeyboardInterrupt:
                raise StudyInterrupted(self.name, self._way_to_resume(request, settings)) from None
            return results.status(budget.trials, file)

    def _report(self, results: Results, budget: Budget, file: Path) -> None:
        best = results.history.best
        if best is not None and best != self._exported:
            results.export(best, file)
            self._exported = best
        if self.progress is not None:
            self.progress(results.status(budget.trials, file))

    def _way_to_resume(self, request: Request, settings: Settings) -> str:
        algorithm = algorithm_of(settings.problem)
        own = algorithm.name if algorithm and algorithm.source else None
        if not settings.record()["built_in"] or request.sampler is not None or (own and ":" not in own):
            return "the same script"
        words = ["clevergreedy", "resume", self.name]
        for flag, value, default in (
            ("--algorithm", own, None),
            ("--storage", self.location.label, DEFAULT_FOLDER),
            ("--jobs", self.jobs, 1),
            ("--dask", self.dask, None),
            ("--out", self.out, None),
        ):
            words += [] if value == default else [flag, str(value)]
        return shlex.join(words)
