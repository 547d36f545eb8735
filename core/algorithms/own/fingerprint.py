"""A text that changes when a function's source does. A study stores its digest, and refuses another.

Stored studies depend on this very text, so it must never change. `reach.py` looks further.
"""

import functools
import inspect
from contextlib import suppress
from fractions import Fraction
from types import CodeType
from typing import Any

_PLAIN = (int, float, str, bytes, Fraction, type(None))


def fingerprint(code: Any, seen: tuple[object, ...] = ()) -> str:
    """The source, with the constants and the functions of its own module that it uses."""
    if isinstance(code, _PLAIN):
        return repr(code)
    if any(code is other for other in seen) or len(seen) > 8:
        return ""
    seen = (*seen, code)
    if isinstance(code, tuple):
        return str([fingerprint(entry, seen) for entry in code])
    if isinstance(code, functools.partial):
        return fingerprint((code.func, code.args, tuple(code.keywords.items())), seen)
    if not inspect.isfunction(code):
        call = getattr(type(code), "__call__", None)  # noqa: B004
        own = len(seen) == 1 and inspect.isfunction(call)
        return fingerprint((call, tuple(getattr(code, "__dict__", {}).items())), seen) if own else ""
    first = next(each for each in seen if inspect.isfunction(each))
    if code.__module__ != first.__module__:
        return code.__qualname__
    used = [code.__globals__.get(name) for name in _names(code.__code__)]
    for cell in code.__closure__ or ():
        with suppress(ValueError):
            used.append(cell.cell_contents)
    defaults = code.__defaults__, tuple((code.__kwdefaults__ or {}).items())
    return _source(code.__code__) + fingerprint((*used, defaults), seen)


def _source(code: CodeType) -> str:
    try:
        return inspect.getsource(code)
    except OSError:  # It was typed at a prompt.
        constants = [
            _source(each) if isinstance(each, CodeType) else fingerprint(each) for each in code.co_consts
        ]
        return f"{code.co_code.hex()} {code.co_names} {constants}"


def _names(code: CodeType) -> list[str]:
    inner = [name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each)]
    return [*code.co_names, *inner]
