"""The box of so many groups on which Clever-Greedy does worst, to many digits. Arbitrary-precision floats.

The symbols, and the four properties of the function `H`, are those of docs/mathematics.md.

A tight box is a chain of normalized densities `1 = q_1 > q_2 > ...`. With `H_j = q_j c_j`, each step is the
right side of property 2, and the ratio is `1 / (1 - H + q)` at the chain's end. Nothing here is a bound.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from clevergreedy.core.functions.box import Box

# An mpmath number.
Real = Any


def step(a: Real, q: Real, height: Real) -> Real:
    """The right side of property 2: `H` at density `a`, one phase after `H = height` at density `q`."""
    return a + a * (1 - a) * height / (q * (1 - a) + a)


def influences(chain: Sequence[Real]) -> list[Real]:
    """How much the last `H` moves when that of each entry moves."""
    weights = [chain[0] ** 0]
    for a, q in pairwise(chain[::-1]):
        weights.append(weights[-1] * a * (1 - a) / (q * (1 - a) + a))
    return weights[::-1]


def hardest_chain(
    digits: int, start: Box | None = None, progress: Callable[[int], None] = lambda groups: None
) -> list[Fraction]:
    """Add groups until the next would gain less than 10^-digits. Each new one goes in front."""
    import mpmath  # It is slow to import.

    context = mpmath.MPContext()
    context.dps = 2 * digits + 20
    tolerance, one = context.mpf(10) ** -digits, context.mpf(1)
    chain = [one]
    if start is not None:
        shares = {1 - before / after for before, after in pairwise(start.volumes) if after > before}
        chain += [context.mpf(q.numerator) / q.denominator for q in sorted(shares, reverse=True)]
        chain = [one, *(q for q in chain if q < 1)]
    if len(chain) == 1:
        chain.append(one / 2)
    while True:
        _optimise(chain, tolerance, context)
        progress(len(chain))
        gains = [weight * (1 - q) ** 2 for weight, q in zip(influences(chain), chain, strict=True)]
        if gains[1] < tolerance:
            # A start with more groups than the precision needs would only make the numbers longer.
            while len(chain) > 2 and gains[2] < tolerance:
                del chain[1], gains[1]
            return [Fraction(int(context.ldexp(q, context.prec)), 2**context.prec) for q in chain]
        chain.insert(1, (1 + chain[1]) / 2)


def _optimise(chain: list[Real], tolerance: Real, context: Any) -> None:
    """Coordinate ascent. With its neighbours fixed, each density has a best value in closed form."""
    for _ in range(10_000):
        height, moved = chain[0], 0
        for j in range(1, len(chain)):
            q = chain[j - 1]
            if j == len(chain) - 1:
                best = context.sqrt(q) / (1 + context.sqrt(q))
            else:
                best = _best_between(q, height, chain[j + 1], context)
            moved = max(moved, abs(best - chain[j]))
            chain[j], height = best, step(best, q, height)
        if moved**2 < tolerance / 100:
            return


def _best_between(q: Real, height: Real, following: Real, context: Any) -> Real:
    """Maximise `step(a) / (a + y)`, where `y` is the odds of the `following` density.

    In the odds `x` of `a`, this is `x (x + q + H) / ((x + q) ((1 + y) x + y))`. Its derivative has the sign
    of `-A x^2 + B x + C` below. Where `A <= 0` the best `a` is `q` itself, and a middle value moves on.
    """
    y = following / (1 - following)
    a, b, c = (1 + y) * height - y, 2 * q * y, (q + height) * q * y
    if a <= 0:
        return (q + following) / 2
    x = (b + context.sqrt(b * b + 4 * a * c)) / (2 * a)
    return x / (1 + x)
