"""One process's work on a study: opening it, replaying what it holds, running trials and keeping the best."""

import shlex
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.errors import InputError, NotDeterministic
from clevergreedy.core.exact import brief
from clevergreedy.core.running.deadlines import Deadline, needed
from clevergreedy.instances.formats.files import PathLike, require_writable

from .errors import OtherAlgorithm, StudyError, StudyInterrupted
from .replaying import require_replay
from .results import Results, open_study
from .runner.loop import Runner
from .runner.starts import StartPoint
from .runner.workers import start_workers
from .settings import Budget, Request, Settings, algorithm_of
from .status import Status
from .storage import DEFAULT_FOLDER
from .storage.store import Location, Mode, Store

Progress = Callable[[Status], None]


@dataclass
class Session:
    """How and where a study runs, none of which changes the answer. A timeout counts from `started`."""

    location: Location
    jobs: int
    dask: str | None
    out: PathLike | None
    progress: Progress | None
    started: Deadline
    _exported: int | None = None

    def run(
        self, name: str, request: Request, budget: Budget, mode: Mode, starts: Sequence[StartPoint] = ()
    ) -> Status:
        """A study that turns out to be other code's is left as it is, with `OtherAlgorithm`."""
        file = self.location.folder / f"{name}.json" if self.out is None else Path(self.out)
        with open_study(name, self.location, mode, budget.deadline(self.started)) as store:
            with store.locks.turn():
                stored = store.settings()
                settings = request.settings(stored, name)
                if budget.target and budget.target > 2 and algorithm_of(settings.problem) is None:
                    raise InputError(f"the target must be a ratio from 1 to 2, but is {brief(budget.target)}")
                for start in starts:
                    start.require_fit(settings.problem)
                require_writable(file)
                budget = budget.or_stored({} if stored is None else store.budget(), resuming=mode == "write")
                store.wait_until(deadline := budget.deadline(self.started))
                if stored is None:
                    store.create(settings.record(), budget.record())
                results = Results(name, store, settings.record(), algorithm_of(settings.problem), deadline)
            report = partial(self._report, results, budget, file)
            runner = Runner(store, results.history, settings, budget, deadline, report)
            results.replayed = runner.local
            try:
                with runner.interrupts.caught():
                    results.require_stored()
                    self._set_budget(store, budget)
                    runner.enqueue(starts)
                    with start_workers(settings.problem, self.jobs, self.dask, deadline) as workers:
                        report()
                        runner.run(workers)
                    if results.algorithm is not None and results.algorithm.own:
                        _replay_afresh(results.algorithm, results, runner, deadline)
                    # Another process may have put an older best into the same file.
                    self._exported = None if store.locks.shared else self._exported
                    report()
            except NotDeterministic:
                if self._exported is not None:
                    Path(file).expanduser().unlink(missing_ok=True)
                raise
            except OtherAlgorithm as error:
                if not runner.has_run:
                    raise
                raise StudyError(f"{error}. Another process or host has run other code in it") from None
            except KeyboardInterrupt:
                raise StudyInterrupted(name, self._way_to_resume(name, request, settings)) from None
            return results.status(budget.trials, file)

    def _set_budget(self, store: Store, budget: Budget) -> None:
        with store.locks.turn():
            store.set_budget(budget.record())

    def _report(self, results: Results, budget: Budget, file: Path) -> None:
        best = results.history.best
        if best is not None and best != self._exported:
            results.export(best, file)
            self._exported = best
        if self.progress is not None:
            self.progress(results.status(budget.trials, file))

    def _way_to_resume(self, name: str, request: Request, settings: Settings) -> str:
        algorithm = algorithm_of(settings.problem)
        own = algorithm.name if algorithm and algorithm.own else None
        if not settings.record()["built_in"] or request.sampler is not None or (own and ":" not in own):
            return "the same script"
        words = ["clevergreedy", "resume", name]
        for flag, value, default in (
            ("--algorithm", own, None),
            ("--storage", self.location.label, DEFAULT_FOLDER),
            ("--jobs", self.jobs, 1),
            ("--dask", self.dask, None),
            ("--out", self.out, None),
        ):
            words += [] if value == default else [flag, str(value)]
        return shlex.join(words)


def rehearse(request: Request, deadline: Deadline) -> None:
    """Try a user's algorithm on small instances, so that a mistake shows before there is a study."""
    if (algorithm := request.options.get("algorithm")) is not None and algorithm.own:
        with needed("while the algorithm was first tried", StudyError):
            algorithm.host(request.settings().problem.rehearse, deadline.overtime())  # type: ignore[attr-defined]


def _replay_afresh(algorithm: Algorithm, results: Results, runner: Runner, deadline: Deadline) -> None:
    """The trials have replayed their results, but in a process where the code may have gathered state.

    So the best one is replayed in a new process too, unless the time is up before the code has loaded there.
    """
    if (best := results.history.best) is None or not runner.has_run:
        return
    try:
        with suppress(TimeoutError):
            result = {best: results.history.certificate(best)}
            require_replay(algorithm, results.name, result, deadline.overtime())
    except NotDeterministic as error:
        runner.record_wavering(str(error))
        raise
    except OtherAlgorithm as error:
        message = (
            f"{algorithm.name} is not deterministic, so no bound is claimed for it: in a new process it "
            f"{error.finding}. Keep no state from one call to the next, such as remembered values of f"
        )
        runner.record_wavering(message)
        raise NotDeterministic(message) from None
