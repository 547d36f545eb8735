"""Turn a certificate from JSON into a Coq file that holds it as a term, and runs its checker on it.

usage: python terms.py FILE.json FILE.v

This script judges nothing and need not be trusted. If it writes a wrong term, either Coq rejects the file, or
Coq proves the theorem `proved` as it is stated there. It needs only the standard library.
"""

import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

# Only the referee's way of reading a file is used, so that both take the same files.
sys.path.append(str(Path(__file__).resolve().parents[2] / "instances"))
from referee import BadInput, each, integer, load, number, quote, statement, texts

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


def paced_bound(stated: Document) -> Proof:
    rho = number(stated["rho"], "rho")
    lists = [
        long_list(key, "Q", [rational(x) for x in each(number, stated[key], key, MAX_ENTRIES)])
        for key in ("tangents", "cuts")
    ]
    return Proof(
        "Paced",
        "\n".join(lists),
        f"paced_greedy_within {real(rho)}",
        f"paced_greedy_sound {rational(rho)} {rational(number(stated['cap'], 'cap'))} tangents cuts",
    )


FACTS = {
    "M": ("Monotone", 1), "D": ("Density", 1), "G": ("Good", 1), "U": ("Under", 1), "F": ("Final", 0),
    "O": ("Open", 3), "B": ("Blocked", 3), "R": ("Reach", 3),
}


def horizon_step(text: str, where: str) -> str:
    def sizes(words: Iterable[str]) -> str:
        return "".join(f" {size(word, f'a size in {where}')}" for word in words)

    def term(word: str) -> str:
        match = re.fullmatch(r"(\d+)\*([MDGUFOBR])(\d+(?:,\d+)*)?", word, re.ASCII)
        indices = match[3].split(",") if match and match[3] else []
        if not match or len(indices) != FACTS[match[2]][1]:
            raise BadInput(f"{where} is neither a leaf nor a split: {quote(text)}")
        return f"({match[1]}%N, {FACTS[match[2]][0]}{sizes(indices)})"

    if split := re.fullmatch(r"split (\d+),(\d+),(\d+) ([1-9]\d{0,6}) ([1-9]\d{0,6})", text, re.ASCII):
        return f"Split{sizes(split.group(1, 2, 3))} {split[4]} {split[5]}"
    return f"Leaf {listed(map(term, text.split(' ')))}"


def horizon_bound(stated: Document) -> Proof:
    rho, horizon = number(stated["rho"], "rho"), size(stated["horizon"], "horizon")
    lists = {}
    for place, steps in enumerate(each(texts, stated["refutations"], "refutations", MAX_SIZE)):
        terms = [horizon_step(step.strip(" "), f"refutations[{place}][{i}]") for i, step in enumerate(steps)]
        lists[f"refutation_{place + 2}"] = terms
    return Proof(
        "HorizonCertificate Horizon",
        "\n".join(long_list(name, "step", terms) for name, terms in lists.items()),
        f"achievable (fun k => (k <= {horizon})%nat) {real(rho)}",
        f"horizon_sound {rational(rho)} {horizon} {listed(lists)}",
    )


KINDS: dict[str, Callable[[Document], Proof]] = {"paced-bound": paced_bound, "horizon-bound": horizon_bound}


def translate(path: str | Path) -> str:
    stated = statement(load(path))
    if stated["kind"] not in KINDS:
        raise BadInput(f'Coq has no checker for the kind "{stated["kind"]}", only for {", ".join(KINDS)}')
    proof = KINDS[stated["kind"]](stated)
    return f"""(* Written by scripts/terms.py. *)
From Coq Require Import List QArith Reals.
From Clevergreedy Require Import Statements {proof.modules}.
Import ListNotations.
Open Scope R_scope.

{proof.definitions}

Theorem proved : {proof.theorem}.
Proof. refine ({proof.soundness} _). vm_cast_no_check (eq_refl true). Qed.
"""


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        Path(sys.argv[2]).write_text(translate(sys.argv[1]))
    except BadInput as error:
        sys.exit(f"{sys.argv[1]}: bad input: {error}")
