"""The options that say how a file is read, declared once for every command that reads one."""

import functools
import inspect
import logging
from collections.abc import Callable
from typing import Annotated, Any

from typer import Option

from clevergreedy.instances.layouts.registry import LAYOUTS
from clevergreedy.instances.loading.data import LOG

from .terminal import warn

# Keywords for `load`.
Reading = dict[str, Any]


def _option(*flags: str, **settings: Any) -> Any:
    return Option(*flags, rich_help_panel="Reading a coverage file", **settings)


def _text(metavar: str, text: str) -> Any:
    return Annotated[str | None, _option(metavar=metavar, help=text)]


_OPTIONS = {
    "layout": _text("NAME", f"Where the content does not show it: {LAYOUTS.names}."),
    "transpose": Annotated[bool | None, _option("--transpose", help="Swap sets and items.")],
    "set_column": _text("COLUMN", "The column of sets, by its name or its number from 1."),
    "item_column": _text("COLUMN", "The column of items."),
    "weight_column": _text("COLUMN", "The column of the items' weights, or none."),
    "ignore_column": Annotated[
        list[str] | None, _option(metavar="COLUMN", help="Leave out a column. Repeat it for several.")
    ],
    "within": Annotated[
        list[str] | None,
        _option(metavar="COLUMN=LIMIT", help="Keep the pairs with at most LIMIT in that column."),
    ],
    "header": Annotated[
        bool | None,
        _option("--header/--no-header", help="Whether the first row names the columns.", show_default=False),
    ],
    "sheet": _text("NAME", "The sheet of an .xlsx file."),
    "encoding": _text("NAME", "The file's code page, such as cp1251."),
    "decimal": _text("MARK", 'The decimal mark of a CSV file: "." or ",".'),
}


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def with_reading(command: Callable[..., None]) -> Callable[..., None]:
    """Put the options in the place of the parameter `reading`, which gets them, and tell what was read."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = {name: value for name in _OPTIONS if (value := arguments.pop(name)) is not None}
        teller, level = _Teller(), LOG.level
        LOG.addHandler(teller)
        LOG.setLevel(logging.INFO)
        try:
            command(reading=given, **arguments)
        finally:
            LOG.removeHandler(teller)
            LOG.setLevel(level)

    parameters = []
    for each in inspect.signature(command).parameters.values():
        options = [each.replace(name=name, annotation=kind, default=None) for name, kind in _OPTIONS.items()]
        parameters += options if each.name == "reading" else [each]
    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
