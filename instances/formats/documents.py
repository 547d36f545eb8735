"""The JSON formats of docs/formats.md, to and from the values of `clevergreedy.core`.

Which keys a document may have is the referee's decision, so that what loads is what would be checked.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from clevergreedy.core.bounds.all_sizes.bound import MAX_PIECE, AllSizesBound, Level
from clevergreedy.core.bounds.claims import Certificate, Claim, UpperBound
from clevergreedy.core.bounds.horizon import HorizonBound
from clevergreedy.core.bounds.paced import PacedBound
from clevergreedy.core.bounds.small_sizes.bound import MAX_ELEMENTS, SmallSizesBound, Tree
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import MAX_DIGITS, brief, exact_text, to_exact, to_fraction, to_integer, to_list
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table
from clevergreedy.instances import referee

from .json_text import as_input_error

FORMAT = 1

Document = dict[str, Any]
Bound = UpperBound | PacedBound | HorizonBound | SmallSizesBound | AllSizesBound

_TOO_LARGE = 10**MAX_DIGITS


def _text(value: object, write: Callable[[Any], str] = exact_text) -> str:
    number = to_exact(value, "each number")
    if max(abs(number.numerator), number.denominator) >= _TOO_LARGE:
        raise InputError(f"a number is past a file's limit of {MAX_DIGITS:,} digits")
    return write(number)


def _texts(numbers: object) -> list[str]:
    return [_text(number) for number in to_list(numbers, "a field of numbers")]


def _numbers(values: object, what: str) -> tuple[Fraction, ...]:
    return tuple(to_fraction(value, f"each entry of {what}") for value in to_list(values, what))


def _pairs(values: object, what: str, form: str) -> list[tuple[Fraction, Fraction]]:
    pairs = [_numbers(pair, f"a pair {form}") for pair in to_list(values, what)]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"each entry of {what} must be a pair {form}")
    return [(first, second) for first, second in pairs]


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
    weights = {str(item): _text(weight) for item, weight in coverage.weights.items()}
    if len(sets) < len(coverage.sets) or len(weights) < len(coverage.weights):
        raise InputError("two sets or two items have the same name as text, so a file cannot hold them")
    return {"sets": sets, "weights": weights}


def _read_upper(given: Document) -> UpperBound:
    return UpperBound(to_fraction(given["rho"], "rho"), tuple(_pairs(given["knots"], "knots", "[q, H]")))


def _write_upper(bound: UpperBound) -> Document:
    return {"rho": _text(bound.rho), "knots": [_texts(knot) for knot in to_list(bound.knots, "knots")]}


def _read_paced(given: Document) -> PacedBound:
    rho, cap = to_fraction(given["rho"], "rho"), to_fraction(given["cap"], "cap")
    return PacedBound(rho, cap, _numbers(given["tangents"], "tangents"), _numbers(given["cuts"], "cuts"))


def _write_paced(bound: PacedBound) -> Document:
    lists = {"tangents": bound.tangents, "cuts": bound.cuts}
    quotients = {name: [_text(x, str) for x in to_list(numbers, name)] for name, numbers in lists.items()}
    return {"rho": _text(bound.rho), "cap": _text(bound.cap), **quotients}


def _read_horizon(given: Document) -> HorizonBound:
    return HorizonBound(given["rho"], given["horizon"], given["refutations"])


def _write_horizon(bound: HorizonBound) -> Document:
    refutations = [list(steps) for steps in bound.refutations]
    return {"rho": _text(bound.rho), "horizon": str(bound.horizon), "refutations": refutations}


def _read_small_sizes(given: Document) -> SmallSizesBound:
    elements = to_integer(given["elements"], "elements", 1, MAX_ELEMENTS)
    worst = tuple(_numbers(values, "worst") for values in to_list(given["worst"], "worst"))
    trees = tuple(map(_read_tree, to_list(given["trees"], "trees")))
    return SmallSizesBound(to_fraction(given["rho"], "rho"), elements, trees, worst)


def _read_tree(given: object) -> Tree:
    names = [field.name for field in fields(Tree)]
    if not isinstance(given, Mapping) or set(given) != set(names):
        raise InputError(f"each of the trees must have the fields {', '.join(names)}, and no others")
    with as_input_error():
        return Tree(*(tuple(referee.texts(given[name], name)) for name in names))


def _write_small_sizes(bound: SmallSizesBound) -> Document:
    return {
        "rho": _text(bound.rho, str),
        "elements": str(bound.elements),
        "worst": [[_text(value, str) for value in values] for values in bound.worst],
        "trees": [{name: list(texts) for name, texts in vars(tree).items()} for tree in bound.trees],
    }


def _wholes(values: object, what: str) -> tuple[int, ...]:
    entries = to_list(values, what)
    return tuple(to_integer(entry, f"each entry of {what}", -MAX_PIECE, MAX_PIECE) for entry in entries)


def _read_all_sizes(given: Document) -> AllSizesBound:
    pairs = (_wholes(pair, "a direction") for pair in _pairs(given["directions"], "directions", "[c1, c2]"))
    with as_input_error():
        (start,) = referee.texts([given["start"]], "start")
    levels = tuple(map(_read_level, to_list(given["levels"], "levels")))
    return AllSizesBound(to_fraction(given["rho"], "rho"), tuple((c1, c2) for c1, c2 in pairs), start, levels)


def _read_level(given: object) -> Level:
    names = [field.name for field in fields(Level)]
    if not isinstance(given, Mapping) or set(given) != set(names):
        raise InputError(f"each of the levels must have the fields {', '.join(names)}, and no others")
    with as_input_error():
        strips = tuple(referee.texts(given["strips"], "strips"))
    return Level(to_integer(given["size"], "a level's size", 2), _wholes(given["offsets"], "offsets"), strips)


def _write_all_sizes(bound: AllSizesBound) -> Document:
    return {
        "rho": _text(bound.rho),
        "directions": [_texts(pair) for pair in bound.directions],
        "start": bound.start,
        "levels": [
            {"size": str(level.size), "offsets": _texts(level.offsets), "strips": list(level.strips)}
            for level in bound.levels
        ],
    }


@dataclass(frozen=True)
class _Kind:
    holds: type
    read: Callable[[Document], Instance | Bound]
    write: Callable[[Any], Document]


KINDS = {
    "box": _Kind(
        Box,
        lambda given: Box(given["sizes"], given["volumes"]),
        lambda box: {"sizes": _texts(box.sizes), "volumes": _texts(box.volumes)},
    ),
    "table": _Kind(
        Table, _read_table, lambda table: {"sizes": _texts(table.sizes), "values": _texts(table.values)}
    ),
    "coverage": _Kind(Coverage, _read_coverage, _write_coverage),
    "upper-bound": _Kind(UpperBound, _read_upper, _write_upper),
    "paced-bound": _Kind(PacedBound, _read_paced, _write_paced),
    "horizon-bound": _Kind(HorizonBound, _read_horizon, _write_horizon),
    "small-sizes-bound": _Kind(SmallSizesBound, _read_small_sizes, _write_small_sizes),
    "all-sizes-bound": _Kind(AllSizesBound, _read_all_sizes, _write_all_sizes),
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
    stated: Document = {"problem": claim.problem, "ratio": _text(claim.ratio, str)}
    if claim.phases is not None:
        stated["phases"] = _texts(claim.phases)
    if claim.tie_proof:
        stated["tie_proof"] = True
    if claim.weights is not None:
        with as_input_error():
            weights = referee.mapping(claim.weights, "claim.weights")
        stated["weights"] = {str(k): _text(weight, str) for k, weight in weights.items()}
    if claim.order is not None:
        stated["order"] = write_order(claim.order)
    if claim.orders is not None:
        stated["orders"] = [
            {"probability": _text(chance, str), "order": write_order(order)} for chance, order in claim.orders
        ]
    return stated


def write_order(order: object) -> list[list[str]]:
    """A file's blocks, with groups from 1."""
    blocks = _pairs(order, "the order", "(group, count)")
    return [[_text(group + 1, str), _text(count, str)] for group, count in blocks]


def read_order(order: object) -> tuple[tuple[int, int], ...]:
    """A file's blocks, with groups from 0."""
    with as_input_error():
        return tuple(referee.each(referee.block, order, "claim.order", referee.MAX_BLOCKS))
