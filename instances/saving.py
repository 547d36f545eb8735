"""Writing JSON files. Every claim passes the referee on its way out."""

import json
from collections.abc import Mapping
from importlib.metadata import version
from typing import Any

from clevergreedy.core.bounds.claims import Certificate, UpperBound
from clevergreedy.core.functions.instances import Instance

from .formats.documents import Document, to_document
from .formats.files import PathLike, write_atomically
from .verification import refereed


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
