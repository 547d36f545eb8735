"""The table of commands. A run imports only the one that it is asked for, and so starts quickly."""

import sys
from collections.abc import Container
from importlib import import_module
from typing import Annotated

import typer

# A command is the function of its name in a module of `commands`.
COMMANDS = {
    "search": ("studies", "Search for a hard instance, and keep the best one as a verified file."),
    "resume": ("studies", "Continue a study with its stored settings."),
    "status": ("study_results", "Show how far a study is, also while it runs."),
    "export": ("study_results", "Write a study's best instances as verified files."),
    "evaluate": ("instances", "Compute an algorithm's ratio on an instance, exactly."),
    "compare": ("instances", "Set several algorithms' exact ratios beside the best order's."),
    "plot": ("figures", "Draw algorithms against OPT, an upper bound, or a study's trials."),
    "order": ("ordering", "Order your own sets, and show how far each prefix is from its optimum."),
    "verify": ("verify", "Have the independent referee check each file's claim."),
    "prove": ("prove", "Prove an upper bound on the best possible ratio, or show the curve that defeats it."),
    "bracket": (
        "bracket",
        "Prove lower and upper bounds on Clever-Greedy's ratio that agree to many digits.",
    ),
    "cubic": ("bracket", "Check the four properties of the paper's own cubic H, exactly."),
    "improve": (
        "refining",
        "Make a box or table harder for every ordering, by linear programming over all tables.",
    ),
    "simplify": ("refining", "Give a hard instance fewer groups and short numbers."),
    "catalogue": ("verify", "List the named instances: the paper's, and our records."),
}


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
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_root)
    for name, (module, summary) in COMMANDS.items():
        add = app.command(name, help=summary, short_help=summary)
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
