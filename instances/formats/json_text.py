"""JSON as people type it. Numbers stay the text that was typed, so none ever passes through a float."""

import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from clevergreedy.core.errors import InputError, Notice
from clevergreedy.core.exact import brief
from clevergreedy.instances.referee import BadInput, Unquoted, require_plain

from .files import read_text

MAX_NESTING = 32

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


class _Repeated(Exception):
    pass


@contextmanager
def as_input_error(preface: str = "") -> Iterator[None]:
    """The referee stands alone, so it has an exception of its own for bad input."""
    try:
        yield
    except BadInput as error:
        raise InputError(f"{preface}{error}") from None


def object_text(path: Path, encoding: str | None = None) -> str | None:
    """The text of the JSON object in a file that was loaded before. None if it holds something else."""
    if not path.is_file():
        return None
    with warnings.catch_warnings(action="ignore", category=Notice):
        try:
            text = read_text(path, encoding)
        except InputError:  # Such as a spreadsheet.
            return None
    return text if re.match(r'\s*\{\s*"', text) else None


def parse_object(text: str) -> dict[str, Any]:
    with as_input_error():
        require_plain(text)
    _require_shallow(text)
    try:
        document = json.loads(
            text,
            parse_int=str,
            parse_float=Unquoted,
            parse_constant=_refuse_constant,
            object_pairs_hook=_unique,
        )
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except _Repeated as repeated:
        key = repeated.args[0]
        places = re.finditer(re.escape(json.dumps(key, ensure_ascii=False)) + r"\s*:", text)
        lines = sorted({text.count("\n", 0, place.start()) + 1 for place in list(places)[:5]})
        where = f"line {' and line '.join(map(str, lines))}: " if lines else ""
        raise InputError(f"{where}the key {brief(key)} appears twice in one object") from None
    if not isinstance(document, dict):
        raise InputError('the file must hold one JSON object, such as {"sizes": [2, 5], "volumes": [10, 20]}')
    return document


def _require_shallow(text: str) -> None:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > MAX_NESTING:
            raise InputError(f"the JSON is nested deeper than the limit of {MAX_NESTING} levels")


def _refuse_constant(name: str) -> None:
    raise InputError(f"{name} is not a finite number")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise _Repeated(key)
        result[key] = value
    return result
