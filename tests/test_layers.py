"""What `make check` cannot see with import-linter."""

import ast
import subprocess
import sys

from helpers import ROOT

LAYERS = ["core", "instances", "search", "cli"]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield "." * node.level + (node.module or "")


def imports_of(layer):
    return {name for path in (ROOT / layer).rglob("*.py") for name in imports(path)}


def test_the_referee_stands_alone():
    assert {
        name.partition(".")[0] for name in imports(ROOT / "instances/referee.py")
    } <= sys.stdlib_module_names


def test_no_search_reaches_the_catalogue_through_the_public_interface():
    assert "clevergreedy.instances" not in imports_of("search")


def test_the_command_starts_without_its_heavy_libraries():
    code = "import sys; from clevergreedy.cli.app import app; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    heavy = "optuna numba pandas matplotlib highspy joblib sqlalchemy scipy.optimize scipy.sparse"
    assert not loaded & set(heavy.split())


def test_verify_loads_none_of_the_mathematics():
    code = "import sys; from clevergreedy.cli.app import build; build(['verify']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "clevergreedy.instances.referee" in loaded
    assert "numpy" not in loaded
