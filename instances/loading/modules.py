"""Running a user's Python file as their own script would import it. This happens in a worker process."""

import importlib
import linecache
import re
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from clevergreedy.core.algorithms.from_function import digest_of
from clevergreedy.core.algorithms.own.reach import is_library
from clevergreedy.core.errors import AlgorithmError
from clevergreedy.core.running.guard import Guard

# A file's own imports may be slow.
LOAD_SECONDS = 30


@dataclass(frozen=True)
class SourceFile:
    """`name` is the path as it was typed. The `text` travels with it, so every worker runs what was read."""

    name: str
    path: Path
    text: str


@dataclass(frozen=True)
class Loaded:
    """`digest` covers the file, and the user's modules that it has imported."""

    file: SourceFile
    module: ModuleType
    digest: str
    folders: list[str]


# Two files could each import a `settings.py` of their own, so a process has one file loaded at a time.
loaded: Loaded | None = None


def load_module(file: SourceFile, guard: Guard) -> Loaded:
    global loaded
    if loaded is not None and loaded.file == file:
        return loaded
    try:
        code = compile(file.text, file.path, "exec", dont_inherit=True)
    except (SyntaxError, RecursionError, MemoryError) as error:
        line = f", line {error.lineno}" if isinstance(error, SyntaxError) else ""
        raise AlgorithmError(
            f"{file.name}{line} is not valid Python: {getattr(error, 'msg', error)}"
        ) from None
    linecache.cache[str(file.path)] = len(file.text), None, file.text.splitlines(True), str(file.path)
    root, package = _package_of(file)
    folders = list(dict.fromkeys(map(str, (file.path.parent, root))))
    _import_from(folders, loaded.folders if loaded else [])
    module, before = ModuleType(_module_name(file.path.stem, package)), set(sys.modules)
    module.__file__, module.__package__ = str(file.path), package

    def run() -> None:
        if package:
            importlib.import_module(package)
        sys.modules[module.__name__] = module  # Dataclasses and Numba's cache look their module up.
        exec(code, vars(module))

    # Python would take a compiled neighbour for current after an edit within the same second.
    sys.dont_write_bytecode, writing = True, sys.dont_write_bytecode
    try:
        guard.call(run, LOAD_SECONDS)
    finally:
        sys.dont_write_bytecode = writing
    imported = (sys.modules[name] for name in sorted(sys.modules.keys() - before - {module.__name__}))
    loaded = Loaded(
        file, module, digest_of(str([file.text, *filter(None, map(_own_text, imported))])), folders
    )
    return loaded


def _package_of(file: SourceFile) -> tuple[Path, str]:
    """The folder from which the file's package is imported, and that package's name if there is one."""
    relative = re.findall(r"^\s*from\s+(\.+)", file.text, re.MULTILINE)
    root, names = file.path.parent, list[str]()
    while root.name and (len(names) < max(map(len, relative), default=0) or (root / "__init__.py").exists()):
        root, names = root.parent, [root.name, *names]
    return (
        (root, ".".join(names)) if relative or all(map(str.isidentifier, names)) else (file.path.parent, "")
    )


def _module_name(stem: str, package: str) -> str:
    """It is the same in every process, since Numba's cache stores it."""
    if package:
        return package if stem == "__init__" else f"{package}.{stem}"
    taken = stem in sys.stdlib_module_names or stem in sys.modules or not stem.isidentifier()
    return "_own_" + re.sub(r"\W", "_", stem) if taken else stem


def _import_from(folders: list[str], earlier: list[str]) -> None:
    """These folders come right after Python's own library, and no module of their names is remembered."""
    standard = sysconfig.get_path("stdlib")
    others = [entry for entry in sys.path if entry not in (*folders, *earlier)]
    first = [entry for entry in others if entry.startswith(standard) and "-packages" not in entry]
    sys.path[:] = [*first, *folders, *(entry for entry in others if entry not in first)]
    importlib.invalidate_caches()
    names = {entry.name.removesuffix(".py") for folder in (*folders, *earlier) for entry in _entries(folder)}
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in names - {"__main__"} and not is_library(module):
            del sys.modules[name]


def _entries(folder: str) -> list[Path]:
    try:
        return list(Path(folder).iterdir())
    except OSError:  # On another host of a cluster.
        return []


def _own_text(module: object) -> str:
    file = getattr(module, "__file__", None)
    if is_library(module) or not isinstance(file, str) or not file.endswith(".py"):
        return ""
    try:
        return Path(file).read_text(errors="replace")
    except OSError:
        return ""
