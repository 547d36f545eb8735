"""The one type of deadline, and the one rule for how far it may be overrun."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import to_seconds

# A command ends within 3 s of its timeout. Half of that is overtime, and the rest is for printing.
OVERTIME_SECONDS = 1.5

# However late it is, a step without which there would be no answer gets this long.
LEAST_SECONDS = 0.5

# When the present command began. Its timeout counts from there, and in a script from the call.
STARTED_AT: ContextVar[float | None] = ContextVar("started_at", default=None)


@dataclass(frozen=True, order=True)
class Deadline:
    """`at` is a time of `time.monotonic`. The default never comes."""

    at: float = math.inf

    @staticmethod
    def of(timeout: object) -> "Deadline":
        """The deadline of a user's timeout in seconds, or of None. A deadline stands for itself."""
        if timeout is None or isinstance(timeout, Deadline):
            return timeout or NEVER
        return started().shifted(to_seconds(timeout))

    @staticmethod
    def after(seconds: float) -> "Deadline":
        return Deadline(time.monotonic() + seconds)

    @property
    def is_set(self) -> bool:
        return self.at < math.inf

    @property
    def left(self) -> float:
        """In seconds, and never negative."""
        return max(self.at - time.monotonic(), 0)

    @property
    def passed(self) -> bool:
        return not self.left

    def shifted(self, seconds: float) -> "Deadline":
        return Deadline(self.at + seconds)

    def part(self, share: float) -> "Deadline":
        """When this share of the time that is left will have gone."""
        return Deadline.after(self.left * share)

    def overtime(self) -> "Deadline":
        """The limit for a step without which there would be no answer at all."""
        return max(self.shifted(OVERTIME_SECONDS), Deadline.after(LEAST_SECONDS))


NEVER = Deadline()


def started() -> Deadline:
    """The moment from which a timeout counts."""
    return Deadline(STARTED_AT.get() or time.monotonic())


class TooLate(InputError):
    """The time ran out before there was any answer."""


@contextmanager
def needed(when: str, error: type[InputError] = TooLate) -> Iterator[None]:
    """Around work without which there is no answer: if it is late, that is an error which says `when`."""
    try:
        yield
    except TimeoutError as late:
        cause = f": {late}. Raise" if str(late) else "; raise"
        raise error(f"the time ran out {when}{cause} the timeout") from None
