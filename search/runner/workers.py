"""Running batches of trials: in this process, on joblib's worker processes, or on a Dask cluster."""

import math
import pickle
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from typing import Any

import cloudpickle
import scipy.linalg  # noqa: F401  # A BLAS that loads later would escape the thread limit.
from threadpoolctl import threadpool_limits

from clevergreedy.core.running.deadlines import in_thread
from clevergreedy.core.running.pool import Pool, shared_by_threads
from clevergreedy.search.errors import StudyError
from clevergreedy.search.problems.base import Problem
from clevergreedy.search.problems.registry import PROBLEMS

from .trial import Job, Outcome, run_trial

Outcomes = Generator[Outcome, None, None]

# When the running trials are given up. It is asked again and again, since a first result moves it.
Deadline = Callable[[], float]

# One BLAS thread, as in the workers: the thread count could change the rounding.
_one_blas_thread = shared_by_threads(lambda: threadpool_limits(1))


class Workers:
    """Without a `pool`, trials run in this process. `deaths` are the errors that mean a lost worker."""

    def __init__(
        self,
        problem: Problem,
        pool: Any = None,
        deaths: tuple[type[Exception], ...] = (),
        *,
        cluster: bool = False,
    ) -> None:
        self._problem, self._pool, self._deaths, self._cluster = problem, pool, deaths, cluster
        # A trial fails when this many runs of it alone end in a death. A cluster has already tried it on
        # several workers when it reports one.
        self._attempts = 1 if cluster else 3

    @property
    def slots(self) -> int | None:
        """How many trials run at once. None stands for this process alone."""
        return None if self._pool is None else int(self._pool.jobs)

    def run(self, jobs: list[Job], deadline: Deadline) -> Outcomes:
        """One outcome for each trial as it finishes, or `TimeoutError` at the deadline."""
        if self._pool is None:
            yield from (self._here(job, deadline()) for job in jobs)
            return
        left = {job.number: job for job in jobs}
        for _ in range(min(2, self._attempts)):
            yield from self._attempt(left, deadline)
        # Workers keep dying. Running the rest one by one shows which trial is to blame.
        for number, job in left.items():
            alone = {number: job}
            for _ in range(self._attempts):
                yield from self._attempt(alone, deadline)
            if alone:
                yield Outcome(number, error="its worker process died every time that it ran")

    def _here(self, job: Job, deadline: float) -> Outcome:
        work = partial(run_trial, self._problem, job)
        # A user's problem may be tied to its thread, so it leaves that only for a deadline's sake.
        return (
            work()
            if deadline == math.inf and type(self._problem) not in list(PROBLEMS)
            else in_thread(work, deadline)
        )

    def _attempt(self, left: dict[int, Job], deadline: Deadline) -> Outcomes:
        """Run the trials until they are done or a worker dies, taking the finished ones out of `left`."""
        unsent = iter(list(left.values()))
        running: set[Future[Outcome]] = set()
        room = len(left) if self._cluster else 2 * self._pool.jobs
        while left:
            if time.monotonic() >= deadline():
                raise TimeoutError
            try:
                running |= {self._submit(job) for job in islice(unsent, room - len(running))}
                done, running = wait(running, 0.05, FIRST_COMPLETED)
                for future in sorted(done, key=lambda each: each.exception() is not None):
                    del left[(outcome := future.result()).number]
                    yield outcome
            except ImportError as error:
                raise StudyError(
                    f"the workers cannot load the problem; they must import its module ({error})"
                ) from error
            except Exception as error:
                # A trial's own errors come back as outcomes, so this one is about the workers.
                if not isinstance(error, self._deaths):
                    raise _unusable(error) from error
                self._pool.close()
                return

    def _submit(self, job: Job) -> "Future[Outcome]":
        # The call travels as bytes, so that a scheduler imports nothing, and a module that a worker lacks is
        # an ordinary error of the task.
        call = cloudpickle.dumps(partial(run_trial, self._problem, job))
        future: Future[Outcome] = self._pool.submit(lambda sent: pickle.loads(sent)(), call)
        return future


def _unusable(error: Exception) -> StudyError:
    return StudyError(
        f"the workers cannot run trials ({type(error).__name__}: {error}). They need clevergreedy installed, "
        "a problem that can be pickled and, on Dask, their scheduler. Every finished trial is stored"
    )


@contextmanager
def start_workers(problem: Problem, jobs: int, dask: str | None, deadline: float) -> Iterator[Workers]:
    if dask is not None:
        try:
            from .cluster import DEATHS, join_cluster
        except ImportError:
            raise StudyError('Dask needs its extra: run pip install ".[dask]" in the clone') from None
        with join_cluster(dask, deadline) as cluster, closing(cluster):
            yield Workers(problem, cluster, DEATHS, cluster=True)
    elif jobs > 1:
        with closing(Pool(jobs)) as pool:
            yield Workers(problem, pool, (BrokenExecutor,))
    else:
        with _one_blas_thread():
            yield Workers(problem)
