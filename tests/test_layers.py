import ast
import sys

import pytest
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


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_layer_imports_only_from_those_above_it(layer):
    below = tuple(f"clevergreedy.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    assert not [name for name in imports_of(layer) if name.startswith((*below, "rich", "typer"))]


def test_core_knows_neither_files_nor_optuna():
    assert not {name.partition(".")[0] for name in imports_of("core")} & {
        "optuna",
        "os",
        "pathlib",
        "json",
        "io",
    }


def test_no_search_can_read_a_known_answer():
    known = {
        "clevergreedy.instances",
        *(f"clevergreedy.instances.{name}" for name in ("named", "loading", "published")),
    }
    assert not imports_of("search") & known


def test_the_referee_stands_alone():
    assert {
        name.partition(".")[0] for name in imports(ROOT / "instances/referee.py")
    } <= sys.stdlib_module_names
