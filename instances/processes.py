"""Worker processes that end with their parent, and that leave Ctrl-C to it."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import TypeVar

import joblib

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


@contextmanager
def worker_processes() -> Iterator[None]:
    """Inside, joblib runs its calls on such processes, each with one BLAS thread."""
    options = {"inner_max_num_threads": 1, "initializer": _follow_parent, "initargs": (os.getpid(),)}
    with joblib.parallel_config(backend="loky", **options), _quiet_cancellation():
        yield


def as_finished(
    function: Callable[[_Task], _Result], tasks: Iterable[_Task], jobs: int, queued: str = "2 * n_jobs"
) -> Generator[_Result, None, None]:
    """The result for each task, in the order in which they finish. Closing this cancels the rest."""
    calls = [joblib.delayed(function)(task) for task in tasks]
    # A new object each time: after a worker's death, the old one would send some of its calls again.
    parallel = joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1, pre_dispatch=queued)
    results = None
    try:
        with _children_deaf_to_ctrl_c():
            results = parallel(calls)
        for result in results:  # noqa: UP028 - `yield from` would close them before the warning is off.
            yield result
    finally:
        if results is not None:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # joblib warns of the calls that this cancels.
                results.close()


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
    """When calls are cancelled, loky's thread may look one up after it has killed the workers, and fail."""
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
