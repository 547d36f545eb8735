"""Starting and ending one worker process, as its parent.

On Linux the worker is a fork: a copy of this process that is ready in milliseconds, and sees a script's
functions and settings as they are. Elsewhere a fork is unsafe or missing, so a new Python is started.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from .pickling import dumps
from .serving import Service, end_with_parent, serve
from .watch import Watch

FORKS = sys.platform == "linux"

# Python 3.12 warns of any fork beside threads. `_await_other_threads` deals with the danger.
warnings.filterwarnings("ignore", ".*use of fork", DeprecationWarning, __name__)

_open: set["Process"] = set()
_starting = threading.Lock()


class Process:
    """Calls go over `connection`, and `watch` shows what the worker is doing."""

    def __init__(self, inherited: object, quiet: bool) -> None:
        self._spawned: Any = None
        self._lifeline = -1
        _await_other_threads()
        with _starting:
            self.connection, theirs = multiprocessing.Pipe()
            with theirs:
                _open.add(self)
                self.pid = (self._fork if FORKS else self._spawn)(theirs, inherited, quiet)

    def _fork(self, theirs: Connection, inherited: object, quiet: bool) -> int:
        global _starting
        self.watch, parent = Watch(open(os.memfd_create("watch"), "r+b")), os.getpid()  # noqa: SIM115
        lifeline, self._lifeline = os.pipe()
        _prepare_for_fork()
        if pid := os.fork():
            os.close(lifeline)
            return pid
        try:
            _starting = threading.Lock()
            while _open:
                (other := _open.pop()).connection.close()
                with suppress(OSError):  # Its start may have failed.
                    os.close(other._lifeline)
            end_with_parent(parent, lifeline)
            serve(theirs, Service(inherited, quiet, self.watch))
        finally:
            os._exit(1)

    def _spawn(self, theirs: Connection, inherited: object, quiet: bool) -> int:
        from joblib.externals.loky.backend import get_context  # Unlike multiprocessing, it reruns no script.

        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.watch = Watch(open(path := os.path.join(self._folder.name, "watch"), "w+b"))  # noqa: SIM115
        arguments = theirs, dumps(inherited), quiet, path, os.getpid()
        self._spawned = get_context("loky").Process(target=_serve_anew, args=arguments, daemon=True)
        self._spawned.start()
        return int(self._spawned.pid)

    def kill(self) -> None:
        """Also ends the processes that it has started."""
        if hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(self.pid, signal.SIGKILL)
        with suppress(OSError):
            os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))

    def end(self) -> int:
        """Kill it and wait. The result is its exit status, or the negative of the signal that ended it."""
        self.kill()
        with _starting:
            _open.discard(self)
            self.connection.close()
            if self._spawned is None:
                os.close(self._lifeline)
        if self._spawned is not None:
            self._spawned.join()
            return int(self._spawned.exitcode)
        try:
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        except ChildProcessError:  # The caller's script ignores SIGCHLD.
            return -signal.SIGKILL


@contextmanager
def signals_held_back() -> Iterator[None]:
    """Ctrl-C waits until the block ends. Python would drop it inside the hooks that run around a fork."""
    arrived: list[int] = []
    handlers = {}
    for number in (
        (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    ):
        if callable(signal.getsignal(number)):
            handlers[number] = signal.signal(number, lambda number, _: arrived.append(number))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for each in arrived:
            signal.raise_signal(each)


def _serve_anew(connection: Connection, inherited: bytes, quiet: bool, watch: str, parent: int) -> None:
    end_with_parent(parent, None)
    with open(watch, "r+b") as file:
        serve(connection, Service(pickle.loads(inherited), quiet, Watch(file)))


def _prepare_for_fork() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(Exception):
            stream.flush()
    # A copy of HiGHS would wait for ever on threads that it does not have. SciPy has a HiGHS of its own,
    # under a private name; should that name go, this does nothing.
    for module, name in (("highspy", "Highs"), ("scipy.optimize._highspy._core", "_Highs")):
        with suppress(KeyError, AttributeError):
            getattr(sys.modules[module], name).resetGlobalScheduler(True)


def _await_other_threads() -> None:
    """A lock that another thread holds stays locked in a fork. Those of imports and caches are soon free."""

    def holds_a_lock(frame: Any) -> bool:
        while frame is not None:
            if frame.f_code.co_name in ("_find_and_load", "__get__", "_compile_for_args"):
                return True
            frame = frame.f_back
        return False

    for _ in range(1000):
        others = (frame for thread, frame in sys._current_frames().items() if thread != threading.get_ident())
        if not any(map(holds_a_lock, others)):
            return
        time.sleep(0.005)
