"""Running batches of trials: in this process, on joblib's worker processes, or on a Dask cluster."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import Any

import joblib
import scipy.linalg  # noqa: F401  # A BLAS that loads later would escape the thread limit.
from threadpoolctl import threadpool_limits

from clevergreedy.search.errors import StudyError
from clevergreedy.search.problems.base import Problem

from .trial import Outcome, run_trial

# From trial numbers to their parameters.
Batch = dict[int, dict[str, Any]]


class Workers:
    """Without `jobs`, trials run in this process. `deaths` are the errors that mean a lost worker."""

    def __init__(
        self,
        problem: Problem,
        jobs: int | None = None,
        deaths: tuple[type[Exception], ...] = (),
        *,
        cluster: bool = False,
    ) -> None:
        self._problem, self._jobs, self._deaths = problem, jobs, deaths
        # A trial fails when this many runs of it alone end in a death. A cluster has already tried it on
        # several workers when it reports one, and queues a whole batch by itself.
        self._attempts = 1 if cluster else 3
        self._queued = "all" if cluster else "2 * n_jobs"

    @property
    def slots(self) -> int | None:
        """How many trials run at once. None stands for this process alone."""
        try:
            return None if self._jobs is None else max(1, joblib.effective_n_jobs(self._jobs))
        except Exception as error:  # On Dask this asks the scheduler.
            raise _unusable(error) from error

    def run(self, batch: Batch) -> Generator[Outcome, None, None]:
        """One outcome for each trial, in the order in which they finish."""
        if self._jobs is None:
            yield from (run_trial(self._problem, *trial) for trial in batch.items())
            return
        left = dict(batch)
        for _ in range(min(2, self._attempts)):
            yield from self._attempt(left)
        # Workers keep dying. Running the rest one by one shows which trial is to blame.
        for number, params in left.items():
            alone = {number: params}
            for _ in range(self._attempts):
                yield from self._attempt(alone)
            if alone:
                yield Outcome(number, error="its worker process died every time that it ran")

    def _attempt(self, left: Batch) -> Generator[Outcome, None, None]:
        """Run the trials until they are done or a worker dies, taking the finished ones out of `left`."""
        if not left:
            return
        calls = [joblib.delayed(run_trial)(self._problem, *trial) for trial in left.items()]
        # A new object each time: after a worker's death, the old one would send some of its trials again.
        parallel = joblib.Parallel(
            self._jobs, return_as="generator_unordered", batch_size=1, pre_dispatch=self._queued
        )
        outcomes = None
        try:
            with _children_deaf_to_ctrl_c():
                outcomes = parallel(calls)
            for outcome in outcomes:
                del left[outcome.number]
                yield outcome
        except Exception as error:
            # A trial's own errors come back as outcomes, so this one is about the workers.
            if isinstance(error, ImportError) or "un-serialize" in str(error):
                cause = f" ({error})" if isinstance(error, ImportError) else ""
                raise StudyError(
                    f"the workers cannot load the problem; they must import its module{cause}"
                ) from error
            if not isinstance(error, self._deaths):
                raise _unusable(error) from error
        finally:
            if outcomes is not None:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")  # joblib warns of the trials that this cancels.
                    outcomes.close()


def _unusable(error: Exception) -> StudyError:
    return StudyError(
        f"the workers cannot run trials ({type(error).__name__}: {error}). They need clevergreedy installed, "
        "a problem that can be pickled and, on Dask, their scheduler. Every finished trial is stored"
    )


@contextmanager
def start_workers(problem: Problem, jobs: int, dask: str | None) -> Iterator[Workers]:
    if dask is not None:
        try:
            from .cluster import DEATHS, join_cluster
        except ImportError:
            raise StudyError('Dask needs its extra: run pip install ".[dask]" in the clone') from None
        with join_cluster(dask):
            yield Workers(problem, -1, DEATHS, cluster=True)
    elif jobs > 1:
        options = {"inner_max_num_threads": 1, "initializer": _follow_parent, "initargs": (os.getpid(),)}
        with joblib.parallel_config(backend="loky", **options), _quiet_cancellation():
            yield Workers(problem, jobs, (BrokenExecutor,))
    else:
        # One BLAS thread, as in the workers: the thread count could change the rounding.
        with threadpool_limits(1):
            yield Workers(problem)


def _follow_parent(parent: int) -> None:
    """End this worker when the process that started it is gone, however that happened."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _quiet_cancellation() -> Iterator[None]:
    """When trials are cancelled, loky's thread may look one up after it has killed the workers, and fail."""
    before = threading.excepthook

    def hook(failure: threading.ExceptHookArgs) -> None:
        if failure.exc_type is not KeyError or getattr(failure.thread, "name", "") != "ExecutorManagerThread":
            before(failure)

    threading.excepthook = hook
    try:
        yield
    finally:
        threading.excepthook = before


@contextmanager
def _children_deaf_to_ctrl_c() -> Iterator[None]:
    """A terminal sends Ctrl-C to the workers too, and one that is still starting would print a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # Starting it later would unblock the signal.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
