"""Putting files and documents before the referee, each claim once."""

import hashlib
import json
from collections import deque
from dataclasses import dataclass

from clevergreedy.core.errors import InputError

from .formats.documents import Document
from .formats.files import PathLike, naming
from .records.catalogue import locate
from .referee import BadInput, FalseClaim, check, load

# The latest documents that the referee accepted, by their whole content: a changed one is judged anew.
_accepted: deque[bytes] = deque(maxlen=20_000)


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
    if (digest := _digest(document)) not in _accepted:
        try:
            check(document)
        except BadInput as error:
            raise InputError(f"the referee cannot judge this: {error}") from None
        _accepted.append(digest)
    return document


def note_accepted(document: Document) -> None:
    """Spare a second judgment of what `refereed` has just returned in a worker process."""
    _accepted.append(_digest(document))


def _digest(document: Document) -> bytes:
    return hashlib.sha256(json.dumps(document, default=repr).encode()).digest()
