"""The referee's verdict on a document or a file. This needs none of the mathematics, and so loads quickly."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from clevergreedy.instances.formats.files import PathLike, naming
from clevergreedy.instances.formats.json_text import as_input_error
from clevergreedy.instances.records.catalogue import locate
from clevergreedy.instances.referee import FalseClaim, check, load


@dataclass(frozen=True)
class Verdict:
    """`message` says what the referee accepted, or why it did not. `file` is `<Type>` where there is none."""

    file: str
    verified: bool
    message: str


def verdict_on_file(file: PathLike) -> Verdict:
    with naming(file), as_input_error():
        return verdict_on(str(file), load(locate(file)))


def verdict_on(name: str, document: Mapping[str, Any]) -> Verdict:
    try:
        with as_input_error():
            return Verdict(name, True, check(document))
    except FalseClaim as error:
        return Verdict(name, False, str(error))
