"""The error that every layer raises for bad input."""


class InputError(ValueError):
    """The input is malformed, contradictory or past a stated limit. The message names the cause."""
