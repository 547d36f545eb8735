"""Reading an instance from a JSON file, or coverage data in any of the layouts."""

import logging
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import Number, brief, to_fraction
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances.formats.documents import Bound, from_document
from clevergreedy.instances.formats.files import (
    MAX_DATA_BYTES,
    MAX_FILE_BYTES,
    STANDARD_INPUT,
    PathLike,
    naming,
    read_bytes,
    text_of,
)
from clevergreedy.instances.formats.json_text import parse_object
from clevergreedy.instances.formats.workbooks import is_workbook, worksheet_of
from clevergreedy.instances.judging.verification import file_of
from clevergreedy.instances.layouts.base import DataFile, Options
from clevergreedy.instances.layouts.choosing import flags_beyond, read_coverage
from clevergreedy.instances.layouts.from_workbook import read_worksheet
from clevergreedy.instances.records.catalogue import locate

# At the level INFO, it gets the line that tells what was read.
LOG = logging.getLogger("clevergreedy.reading")

Within = Mapping[str, Number] | Iterable[str] | str


def load(
    source: PathLike,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    set_column: str | int | None = None,
    item_column: str | int | None = None,
    weight_column: str | int | None = None,
    within: Within | None = None,
    header: bool | None = None,
    sheet: str | None = None,
    ignore_column: str | int | Iterable[str | int] | None = None,
) -> Instance | Bound:
    """Read a file of any supported kind, a catalogue entry, or "-" for standard input. See also `verify`.

    `encoding` names a code page, and `decimal` ("." or ",") settles weights such as 1,234. The rest is for
    coverage data: a column goes by its name or its number from 1, `ignore_column` takes one or a list, and
    `within={"distance": 5000}` keeps the pairs up to that limit. No claim is checked.
    """
    if (file := file_of(source)) is None:
        raise InputError(f"expected the name of a file or of a catalogue entry, but got {brief(source)}")
    name = "standard input" if file == STANDARD_INPUT else str(file)
    with naming(name):
        if decimal not in (None, ".", ","):
            raise InputError(f'the decimal mark must be "." or ",", but is {brief(decimal)}')
        sets, items, weights, sheet = (
            None if each is None else str(each) for each in (set_column, item_column, weight_column, sheet)
        )
        ignored = _columns(ignore_column)
        options = Options(
            layout, bool(transpose), sets, items, weights, _limits(within), header, sheet, decimal, ignored
        )
        path = STANDARD_INPUT if file == STANDARD_INPUT else locate(file)
        suffix = Path(str(path).lower().removesuffix(".gz")).suffix
        data = read_bytes(path, MAX_FILE_BYTES if suffix == ".json" else MAX_DATA_BYTES)
        if is_workbook(data):
            worksheet = worksheet_of(data, sheet)
            for notice in worksheet.notices:
                notify(f"{name}: {notice}")
            result = read_worksheet(worksheet, options)
        elif sheet is not None:
            raise InputError("--sheet goes only with an .xlsx file")
        else:
            given = DataFile(suffix, text_of(data, encoding, path), options)
            del data  # It is as large as the text.
            if suffix == ".json" or re.match(r'\s*\{\s*"', given.text):
                return _document(given, file)
            result = read_coverage(given)
    for notice in result.notices:
        notify(f"{name}: {notice}")
    LOG.info("%s", "; ".join((f"read {name} as {result.layout.name}: {result.size}", *result.details)))
    return result.coverage


def load_coverage(
    source: PathLike, *, encoding: str | None = None, decimal: str | None = None, **reading: Any
) -> Coverage:
    """Like `load`, with the same keywords, for files that hold a coverage function."""
    loaded = load(source, encoding=encoding, decimal=decimal, **reading)
    if not isinstance(loaded, Coverage):
        command = "verify" if isinstance(loaded, Bound) else "evaluate"
        raise InputError(f"{source}: this is not a coverage instance; try `clevergreedy {command}` on it")
    return loaded


def _limits(within: Within | None) -> dict[str, str]:
    if not isinstance(within, Mapping):
        texts = [] if within is None else within if isinstance(within, list | tuple) else [within]
        parts = [re.fullmatch(r"(.+?)\s*<?=\s*([^=]+)", str(text).strip()) for text in texts]
        if not all(parts):
            raise InputError(f"--within takes COLUMN=LIMIT, such as distance=5000, but is {brief(texts)}")
        if len(within := {part[1]: part[2] for part in parts if part}) < len(parts):
            raise InputError("--within names a column twice")
    for column, limit in within.items():
        to_fraction(limit, f"the limit on {column}")
    return {str(column): str(limit) for column, limit in within.items()}


def _columns(given: str | int | Iterable[str | int] | None) -> tuple[str, ...]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return tuple(map(str, given))
    return () if given is None else (str(given),)


def _document(given: DataFile, file: PathLike) -> Instance | Bound:
    if idle := flags_beyond(given.options, ("decimal",)):
        raise InputError(f"{idle[0]} does not go with a JSON file")
    if len(given.text) > MAX_FILE_BYTES:
        raise InputError(f"the file is past the limit of {MAX_FILE_BYTES // 2**20} MB for JSON")
    document = parse_object(given.text)
    loaded = from_document(document)
    if file == STANDARD_INPUT and any(key.lower() == "claim" for key in document):
        notify("a claim on standard input is not judged; `clevergreedy verify` takes it as a file")
    return loaded
