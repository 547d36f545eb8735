"""Everything of the user's that a function refers to: other functions, modules, classes and data.

It gives two different algorithms different names, and tells whether a function can leave this process.
"""

import functools
import inspect
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from types import CodeType, ModuleType
from typing import Any

from clevergreedy.core.running.pickling import can_travel

_PLAIN = (int, float, complex, str, bytes, Fraction, range, type(None))

# So many objects are looked at, and so many entries of one list or dict.
_MOST_OBJECTS, _MOST_ENTRIES = 50_000, 2000


def is_library(module: object) -> bool:
    """Whether a module is Python's, an installed package's or ours."""
    top, file = getattr(module, "__name__", "").partition(".")[0], str(getattr(module, "__file__", ""))
    installed = "site-packages" in file or "dist-packages" in file
    return top != "__main__" and (top in sys.stdlib_module_names or top == "clevergreedy" or installed)


def _from_library(thing: object) -> bool:
    return is_library(sys.modules.get(getattr(thing, "__module__", None) or ""))


class Reach:
    """`text` describes what was reached. `tied` says that it includes a lock, a connection or the like."""

    def __init__(self, root: object) -> None:
        self._words: list[str] = []
        self.tied = False
        seen: dict[int, object] = {}
        waiting = [root]
        while waiting and len(seen) < _MOST_OBJECTS:
            if isinstance(thing := waiting.pop(), _PLAIN):
                self._words.append(hex(thing) if type(thing) is int else _shown(thing))
            elif id(thing) not in seen:
                seen[id(thing)] = thing
                self._words.append(type(thing).__name__)
                waiting.extend(islice(self._parts(thing), _MOST_ENTRIES))
        self.text = "\n".join(self._words)

    def _parts(self, thing: Any) -> Iterator[object]:
        if isinstance(thing, CodeType):
            yield from (thing.co_code, thing.co_names, thing.co_consts)
        elif isinstance(thing, ModuleType):
            yield thing.__name__
        elif inspect.ismethod(thing):
            yield from (thing.__func__, thing.__self__)
        elif isinstance(thing, functools.partial):
            yield from (thing.func, thing.args, thing.keywords)
        elif isinstance(thing, property):
            yield thing.fget
        elif inspect.isfunction(thing):
            yield from _function_parts(thing)
        elif inspect.isclass(thing):
            yield thing.__qualname__
            if not _from_library(thing):
                members = vars(thing).items()
                yield from (*thing.__bases__, *(each for key, each in members if key != "_abc_impl"))
        elif isinstance(thing, dict):
            yield from (each for pair in thing.items() for each in pair)
        elif isinstance(thing, list | tuple):
            yield from thing
        elif isinstance(thing, set | frozenset):
            yield from sorted(islice(thing, _MOST_ENTRIES), key=_shown)
        else:
            yield from self._object_parts(thing)

    def _object_parts(self, thing: Any) -> Iterator[object]:
        if (wrapped := inspect.getattr_static(thing, "__wrapped__", None)) is not None:
            yield thing.__wrapped__ if inspect.isdatadescriptor(wrapped) else wrapped
        elif not _from_library(type(thing)):
            slots = (name for name, each in vars(type(thing)).items() if inspect.ismemberdescriptor(each))
            yield from (type(thing), getattr(thing, "__dict__", None), *(getattr(thing, n, 0) for n in slots))
        elif not inspect.isdatadescriptor(thing):
            self.tied = self.tied or not can_travel(thing)
            yield _shown(thing)


def _function_parts(function: Any) -> Iterator[object]:
    if is_library(sys.modules.get(function.__globals__.get("__name__"))):
        yield from (function.__qualname__, getattr(function, "__wrapped__", None))
        return
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
    names = sorted(set(_names(function.__code__)))
    closure = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # The variable has no value yet.
            closure.append(cell.cell_contents)
    yield from _with_attributes([*closure, *_named(function.__globals__, names)], names)


def _with_attributes(things: list[object], names: list[str]) -> list[object]:
    """For `settings.FACTOR`, the code names both the module and the attribute."""
    opened: list[object] = []
    for thing in things:  # The list grows.
        if isinstance(thing, ModuleType) and not is_library(thing) and thing not in opened:
            opened.append(thing)
            things.extend(_named(vars(thing), names))
    return things


def _named(variables: Mapping[str, object], names: Iterable[str]) -> list[object]:
    return [variables[name] for name in names if name in variables and not name.startswith("__")]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _shown(thing: object) -> str:
    """An address differs from run to run."""
    with suppress(Exception):
        if " at 0x" not in (text := repr(thing)) or isinstance(thing, str):
            return text
    return ""
