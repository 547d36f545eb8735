"""How far a study is, as a value that scripts read and notebooks show."""

from dataclasses import InitVar, dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from clevergreedy.core.exact import decimal_down
from clevergreedy.core.functions.instances import Instance, instance_of
from clevergreedy.core.notebook import html_table
from clevergreedy.instances.formats.documents import Document, from_document
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.judging.verification import stated_orders
from clevergreedy.instances.reports.description import describe

from .storage import locate_storage
from .storage.store import Location


@dataclass(frozen=True, repr=False)
class Status:
    """`ratio` is the best that the referee has accepted, `problem` what it bounds, and `instance` its proof.

    `waiting` trials were interrupted or enqueued, and run on a resume. `foreign` ones are another program's.
    `trials` is the total that was asked for. In a study of an `algorithm`, `strict` says whether all its
    comparisons on the best instance were strict, and `numeric` whether the search fell back to numerics.
    `replayed` is true if the code at hand has just given that result, and false if only the code of its time
    did. So many trials have `reached` the ratio, to four digits, and it lies at these `limits` of the search.
    `storage` holds no password.
    """

    study: str
    problem: str
    completed: int
    running: int
    waiting: int
    failed: int
    trials: int | None
    ratio: Fraction | None
    last_error: str | None
    file: Path | None = None
    foreign: int = 0
    algorithm: str | None = None
    strict: bool | None = None
    numeric: bool | None = None
    storage: str | None = field(default=None, compare=False)
    pruned: int = 0
    infeasible: int = 0
    _document: InitVar[Document | None] = None
    _location: InitVar[Location | None] = None
    replayed: bool | None = field(default=None, compare=False)
    reached: int = field(default=0, compare=False)
    limits: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self, _document: Document | None, _location: Location | None) -> None:
        vars(self).update(_document=_document, _location=_location)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_location": None}  # It may know a password.

    @cached_property
    def instance(self) -> Instance | None:
        document = vars(self).get("_document")
        return None if document is None else instance_of(from_document(document))

    @property
    def counts(self) -> str:
        """The trials in words."""
        others = {
            "of them infeasible": self.infeasible,
            "running": self.running,
            "waiting for a resume": self.waiting,
            "pruned": self.pruned,
            "failed": self.failed,
            "from another program": self.foreign,
        }
        rest = "".join(f", {count} {state}" for state, count in others.items() if count)
        return f"{self.completed} trial{'' if self.completed == 1 else 's'} completed{rest}"

    def __repr__(self) -> str:
        ratio = "no ratio yet" if self.ratio is None else f"ratio {decimal_down(self.ratio)}"
        then = " for the code as it was then" if self.replayed is False else ""
        return f"<Status of {self.study!r}: {self.counts}; {ratio}{then}>"

    def _repr_html_(self) -> str:
        rows: list[tuple[str, object]] = [("problem", self.problem), ("algorithm", self.algorithm)]
        if self.ratio is not None and self.instance is not None:
            heading, numbers = describe(self.instance, *stated_orders(vars(self)["_document"]["claim"]))
            rows += [("verified ratio", decimal_down(self.ratio)), ("best instance", heading), *numbers]
        rows += [
            (
                "replayed",
                {None: None, True: "just now", False: "with the code as it was then"}[self.replayed],
            ),
            ("trials that reached it", self.algorithm and self.reached),
            ("at a limit", "; ".join(self.limits)),
            ("all comparisons strict", _yes(self.strict)),
            ("fell back to numerics", _yes(self.numeric)),
            ("last failure", self.last_error),
            ("file", self.file),
        ]
        return html_table(f"Study {self.study}: {self.counts}.", [row for row in rows if row[1]])


def _yes(fact: bool | None) -> str | None:
    return None if fact is None else "yes" if fact else "no"


def named(study: str | Status, storage: PathLike | None) -> tuple[str, Location]:
    """A study's name and place. A `Status` knows both, unless `storage` names another place."""
    if not isinstance(study, Status):
        return study, locate_storage(storage)
    if storage is not None:
        return study.study, locate_storage(storage)
    return study.study, vars(study).get("_location") or locate_storage(study.storage)
