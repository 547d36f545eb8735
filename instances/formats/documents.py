"""The JSON formats of docs/formats.md, to and from the values of `clevergreedy.core`.

Which keys a document may have is the referee's decision, so that what loads is what would be checked.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from clevergreedy.core.bounds.all_sizes.bound import AllSizesBound
from clevergreedy.core.bounds.claims import Certificate, Claim, UpperBound
from clevergreedy.core.bounds.horizon import HorizonBound
from clevergreedy.core.bounds.paced import PacedBound
from clevergreedy.core.bounds.small_sizes.bound import SmallSizesBound
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import brief, to_integer
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table
from clevergreedy.instances import referee

from . import bound_documents as bounds
from .document_fields import Document as Document
from .document_fields import read_pairs, write_number, write_numbers
from .json_text import as_input_error

FORMAT = 1

Bound = UpperBound | PacedBound | HorizonBound | SmallSizesBound | AllSizesBound


def _read_table(given: Document) -> Table:
    table = Table(given["sizes"], given["values"])
    table.require_submodular()
    return table


def _read_coverage(given: Document) -> Coverage:
    weights = given["weights"]
    coverage = Coverage({name: map(str, items) for name, items in given["sets"].items()}, weights)
    if weights and (unweighted := [item for item in coverage.weights if item not in weights]):
        notify(f"items without a weight count 1 each: {brief(unweighted)}")
    if "claim" not in given and (doubt := referee.confusion(given["sets"])):  # With a claim, it is refused.
        notify(doubt)
    return coverage


def _write_coverage(coverage: Coverage) -> Document:
    sets = {str(name): [str(item) for item in items] for name, items in coverage.sets.items()}
    weights = {str(item): write_number(weight) for item, weight in coverage.weights.items()}
    if len(sets) < len(coverage.sets) or len(weights) < len(coverage.weights):
        raise InputError("two sets or two items have the same name as text, so a file cannot hold them")
    return {"sets": sets, "weights": weights}


@dataclass(frozen=True)
class _Kind:
    holds: type
    read: Callable[[Document], Instance | Bound]
    write: Callable[[Any], Document]


KINDS = {
    "box": _Kind(
        Box,
        lambda given: Box(given["sizes"], given["volumes"]),
        lambda box: {"sizes": write_numbers(box.sizes), "volumes": write_numbers(box.volumes)},
    ),
    "table": _Kind(
        Table,
        _read_table,
        lambda table: {"sizes": write_numbers(table.sizes), "values": write_numbers(table.values)},
    ),
    "coverage": _Kind(Coverage, _read_coverage, _write_coverage),
    "upper-bound": _Kind(UpperBound, bounds.read_upper, bounds.write_upper),
    "paced-bound": _Kind(PacedBound, bounds.read_paced, bounds.write_paced),
    "horizon-bound": _Kind(HorizonBound, bounds.read_horizon, bounds.write_horizon),
    "small-sizes-bound": _Kind(SmallSizesBound, bounds.read_small_sizes, bounds.write_small_sizes),
    "all-sizes-bound": _Kind(AllSizesBound, bounds.read_all_sizes, bounds.write_all_sizes),
}


def require_known_format(version: object, what: str) -> None:
    if (number := to_integer(version, "format", 1)) > FORMAT:
        raise InputError(
            f"{what} has format {number}, and this release reads up to format {FORMAT}; upgrade clevergreedy"
        )


def to_document(subject: Instance | Certificate | Bound) -> Document:
    if isinstance(subject, Certificate):
        return {**to_document(subject.instance), "claim": _write_claim(subject.claim)}
    for name, kind in KINDS.items():
        if isinstance(subject, kind.holds):
            return {"format": FORMAT, "kind": name, **kind.write(subject)}
    raise InputError(f"expected an instance, a Certificate or a bound, but got {brief(subject)}")


def from_document(document: Mapping[str, Any]) -> Instance | Bound:
    """The instance or the bound in a document. Whether a claim holds is the referee's business."""
    with as_input_error():
        given = referee.statement(document)
    return KINDS[given["kind"]].read(given)


def makes_claim(stated: Mapping[str, Any]) -> bool:
    return "claim" in stated or stated["kind"] in referee.BOUNDS


def _write_claim(claim: Claim) -> Document:
    if not isinstance(claim, Claim):
        raise InputError(f"a Certificate needs a Claim, but has {brief(claim)}")
    stated: Document = {"problem": claim.problem, "ratio": write_number(claim.ratio, str)}
    if claim.phases is not None:
        stated["phases"] = write_numbers(claim.phases)
    if claim.tie_proof:
        stated["tie_proof"] = True
    if claim.weights is not None:
        with as_input_error():
            weights = referee.mapping(claim.weights, "claim.weights")
        stated["weights"] = {str(k): write_number(weight, str) for k, weight in weights.items()}
    if claim.order is not None:
        stated["order"] = write_order(claim.order)
    if claim.orders is not None:
        stated["orders"] = [
            {"probability": write_number(chance, str), "order": write_order(order)}
            for chance, order in claim.orders
        ]
    return stated


def write_order(order: object) -> list[list[str]]:
    """A file's blocks, with groups from 1."""
    blocks = read_pairs(order, "the order", "(group, count)")
    return [[write_number(group + 1, str), write_number(count, str)] for group, count in blocks]


def read_order(order: object) -> tuple[tuple[int, int], ...]:
    """A file's blocks, with groups from 0."""
    with as_input_error():
        return tuple(referee.each(referee.block, order, "claim.order", referee.MAX_BLOCKS))
