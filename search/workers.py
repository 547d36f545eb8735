"""Running batches of trials: in this process, on joblib's worker processes, or on a Dask cluster."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from typing import Any

import joblib
from threadpoolctl import threadpool_limits

from .errors import StudyError
from .problems.base import Problem
from .trial import Outcome, run_trial

# From trial numbers to their parameters.
Batch = dict[int, dict[str, Any]]

# A trial that kills its worker this often, with no other trial running, is recorded as failed.
_DEATHS = 3


class Workers:
    """Without `jobs`, trials run in this process. `deaths` are the errors that mean a lost worker."""

    def __init__(
        self, problem: Problem, jobs: int | None = None, deaths: tuple[type[Exception], ...] = ()
    ) -> None:
        self._problem, self._jobs, self._deaths = problem, jobs, deaths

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
        for _ in range(2):
            yield from self._attempt(left)
        # Workers keep dying. Running the rest one by one shows which trial is to blame.
        for number, params in left.items():
            alone = {number: params}
            for _ in range(_DEATHS):
                yield from self._attempt(alone)
            if alone:
                yield Outcome(number, error=f"its worker process died {_DEATHS} times")

    def _attempt(self, left: Batch) -> Generator[Outcome, None, None]:
        """Run the trials until they are done or a worker dies, taking the finished ones out of `left`."""
        if not left:
            return
        calls = [joblib.delayed(run_trial)(self._problem, *trial) for trial in left.items()]
        # A new object each time: after a worker's death, the old one would send some of its trials again.
        parallel = joblib.Parallel(self._jobs, return_as="generator_unordered", batch_size=1)
        outcomes = None
        try:
            with _children_deaf_to_ctrl_c():
                outcomes = parallel(calls)
            for outcome in outcomes:
                del left[outcome.number]
                yield outcome
        except self._deaths as error:
            if "un-serialize" in str(error):
                raise StudyError(
                    "the workers cannot load the problem; they must import its module"
                ) from error
        except Exception as error:
            # A trial's own errors come back as outcomes, so this one is about the workers.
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
    with ExitStack() as stack:
        deaths: tuple[type[Exception], ...]
        if dask is not None:
            deaths, jobs = _join_cluster(stack, dask), -1
        elif jobs > 1:
            deaths = (BrokenExecutor,)
            options = {"inner_max_num_threads": 1, "initializer": _follow_parent, "initargs": (os.getpid(),)}
            stack.enter_context(joblib.parallel_config(backend="loky", **options))
            stack.enter_context(_quiet_cancellation())
        else:
            # One BLAS thread, as in the workers: the thread count could change the rounding.
            stack.enter_context(threadpool_limits(1))
            yield Workers(problem)
            return
        yield Workers(problem, jobs, deaths)


def _join_cluster(stack: ExitStack, address: str) -> tuple[type[Exception], ...]:
    try:
        import distributed
    except ImportError:
        raise StudyError('Dask needs its extra: run pip install ".[dask]" in the clone') from None
    try:
        client = stack.enter_context(distributed.Client(address, timeout=10))
        client.wait_for_workers(1, timeout=60)
    except TimeoutError:
        raise StudyError(f"the Dask scheduler at {address} has no workers") from None
    except (OSError, ValueError) as error:
        raise StudyError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    stack.enter_context(joblib.parallel_config(backend="dask", client=client))
    return (distributed.KilledWorker,)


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
