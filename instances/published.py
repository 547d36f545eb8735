"""The paper's bounds, for setting results beside them. No search reads them."""

from fractions import Fraction

# The lower and the upper bound for each problem. No lower bound is published for randomized orderings.
PUBLISHED: dict[str, tuple[Fraction | None, Fraction]] = {
    "clever-greedy": (Fraction("1.3724"), Fraction("1.3729")),
    "any-order": (Fraction("1.25"), Fraction("1.3729")),
    "randomized": (None, Fraction("1.3729")),
}
