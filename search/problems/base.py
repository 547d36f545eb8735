"""What the study runner asks of a search problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from clevergreedy.core.bounds.claims import Certificate

if TYPE_CHECKING:
    from optuna.trial import BaseTrial


@runtime_checkable
class Problem(Protocol):
    """Three steps, each of which must depend on its argument alone for a study to be repeatable.

    If the object is a dataclass, its fields are stored with the study and compared on a resume.
    """

    def propose(self, trial: "BaseTrial") -> Any:
        """Draw a starting point with `trial.suggest_*`. It is called again with the drawn values."""

    def polish(self, point: Any) -> Any:
        """Improve the point. Floats are welcome."""

    def certify(self, candidate: Any) -> Certificate:
        """Round the candidate to an exact instance, and state its claim for the referee."""


@dataclass(frozen=True)
class Finding(Certificate):
    """A certificate with `notes` on how it was found. They are stored with the trial, and prove nothing."""

    notes: Mapping[str, Any]
