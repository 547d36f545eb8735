"""Turn a certificate from JSON into a Coq file that holds it as a term, and runs its checker on it.

usage: python terms.py FILE.json FILE.v

This script judges nothing and need not be trusted. If it writes a wrong term, either Coq rejects the file, or
Coq proves the theorem `proved` as it is stated there. It needs only the standard library.
"""

import sys
from collections.abc import Callable
from pathlib import Path

# Only the referee's way of reading a file is used, so that both take the same files.
sys.path.append(str(Path(__file__).resolve().parents[2] / "instances"))
from all_sizes import all_sizes_bound
from boxes import box
from clever_greedy import upper_bound
from orders import horizon_bound, paced_bound
from referee import BadInput, load, statement
from syntax import Document, Proof

KINDS: dict[str, Callable[[Document], Proof]] = {
    "paced-bound": paced_bound,
    "horizon-bound": horizon_bound,
    "all-sizes-bound": all_sizes_bound,
    "upper-bound": upper_bound,
    "box": box,
}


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
