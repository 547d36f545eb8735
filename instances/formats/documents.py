"""The JSON formats of docs/formats.md, to and from the values of `clevergreedy.core`."""

from collections.abc import Mapping
from typing import Any

from clevergreedy.core.bounds.claims import Certificate, Claim, UpperBound
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import brief, exact_text, to_fraction, to_integer, to_list
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table

from .json_text import fields

FORMAT = 1

Document = dict[str, Any]

# The fields that each kind needs. Without a `kind`, the last one tells it.
_KINDS = {
    "box": ("sizes", "volumes"),
    "table": ("sizes", "values"),
    "coverage": ("sets",),
    "upper-bound": ("rho", "knots"),
}


def require_known_format(version: object, what: str) -> None:
    if (number := to_integer(version, "format", 1)) > FORMAT:
        raise InputError(
            f"{what} has format {number}, and this release reads up to format {FORMAT}; upgrade clevergreedy"
        )


def to_document(subject: Instance | Certificate | UpperBound) -> Document:
    if isinstance(subject, Certificate):
        return {**to_document(subject.instance), "claim": _claim_fields(subject.claim)}
    body: Document
    if isinstance(subject, Box):
        body = {"kind": "box", "sizes": _texts(subject.sizes), "volumes": _texts(subject.volumes)}
    elif isinstance(subject, Table):
        body = {"kind": "table", "sizes": _texts(subject.sizes), "values": _texts(subject.values)}
    elif isinstance(subject, Coverage):
        sets = {str(name): [str(item) for item in items] for name, items in subject.sets.items()}
        weights = {str(item): exact_text(weight) for item, weight in subject.weights.items()}
        if len(sets) < len(subject.sets) or len(weights) < len(subject.weights):
            raise InputError("two sets or two items have the same name as text, so a file cannot hold them")
        body = {"kind": "coverage", "sets": sets, "weights": weights}
    elif isinstance(subject, UpperBound):
        knots = [_texts(knot) for knot in subject.knots]
        body = {"kind": "upper-bound", "rho": exact_text(subject.rho), "knots": knots}
    else:
        raise InputError(f"expected an instance, a Certificate or an UpperBound, but got {brief(subject)}")
    return {"format": FORMAT, **body}


def _texts(numbers: Any) -> list[str]:
    return [exact_text(number) for number in numbers]


def _claim_fields(claim: Claim) -> Document:
    stated: Document = {"problem": claim.problem, "ratio": str(claim.ratio)}
    if claim.phases is not None:
        stated["phases"] = _texts(claim.phases)
    if claim.tie_proof:
        stated["tie_proof"] = True
    if claim.weights is not None:
        stated["weights"] = {str(k): str(weight) for k, weight in claim.weights.items()}
    if claim.order is not None:
        stated["order"] = [[str(group + 1), str(count)] for group, count in claim.order]
    return stated


def from_document(document: Mapping[str, Any]) -> Instance | UpperBound:
    """The instance or upper bound in a document. A claim is the referee's business, and is not read."""
    given = fields(document)
    require_known_format(given.get("format", FORMAT), "the file")
    kind = _kind(given)
    if missing := [name for name in _KINDS[kind] if name not in given]:
        raise InputError(f'the kind "{kind}" needs the field "{missing[0]}"')
    if kind == "box":
        return Box(given["sizes"], given["volumes"])
    if kind == "table":
        table = Table(given["sizes"], given["values"])
        table.require_submodular()
        return table
    if kind == "coverage":
        return _coverage(given)
    knots = [to_list(knot, "each knot") for knot in to_list(given["knots"], "knots")]
    if any(len(knot) != 2 for knot in knots):
        raise InputError("each knot must be a pair [q, H]")
    pairs = tuple((to_fraction(q, "each q"), to_fraction(height, "each H")) for q, height in knots)
    return UpperBound(to_fraction(given["rho"], "rho"), pairs)


def _kind(given: Document) -> str:
    if "kind" in given:
        kind = str(given["kind"]).strip().lower()
        if kind not in _KINDS:
            raise InputError(f"kind must be one of {', '.join(_KINDS)}, but is {brief(given['kind'])}")
        return kind
    kinds = [kind for kind, needed in _KINDS.items() if needed[-1] in given]
    if len(kinds) != 1:
        raise InputError('expected exactly one of the fields "volumes", "values", "sets" and "knots"')
    return kinds[0]


def _coverage(given: Document) -> Coverage:
    sets, weights = given["sets"], given.get("weights")
    for name, items in sets.items() if isinstance(sets, dict) else ():
        if not all(isinstance(item, str) for item in to_list(items, f"the items of set {brief(name)}")):
            raise InputError(f"the items of set {brief(name)} must be text or numbers")
    coverage = Coverage(sets, weights)
    if weights and (unweighted := [item for item in coverage.weights if item not in weights]):
        notify(f"items without a weight count 1 each: {brief(unweighted)}")
    if unknown := given.keys() - {"format", "kind", "sets", "weights", "claim", "provenance"}:
        notify(f"these fields are ignored: {brief(sorted(unknown))}")
    return coverage
