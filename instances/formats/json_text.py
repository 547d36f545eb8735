"""JSON as people type it. Numbers stay the text that was typed, so none ever passes through a float."""

import json
import re
from collections.abc import Mapping
from typing import Any

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief

MAX_NESTING = 32

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


class _Repeated(Exception):
    pass


def parse_object(text: str) -> dict[str, Any]:
    _require_shallow(text)
    try:
        document = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=_refuse_constant, object_pairs_hook=_unique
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


def fields(document: Mapping[str, Any]) -> dict[str, Any]:
    """An object whose keys are field names, which match in any letter case. A null is a missing field."""
    named = {key.strip().lower(): value for key, value in document.items()}
    if len(named) < len(document):
        raise InputError(f"two of the fields {brief(list(document))} differ in letter case only")
    return {key: value for key, value in named.items() if value is not None}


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
