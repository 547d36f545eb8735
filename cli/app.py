"""The table of commands. A run imports only the one that it is asked for, and so starts quickly."""

import sys
from collections.abc import Container
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .help_sections import SectionedCommand

# Under each heading of `--help`: a command, the module of `commands` that has its function, and its summary.
SECTIONS = {
    "Find an algorithm's worst case": {
        "search": ("studies", "Search for a hard instance, and keep it as a verified file."),
        "resume": ("studies", "Continue a search, or study, with its stored settings."),
        "status": ("study_results", "Show how far a study is, also while it runs."),
        "export": ("study_results", "Write a study's best instances as verified files."),
    },
    "Understand an instance": {
        "evaluate": ("instances", "Compute an algorithm's ratio on an instance, exactly."),
        "compare": ("instances", "Set several algorithms' exact ratios beside the best order's."),
        "plot": ("figures", "Draw algorithms against OPT, an upper bound, or a study's trials."),
        "simplify": ("refining", "Give a hard instance fewer elements and small numbers."),
        "improve": ("refining", "Make a box or table harder for every ordering."),
        "catalogue": ("verify", "List the named instances: the paper's, and our records."),
    },
    "Prove and check bounds": {
        "prove": ("prove", "Prove an upper bound on a ratio, or show what defeats it."),
        "verify": ("verify", "Have the independent referee check each file's claim."),
        "bracket": ("bracket", "Prove Clever-Greedy's ratio to many digits, from both sides."),
        "cubic": ("bracket", "Check the four properties of the paper's own cubic H, exactly."),
    },
    "Order your own data": {
        "order": ("ordering", "Order your sets, and show how far each prefix is from its optimum."),
    },
}
COMMANDS = {name: command for section in SECTIONS.values() for name, command in section.items()}


class _SectionedGroup(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, COMMANDS))
        for heading, commands in SECTIONS.items():
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(width), summary) for name, (_, summary) in commands.items()])


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"clevergreedy {import_module('importlib.metadata').version('clevergreedy')}")
        raise typer.Exit


def _root(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Search for hard instances of incremental submodular maximization, and prove what is found.

    Exit status: 0 done, 1 a claim is false, 2 bad input, 130 interrupted.
    """


def build(loaded: Container[str] = COMMANDS) -> typer.Typer:
    """The commands that are not `loaded` are only listed."""
    app = typer.Typer(
        cls=_SectionedGroup,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    for name, (module, summary) in COMMANDS.items():
        add = app.command(name, cls=SectionedCommand, help=summary, short_help=summary)
        if name in loaded:
            command = getattr(import_module(f".commands.{module}", __package__), name)
            add(import_module(".failures", __package__).guarded(command))
        else:
            add(lambda: None)
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app` has every command."""
    if name != "app":
        raise AttributeError(name)
    globals()[name] = app = build()
    return app


def run(started: float) -> None:
    """`started` is when the process began its imports, which count toward a timeout."""
    if asked := [word for word in sys.argv[1:] if word in COMMANDS][:1]:
        import_module("clevergreedy.core.running.deadlines").STARTED_AT.set(started)
    build(asked)(prog_name="clevergreedy")
