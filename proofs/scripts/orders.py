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
