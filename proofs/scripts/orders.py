"""The terms for the certificates that bound the ratio of a best order from above."""

import re
from collections.abc import Iterable

from referee import BadInput, each, number, quote, texts
from syntax import MAX_ENTRIES, MAX_SIZE, Document, Proof, listed, long_list, rational, real, size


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
    "M": ("Monotone", 1),
    "D": ("Density", 1),
    "G": ("Good", 1),
    "U": ("Under", 1),
    "F": ("Final", 0),
    "O": ("Open", 3),
    "B": ("Blocked", 3),
    "R": ("Reach", 3),
}


# Coq reads a leaf three times as fast if each fact has a name, and each multiplier is a machine integer.
TIMES = """From Coq Require Import Uint63.
Definition times multiplier (name : fact) rest := (Z.to_N (Uint63.to_Z multiplier), name) :: rest."""


def horizon_step(text: str, where: str, facts: dict[str, str]) -> str:
    """The term of a step. The facts that it uses are added to `facts`, by name."""

    def sizes(words: Iterable[str]) -> str:
        return "".join(f" {size(word, f'a size in {where}')}" for word in words)

    def term(word: str) -> str:
        match = re.fullmatch(r"(\d{1,30})\*([MDGUFOBR])(\d+(?:,\d+)*)?", word, re.ASCII)
        indices = match[3].split(",") if match and match[3] else []
        if not match or len(indices) != FACTS[match[2]][1]:
            raise BadInput(f"{where} is neither a leaf nor a split: {quote(text)}")
        name, multiplier = "_".join(["fact", match[2], *indices]), int(match[1])
        facts[name] = FACTS[match[2]][0] + sizes(indices)
        return f"(times {multiplier} {name}" if multiplier < 2**62 else f"(cons ({multiplier}%N, {name})"

    if split := re.fullmatch(r"split (\d+),(\d+),(\d+) ([1-9]\d{0,6}) ([1-9]\d{0,6})", text, re.ASCII):
        return f"Split{sizes(split.group(1, 2, 3))} {split[4]} {split[5]}"
    terms = [term(word) for word in text.split(" ")]
    return f"Leaf {' '.join(terms)} []{')' * len(terms)}"


def horizon_bound(stated: Document) -> Proof:
    rho, horizon = number(stated["rho"], "rho"), size(stated["horizon"], "horizon")
    facts: dict[str, str] = {}
    lists = {
        f"refutation_{place + 2}": [
            horizon_step(step.strip(" "), f"refutations[{place}][{i}]", facts) for i, step in enumerate(steps)
        ]
        for place, steps in enumerate(each(texts, stated["refutations"], "refutations", MAX_SIZE))
    }
    definitions = [f"Definition {name} := {fact}." for name, fact in facts.items()]
    definitions += [long_list(name, "step", terms) for name, terms in lists.items()]
    return Proof(
        "HorizonCertificate Horizon",
        "\n".join([TIMES, *definitions]),
        f"achievable (fun k => (k <= {horizon})%nat) {real(rho)}",
        f"horizon_sound {rational(rho)} {horizon} {listed(lists)}",
    )
