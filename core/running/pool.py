"""The one pool of worker processes. Work that must be stoppable runs in it, and is stopped by a kill.

No exception is ever sent into a thread: that could leave an import half done, and cannot reach compiled code.
"""

import logging
import os
import pickle
import queue
import signal
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import closing, suppress
from functools import partial
from typing import Any, TypeVar

from clevergreedy.core.errors import AlgorithmError, InputError, Notice

from . import processes, serving
from .deadlines import NEVER, Deadline
from .pickling import can_travel, dumps
from .processes import Process, signals_held_back

T = TypeVar("T")

_TICK_SECONDS = 0.1


class WorkerDied(InputError, BrokenExecutor):
    """A worker process ended before it had answered."""


class _Request(Future[Any]):
    def __init__(self, call: bytes) -> None:
        super().__init__()
        self.call = call
        self.messages: list[Notice | tuple[str, int, str]] = []


class Pool:
    """Up to `jobs` processes, which start when they are first needed and end with this one at the latest.

    Calls are pickled, all but the object `inherited`, which each worker has from its start. What the workers
    of a `quiet` pool print goes nowhere.
    """

    def __init__(self, jobs: int = 1, *, inherited: object = None, quiet: bool = True) -> None:
        self.jobs, self._inherited, self._quiet = jobs, inherited, quiet
        self._workers: list[_Worker] = []
        self._requests: queue.SimpleQueue[_Request | None] = queue.SimpleQueue()

    def submit(self, function: Callable[..., T], *arguments: Any) -> "Future[T]":
        return self._submit(partial(function, *arguments))

    def _submit(self, work: Callable[[], object]) -> _Request:
        request = _Request(dumps(work, {id(self._inherited): serving.inherited}))
        if any(worker.owner != os.getpid() or worker.ended for worker in self._workers):
            self.close()
        if len(self._workers) < self.jobs:
            with signals_held_back():
                self._workers.append(_Worker(Process(self._inherited, self._quiet), self._requests))
        self._requests.put(request)
        if all(worker.ended for worker in self._workers):
            self.close()
        return request

    def call(self, work: Callable[[], T], deadline: Deadline = NEVER) -> T:
        """Wait for `work`, and pass on its notices. Ctrl-C or a `TimeoutError` ends the workers."""
        try:
            request = self._submit(work)
            while not wait([request], min(deadline.left, _TICK_SECONDS)).done:
                if deadline.passed:
                    raise TimeoutError(self._workers[0].late("when the time ran out") or "")
        except BaseException:
            self.close()
            raise
        for message in request.messages:
            if isinstance(message, Notice):
                warnings.warn(message, stacklevel=2)
            else:
                logging.getLogger(message[0]).log(message[1], "%s", message[2])
        result: T = request.result()
        return result

    def close(self) -> None:
        """End all work at once. The next call starts new processes."""
        workers, self._workers = self._workers, []
        requests, self._requests = self._requests, queue.SimpleQueue()
        if own := [worker for worker in workers if worker.owner == os.getpid()]:  # Not a forked parent's.
            _fail_all(requests, WorkerDied("the work was ended"))
            for worker in own:
                worker.dismiss()
            for worker in own:
                if worker is not threading.current_thread():  # A garbage collection may close a pool.
                    worker.join(2)


class _Worker(threading.Thread):
    """Hands requests to one process, and ends that if a call of a user's code passes its limit."""

    def __init__(self, process: Process, requests: "queue.SimpleQueue[_Request | None]") -> None:
        super().__init__(daemon=True)
        self._process, self._requests = process, requests
        self._lock = threading.RLock()  # Once `ended` is set, the process's id may be another's.
        self.owner, self.ended, self._busy, self._dismissed = os.getpid(), False, False, False
        self.start()

    def run(self) -> None:
        connection, fault = self._process.connection, None
        with suppress(EOFError, OSError):
            while request := self._requests.get():
                if self._take(request):
                    connection.send_bytes(request.call)
                    while not connection.poll(_TICK_SECONDS) and not fault:
                        if seconds := self._process.watch.overdue():
                            fault = self.late(f"after {seconds:.3g} s, the limit for one call")
                    if fault:
                        break
                    reply, self._busy = connection.recv_bytes(), False
                    _settle(request, reply)
            else:
                connection.send_bytes(b"")  # It writes out its files, and exits.
                connection.poll(0.5)
        with self._lock:
            self.ended, status = True, self._process.end()
        if request is not None and not request.done():
            error = AlgorithmError(fault) if fault else self._death(status)
            request.set_exception(error)
            if not self._dismissed:
                _fail_all(self._requests, error)
        self._process.watch.close()

    def _take(self, request: _Request) -> bool:
        with self._lock:
            self._busy = request.set_running_or_notify_cancel()
            if self._busy and self._dismissed:
                raise EOFError
            return self._busy

    def _death(self, status: int) -> InputError:
        how = f"exit status {status}" if status >= 0 else signal.strsignal(-status)
        # A kill comes from outside, and is no fault of the code that was running.
        blame = None if status == -9 else self._process.watch.describe(f"ended its process ({how})")
        return AlgorithmError(blame) if blame else WorkerDied(f"a worker process died ({how})")

    def late(self, when: str) -> str | None:
        """That a line of the user's code is still running, if one is."""
        with self._lock:
            if self.ended:
                return None
            self._process.watch.ask_for_stack(self._process.pid)
            return self._process.watch.describe(f"was still running {when}")

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            if self._busy and not self.ended:
                self._process.kill()
        self._requests.put(None)


def _settle(request: _Request, data: bytes) -> None:
    try:
        reply: serving.Reply = pickle.loads(data)
    except Exception as error:
        reply = serving.Reply(error=error)
    request.messages = reply.messages
    if reply.error is None:
        request.set_result(reply.result)
    else:
        reply.error.__cause__ = reply.cause
        request.set_exception(reply.error)


def _fail_all(requests: "queue.SimpleQueue[_Request | None]", error: Exception) -> None:
    with suppress(queue.Empty):
        while request := requests.get_nowait():
            if request.set_running_or_notify_cancel():
                request.set_exception(error)
        requests.put(None)  # That was another worker's dismissal.


def count_of_jobs(jobs: int) -> int:
    """-1 stands for one on each core that this process may use."""
    if jobs != -1:
        return jobs
    import joblib  # It is slow to import.

    return int(joblib.cpu_count())


def isolated(work: Callable[[], T], deadline: Deadline = NEVER) -> T:
    """`work` in a process of its own, which is ended at the deadline. Only its result is pickled."""
    if not processes.FORKS and not can_travel(work):
        return work()
    with closing(Pool(inherited=work)) as pool:
        return pool.call(work, deadline)


def in_time(work: Callable[[], T], deadline: Deadline) -> T:
    """The result of `work`, or `TimeoutError`. Only for a deadline's sake does it leave this process."""
    return isolated(work, deadline) if deadline.is_set else work()
