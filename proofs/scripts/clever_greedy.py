"""The term for a certificate that bounds Clever-Greedy's ratio from above."""

import math

from referee import MAX_DIGITS, MAX_KNOTS, TOO_LARGE, BadInput, each, knot, number
from syntax import Document, Proof, long_list, rational, real


def upper_bound(stated: Document) -> Proof:
    """The checker takes the knots as whole numbers, so all are multiplied by one common denominator."""
    rho, knots = number(stated["rho"], "rho"), each(knot, stated["knots"], "knots", MAX_KNOTS)
    unit = 1
    for q, h in knots:
        unit = math.lcm(unit, q.denominator, h.denominator)
        if unit >= TOO_LARGE:
            raise BadInput(f"the knots' common denominator is past the limit of {MAX_DIGITS:,} digits")
    return Proof(
        "CleverCertificate",
        long_list("knots", "Z * Z", [f"({int(q * unit):#x}, {int(h * unit):#x})%Z" for q, h in knots]),
        f"clever_greedy_within {real(rho)}",
        f"clever_upper_sound {rational(rho)} knots",
    )
