"""A child process for work that Python cannot interrupt: HiGHS, and Numba's compiler and kernels.

It is killed at a deadline or on Ctrl-C, its output goes nowhere, and it ends when its parent does.
"""

import atexit
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")

# A process that has finished its work waits this long for more, which spares a loop of calls its start.
_SPARE_SECONDS = 1.0

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class WorkerError(Exception):
    """The process died, or the work raised."""


class Worker:
    """Does one piece of work at a time, and starts its process when it first needs one."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._last: Future[Any] | None = None

    def submit(self, work: Callable[[], T]) -> "Future[T]":
        """`work` is pickled, so it is a `partial` of a module's function."""
        result: Future[T] = Future()
        self._last = result
        try:
            self._process = process = self._process or _spare() or _start()
        except OSError as error:
            result.set_exception(WorkerError(f"no process could be started ({error})"))
        else:
            threading.Thread(target=_exchange, args=(process, work, result), daemon=True).start()
        return result

    def release(self) -> None:
        """End any work at once. The next `submit` starts afresh."""
        process, self._process = self._process, None
        if process is None:
            return
        if self._last is None or not self._last.done() or self._last.exception():
            _end(process)
            return
        key = os.getpid(), object()
        _spares[key] = process
        timer = threading.Timer(_SPARE_SECONDS, _end_spare, [key])
        timer.daemon = True
        timer.start()


# A forked copy of this process must leave its parent's children alone, so each key has the owner's id.
_spares: dict[tuple[int, object], "subprocess.Popen[bytes]"] = {}


def _spare() -> "subprocess.Popen[bytes] | None":
    own = (_spares.pop(key, None) for key in list(_spares) if key[0] == os.getpid())
    return next(filter(None, own), None)


def _end_spare(key: tuple[int, object]) -> None:
    if process := _spares.pop(key, None):
        _end(process)


@atexit.register
def _end_spares() -> None:
    while process := _spare():
        _end(process)


def _start() -> "subprocess.Popen[bytes]":
    line = [sys.executable, "-c", _START, *map(str, sys.path)]
    return subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()


def _exchange(process: Any, work: Callable[[], T], result: "Future[T]") -> None:
    try:
        pickle.dump(pickle.dumps(work), process.stdin)
        process.stdin.flush()
        # A start-up hook of this Python may have printed something before `serve` took over.
        while not (line := process.stdout.readline()).endswith(b"\0\n"):
            if not line:
                raise EOFError
        failure, answer = pickle.load(process.stdout)
    except Exception:
        failure, answer = "its process ended", None
    if failure:
        result.set_exception(WorkerError(failure))
    else:
        result.set_result(answer)


def serve() -> None:
    """The child's side. Answers go where standard output went, and that now goes nowhere."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            answer = pickle.dumps((None, pickle.loads(requests.get())()))
        except Exception as error:
            answer = pickle.dumps((f"{type(error).__name__}: {error}", None))
        answers.write(b"\0\n" + answer)
        answers.flush()
