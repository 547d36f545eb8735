"""Calling a user's code: whatever it raises, prints or never finishes becomes one message with its line.

The time limit and the silence need a worker process. In the caller's own, only errors are explained.
"""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from types import FrameType
from typing import TypeVar

from clevergreedy.core.errors import AlgorithmError, notify
from clevergreedy.core.exact import brief

from . import serving
from .watch import Call

CALL_SECONDS = 10.0

T = TypeVar("T")

_INSTANCE: ContextVar[Callable[[], str]] = ContextVar("instance", default=str)


class Mistake(Exception):
    """The user's code asked for something that does not exist, or returned something wrong."""


@contextmanager
def given(description: Callable[[], str]) -> Iterator[None]:
    """Any complaint about a user's code within this block ends with the instance that it was given."""
    token = _INSTANCE.set(lambda: f". The instance: {description()}")
    try:
        yield
    finally:
        _INSTANCE.reset(token)


def the_instance() -> str:
    return _INSTANCE.get()()


class Guard:
    """Runs the code of one file. It has `told` the user once that this prints, and then no more."""

    def __init__(self, call: Call) -> None:
        self.about, self.told = call, False

    def call(self, work: Callable[[], T], seconds: float | None = None) -> T:
        try:
            with self._watched(seconds):
                return work()
        except (Exception, SystemExit) as error:
            stack = _stack(reversed(list(traceback.walk_tb(error.__traceback__))))
            if not isinstance(error, Mistake):
                event = f"raised {type(error).__name__}: {str(error)[:300]}".removesuffix(": ")
            else:
                event = str(error)
                if not any(path == self.about.path for path, _ in stack):
                    stack = self._last_return(work, seconds)
            raise AlgorithmError(f"{self.about.place(stack)} {event}{the_instance()}") from error

    @contextmanager
    def _watched(self, seconds: float | None) -> Iterator[None]:
        if (service := serving.current) is None:
            yield
            return
        service.on_print = None if self.told else self._tell
        service.watch.begin(self.about._replace(instance=the_instance()), seconds or CALL_SECONDS)
        try:
            yield
        finally:
            service.watch.end()
            service.on_print = None

    def _tell(self, text: str) -> None:
        if text.strip() and not self.told:
            self.told = True
            place = self.about.place(_stack(traceback.walk_stack(inspect.currentframe())))
            notify(f"{place} prints {brief(text)}; its further output is hidden")

    def _last_return(self, work: Callable[[], object], seconds: float | None) -> list[tuple[str, int]]:
        """A wrong answer shows only after its line is left, so the code runs once more, observed."""
        last: list[tuple[str, int]] = []

        def observe(frame: FrameType, event: str, _: object) -> None:
            if event == "return" and frame.f_code.co_filename == self.about.path:
                last[:] = [(self.about.path, frame.f_lineno)]

        if sys.getprofile() is None:  # A profiler of the user's is left alone.
            sys.setprofile(observe)
            with suppress(Exception), self._watched(seconds):
                work()
            sys.setprofile(None)
        return last


def _stack(frames: Iterable[tuple[FrameType, int]]) -> list[tuple[str, int]]:
    return [(frame.f_code.co_filename, line) for frame, line in frames]
