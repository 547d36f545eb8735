"""Reading an instance from a JSON, CSV or OR-Library file."""

import re

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance

from .formats.documents import Bound, from_document
from .formats.files import PathLike, naming, read_text
from .formats.json_text import parse_object
from .layouts.base import Source
from .layouts.registry import layout_of
from .records.catalogue import locate
from .verification import file_of


def load(source: PathLike, *, encoding: str | None = None, decimal: str | None = None) -> Instance | Bound:
    """Read a file of any supported kind, or a catalogue entry. No claim is checked: see `verify`.

    `encoding` names a code page, and `decimal` ("." or ",") settles weights such as 1,234 in a CSV file.
    """
    if (file := file_of(source)) is None:
        raise InputError(f"expected the name of a file or of a catalogue entry, but got {brief(source)}")
    source = file
    with naming(source):
        path = locate(source)
        text = read_text(path, encoding)
        suffix = path.suffix.lower()
        if suffix == ".json" or re.match(r'\s*\{\s*"', text):
            return from_document(parse_object(text))
        given = Source(str(source), suffix, text, decimal)
        return layout_of(given).read(given)


def load_coverage(source: PathLike, *, encoding: str | None = None, decimal: str | None = None) -> Coverage:
    """Like `load`, for files that hold a coverage function."""
    loaded = load(source, encoding=encoding, decimal=decimal)
    if not isinstance(loaded, Coverage):
        command = "verify" if isinstance(loaded, Bound) else "evaluate"
        raise InputError(f"{source}: this is not a coverage instance; try `clevergreedy {command}` on it")
    return loaded
