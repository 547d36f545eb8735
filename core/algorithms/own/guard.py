"""Calling a user's code: whatever it raises, prints or never finishes becomes one message with its line."""

import inspect
import linecache
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any, TypeVar

from clevergreedy.core.errors import AlgorithmError, notify
from clevergreedy.core.exact import brief
from clevergreedy.core.running.deadlines import ENDS_AT, stop_thread, wait_for_thread

CALL_SECONDS = 10.0

T = TypeVar("T")
Frames = Iterable[tuple[FrameType, int]]


class Mistake(Exception):
    """The user's code asked for something that does not exist, or returned something wrong."""


class Guard:
    """Runs the code of one `file`. Where no line of it is to blame, a message names `what`."""

    def __init__(self, file: str | None, what: str) -> None:
        self._file, self._what, self._told = file, what, False

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_told": True}  # A copy in a worker process has nobody to tell.

    def call(self, work: Callable[[], T], seconds: float | None = None) -> T:
        """Run `work` in a thread of its own, which can be left behind even while it waits for something."""
        seconds = min(seconds or CALL_SECONDS, max(ENDS_AT.get() - time.monotonic() - 0.1, 0.05))
        results: list[T] = []
        errors: list[BaseException] = []
        printed: list[str] = []

        def run() -> None:
            try:
                results.append(work())
            except BaseException as error:
                errors.append(error)

        def note(text: str) -> None:
            if not printed and text.strip():
                printed.append(
                    f"{self._place(traceback.walk_stack(inspect.currentframe()))} prints {brief(text)}"
                )

        thread = threading.Thread(target=run, daemon=True)
        with _diverted(thread, note):
            try:
                thread.start()
                wait_for_thread(thread, time.monotonic() + seconds)
                if thread.is_alive():
                    place = self._place(traceback.walk_stack(sys._current_frames().get(thread.ident or 0)))
                    raise AlgorithmError(
                        f"{place} was still running after {seconds:.3g} s, the limit for one call"
                    )
            finally:
                stop_thread(thread)
        if printed and not self._told:
            self._told = True
            notify(f"{printed[0]}; its further output is hidden")
        if errors:
            raise self._explained(errors[0], work, seconds) from errors[0]
        return results[0]

    def _explained(self, error: BaseException, work: Callable[[], object], seconds: float) -> AlgorithmError:
        frames = list(traceback.walk_tb(error.__traceback__))[::-1]
        if not isinstance(error, Mistake):
            cause = f"{type(error).__name__}: {str(error)[:300]}".removesuffix(": ")
            return AlgorithmError(f"{self._place(frames)} raised {cause}")
        if not any(frame.f_code.co_filename == self._file for frame, _ in frames):
            frames = self._last_return(work, seconds)
        return AlgorithmError(f"{self._place(frames)} {error}")

    def _last_return(self, work: Callable[[], object], seconds: float) -> list[tuple[FrameType, int]]:
        """A wrong answer shows only after its line is left, so the code runs once more, watched."""
        last: list[tuple[FrameType, int]] = []

        def watch(frame: FrameType, event: str, _: object) -> None:
            if event == "return" and frame.f_code.co_filename == self._file:
                last[:] = [(frame, frame.f_lineno)]

        def again() -> None:
            sys.setprofile(watch)
            with suppress(Exception):
                work()

        with suppress(AlgorithmError):
            self.call(again, seconds)
        return last

    def _place(self, frames: Frames) -> str:
        """The innermost line of the user's file."""
        for frame, line in frames:
            if frame.f_code.co_filename == self._file:
                code = linecache.getline(self._file, line).strip()[:80]
                return f"{self._file}, line {line}" + (f" (`{code}`)" if code else "")
        return self._what


class _Diverter:
    """Stands in for a standard stream, and keeps back what the guarded threads write."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream

    def write(self, text: str) -> int:
        if (note := _listeners.get(threading.current_thread())) is None:
            return int(self.stream.write(text))
        note(text)
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


_listeners: dict[threading.Thread, Callable[[str], None]] = {}
_listeners_lock = threading.Lock()


@contextmanager
def _diverted(thread: threading.Thread, note: Callable[[str], None]) -> Iterator[None]:
    with _listeners_lock:
        if not _listeners:
            sys.stdout, sys.stderr = _Diverter(sys.stdout), _Diverter(sys.stderr)
        _listeners[thread] = note
    try:
        yield
    finally:
        with _listeners_lock:
            del _listeners[thread]
            for name in () if _listeners else ("stdout", "stderr"):
                if isinstance(stream := getattr(sys, name), _Diverter):
                    setattr(sys, name, stream.stream)
