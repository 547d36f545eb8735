"""A Dask cluster as joblib's backend. Importing this module needs the `dask` extra.

The Dask backend that ships with joblib will not do for results that come as a generator. It waits for ever
for a task that Dask gives up on or that cannot be pickled, and logs tracebacks when a run stops early.
"""

import logging
import pickle
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from weakref import WeakSet

import cloudpickle
import distributed
import joblib

from clevergreedy.search.errors import StudyError

# What a task raises once Dask has lost several workers to it.
DEATHS: tuple[type[Exception], ...] = (distributed.KilledWorker,)


class _Backend(joblib.ParallelBackendBase):  # type: ignore[misc]
    supports_retrieve_callback = True

    def __init__(self, client: Any) -> None:
        super().__init__()
        self._client = client
        self._futures: WeakSet[Any] = WeakSet()

    def effective_n_jobs(self, n_jobs: int) -> int:
        # Told of a single slot, joblib would run the trials in this process.
        return max(2, int(sum(self._client.nthreads().values())))

    def submit(self, func: Callable[[], list[Any]], callback: Callable[[Any], None]) -> Any:
        # The call travels as bytes, so that the scheduler imports nothing, and a module that a worker lacks
        # is an ordinary error of the task.
        future = self._client.submit(lambda call: pickle.loads(call)(), cloudpickle.dumps(func), pure=False)
        self._futures.add(future)
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, future: Any) -> Iterator[Any]:
        # A generator puts the fetch in the thread that reads the results, where Ctrl-C can end it.
        yield from future.result()

    def abort_everything(self, ensure_ready: bool = True) -> None:
        """Dask drops the results, and the tasks that have not started."""
        while self._futures:
            self._futures.pop().release()


def _has_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info


@contextmanager
def join_cluster(address: str) -> Iterator[None]:
    with ExitStack() as stack:
        # Dask logs tracebacks when its scheduler goes, which the run reports in one message.
        for logger in map(logging.getLogger, ("distributed.batched", "distributed.client")):
            logger.addFilter(_has_no_traceback)
            stack.callback(logger.removeFilter, _has_no_traceback)
        try:
            client = stack.enter_context(distributed.Client(address, timeout=10))
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise StudyError(f"the Dask scheduler at {address} has no workers") from None
        except (OSError, ValueError) as error:
            raise StudyError(f"cannot reach the Dask scheduler at {address}: {error}") from None
        stack.enter_context(joblib.parallel_config(backend=_Backend(client)))
        yield
