"""Worker processes that belong to one run, end with their parent, and leave Ctrl-C to it."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any, TypeVar

import psutil
from joblib.externals.loky import ProcessPoolExecutor

T = TypeVar("T")

_ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "BLIS_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
    ),
    "1",
)


class Pool:
    """joblib's own pool is shared by all threads, so ending one run there would end the others."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._executor: Any = None

    def submit(self, function: Callable[..., T], *arguments: Any) -> "Future[T]":
        with _children_deaf_to_ctrl_c():
            if self._executor is None:
                parent = os.getpid(), psutil.Process().create_time()
                self._executor = ProcessPoolExecutor(
                    self.jobs, initializer=_follow_parent, initargs=parent, env=_ONE_THREAD
                )
            future: Future[T] = self._executor.submit(function, *arguments)
        return future

    def close(self) -> None:
        """End all work at once. The next `submit` starts new processes."""
        executor, self._executor = self._executor, None
        if executor is not None:
            with _quiet_cancellation():
                executor.shutdown(kill_workers=True)


def _follow_parent(pid: int, created: float) -> None:
    """End this worker when the process that started it is gone, however that happened.

    Only some systems give an orphan a new parent id, so this asks after the parent itself.
    """

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            same = abs(parent.create_time() - created) < 2  # Its id may have gone to another process.
            while same and parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def shared_by_threads(
    setting: Callable[[], AbstractContextManager[object]],
) -> Callable[[], AbstractContextManager[None]]:
    """For a setting of the whole process: the first thread in makes it, and the last one out undoes it."""
    lock, stack = threading.Lock(), ExitStack()
    users: list[None] = []

    @contextmanager
    def shared() -> Iterator[None]:
        with lock:
            if not users:
                stack.enter_context(setting())
            users.append(None)
        try:
            yield
        finally:
            with lock:
                users.pop()
                if not users:
                    stack.close()

    return shared


@shared_by_threads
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
