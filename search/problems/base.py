"""What the study runner asks of a search problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, runtime_checkable

from clevergreedy.core.bounds.claims import Certificate
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table

if TYPE_CHECKING:
    from optuna.trial import BaseTrial


C = TypeVar("C", bound=Certificate)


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


@runtime_checkable
class StartsFromInstances(Protocol):
    """A problem that can take an instance as a start point."""

    def objection_to(self, instance: Instance) -> str | None:
        """Why the instance lies outside what this problem searches, if it does."""

    def improve_start(self, instance: Instance) -> Certificate:
        """The instance's own certificate, or that of a harder one near it."""


def size_objection(
    instance: Instance, max_groups: int, max_elements: int | None, *, tables: bool
) -> str | None:
    if not isinstance(instance, Box) and not (tables and isinstance(instance, Table)):
        return f"this search takes a box{' or a table' if tables else ''}"
    if len(instance.sizes) < 2:
        return "it needs at least two groups"
    if isinstance(instance, Box) and len(instance.sizes) > max_groups:
        return f"it has {len(instance.sizes)} groups, and max-groups is {max_groups}"
    if max_elements is not None and instance.elements > max_elements:
        return f"it has {instance.elements:,} elements, and max-elements is {max_elements:,}"
    return None


def hardest(*certificates: C) -> C:
    return max(certificates, key=lambda certificate: certificate.claim.ratio)
