"""A Dask cluster as a pool of workers. Importing this module needs the `dask` extra."""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, InvalidStateError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

import distributed

from clevergreedy.core.running.deadlines import LEAST_SECONDS, Deadline
from clevergreedy.search.errors import StudyError

T = TypeVar("T")

# What a task raises once Dask has lost several workers to it.
DEATHS: tuple[type[Exception], ...] = (distributed.KilledWorker,)

_CONNECT_SECONDS, _WORKER_SECONDS = 10, 60


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self._tasks: set[Any] = set()
        self.jobs = max(1, int(sum(client.nthreads().values())))

    def submit(self, function: Callable[..., T], *arguments: Any) -> "Future[T]":
        task = self._client.submit(function, *arguments, pure=False)
        future: Future[T] = Future()

        def fetch(done: Any) -> None:
            try:
                if task in self._tasks:
                    future.set_result(done.result())
            except BaseException as error:
                with suppress(InvalidStateError):
                    future.set_exception(error if isinstance(error, Exception) else ConnectionError(error))
            self._tasks.discard(task)

        self._tasks.add(task)
        # A fetch may wait for a lost worker, and must not hold up the others or the end of the process.
        task.add_done_callback(lambda done: threading.Thread(target=fetch, args=(done,), daemon=True).start())
        return future

    def close(self) -> None:
        """Dask drops the results, and the tasks that have not started."""
        with suppress(KeyError):
            while True:
                self._tasks.pop().release()


def _has_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info


@contextmanager
def join_cluster(address: str, deadline: Deadline) -> Iterator[Cluster]:
    def seconds(most: float) -> float:
        return max(1, min(most, deadline.left))

    def leave(client: Any) -> None:
        """Closing may wait long for a scheduler that has gone, and then goes on in the background."""
        closing = threading.Thread(target=client.close, daemon=True)
        closing.start()
        closing.join(LEAST_SECONDS)

    with ExitStack() as stack:
        # Dask logs tracebacks when its scheduler goes, which the run reports in one message.
        for logger in map(logging.getLogger, ("distributed.batched", "distributed.client")):
            logger.addFilter(_has_no_traceback)
            stack.callback(logger.removeFilter, _has_no_traceback)
        try:
            client = distributed.Client(address, timeout=seconds(_CONNECT_SECONDS), set_as_default=False)
            stack.callback(leave, client)
            client.wait_for_workers(1, timeout=seconds(_WORKER_SECONDS))
        except TimeoutError:
            raise StudyError(f"the Dask scheduler at {address} has no workers") from None
        except (OSError, ValueError) as error:
            raise StudyError(f"cannot reach the Dask scheduler at {address}: {error}") from None
        yield Cluster(client)
