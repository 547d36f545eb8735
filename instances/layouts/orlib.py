"""OR-Library set-cover files, which list the sets that cover each item. All are named by numbers from 1."""

import re
from array import array
from collections.abc import Callable
from itertools import islice

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.coverage_pairs import Pairs
from clevergreedy.instances.formats.delimited import pieces

from .base import MAX_NAMES, DataFile, Layout, numbered


class Words:
    """The numbers of a text in turn. Line breaks carry no meaning."""

    def __init__(self, text: str) -> None:
        self._text, self._taken = text, 0
        self._words = (word for piece in pieces(text) for word in piece.split())

    def take(self, count: int, what: str, least: int, most: int) -> list[int]:
        words = list(islice(self._words, count))
        self._taken += len(words)
        digits = "".join(words)
        if digits.isascii() and digits.isdigit() and max(map(len, words)) < 12:
            numbers = list(map(int, words))
            if len(numbers) == count and least <= min(numbers) and max(numbers) <= most:
                return numbers
        for place, word in enumerate(words, self._taken - len(words)):
            if not (word.isascii() and word.isdigit() and len(word) < 12 and least <= int(word) <= most):
                raise InputError(
                    f"{self._at(place)}: {what} must be from {least} to {most}, but is {brief(word)}"
                )
        if len(words) < count:
            raise InputError(f"the OR-Library file ends where {what} should stand")
        return []

    def sizes(self) -> tuple[int, int]:
        """The numbers of items and of sets."""
        [items], [sets] = (self.take(1, f"the number of {what}", 1, MAX_NAMES) for what in ("items", "sets"))
        return items, sets

    def skip_cost(self, number: int) -> None:
        self._taken += 1
        if next(self._words, None) is None:
            raise InputError(f"the OR-Library file ends where the cost of set {number} should stand")

    def require_end(self, last: str) -> None:
        if extra := next(self._words, None):
            raise InputError(
                f"{self._at(self._taken)}: the file goes on after its last {last}, with {brief(extra)}"
            )

    def _at(self, place: int) -> str:
        line = 1
        for piece in pieces(self._text):
            if place < (count := len(piece.split())):
                word = next(islice(re.finditer(r"\S+", piece), place, None))
                return "line " + str(line + piece.count("\n", 0, word.start()))
            line, place = line + piece.count("\n"), place - count
        return f"line {line}"


def _is_even(text: str) -> bool:
    """Whether the lines have equally many numbers, as those of an edge list or a matrix do."""
    rows = [row for line in text[: 2**16].split("\n")[:200] if (row := line.split("#")[0].split())]
    rows = [row for row in rows[: -1 if len(text) > 2**16 else None] if row[0][0] != "%"]
    return len(rows) > 1 and len(set(map(len, rows))) == 1 and len(rows[0]) > 1


def library_layout(name: str, summary: str, parse: Callable[[Words], Pairs]) -> Layout:
    def fits(file: DataFile) -> bool:
        if file.suffix in (".csv", ".tsv") or not re.match(r"\s*\d+\s+\d+(\s|$)", file.text):
            return False
        if not _is_even(file.text):
            return True
        try:
            parse(Words(file.text))
        except InputError:
            return False
        raise InputError(
            f"this can be read as {name}, or as pairs; choose with --layout {name} or --layout pairs"
        )

    def read(file: DataFile) -> Coverage:
        file.notices.append("an OR-Library file's costs are ignored, and each set counts 1")
        return file.coverage(parse(Words(file.text)))

    return Layout(name, summary, fits, read, ("transpose",))


def _parse(words: Words) -> Pairs:
    items, sets = words.sizes()
    for number in range(1, sets + 1):
        words.skip_cost(number)
    counts, owners = [], array("q")
    for item in range(1, items + 1):
        counts += words.take(1, f"the number of sets that cover item {item}", 0, sets)
        owners.extend(words.take(counts[-1], f"a set that covers item {item}", 1, sets))
    words.require_end("item")
    columns = np.repeat(np.arange(items), counts)
    return Pairs(numbered(sets), numbered(items), np.array(owners, np.int64) - 1, columns)


ORLIB = library_layout("orlib", "an OR-Library set-cover file", _parse)
