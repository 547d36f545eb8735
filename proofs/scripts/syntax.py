"""How numbers and lists are written in Coq, and the parts of a generated proof."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from referee import BadInput, integer

MAX_ENTRIES = 10**7
MAX_SIZE = 1_000  # Coq holds a `nat` in unary
PART = 200  # entries in one definition, since Coq's stack overflows on a long list

Document = Mapping[str, Any]


@dataclass(frozen=True)
class Proof:
    modules: str  # of the library, with the checker and its theorem
    definitions: str
    theorem: str  # in the words of Statements.v
    soundness: str  # a term that gives the theorem, once the checker has said `true`


def rational(x: Fraction) -> str:
    return f"({x.numerator} # {x.denominator})%Q"


def real(x: Fraction) -> str:
    return f"({x.numerator} / {x.denominator})"


def size(text: Any, where: str) -> str:
    if not 0 <= (k := integer(text, where)) <= MAX_SIZE:
        raise BadInput(f"{where} must be from 0 to {MAX_SIZE:,}")
    return str(k)


def listed(terms: Iterable[str]) -> str:
    return f"[{'; '.join(terms)}]"


def long_list(name: str, entry: str, terms: Sequence[str]) -> str:
    """Define a list of any length, whose entries have the type `entry`."""
    parts = {f"{name}_{start}": terms[start : start + PART] for start in range(0, len(terms), PART)}
    lines = [f"Definition {part} : list ({entry}) := {listed(entries)}." for part, entries in parts.items()]
    return "\n".join([*lines, f"Definition {name} : list ({entry}) := concat {listed(parts)}."])
