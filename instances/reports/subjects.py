"""What a report is asked about, and what must be said of the claim that came with it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, TypeVar

from clevergreedy.core.bounds.bracket import Bracket
from clevergreedy.core.bounds.claims import CLAIMS, Certificate, Claim
from clevergreedy.core.errors import notify
from clevergreedy.core.exact import decimal_down
from clevergreedy.core.running.deadlines import Deadline, needed
from clevergreedy.core.running.pool import in_time
from clevergreedy.core.running.processes import FORKS
from clevergreedy.instances.formats.files import STANDARD_INPUT, PathLike
from clevergreedy.instances.judging.verdicts import Verdict
from clevergreedy.instances.judging.verification import StatedClaim, file_of, stated_claim
from clevergreedy.instances.loading.data import load

T = TypeVar("T")

# Two solves for the weights of a randomized bound agree to this.
_ROUNDING = Fraction(1, 10**9)


@dataclass(frozen=True)
class Subject:
    """`origin` is the file or the certificate that `content` came from, and `encoding` how it was read."""

    content: Any
    origin: object = None
    encoding: str | None = None

    @cached_property
    def claim(self) -> StatedClaim | None:
        return stated_claim(self.origin, encoding=self.encoding)


def subject_of(given: object, **reading: Any) -> Subject:
    """A file or a catalogue name is read. A result that holds an instance, or names a file, stands for it."""
    if isinstance(given, Subject):
        return given
    given = given.lower if isinstance(given, Bracket) else given
    if (instance := getattr(given, "instance", None)) is not None:
        return Subject(instance, given if isinstance(given, Certificate) else None)
    if (file := given.file if isinstance(given, Verdict) else file_of(given)) is not None:
        loaded = load(file, **reading)
        if (worst := getattr(loaded, "instance", None)) is not None:  # A proof for small sizes holds one.
            return Subject(worst)
        return Subject(loaded, file, reading.get("encoding"))
    return Subject(given)


def subject_in_time(given: object, deadline: Deadline, **reading: Any) -> Subject:
    """Like `subject_of`. Reading a file counts toward the deadline."""
    if not isinstance(given, str | os.PathLike):
        return subject_of(given, **reading)
    return read_in_time(partial(subject_of, given, **reading), given, deadline)


def read_in_time(read: Callable[[], T], file: PathLike, deadline: Deadline) -> T:
    if file == STANDARD_INPUT and not FORKS:  # Only a fork shares it.
        return read()
    with needed(f"while {'standard input' if file == STANDARD_INPUT else file} was being read"):
        return in_time(read, deadline.overtime())


def claim_text(claim: StatedClaim) -> str:
    """What the claim says, and what the referee makes of it."""
    if claim.verified is None:
        return f"cannot be judged: {claim.objection}"
    if claim.orders is not None:
        subject = "The expected ratio of its own orders"
    else:
        subject = CLAIMS[claim.problem].bounded if claim.order is None else "The ratio of its own order"
    statement = f"({claim.problem}) {subject} is at least {decimal_down(claim.ratio or 0)}"
    return f"is verified: {statement}" if claim.verified else f"is FALSE: {statement}, but {claim.objection}"


def notify_of_claim(claim: StatedClaim | None, shown: Sequence[Claim]) -> None:
    """Say so if the claim is false, or if none of the claims behind what is `shown` implies it."""
    if claim is None or claim.problem not in CLAIMS:
        return
    if not claim.verified:
        notify(f"the file's own claim {claim_text(claim)}")
        return
    about = claim.problem, claim.order, claim.orders
    same = [each for each in shown if (each.problem, each.order, each.orders) == about]
    if any(each.ratio >= (claim.ratio or 0) - _ROUNDING for each in same):
        return
    if shown and (claim.order or claim.orders):
        notify(
            "the algorithm gives another order than the file's, so what is shown is not the file's claim. "
            "--algorithm names the one to replay"
        )
    else:
        notify(f"the file's own claim is about something other than what is shown. It {claim_text(claim)}")
