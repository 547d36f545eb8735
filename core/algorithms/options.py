"""Options that follow an algorithm's name, as in `mine.py:rule,factor=2.5`. They are keyword arguments."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief, exact_text, to_exact

_OPTION = re.compile(r"\s*([^\W\d]\w*)\s*=(.*)", re.DOTALL)


def is_option(text: str) -> bool:
    return bool(_OPTION.fullmatch(text)) and not re.search(r"\.py:\w+\s*$", text)


def split_options(text: str) -> tuple[str, dict[str, Any]]:
    """The name, and the options after it."""
    parts, options = text.split(","), dict[str, Any]()
    while len(parts) > 1 and is_option(parts[-1]):
        key, _, value = (each.strip() for each in parts.pop().partition("="))
        if key in options:
            raise InputError(f"the option {key} is given twice in {brief(text)}")
        options = {key: option_value(key, value), **options}
    return ",".join(parts), options


def option_value(key: str, text: str) -> int | Fraction | str:
    """A number is exact, and anything else stays text."""
    if not text.strip():
        raise InputError(f"the option {key} has no value; write {key}=VALUE")
    try:
        return to_exact(text, key)
    except InputError:
        return text.strip()


def with_options(name: str, options: Mapping[str, Any]) -> str:
    """The inverse of `split_options`."""
    return ",".join([name, *(f"{key}={_text(value)}" for key, value in options.items())])


def _text(value: object) -> str:
    if isinstance(value, Fraction):
        return exact_text(value)
    return str(value) if isinstance(value, str | int | float | None) else getattr(value, "__name__", "...")


def require_known_options(title: str, options: Collection[str], known: Collection[str]) -> None:
    for key in options:
        if key not in known:
            listed = f"its options are {', '.join(known)}" if known else "it has none"
            raise InputError(f"the algorithm {title} has no option {key}; {listed}")
