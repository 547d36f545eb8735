"""A user's algorithm from `FILE.py:NAME`. Only a file that the caller names is ever run."""

import dataclasses
import difflib
import linecache
import os
import sys
from collections.abc import Callable, Iterable
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.own.adapter import own_algorithm
from clevergreedy.core.algorithms.own.guard import Guard
from clevergreedy.core.algorithms.registry import ALGORITHMS, AlgorithmLike, as_algorithm
from clevergreedy.core.bounds.claims import Claim
from clevergreedy.core.errors import AlgorithmError, InputError
from clevergreedy.core.exact import brief
from clevergreedy.instances.formats.files import naming, read_text

# A file's own imports may be slow.
LOAD_SECONDS = 30


def load_algorithm(given: AlgorithmLike | None) -> Algorithm:
    """Like `as_algorithm`, and for `FILE.py:NAME` too."""
    if not isinstance(given, str) or not (":" in given or given.lower().endswith(".py")):
        return as_algorithm(given)
    file, _, name = given.rpartition(":")
    if not file or not name.isidentifier():
        raise InputError(f"name the file and its function, as in mine.py:mine, but not {brief(given)} alone")
    with naming(file):
        source = read_text(file)
    folder = os.path.dirname(os.path.abspath(Path(file).expanduser()))
    return own_algorithm(_FileFunction(file, folder, source, name), name=given, source=source)


class _FileFunction:
    """It travels to a worker as source text, so that every trial runs the code that was read."""

    def __init__(self, file: str, folder: str, source: str, name: str) -> None:
        self._origin = file, folder, source, name
        members = vars(_module(file, folder, source))
        if not callable(members.get(name)):
            defined = [
                key
                for key, value in members.items()
                if getattr(value, "__module__", 0) == members["__name__"]
            ]
            hint = difflib.get_close_matches(name, defined, 1) or defined[:8]
            raise InputError(f"{file} has no function {name}" + f"; it has {', '.join(hint)}" * bool(hint))
        self.__wrapped__: Callable[..., Any] = members[name]
        self.is_phase_rule = getattr(members[name], "is_phase_rule", False)

    def __call__(self, *arguments: Any) -> Any:
        return self.__wrapped__(*arguments)

    def __reduce__(self) -> tuple[type, tuple[str, ...]]:
        return type(self), self._origin


@lru_cache(maxsize=16)
def _module(file: str, folder: str, source: str) -> ModuleType:
    try:
        code = compile(source, file, "exec", dont_inherit=True)
    except (SyntaxError, RecursionError, MemoryError) as error:
        line = f", line {error.lineno}" if isinstance(error, SyntaxError) else ""
        raise AlgorithmError(f"{file}{line} is not valid Python: {getattr(error, 'msg', error)}") from None
    module = ModuleType(f"_clevergreedy_own_{abs(hash((folder, file, source)))}")
    module.__file__ = os.path.join(folder, os.path.basename(file))
    linecache.cache[file] = len(source), None, source.splitlines(True), file
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    # As for a script, its neighbours can be imported. They come last, so that none shadows a library.
    if folder not in sys.path:
        sys.path.append(folder)
    Guard(file, file).call(lambda: exec(code, vars(module)), LOAD_SECONDS)
    return module


def load_algorithms(given: Iterable[AlgorithmLike] | AlgorithmLike | None) -> list[Algorithm]:
    """None, one or several, each once and under a name of its own. Commas may separate them in a text."""
    several = (
        []
        if given is None
        else given
        if isinstance(given, Iterable) and not isinstance(given, str)
        else [given]
    )
    parts = [part for each in several for part in (_split(each) if isinstance(each, str) else [each])]
    loaded: dict[str, Algorithm] = {}
    for algorithm in map(load_algorithm, dict.fromkeys(parts)):
        if algorithm.name in loaded or (algorithm.source and algorithm.name in ALGORITHMS):
            name = f"{algorithm.name} ({len(loaded) + 1})"
            algorithm = dataclasses.replace(algorithm, name=name, title=name)
        loaded[algorithm.name] = algorithm
    return list(loaded.values())


def _split(text: str) -> list[str]:
    file, _, name = text.rpartition(":")
    return (
        [text] if name.isidentifier() and os.path.isfile(file) else [part.strip() for part in text.split(",")]
    )


def algorithm_provenance(algorithm: Algorithm | None, claim: Claim) -> dict[str, str]:
    """Which code gave a claim's order. The referee does not check this."""
    if algorithm is None or claim.order is None:
        return {}
    return {"algorithm": algorithm.name, **({"source": algorithm.source} if algorithm.source else {})}
