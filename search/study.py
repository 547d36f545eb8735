"""Launching and resuming studies."""

import os
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from optuna.samplers import BaseSampler

from clevergreedy.core.exact import Number, to_integer
from clevergreedy.instances.formats.files import PathLike, require_writable

from .errors import StudyInterrupted
from .problems.base import Problem
from .results import Results, Status, open_study
from .runner.loop import Runner
from .runner.workers import start_workers
from .settings import Budget, Request
from .storage import DEFAULT_FOLDER, locate_storage
from .storage.store import Location, Mode

MAX_JOBS = 512

Progress = Callable[[Status], None]


def run_study(
    problem: str | Problem | None = None,
    *,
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

    `problem` is "clever-greedy" (the default), "any-order", "randomized" or a `Problem` of your own.
    `trials` is the study's total, so a second call adds nothing. A setting that is left out is the stored
    study's, and one that differs from it raises `StudyError`. docs/studies.md describes each argument.
    """
    options = {
        "max_groups": max_groups,
        "max_elements": max_elements,
        "tie_proof": tie_proof,
        "tables": tables,
    }
    given = {option: value for option, value in options.items() if value is not None}
    request = Request(problem, given, seed, sampler, round_size)
    name = request.settings().default_name() if study is None else study
    session = _Session(name, locate_storage(storage), jobs, dask, out, progress)
    return session.run(request, Budget.of(trials, target, timeout), "create")


def resume_study(
    study: str,
    *,
    trials: int | None = None,
    target: Number | None = None,
    timeout: float | None = None,
    problem: Problem | None = None,
    sampler: BaseSampler | None = None,
    jobs: int = 1,
    dask: str | None = None,
    storage: PathLike | None = None,
    out: PathLike | None = None,
    progress: Progress | None = None,
) -> Status:
    """Continue a stored study, to its last budget unless a new one is given.

    `problem` and `sampler` are needed only where they are your own, since a study stores no code.
    """
    session = _Session(study, locate_storage(storage), jobs, dask, out, progress)
    return session.run(Request(problem, sampler=sampler), Budget.of(trials, target, timeout), "write")


@dataclass
class _Session:
    """One process's work on a study: how and where it runs, none of which changes the answer."""

    name: str
    location: Location
    jobs: int
    dask: str | None
    out: PathLike | None
    progress: Progress | None
    _exported: int | None = None

    def run(self, request: Request, budget: Budget, mode: Mode) -> Status:
        jobs = (os.cpu_count() or 1) if self.jobs == -1 else to_integer(self.jobs, "jobs", 1, MAX_JOBS)
        file = self.location.folder / f"{self.name}.json" if self.out is None else Path(self.out)
        with open_study(self.name, self.location, mode) as store:
            with store.locks.turn():
                stored = store.settings()
                settings = request.settings(stored, self.name)
                require_writable(file)
                budget = budget.or_stored({} if stored is None else store.budget(), resuming=mode == "write")
                if stored is None:
                    store.create(settings.record(), budget.record())
                results = Results(self.name, store, settings.record())
                store.set_budget(budget.record())
            runner = Runner(
                store, results.history, settings, budget, lambda: self._report(results, budget, file)
            )
            try:
                with runner.interrupts.caught(), start_workers(settings.problem, jobs, self.dask) as workers:
                    self._report(results, budget, file)
                    runner.run(workers)
                    # Another process may have put an older best into the same file.
                    self._exported = None if store.locks.shared else self._exported
                    self._report(results, budget, file)
            except KeyboardInterrupt:
                own_code = not settings.record()["built_in"] or request.sampler is not None
                raise StudyInterrupted(
                    self.name, "the same script" if own_code else self._command()
                ) from None
            return results.status(budget.trials, file)

    def _report(self, results: Results, budget: Budget, file: Path) -> None:
        best = results.history.best
        if best is not None and best != self._exported:
            results.export(best, file)
            self._exported = best
        if self.progress is not None:
            self.progress(results.status(budget.trials, file))

    def _command(self) -> str:
        words = ["clevergreedy", "resume", self.name]
        for flag, value, default in (
            ("--storage", self.location.label, DEFAULT_FOLDER),
            ("--jobs", self.jobs, 1),
            ("--dask", self.dask, None),
            ("--out", self.out, None),
        ):
            words += [] if value == default else [flag, str(value)]
        return shlex.join(words)
