"""Named instances: the paper's, and our records with the command that reproduces each.

No search reads them.
"""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from clevergreedy.core.errors import InputError
from clevergreedy.instances.formats.files import PathLike

_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Entry:
    """`command` reproduces one of our records. The paper's instances have none."""

    name: str
    note: str
    command: str | None


def catalogue() -> list[Entry]:
    """Pass an entry's name wherever a file is expected."""
    notes = {
        name: json.loads((_FOLDER / f"{name}.json").read_bytes())["provenance"] for name in catalogue_names()
    }
    return [Entry(name, note["note"], note.get("command")) for name, note in notes.items()]


def catalogue_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.json"))


def locate(source: PathLike) -> Path:
    """The file for a path or a catalogue name. A file of the same name comes first."""
    path = Path(os.path.expanduser(source))
    try:
        if str(source) in catalogue_names() and not path.is_file():
            return _FOLDER / f"{source}.json"
        if path.exists():
            return path
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    raise InputError("no such file, and no such name in `clevergreedy catalogue`")
