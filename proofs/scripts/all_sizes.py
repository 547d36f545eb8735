"""The terms for a certificate of a bound at all sizes."""

import base64

from referee import SHAVES, STRIP, item, levels_of, matched, number
from syntax import Document, Proof, listed, long_list, real

# Coq reads a few long applications much faster than it reads a list of many numbers.
GROUP = 16
HELPERS = "\n".join(
    [
        "From Coq Require Import Uint63.",
        "Definition done : list int := [].",
        *(
            f"Definition shaves_{count} {' '.join(names)} later : list int := {' :: '.join(names)} :: later."
            for count in range(1, GROUP + 1)
            for names in [[f"w{i}" for i in range(count)]]
        ),
        "Definition cell_to t1 (shaves : list int) later := (of_word t1, shaves) :: later.",
    ]
)


def shaves(text: str) -> str:
    data = base64.b64decode(text)
    words = [str(int.from_bytes(data[start : start + 6])) for start in range(0, len(data), 6)]
    groups = [words[start : start + GROUP] for start in range(0, len(words), GROUP)]
    return (
        "".join(f"(shaves_{len(group)} {' '.join(group)} " for group in groups) + "done" + ")" * len(groups)
    )


def strip(text: str) -> str:
    d1, *words = matched(STRIP, text)[0].split()
    cells = [f"(cell_to {t1} {shaves(digits)} " for t1, digits in (word.split(":") for word in words)]
    return f"(of_word {d1}, {''.join(cells)}[]{')' * len(cells)})"


def all_sizes_bound(stated: Document) -> Proof:
    rho, start = number(stated["rho"], "rho"), matched(SHAVES, item(stated["start"], "start"))[0]
    definitions, levels = [HELPERS], []
    for place, level in enumerate(levels_of(stated)):
        strips = {f"strip_{place}_{i}": strip(text) for i, text in enumerate(level.strips)}
        definitions += [f"Definition {name} : strip := {term}." for name, term in strips.items()]
        pieces = [f"(big_of ({c1}), big_of ({c2}), big_of ({c3}))" for c1, c2, c3 in level.pieces]
        definitions.append(long_list(f"pieces_{place}", "piece", pieces))
        levels.append(f"Build_level (big_of ({level.size})) pieces_{place} {listed(strips)}")
    return Proof(
        "Big AllSizesCertificate AllSizes",
        "\n".join([*definitions, long_list("levels", "level", levels)]),
        f"achievable (fun _ => True) {real(rho)}",
        f"all_sizes_sound ({rho.numerator}) {rho.denominator} {shaves(start)} levels",
    )
