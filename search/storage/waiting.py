"""Waiting for a lock or a database, but not past a run's deadline."""

import math
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from clevergreedy.search.errors import StudyError

# Past its deadline a run still stores its last results, so a wait gets this many seconds even then.
GRACE = 1.0


class OutOfTime(StudyError):
    """The deadline passed while a run waited for its storage."""


class Patience:
    """`deadline` is a value of `time.monotonic`. Once one wait was in vain, no other gets any grace."""

    def __init__(self, deadline: float | None = None) -> None:
        self.deadline = math.inf if deadline is None else deadline
        self.spent = False

    def check(self, since: float, what: str) -> None:
        if self.spent or time.monotonic() > max(self.deadline, since + GRACE):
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
