"""Ctrl-C and SIGTERM end a run in the same orderly way, and never in the middle of a write."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Interrupts:
    """`hurry` is called on each signal, to end any wait that holds it back."""

    def __init__(self, hurry: Callable[[], None]) -> None:
        self._hurry = hurry
        self._shielded = self._pending = False

    @contextmanager
    def caught(self) -> Iterator[None]:
        """Raise `KeyboardInterrupt` on either signal. A handler of the caller's own stays in charge."""
        replaced = {}
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    replaced[number] = signal.signal(number, self._handle)
        try:
            yield
        finally:
            for number, handler in replaced.items():
                signal.signal(number, handler)

    @contextmanager
    def shield(self) -> Iterator[None]:
        """Hold a first signal back until the block ends. A second one gets through."""
        self._shielded = True
        try:
            yield
        finally:
            self._shielded = False
            if self._pending:
                self._pending = False
                raise KeyboardInterrupt

    def _handle(self, *_: object) -> None:
        self._hurry()
        if self._shielded and not self._pending:
            self._pending = True
        else:
            raise KeyboardInterrupt
