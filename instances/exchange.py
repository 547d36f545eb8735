"""Saving and verifying files. Every claim passes the referee on its way out."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from clevergreedy.core.claims import Certificate, Instance, UpperBound
from clevergreedy.core.errors import InputError

from .documents import Document, to_document
from .files import PathLike, naming, write_atomically
from .named import locate
from .referee import BadInput, FalseClaim, check, load


@dataclass(frozen=True)
class Verdict:
    """`message` says what the referee accepted, or why it did not."""

    file: str
    verified: bool
    message: str


def verify(source: PathLike) -> Verdict:
    """Have the referee read and judge a file or a catalogue entry. Bad input raises `InputError`."""
    with naming(source):
        try:
            return Verdict(str(source), True, check(load(str(locate(source)))))
        except FalseClaim as error:
            return Verdict(str(source), False, str(error))
        except BadInput as error:
            raise InputError(str(error)) from None


def refereed(document: Document) -> Document:
    """`document`, once the referee has accepted it. Otherwise this raises `FalseClaim` or `InputError`."""
    try:
        check(document)
    except BadInput as error:
        raise InputError(f"the referee cannot judge this: {error}") from None
    return document


def save(
    subject: Instance | Certificate | UpperBound,
    path: PathLike,
    *,
    provenance: Mapping[str, Any] | None = None,
) -> None:
    """Write a JSON file atomically. A claim that the referee rejects raises `FalseClaim` instead."""
    save_document(to_document(subject), path, provenance or {})


def save_document(document: Document, path: PathLike, provenance: Mapping[str, Any]) -> None:
    if "claim" in document or document["kind"] == "upper-bound":
        refereed(document)
    whole = {**document, "provenance": {"version": version("clevergreedy"), **provenance}}
    write_atomically(path, f"{_layout(whole, '')}\n".encode())


def _layout(value: Any, indent: str) -> str:
    """JSON with one field to a line, and short lists on one line."""
    flat, inner = json.dumps(value), indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(str(key))}: {_layout(entry, inner)}" for key, entry in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and len(flat) > 100:
        return "[\n" + ",\n".join(inner + json.dumps(entry) for entry in value) + f"\n{indent}]"
    return flat
