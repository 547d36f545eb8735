"""The paper's bounds, for setting results beside them. No search reads them."""

from fractions import Fraction

from clevergreedy.core.bounds.claims import ANY_ORDER_CLAIM, CLEVER_GREEDY_CLAIM, RANDOMIZED_CLAIM

UPPER = Fraction("1.3729")

_BOUNDS = {
    CLEVER_GREEDY_CLAIM.name: (Fraction("1.3724"), UPPER),
    ANY_ORDER_CLAIM.name: (Fraction("1.25"), UPPER),
    RANDOMIZED_CLAIM.name: (None, UPPER),
}


def published(claim: str) -> tuple[Fraction | None, Fraction | None]:
    """The lower and the upper bound on what this kind of claim bounds, where the paper has one."""
    return _BOUNDS.get(claim, (None, None))
