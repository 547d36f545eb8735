"""What every layer raises for bad input, or says about doubtful input."""

import warnings


class InputError(ValueError):
    """The input is malformed, contradictory or past a stated limit. The message names the cause."""


class AlgorithmError(InputError):
    """A user's own algorithm went wrong. The message names its line."""


class NotDeterministic(AlgorithmError):
    """A user's own algorithm answered otherwise on a replay."""


class OutcomeLimit(AlgorithmError):
    """On this instance, a randomized algorithm's draws have too many outcomes to list."""


class Notice(UserWarning):
    """Something about the input that the user should know, although the work goes on."""


def notify(message: str) -> None:
    warnings.warn(message, Notice, stacklevel=3)
