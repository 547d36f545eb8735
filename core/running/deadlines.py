"""Ending work at a deadline, which is a time of `time.monotonic`."""

import ctypes
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from contextvars import ContextVar
from typing import TypeVar

from clevergreedy.core.exact import to_seconds

T = TypeVar("T")

# When the work of this thread will be ended. A guard stops a user's code just before, to name its line.
ENDS_AT: ContextVar[float] = ContextVar("ends_at", default=math.inf)


# When the present command began. Its timeout counts from there, and otherwise from the call.
STARTED_AT: ContextVar[float | None] = ContextVar("started_at", default=None)


class _Stop(BaseException):
    pass


def started_at() -> float:
    return STARTED_AT.get() or time.monotonic()


def deadline_after(timeout: object) -> float:
    return math.inf if timeout is None else started_at() + to_seconds(timeout)


def finish_by(deadline: float, work: Callable[[], T]) -> T:
    """The result of `work`, or else `TimeoutError` at the deadline. The work must leave nothing half done."""
    if deadline == math.inf:
        return work()

    def timed() -> T:
        ENDS_AT.set(deadline)
        return work()

    return in_thread(timed, deadline)


def in_thread(work: Callable[[], T], deadline: float) -> T:
    """Like `finish_by`, and Ctrl-C gets through even while the work is inside a solver."""
    result: Future[T] = Future()

    def run() -> None:
        try:
            result.set_result(work())
        except BaseException as error:
            with suppress(InvalidStateError):
                result.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    try:
        thread.start()
        wait_for_thread(thread, deadline)
        return result.result(0)
    finally:
        if not result.done():
            stop_thread(thread)


def wait_for_thread(thread: threading.Thread, deadline: float) -> None:
    """In slices, since `stop_thread` cannot reach a caller inside one long wait."""
    while thread.is_alive() and (left := deadline - time.monotonic()) > 0:
        thread.join(min(left, 0.05))


def stop_thread(thread: threading.Thread) -> None:
    """Raise in the thread until it ends, since its code may catch the first attempts.

    A thread that is inside one long compiled call is left behind, and ends when that returns.
    """
    for _ in range(50):
        if not thread.is_alive():
            return
        _raise_in(thread)
        thread.join(0.005)
    # While no thread has taken such an exception, Python 3.11 spins for ever under a debugger or profiler.
    taker = threading.Thread(target=_take_one)
    taker.start()
    taker.join()


def _raise_in(thread: threading.Thread) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Stop))


def _take_one() -> None:
    with suppress(_Stop):
        _raise_in(threading.current_thread())
        time.sleep(0)
