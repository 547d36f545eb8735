"""Putting files, documents and results before the referee, each claim once."""

import hashlib
import json
import os
from collections import defaultdict, deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from clevergreedy.core.algorithms.execution import Blocks, merged
from clevergreedy.core.bounds.bracket import Bracket
from clevergreedy.core.bounds.claims import Certificate
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import to_fraction, to_list
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances.formats.documents import Bound, Document, makes_claim, read_order, to_document
from clevergreedy.instances.formats.files import PathLike, naming
from clevergreedy.instances.formats.json_text import as_input_error, object_text, parse_object
from clevergreedy.instances.records.catalogue import Entry, locate
from clevergreedy.instances.referee import FalseClaim, check, statement

from .verdicts import Verdict, verdict_on, verdict_on_file

# The latest documents that the referee accepted, by all that it checks of them: a changed one is judged anew.
_accepted: deque[bytes] = deque(maxlen=20_000)


@runtime_checkable
class StudyStatus(Protocol):
    @property
    def study(self) -> str: ...

    @property
    def file(self) -> Path | None: ...


Stored = PathLike | Entry | StudyStatus
Claimed = Stored | Certificate | Bound | Bracket


@dataclass(frozen=True)
class StatedClaim:
    """What a file says of itself. For a bound, `problem` is its kind and `ratio` its rho.

    `verified` is None if the referee cannot judge it. `objection` is the referee's reason for not accepting.
    """

    problem: str
    ratio: Fraction | None
    order: Blocks | None
    verified: bool | None
    objection: str
    tie_proof: bool = False
    orders: tuple[tuple[Fraction, Blocks], ...] | None = None


def verify(source: Claimed | list[Path]) -> Verdict:
    """Have the referee judge a file, a catalogue entry, a certificate, a bound, or a study's written result.

    A bracket, or a list of files, is verified if all its parts are. Bad input raises `InputError`.
    """
    if isinstance(source, Bracket):
        return _together("<Bracket>", [verify(source.lower), verify(source.upper)])
    if isinstance(source, list | tuple) and source and all(map(file_of, source)):
        verdicts = [verify(each) for each in source]
        named = [Verdict(each.file, each.verified, f"{each.file}: {each.message}") for each in verdicts]
        return _together(", ".join(each.file for each in verdicts), named) if source[1:] else verdicts[0]
    if isinstance(source, Certificate | Bound):
        return verdict_on(f"<{type(source).__name__}>", to_document(source))
    if (file := file_of(source)) is None:
        hint = "; `certify` states a claim about an instance" if isinstance(source, Instance) else ""
        raise InputError(
            "verify needs a claim: a file, a catalogue name, a Certificate, a bound, a Bracket or a study's "
            f"result, but got a value of type {type(source).__name__}{hint}"
        )
    return verdict_on_file(file)


def file_of(source: object) -> PathLike | None:
    """The file or catalogue name that `source` stands for, if it is of such a type."""
    if isinstance(source, Entry):
        return source.name
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    if not isinstance(source, StudyStatus):
        return None
    if source.file is None:
        raise InputError(f"this status of the study {source.study!r} has no file; `export_study` writes one")
    return source.file


def _together(name: str, verdicts: list[Verdict]) -> Verdict:
    false = [each for each in verdicts if not each.verified]
    return Verdict(name, not false, " ".join(each.message for each in false or verdicts))


def stated_claim(source: object, *, encoding: str | None = None) -> StatedClaim | None:
    """The claim of a certificate, a bound or a file that `load` reads, with the referee's judgment of it.

    None if there is no claim. Standard input and pipes cannot be read twice, so they count as having none.
    """
    document = None
    if isinstance(source, Certificate | Bound):
        document = to_document(source)
    elif (file := file_of(source)) not in (None, "-"):
        with naming(str(file)):
            text = object_text(locate(str(file)), encoding)
            document = None if text is None else parse_object(text)
    with as_input_error():
        if document is None or not makes_claim(stated := statement(document)):
            return None
    claim = stated.get("claim") or {"problem": stated["kind"], "ratio": stated["rho"]}
    ratio = order = orders = None
    with suppress(InputError):
        ratio = to_fraction(claim.get("ratio"), "the ratio")
        order, orders = stated_orders(claim)
    try:
        _judge_once(document)
    except FalseClaim as error:
        return StatedClaim(claim["problem"], ratio, order, False, str(error), orders=orders)
    except InputError as error:
        return StatedClaim(claim["problem"], ratio, order, None, str(error), orders=orders)
    return StatedClaim(claim["problem"], ratio, order, True, "", claim.get("tie_proof") is True, orders)


def stated_orders(
    claim: Mapping[str, Any],
) -> tuple[Blocks | None, tuple[tuple[Fraction, Blocks], ...] | None]:
    """The `order` and the `orders` of a file's claim, in the form in which a run has them."""
    if "orders" not in claim:
        return (merged(read_order(claim["order"])) if "order" in claim else None), None
    chances = defaultdict[Blocks, Fraction](Fraction)
    for entry in to_list(claim["orders"], "claim.orders"):
        if not isinstance(entry, Mapping):
            raise InputError("each of claim.orders must have a probability and an order")
        chances[merged(read_order(entry.get("order")))] += to_fraction(
            entry.get("probability"), "a probability"
        )
    return None, tuple((chances[each], each) for each in sorted(chances, key=lambda b: (-chances[b], b)))


def refereed(document: Document) -> Document:
    """`document`, once the referee has accepted it. Otherwise this raises `FalseClaim` or `InputError`."""
    _judge_once(document, "the referee cannot judge this: ")
    return document


def _judge_once(document: Document, preface: str = "") -> None:
    with as_input_error(preface):
        if (digest := _digest(document)) not in _accepted:
            check(document)
            _accepted.append(digest)


def note_accepted(document: Document) -> None:
    """Spare a second judgment of what `refereed` has just returned in a worker process."""
    _accepted.append(_digest(document))


def _digest(document: Mapping[str, object]) -> bytes:
    return hashlib.sha256(json.dumps(statement(document), default=repr).encode()).digest()
