"""The public surface as facts, one a line. Run as a script, it prints those of the installed release."""

import contextlib
import dataclasses
import importlib
import inspect
import tempfile
from pathlib import Path

import typer.main
from helpers import cli_json

from clevergreedy import core, instances
from clevergreedy.cli.app import app

# One use of each command, in an order in which they work in an empty folder.
USES = [
    "search --study s --trials 2 --max-groups 3",
    "resume s --trials 3",
    "status s",
    "status",
    "export s --out best.json",
    "evaluate paper-grid",
    "verify paper-grid",
    "bracket --digits 2 --out bracket",
    "cubic",
    "improve paper-grid --tries 1 --out table.json",
    "simplify paper-grid --out simple.json",
    "catalogue",
    "order sets.csv",
    "plot paper-grid --out grid.svg",
    "search --algorithm mine.py:mine --study own --trials 2 --max-elements 3",
    "evaluate paper-grid --algorithm paced --explain",
    "evaluate outputs/own.json --algorithm mine.py:mine",
    "compare paper-grid --algorithm greedy --algorithm mine.py:mine",
    "order sets.csv --algorithm best-phases",
    "order sets.csv --order-only",
    "prove --algorithm paced",
    "prove --horizon 3 --rho 1.3",
]


def _parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name}({parameter.name})"
        if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}({parameter.name}) at position {place}"
        if parameter.default is not parameter.empty:
            yield f"{name}({parameter.name}) is optional"


def _members(name, kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    yield from (
        f"{name} is a {base.__name__}" for base in kind.__mro__[1:] if issubclass(base, BaseException)
    )
    for member in {*vars(kind), *fields}:
        if member == "__call__" or not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(method := getattr(kind, member, None)) or inspect.ismethod(method):
                yield from _parameters(f"{name}.{member}", method)


def _public():
    for layer in ("core", "instances", "search"):
        module = importlib.import_module(f"clevergreedy.{layer}")
        yield from ((f"{layer}.{name}", getattr(module, name)) for name in module.__all__)


def python_facts():
    for name, thing in _public():
        yield name
        if inspect.isclass(thing):
            yield from _members(name, thing)
        if inspect.isfunction(thing) or inspect.isfunction(vars(thing).get("__init__")):
            yield from _parameters(name, thing)
    # These classes are not exported, but public functions return them.
    for result in (
        instances.bracket(1),
        instances.catalogue()[0],
        core.check_cubic(2)[0],
        instances.prove(algorithm="paced"),
        instances.prove(2, horizon=2),
        instances.compare(["paper-grid"], ["greedy"]),
    ):
        yield from _members(f"returned {type(result).__name__}", type(result))


def _commands():
    group = typer.main.get_command(app)
    return {"clevergreedy": group, **group.commands}


def flag_facts():
    for name, command in _commands().items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        yield from (f"{name} argument {place}" for place in range(len(arguments)))
        for option in (each for each in command.params if each not in arguments):
            yield from (f"{name} {flag}{'' if option.is_flag else ' VALUE'}" for flag in option.opts)


def required_facts():
    """What a caller must give. This may shrink, and never grow for a released name."""
    for name, thing in _public():
        if inspect.isfunction(thing) or inspect.isfunction(vars(thing).get("__init__")):
            parameters = inspect.signature(thing).parameters.values()
            named = [each for each in parameters if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]
            yield f"{name} requires {sum(each.default is each.empty for each in named)}"
    for name, command in _commands().items():
        yield f"{name} requires {sum(each.required for each in command.params)}"


def _keys(path, value):
    if isinstance(value, list):
        for entry in value:
            yield from _keys(f"{path}[]", entry)
    elif value is not None:
        yield f"{path} is {type(value).__name__}"
    for key, entry in value.items() if isinstance(value, dict) else ():
        yield f"{path}.{key}"
        yield from _keys(f"{path}.{key}", entry)


def json_facts():
    Path("sets.csv").write_text("set,item\na,1\na,2\nb,2\nb,3\n")
    Path("mine.py").write_text("def mine(f, ground, optimum):\n    return ground\n")
    for use in USES:
        yield from _keys(f"`{use}`", cli_json(*use.split()))
    yield from _keys("a defeat", cli_json("prove", "--horizon", "2", "--rho", "1.2", status=1))
    yield from _keys("a failure", cli_json("evaluate", "missing", status=2))


SECTIONS = {"python": python_facts, "flags": flag_facts, "required": required_facts, "json": json_facts}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for section, facts in SECTIONS.items():
            print(*sorted({f"{section}: {fact}" for fact in facts()}), sep="\n")
