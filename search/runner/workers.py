"""Running batches of trials: on worker processes, on a Dask cluster, or where they must stay, in this one."""

import pickle
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing, contextmanager
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any, cast

from threadpoolctl import threadpool_limits

from clevergreedy.core.algorithms.own.reach import Reach
from clevergreedy.core.errors import AlgorithmError, notify
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.core.running.pickling import dumps
from clevergreedy.core.running.pool import Pool, count_of_jobs
from clevergreedy.core.running.threads import shared_by_threads
from clevergreedy.search.errors import StudyError
from clevergreedy.search.problems.base import Problem
from clevergreedy.search.problems.registry import PROBLEMS
from clevergreedy.search.settings import algorithm_of

from .trial import TrialInput, TrialResult, run_trial

TrialResults = Generator[TrialResult, None, None]

# When the running trials are given up. It is asked again and again, since a first result moves it.
Cutoff = Callable[[], Deadline]

# One BLAS thread, as in the workers: the thread count could change the rounding.
_one_blas_thread = shared_by_threads(lambda: threadpool_limits(1))


class Workers:
    """Without a `pool`, trials run in this process. `deaths` are the errors that mean a lost worker."""

    def __init__(
        self,
        problem: Problem,
        pool: Any = None,
        deaths: tuple[type[Exception], ...] = (BrokenExecutor,),
        *,
        remote: bool = False,
    ) -> None:
        self._problem, self._pool, self._deaths, self.remote = problem, pool, deaths, remote
        # A trial fails when this many runs of it alone end in a death. A cluster has already tried it on
        # several workers when it reports one.
        self._attempts = 1 if remote else 3

    @property
    def slots(self) -> int | None:
        """How many trials run at once. None stands for one after the other, on this host."""
        return (
            None if self._pool is None or (self._pool.jobs == 1 and not self.remote) else int(self._pool.jobs)
        )

    def run(self, jobs: list[TrialInput], deadline: Cutoff) -> TrialResults:
        """One outcome for each trial as it finishes, or `TimeoutError` at the deadline."""
        if self._pool is None:
            yield from (run_trial(self._problem, job) for job in jobs)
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
                yield TrialResult(number, error="its worker process died every time that it ran")

    def _attempt(self, left: dict[int, TrialInput], deadline: Cutoff) -> TrialResults:
        """Run the trials until they are done or a worker dies, taking the finished ones out of `left`."""
        unsent = iter(list(left.values()))
        running: set[Future[TrialResult]] = set()
        room = len(left) if self.remote else 2 * self._pool.jobs
        while left:
            if deadline().passed:
                raise TimeoutError
            try:
                running |= {self._submit(job) for job in islice(unsent, room - len(running))}
                done, running = wait(running, 0.05, FIRST_COMPLETED)
                for future in sorted(done, key=lambda each: each.exception() is not None):
                    del left[(outcome := future.result()).number]
                    yield outcome
            except AlgorithmError:  # The user's code was stuck, or ended its process.
                raise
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

    def _submit(self, trial: TrialInput) -> "Future[TrialResult]":
        work: Callable[[], TrialResult] = partial(run_trial, self._problem, trial)
        if not self.remote:
            return cast(Pool, self._pool).submit(work)
        if (algorithm := algorithm_of(self._problem)) is not None and algorithm.own:
            work = partial(algorithm.host, work)  # Dask runs a task in a thread, which cannot be stopped.
        # The call travels as bytes, so that a scheduler imports nothing, and a module that a worker lacks is
        # an ordinary error of the task.
        future: Future[TrialResult] = self._pool.submit(lambda sent: pickle.loads(sent)(), dumps(work))
        return future


def _unusable(error: Exception) -> StudyError:
    return StudyError(
        f"the workers cannot run trials ({type(error).__name__}: {error}). They need clevergreedy installed, "
        "a problem that can be pickled and, on Dask, their scheduler. Every finished trial is stored"
    )


@contextmanager
def start_workers(problem: Problem, jobs: int, dask: str | None, deadline: Deadline) -> Iterator[Workers]:
    if dask is not None:
        try:
            from .cluster import DEATHS, join_cluster
        except ImportError:
            raise StudyError('Dask needs its extra: run pip install ".[dask]" in the clone') from None
        with join_cluster(dask, deadline) as cluster, closing(cluster):
            yield Workers(problem, cluster, DEATHS, remote=True)
    elif (pool := _local_pool(problem, count_of_jobs(jobs), deadline)) is not None:
        with closing(pool):
            yield Workers(problem, pool)
    else:
        import_module("scipy.linalg")  # A BLAS that loads later would escape the thread limit.
        with _one_blas_thread():
            yield Workers(problem)


def _local_pool(problem: Problem, jobs: int, deadline: Deadline) -> Pool | None:
    if type(problem) not in list(PROBLEMS):
        # A user's problem may keep notes in the script's variables, so it stays here if it can.
        stays = jobs == 1 and (not deadline.is_set or Reach(problem).tied)
        return None if stays else Pool(jobs, inherited=problem, quiet=False)
    algorithm = algorithm_of(problem)
    code = algorithm and algorithm.code
    if code and code.tied:
        if jobs > 1:
            notify("the algorithm holds a lock, a connection or the like, so it runs here, as one job")
        return None
    if code and jobs == 1 and (pool := code.own_pool()):
        return pool
    if code and (pool := code.own_pool()):
        pool.close()
    # What this process imports, its workers have, and so do those of its later studies.
    for library in ("highspy", "scipy.sparse") if algorithm else ("scipy.optimize",):
        import_module(library)
    return Pool(jobs, inherited=problem)
