"""The inside of a worker process: it takes calls from its parent, one at a time, on its main thread."""

import gc
import io
import logging
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from typing import Any, NoReturn

from clevergreedy.core.errors import Notice

from .pickling import dumps
from .watch import Watch

_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


@dataclass
class Reply:
    """`messages` are what the call had to say: a notice, or a logger's name with a level and a text."""

    result: Any = None
    error: BaseException | None = None
    cause: BaseException | None = None
    messages: list[Notice | tuple[str, int, str]] = field(default_factory=list)


@dataclass
class Service:
    """`inherited` is the object that the worker was started with. A `quiet` worker's output goes nowhere."""

    inherited: Any
    quiet: bool
    watch: Watch
    on_print: Callable[[str], None] | None = None
    reply: Reply = field(default_factory=Reply)


# In a worker process, its service. In any other, None.
current: Service | None = None


def inherited() -> Any:
    return current and current.inherited


def serve(connection: Connection, service: Service) -> NoReturn:
    global current
    try:
        current = service
        _prepare(service)
        while request := connection.recv_bytes():
            connection.send_bytes(_answered(request, service))
            _flush(sys.stdout, sys.stderr)
        # A script's files are written out at its end. Those of the parent are frozen, and so not listed.
        _flush(*(each for each in gc.get_objects() if issubclass(type(each), io.IOBase)))
    finally:
        os._exit(0)


def _prepare(service: Service) -> None:
    from threadpoolctl import threadpool_limits  # The parent seldom needs it.

    gc.freeze()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C ends.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    service.watch.report_stacks()
    # The count of threads could change the rounding, and OpenMP's threads do not survive a fork.
    os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))
    threadpool_limits(1)
    if service.quiet:
        _silence()
        _collect_messages(service)


def _answered(request: bytes, service: Service) -> bytes:
    reply = service.reply = Reply()
    try:
        reply.result = pickle.loads(request)()
        return dumps(reply)
    except BaseException as error:
        reply.result, reply.error = None, _sendable(error)
        reply.cause = error.__cause__ and _sendable(error.__cause__)
        return dumps(reply)


def _sendable(error: BaseException) -> BaseException:
    """A traceback cannot be pickled, so it travels as a note."""
    try:
        copy: BaseException = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(f"{type(error).__name__}: {error}")
    if not type(error).__module__.startswith("clevergreedy."):
        copy.add_note("In a worker process:\n" + "".join(traceback.format_tb(error.__traceback__)[-20:]))
    return copy


def _flush(*files: Any) -> None:
    for file in files:
        with suppress(Exception):
            file.flush()


class _Sink(io.FileIO):
    def write(self, data: Any) -> int:
        if current and current.on_print:
            current.on_print(bytes(data).decode(errors="replace"))
        return memoryview(data).nbytes


_replaced_streams: list[object] = []


def _silence() -> None:
    """Compiled code writes to the descriptors, and Python code to the streams."""
    _replaced_streams.extend((sys.stdout, sys.stderr))  # Dropping them would close the descriptors.
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for number, name in ((1, "stdout"), (2, "stderr")):
        os.dup2(nowhere, number)
        sink = _Sink(number, "w", closefd=False)
        setattr(sys, name, io.TextIOWrapper(sink, "utf-8", "replace", write_through=True))


def _collect_messages(service: Service) -> None:
    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            service.reply.messages.append((record.name, record.levelno, record.getMessage()))

    def collect(message: object, *_: object, **__: object) -> None:
        if isinstance(message, Notice):
            service.reply.messages.append(message)

    warnings.simplefilter("always", Notice)
    warnings.showwarning = collect
    logger = logging.getLogger("clevergreedy")
    logger.handlers, logger.propagate = [Collector()], False
    logger.setLevel(logging.INFO)


def end_with_parent(parent: int, lifeline: int | None) -> None:
    """The parent holds the pipe `lifeline` open. Linux kills us when it closes, whatever we are doing."""
    if hasattr(os, "setsid"):
        os.setsid()  # A solver that the user's code starts is then in our group, and ends with us.
    if sys.platform == "linux" and lifeline is not None:
        import fcntl

        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        if os.getppid() != parent:
            os._exit(1)
    else:
        threading.Thread(target=_outlast, args=(parent,), daemon=True).start()


def _outlast(parent: int) -> None:
    """Windows gives an orphan no new parent id, so this asks after the parent itself."""
    import psutil  # Only other systems than Linux need it.

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.1)
    os._exit(1)
