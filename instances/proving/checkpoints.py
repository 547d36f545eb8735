"""The finished parts of a long proof, kept on disk so that the same command resumes after a stop."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from clevergreedy.core.errors import InputError
from clevergreedy.instances.formats.files import PathLike, write_atomically

_DIGEST = "sha256"
_NAME_DIGITS = 24


@dataclass(frozen=True)
class PartKey:
    """`inputs` are JSON values that say everything a part depends on. `label` begins its file's name."""

    label: str
    inputs: Sequence[object]

    @property
    def file_name(self) -> str:
        return f"{self.label}-{self.digest({})[:_NAME_DIGITS]}.json"

    def digest(self, content: Mapping[str, object]) -> str:
        return hashlib.sha256(json.dumps([*self.inputs, *content.values()]).encode()).hexdigest()


class Checkpoint:
    """A folder with a file for each finished part, or None to keep nothing.

    A file appears in one step and is named by its key, so no kill tears one, and runs can share the folder.
    """

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        if folder is not None and folder.exists() and not folder.is_dir():
            raise InputError(f"cannot keep a checkpoint in {folder}: it is not a folder")

    def get(self, key: PartKey) -> dict[str, Any] | None:
        """What `put` stored. A part that is missing or damaged gives None, and is simply done again."""
        if self.folder is None:
            return None
        with suppress(OSError, ValueError, RecursionError):
            stored = json.loads((self.folder / key.file_name).read_bytes())
            if isinstance(stored, dict) and stored.pop(_DIGEST, None) == key.digest(stored):
                return stored
        return None

    def put(self, key: PartKey, content: Mapping[str, object]) -> None:
        """Keep the JSON values of `content`."""
        if self.folder is not None:
            stored = {**content, _DIGEST: key.digest(content)}
            write_atomically(self.folder / key.file_name, json.dumps(stored).encode())

    def discard(self) -> None:
        """Remove the parts, and the folder unless it holds anything else."""
        if self.folder is not None:
            with suppress(OSError):
                for pattern in (f"*-{'[0-9a-f]' * _NAME_DIGITS}.json", ".*.tmp"):
                    for file in self.folder.glob(pattern):
                        file.unlink()
                self.folder.rmdir()


@contextmanager
def checkpoint_for(out: PathLike | None) -> Iterator[Checkpoint]:
    """The folder `out` + ".checkpoint". It goes when the block ends well, and Ctrl-C's message names it."""
    checkpoint = Checkpoint(None if out is None else Path(f"{Path(out).expanduser()}.checkpoint"))
    try:
        yield checkpoint
    except KeyboardInterrupt:
        if checkpoint.folder is None or not checkpoint.folder.is_dir():
            raise
        raise KeyboardInterrupt(f"the same command resumes from {checkpoint.folder}") from None
    checkpoint.discard()
