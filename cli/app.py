"""The list of commands, and the one place where errors become messages and exit statuses."""

import functools
import warnings
from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated, Any, NoReturn

import typer

from clevergreedy.core import InputError
from clevergreedy.core.deadlines import STARTED_AT
from clevergreedy.instances import FalseClaim, Notice

from .commands import bracket, figures, instances, ordering, prove, studies, study_results, verify
from .terminal import emit, warn

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        def fail(status: int, kind: str, message: object) -> NoReturn:
            warn(f"{kind}: {message}" if str(message) else kind)
            if arguments.get("as_json"):
                emit({"error": str(message) or kind})
            raise typer.Exit(status)

        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", Notice)
                warnings.showwarning = lambda message, *_, **__: warn(f"notice: {message}")
                command(**arguments)
        except InputError as error:
            fail(2, "error", error)
        except FalseClaim as error:
            fail(1, "the referee rejects a claim", error)
        except KeyboardInterrupt as error:
            fail(130, "interrupted", error)
        except BrokenPipeError:
            raise
        except (OSError, MemoryError) as error:
            fail(2, "error", str(error) or "out of memory")

    return run


for command in (
    studies.search,
    studies.resume,
    study_results.status,
    study_results.export,
    instances.evaluate,
    instances.compare,
    figures.plot,
    ordering.order,
    verify.verify,
    prove.prove,
    bracket.bracket,
    bracket.cubic,
    instances.improve,
    instances.simplify,
    verify.catalogue,
):
    app.command(short_help=command.__doc__)(_guarded(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"clevergreedy {version('clevergreedy')}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Search for hard instances of incremental submodular maximization, and prove what is found.

    Exit status: 0 done, 1 a claim is false, 2 bad input, 130 interrupted.
    """


def run(started: float) -> None:
    """`started` is when the process began its imports, which count toward a timeout."""
    STARTED_AT.set(started)
    app(prog_name="clevergreedy")
