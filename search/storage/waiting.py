"""Waiting for a lock or a database, but not past a run's deadline."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from clevergreedy.core.running.deadlines import LEAST_SECONDS, NEVER, Deadline
from clevergreedy.search.errors import StudyError


class OutOfTime(StudyError):
    """The deadline passed while a run waited for its storage."""


class Patience:
    """Past its deadline a run still stores its last results, so even then a wait gets the least time.

    Once one wait was in vain, the patience is `spent`, and no other gets any.
    """

    def __init__(self, deadline: Deadline = NEVER) -> None:
        self.deadline, self.spent = deadline, False

    def check(self, since: float, what: str) -> None:
        if self.spent or (self.deadline.passed and time.monotonic() > since + LEAST_SECONDS):
            self.spent = True
            raise OutOfTime(f"the time ran out while waiting for {what}. Every stored trial is kept")


@contextmanager
def holding(lock: FileLock, patience: Patience) -> Iterator[None]:
    since = time.monotonic()
    while True:
        try:
            lock.acquire(timeout=0.05, poll_interval=0.005)
            break
        except Timeout:
            patience.check(since, f"another process, which holds {lock.lock_file}")
    try:
        yield
    finally:
        lock.release()


def is_locked(path: Path) -> bool:
    """Whether a process holds this file lock. Asking takes no right to write, except on Windows."""
    try:
        if sys.platform != "win32":
            import fcntl

            with path.open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        elif os.path.exists(path):
            with FileLock(path, timeout=0):
                pass
    except (BlockingIOError, Timeout):
        return True
    except OSError:
        pass
    return False
