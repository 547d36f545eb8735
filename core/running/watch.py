"""How a worker process tells its parent which call of a user's code it is in, and when that must end.

The two share a small file, which both map into memory. So the parent can name the user's line even if the
worker is stuck in compiled code, or has crashed: Python's `faulthandler` writes the stack to the same file.
"""

import faulthandler
import linecache
import mmap
import os
import re
import signal
import struct
import time
from collections.abc import Iterable
from typing import IO, NamedTuple

# The file starts with the call's start and limit, and the `Call` as text. Stacks follow.
_TIMES, _HEAD_BYTES = struct.Struct("dd"), 16_384

# The signal that asks for the stack. Users' code has little reason to handle this one itself.
_ASK = getattr(signal, "SIGRTMAX", None) or getattr(signal, "SIGXCPU", None)


class Call(NamedTuple):
    """The code lies in the file `path`, which the user calls `file`. Where no line is to blame, `what` is."""

    path: str
    file: str
    what: str
    # A sentence on what the code was given.
    instance: str = ""

    def place(self, stack: Iterable[tuple[str, int]]) -> str:
        """The user's line, from the files and lines of a stack that has its innermost frame first."""
        for path, line in stack:
            if path == self.path:
                code = linecache.getline(path, line).strip()[:80]
                return f"{self.file}, line {line}" + (f" (`{code}`)" if code else "")
        return self.what


class Watch:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        file.truncate(_HEAD_BYTES)
        self._head = mmap.mmap(file.fileno(), _HEAD_BYTES)

    def close(self) -> None:
        self._head.close()
        self._file.close()

    # The worker's side.

    def report_stacks(self) -> None:
        self._file.seek(_HEAD_BYTES)
        faulthandler.enable(self._file, all_threads=False)
        if _ASK:
            faulthandler.register(_ASK, self._file, all_threads=True)

    def begin(self, call: Call, seconds: float) -> None:
        text = "\0".join([*call, ""]).encode(errors="replace")[: _HEAD_BYTES - _TIMES.size]
        self._head[_TIMES.size : _TIMES.size + len(text)] = text
        self._head[: _TIMES.size] = _TIMES.pack(time.monotonic(), seconds)

    def end(self) -> None:
        self._head[: _TIMES.size] = bytes(_TIMES.size)

    # The parent's side.

    def overdue(self) -> float | None:
        """The limit in seconds, if the present call has passed it."""
        times = self._head[: _TIMES.size]
        started, seconds = _TIMES.unpack(times)
        late = started and seconds and time.monotonic() > started + seconds
        # The worker may have been writing, so the times are read twice.
        return float(seconds) if late and times == self._head[: _TIMES.size] else None

    def ask_for_stack(self, pid: int) -> None:
        if _ASK and any(self._head[: _TIMES.size]):
            os.kill(pid, _ASK)
            for _ in range(20):
                time.sleep(0.01)
                if self._stack():
                    break

    def describe(self, event: str) -> str | None:
        """That the user's line met with this event. None if the worker was not in a user's code."""
        if not any(self._head[: _TIMES.size]):
            return None
        call = Call(*self._head[_TIMES.size :].decode(errors="replace").split("\0")[: len(Call._fields)])
        # The stack has all but ASCII in escapes.
        escaped = call.path.encode("ascii", "backslashreplace").decode()
        stack = ((call.path, line) for path, line in self._stack() if path == escaped)
        return f"{call.place(stack)} {event}{call.instance}"

    def _stack(self) -> list[tuple[str, int]]:
        if (size := os.fstat(self._file.fileno()).st_size) <= _HEAD_BYTES:
            return []
        with mmap.mmap(self._file.fileno(), size) as whole:
            text = whole[_HEAD_BYTES:].decode(errors="replace")
        return [(path, int(line)) for path, line in re.findall(r'File "(.*)", line (\d+) in', text)]
