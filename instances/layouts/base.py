"""The shape that all layouts of coverage data share."""

from collections.abc import Callable
from dataclasses import dataclass

from clevergreedy.core.functions.coverage import Coverage


@dataclass(frozen=True)
class Source:
    """A file's text, with its name as given, its suffix in lower case, and the user's decimal mark."""

    name: str
    suffix: str
    text: str
    decimal: str | None = None


@dataclass(frozen=True)
class Layout:
    name: str
    summary: str
    fits: Callable[[Source], bool]
    read: Callable[[Source], Coverage]
