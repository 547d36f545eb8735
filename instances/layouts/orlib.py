"""OR-Library set-cover files, which list the sets that cover each item."""

import re

from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage

from .base import Layout, Source


def _fits(source: Source) -> bool:
    return source.suffix not in (".csv", ".tsv") and bool(re.match(r"\s*\d+\s+\d+(\s|$)", source.text))


def _read(source: Source) -> Coverage:
    coverage = _parse_or_library(source.text)
    notify(f"{source.name} is an OR-Library set-cover file: its costs are ignored, and each set counts 1")
    return coverage


def _parse_or_library(text: str) -> Coverage:
    """Sets and items are named by their numbers, from 1."""
    words = ((line, word) for line, row in enumerate(text.split("\n"), 1) for word in row.split())

    def take(what: str, least: int = 0, most: int = len(text)) -> int:
        line, word = next(words, (0, ""))
        if not word:
            raise InputError(f"the OR-Library file ends where {what} should stand")
        if not (word.isascii() and word.isdigit() and len(word) < 12 and least <= int(word) <= most):
            raise InputError(f"line {line}: {what} must be from {least} to {most}, but is {brief(word)}")
        return int(word)

    items, count = take("the number of items", 1), take("the number of sets", 1)
    for number in range(1, count + 1):
        if next(words, None) is None:
            raise InputError(f"the OR-Library file ends where the cost of set {number} should stand")
    sets: list[list[str]] = [[] for _ in range(count)]
    for item in map(str, range(1, items + 1)):
        for _ in range(take(f"the number of sets that cover item {item}", 0, count)):
            sets[take(f"a set that covers item {item}", 1, count) - 1].append(item)
    if extra := next(words, None):
        raise InputError(f"line {extra[0]}: the file goes on after its last item, with {brief(extra[1])}")
    return Coverage({str(number): members for number, members in enumerate(sets, 1)})


ORLIB = Layout("orlib", "an OR-Library set-cover file", _fits, _read)
