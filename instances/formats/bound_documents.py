"""The fields of each kind of upper bound, to and from its value. `documents.py` has the table of kinds."""

from collections.abc import Mapping
from dataclasses import fields

from clevergreedy.core.bounds.all_sizes.bound import MAX_PIECE, AllSizesBound, Level
from clevergreedy.core.bounds.claims import UpperBound
from clevergreedy.core.bounds.horizon import HorizonBound
from clevergreedy.core.bounds.paced import PacedBound
from clevergreedy.core.bounds.small_sizes.bound import MAX_ELEMENTS, SmallSizesBound, Tree
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import to_fraction, to_integer, to_list
from clevergreedy.instances import referee

from .document_fields import Document, read_numbers, read_pairs, write_number, write_numbers
from .json_text import as_input_error


def read_upper(given: Document) -> UpperBound:
    return UpperBound(to_fraction(given["rho"], "rho"), tuple(read_pairs(given["knots"], "knots", "[q, H]")))


def write_upper(bound: UpperBound) -> Document:
    return {
        "rho": write_number(bound.rho),
        "knots": [write_numbers(knot) for knot in to_list(bound.knots, "knots")],
    }


def read_paced(given: Document) -> PacedBound:
    rho, cap = to_fraction(given["rho"], "rho"), to_fraction(given["cap"], "cap")
    return PacedBound(
        rho, cap, read_numbers(given["tangents"], "tangents"), read_numbers(given["cuts"], "cuts")
    )


def write_paced(bound: PacedBound) -> Document:
    lists = {"tangents": bound.tangents, "cuts": bound.cuts}
    quotients = {
        name: [write_number(x, str) for x in to_list(numbers, name)] for name, numbers in lists.items()
    }
    return {"rho": write_number(bound.rho), "cap": write_number(bound.cap), **quotients}


def read_horizon(given: Document) -> HorizonBound:
    return HorizonBound(given["rho"], given["horizon"], given["refutations"])


def write_horizon(bound: HorizonBound) -> Document:
    refutations = [list(steps) for steps in bound.refutations]
    return {"rho": write_number(bound.rho), "horizon": str(bound.horizon), "refutations": refutations}


def read_small_sizes(given: Document) -> SmallSizesBound:
    elements = to_integer(given["elements"], "elements", 1, MAX_ELEMENTS)
    worst = tuple(read_numbers(values, "worst") for values in to_list(given["worst"], "worst"))
    trees = tuple(map(_read_tree, to_list(given["trees"], "trees")))
    return SmallSizesBound(to_fraction(given["rho"], "rho"), elements, trees, worst)


def _read_tree(given: object) -> Tree:
    names = [field.name for field in fields(Tree)]
    if not isinstance(given, Mapping) or set(given) != set(names):
        raise InputError(f"each of the trees must have the fields {', '.join(names)}, and no others")
    with as_input_error():
        return Tree(*(tuple(referee.texts(given[name], name)) for name in names))


def write_small_sizes(bound: SmallSizesBound) -> Document:
    return {
        "rho": write_number(bound.rho, str),
        "elements": str(bound.elements),
        "worst": [[write_number(value, str) for value in values] for values in bound.worst],
        "trees": [{name: list(texts) for name, texts in vars(tree).items()} for tree in bound.trees],
    }


def _wholes(values: object, what: str) -> tuple[int, ...]:
    entries = to_list(values, what)
    return tuple(to_integer(entry, f"each entry of {what}", -MAX_PIECE, MAX_PIECE) for entry in entries)


def read_all_sizes(given: Document) -> AllSizesBound:
    pairs = (
        _wholes(pair, "a direction") for pair in read_pairs(given["directions"], "directions", "[c1, c2]")
    )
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


def write_all_sizes(bound: AllSizesBound) -> Document:
    return {
        "rho": write_number(bound.rho),
        "directions": [write_numbers(pair) for pair in bound.directions],
        "start": bound.start,
        "levels": [
            {"size": str(level.size), "offsets": write_numbers(level.offsets), "strips": list(level.strips)}
            for level in bound.levels
        ],
    }
