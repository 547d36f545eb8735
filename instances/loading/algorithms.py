"""A user's algorithm from `FILE.py:NAME`. Only a file that the caller names is ever run, and in a worker."""

import dataclasses
import difflib
import os
import weakref
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeVar, cast

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.from_function import algorithm_of, digest_of
from clevergreedy.core.algorithms.options import is_option, option_value, split_options, with_options
from clevergreedy.core.algorithms.own.adapter import Code
from clevergreedy.core.algorithms.own.code import OwnCode
from clevergreedy.core.algorithms.own.traits import Traits, traits_of
from clevergreedy.core.algorithms.registry import ALGORITHMS, AlgorithmLike, as_algorithm, varied
from clevergreedy.core.bounds.claims import Claim
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.running.deadlines import NEVER, Deadline, needed
from clevergreedy.core.running.guard import Guard
from clevergreedy.core.running.pickling import can_travel
from clevergreedy.core.running.pool import Pool
from clevergreedy.core.running.watch import Call
from clevergreedy.instances.formats.files import naming, read_text

from . import modules
from .modules import SourceFile, load_module

T = TypeVar("T")


def load_algorithm(given: AlgorithmLike | None, deadline: Deadline = NEVER) -> Algorithm:
    """Like `as_algorithm`, and for `FILE.py:NAME` too."""
    named, options = split_options(given) if isinstance(given, str) else ("", {})
    if not (":" in named or named.lower().endswith(".py")):
        return as_algorithm(given)
    file, _, name = named.rpartition(":")
    if not file or not name.isidentifier():
        raise InputError(
            f"name the file and its function, as in mine.py:mine or mine.py:mine,factor=2, "
            f"but not {brief(given)} alone"
        )
    with naming(file):
        source = SourceFile(file, Path(os.path.abspath(Path(file).expanduser())), read_text(file))
    return _from_file(source, name, options, deadline)


def _from_file(file: SourceFile, name: str, options: Mapping[str, Any], deadline: Deadline) -> Algorithm:
    title, guard = with_options(name, options), Guard(Call(str(file.path), file.name, file.name))
    function = _FileFunction(file, name, options, guard)
    code = _FileCode(function, Traits(False, False, "", ""), guard, digest_of(file.text), "")
    with needed(f"while {file.name} was being loaded"):
        code.traits, code.digest = code.host(function.described, deadline.overtime())
    if not options and name != code.traits.inner_name:
        code.earlier_titles = code.traits.inner_name, "partial"
    elif not options:
        code.earlier_titles = (name,)
    # The function may be one that the file imports.
    path = code.traits.path if code.traits.path not in ("", str(file.path)) else None
    guard.about = Call(path or str(file.path), path or file.name, f"the algorithm {title}")

    def with_more(**more: Any) -> Algorithm:
        return _from_file(file, name, {**options, **more}, NEVER)

    return algorithm_of(code, f"{file.name}:{title}", title, with_more)


@dataclass(frozen=True)
class _FileFunction:
    file: SourceFile
    name: str
    options: Mapping[str, Any]
    guard: Guard

    def __call__(self) -> Code:
        return partial(self._function(), **self.options)

    def described(self) -> tuple[Traits, str]:
        """The traits, and a digest of the code with its options."""
        traits = traits_of(self._function(), self.name, self.options)
        files = load_module(self.file, self.guard).digest
        return traits, digest_of(files + with_options(self.name, dict(sorted(self.options.items()))))

    def _function(self) -> Code:
        module = load_module(self.file, self.guard).module
        if callable(function := vars(module).get(self.name)):
            return cast(Code, function)
        defined = [
            key for key, value in vars(module).items() if getattr(value, "__module__", 0) == module.__name__
        ]
        hint = ", ".join(difflib.get_close_matches(self.name, defined, 1) or defined[:8])
        raise InputError(
            f"{self.file.name} has no function {self.name}" + (f"; it has {hint}" if hint else "")
        )


class _FileCode(OwnCode):
    """It keeps one worker for as long as it lives, since loading the file again may be slow."""

    @cached_property
    def _pool(self) -> Pool:
        weakref.finalize(self, (pool := Pool()).close)
        return pool

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_pool"}

    def runs_here(self) -> bool:
        file = cast(_FileFunction, self.load).file
        return super().runs_here() and (modules.loaded is None or modules.loaded.file == file)

    def in_worker(self, work: Callable[[], T], deadline: Deadline) -> T:
        return self._pool.call(work, deadline) if can_travel(work) else super().in_worker(work, deadline)

    def own_pool(self) -> Pool:
        return self._pool


def with_option(given: AlgorithmLike, key: str, text: str) -> AlgorithmLike:
    """The algorithm with this option in place of any earlier value. A name stays a name."""
    if not isinstance(given, str):
        return varied(as_algorithm(given), {key: option_value(key, text)})
    name, options = split_options(given)
    return with_options(name, {**options, key: option_value(key, text)})


def load_algorithms(
    given: Iterable[AlgorithmLike] | AlgorithmLike | None, deadline: Deadline = NEVER
) -> list[Algorithm]:
    """None, one or several, each once and under a name of its own. Commas may separate them in a text."""
    if given is None:
        return []
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    parts = [part for each in several for part in (_split(each) if isinstance(each, str) else [each])]
    loaded: dict[str, Algorithm] = {}
    for algorithm in (load_algorithm(part, deadline) for part in dict.fromkeys(parts)):
        if algorithm.name in loaded or (algorithm.own and algorithm.name in ALGORITHMS):
            name = f"{algorithm.name} ({len(loaded) + 1})"
            algorithm = dataclasses.replace(algorithm, name=name, title=name)
        loaded[algorithm.name] = algorithm
    titles = [each.title for each in loaded.values()]
    # Functions of one name in two files are told apart by their files.
    return [dataclasses.replace(a, title=a.name) if titles.count(a.title) > 1 else a for a in loaded.values()]


def _split(text: str) -> list[str]:
    parts: list[str] = []
    for part in text.split(","):
        parts[-1:] = [f"{parts[-1]},{part}"] if parts and is_option(part) else [*parts[-1:], part.strip()]
    file, _, name = ",".join(part.partition(",")[0] for part in parts).rpartition(":")
    # A comma may also be part of a file's name.
    whole = name.isidentifier() and any(map(os.path.isfile, (file, text.rpartition(":")[0])))
    return [text] if whole else parts


def algorithm_provenance(algorithm: Algorithm | None, claim: Claim) -> dict[str, str]:
    """Which code gave a claim's order. The referee does not check this."""
    if algorithm is None or (claim.order or claim.orders) is None:
        return {}
    return {
        "algorithm": algorithm.name,
        **({"source": algorithm.code.source_digest} if algorithm.code else {}),
    }
