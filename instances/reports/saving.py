"""Writing instances and proofs. Every claim passes the referee on its way out."""

import json
import os
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from clevergreedy.core.bounds.bracket import Bracket
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances.formats.documents import (
    Document,
    makes_claim,
    read_order,
    to_document,
    write_order,
)
from clevergreedy.instances.formats.files import PathLike, naming, require_writable, write_atomically
from clevergreedy.instances.formats.json_text import as_input_error, object_text, parse_object
from clevergreedy.instances.judging.verification import Claimed, file_of, refereed
from clevergreedy.instances.loading.data import load
from clevergreedy.instances.records.catalogue import locate
from clevergreedy.instances.referee import MAX_BYTES, fields, require_notes, statement

from .text_outputs import rendered

LOWER_FILE, UPPER_FILE = "lower.json", "upper.json"


def save(subject: Instance | Claimed, path: PathLike, *, provenance: Mapping[str, Any] | None = None) -> None:
    """Write a file atomically. A claim that the referee rejects raises `FalseClaim` instead.

    `subject` is an instance, or one thing that `verify` takes. For a bracket, `path` is the folder of its two
    files. The suffixes .tex and .csv give a table of the instance and its curves; any other gives JSON.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"save takes what to write and then a path, but the path is {brief(path)}")
    if not isinstance(provenance, Mapping | None):
        raise InputError(f"the provenance must map names to notes, but is {brief(provenance)}")
    if isinstance(subject, Bracket):
        if Path(path).suffix.lower() == ".json" and not os.path.isdir(path):
            raise InputError(f"cannot write {path}: a bracket is two files, so name a folder for them")
        save_bracket(subject, Path(path), provenance or {})
    elif (file := file_of(subject)) is not None:
        document, recorded = _read_again(file)
        save_document(document, path, {**recorded, **(provenance or {})})
    else:
        save_document(to_document(subject), path, provenance or {})  # type: ignore[arg-type]


def save_bracket(bracket: Bracket, folder: Path, provenance: Mapping[str, Any]) -> None:
    # Both are judged before either is written, so the folder never holds half of a new pair.
    pair = {
        LOWER_FILE: refereed(to_document(bracket.lower)),
        UPPER_FILE: refereed(to_document(bracket.upper)),
    }
    for name in pair:
        require_writable(folder / name)
    for name, document in pair.items():
        save_document(document, folder / name, provenance)


def _read_again(file: PathLike) -> tuple[Document, Mapping[str, Any]]:
    """A file's content as we would write it, with its other notes, and its provenance."""
    document = to_document(load(file))
    with naming(file), as_input_error():
        if (text := object_text(locate(file))) is None:
            return document, {}
        notes = fields(json.loads(text, parse_int=_as_typed, parse_float=_as_typed), "the document")
        if claim := statement(parse_object(text)).get("claim"):
            document["claim"] = claim
            for part in (claim, *claim.get("orders", ())):
                if "order" in part:
                    part["order"] = write_order(read_order(part["order"]))
    recorded = notes.pop("provenance") if isinstance(notes.get("provenance"), dict) else {}
    return document | {key: note for key, note in notes.items() if key not in document}, recorded


def _as_typed(number: str) -> object:
    """A number in a note stays a number, unless writing it again would change it."""
    return value if len(number) < 100 and repr(value := json.loads(number)) == number else number


def save_document(document: Document, path: PathLike, provenance: Mapping[str, Any]) -> None:
    notes = {"version": version("clevergreedy"), **provenance}
    _require_readable(notes)
    if makes_claim(document):
        refereed(document)
    text = rendered(document, path)
    data = (text or _layout({**document, "provenance": notes}, "") + "\n").encode()
    if len(data) > MAX_BYTES:
        raise InputError(f"cannot write {path}: it would be past a file's limit of {MAX_BYTES // 2**20} MB")
    write_atomically(path, data)


def _require_readable(provenance: Mapping[str, Any]) -> None:
    try:
        text = json.dumps({"provenance": provenance}, allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"the provenance cannot be written as JSON: {error}") from None
    with as_input_error():
        require_notes(parse_object(text))


def _layout(value: Any, indent: str) -> str:
    """JSON with one field to a line, and short lists on one line. A long list in a list is not indented."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(str(key))}: {_layout(entry, inner)}" for key, entry in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and (len(value) > 50 or len(json.dumps(value)) > 100):
        return "[\n" + ",\n".join(inner + _row(entry) for entry in value) + f"\n{indent}]"
    return json.dumps(value)


def _row(entry: Any) -> str:
    if isinstance(entry, list) and len(entry) > 2:
        return "[\n" + ",\n".join(map(json.dumps, entry)) + "]"
    return json.dumps(entry)
