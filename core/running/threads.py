"""Settings that belong to the whole process, although several threads may each run a study."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager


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
