"""The terms for the claims on a box, which bound a ratio from below."""

import math
from typing import Any

from referee import MAX_GROUPS, BadInput, each, integer, number
from syntax import MAX_SIZE, Document, Proof, listed, rational, real

MAX_POINTS = 100_000  # count vectors, which the checker for `any-order` goes through


def lengths(given: Any, where: str) -> list[int]:
    found = each(integer, given, where, MAX_GROUPS + 1)
    if min(found, default=1) < 1:
        raise BadInput(f"{where}: each must be at least 1")
    return found


def box(stated: Document) -> Proof:
    claim = stated.get("claim", {})
    if claim.get("problem") not in ("any-order", "clever-greedy"):
        raise BadInput('on a box, Coq checks only a claim whose problem is "any-order" or "clever-greedy"')
    ratio = number(claim.get("ratio"), "claim.ratio")
    sizes, volumes = lengths(stated["sizes"], "sizes"), each(number, stated["volumes"], "volumes", MAX_GROUPS)
    if not sizes or len(sizes) != len(volumes):
        raise BadInput(
            f"there are {len(sizes)} sizes and {len(volumes)} volumes; each group needs one of each"
        )
    groups = listed(f"({s}%positive, {rational(v)})" for s, v in zip(sizes, volumes, strict=True))
    if claim["problem"] == "clever-greedy":
        phases = listed(f"{k}%positive" for k in lengths(claim.get("phases", []), "claim.phases"))
        module, false = "CleverLower", "clever_greedy_within rho"
        soundness = f"clever_lower_sound {rational(ratio)} box {phases}"
    else:
        horizon = max(sizes)  # the optima are level from here on, so an order that misses has done so
        if horizon > MAX_SIZE or math.prod(s + 1 for s in sizes) > MAX_POINTS:
            raise BadInput(f"Coq takes sizes up to {MAX_SIZE:,} here, and {MAX_POINTS:,} count vectors")
        module, false = "AnyOrder", f"achievable (fun k => (k <= {horizon})%nat) rho"
        soundness = f"any_order_sound {horizon} {rational(ratio)} box"
    theorem = f"forall rho, rho < {real(ratio)} -> ~ {false}"
    return Proof(module, f"Definition box := {groups}.", theorem, soundness)
