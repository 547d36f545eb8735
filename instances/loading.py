"""Reading an instance from a JSON, CSV or OR-Library file."""

import re

from clevergreedy.core.claims import Instance, UpperBound
from clevergreedy.core.coverage import Coverage
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief

from .csv_rows import parse_csv
from .documents import from_document
from .files import PathLike, naming, notify, read_text
from .json_text import parse_object
from .named import locate


def load(
    source: PathLike, *, encoding: str | None = None, decimal: str | None = None
) -> Instance | UpperBound:
    """Read a file of any supported kind, or a catalogue entry. No claim is checked: see `verify`.

    `encoding` names a code page, and `decimal` ("." or ",") settles weights such as 1,234 in a CSV file.
    """
    with naming(source):
        path = locate(source)
        text = read_text(path, encoding)
        suffix = path.suffix.lower()
        if suffix == ".json" or re.match(r'\s*\{\s*"', text):
            return from_document(parse_object(text))
        if suffix not in (".csv", ".tsv") and re.match(r"\s*\d+\s+\d+(\s|$)", text):
            coverage = _parse_or_library(text)
            notify(f"{source} is an OR-Library set-cover file: its costs are ignored, and each set counts 1")
            return coverage
        return parse_csv(text, decimal)


def load_coverage(source: PathLike, *, encoding: str | None = None, decimal: str | None = None) -> Coverage:
    """Like `load`, for files that hold a coverage function."""
    loaded = load(source, encoding=encoding, decimal=decimal)
    if not isinstance(loaded, Coverage):
        command = "verify" if isinstance(loaded, UpperBound) else "evaluate"
        raise InputError(f"{source}: this is not a coverage instance; try `clevergreedy {command}` on it")
    return loaded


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
