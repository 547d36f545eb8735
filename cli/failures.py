"""The one place where errors become messages and exit statuses."""

import functools
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

import typer

from clevergreedy.core.errors import InputError, Notice
from clevergreedy.instances.referee import FalseClaim

from .terminal import emit, warn


def guarded(command: Callable[..., None]) -> Callable[..., None]:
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
