"""An exact check of the cubic polynomial `H`, on which the paper's bound for Clever-Greedy rests.

The paper needs four properties of it, and leaves them to a computer algebra system.

Each property says that a polynomial is not negative on the unit square. A polynomial lies above its least
Bernstein coefficient and equals the corner ones, so halving the square ends in a proof or a counterexample.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, Number, to_fraction

PAPER_CUBIC = tuple(Fraction(coefficient, 1000) for coefficient in (156, 1543, -550, -149))

_MAX_HALVINGS = 200

# Entry [i, j] is the coefficient of x^i y^j.
Polynomial = NDArray[Any]


@dataclass(frozen=True)
class PropertyCheck:
    """`counterexample` gives `q`, and `a` for property 2, where the property fails."""

    number: int
    counterexample: dict[str, Fraction] | None

    @property
    def holds(self) -> bool:
        return self.counterexample is None


def check_cubic(rho: Number, coefficients: Sequence[Exact] = PAPER_CUBIC) -> tuple[PropertyCheck, ...]:
    """Decide the four properties for the polynomial `H` with these coefficients, the constant one first."""
    ratio = to_fraction(rho, "rho")
    if ratio < 1:
        raise InputError(f"rho must be at least 1, but is {rho}")
    h = _polynomial([[c] for c in coefficients])
    x, y, one = _polynomial([[0], [1]]), _polynomial([[0, 1]]), _polynomial([[1]])

    # 1. The derivative of H / q has the sign of q H' - H.
    first = _negative_point(_polynomial([[(1 - i) * c] for i, c in enumerate(coefficients)]))
    if sum(coefficients) != 1:
        first = Fraction(1), Fraction(0)
    # 2. With x = a and y = q, and the denominator cleared.
    x_rest = _times(x, _sum(one, -x))
    second = _negative_point(_sum(_times(_sum(h, -x), _sum(x, y, -_times(x, y))), -_times(x_rest, h.T)))
    third = _negative_point(_sum((ratio - 1) * one, x, -h))
    # 4. With x = sqrt(q).
    in_root = _polynomial([[entry] for c in coefficients for entry in (c, 0)])
    fourth = _negative_point(_sum((1 - 1 / ratio) * _times(_sum(one, x), _sum(one, x)), -in_root))
    return (
        PropertyCheck(1, {"q": first[0]} if first else None),
        PropertyCheck(2, {"a": second[0], "q": second[1]} if second else None),
        PropertyCheck(3, {"q": third[0]} if third else None),
        PropertyCheck(4, {"q": fourth[0] ** 2} if fourth else None),
    )


def _polynomial(rows: Sequence[Sequence[Exact]]) -> Polynomial:
    return np.array([[Fraction(entry) for entry in row] for row in rows], dtype=object)


def _sum(*terms: Polynomial) -> Polynomial:
    total = np.full(np.max([term.shape for term in terms], axis=0), Fraction(0), dtype=object)
    for term in terms:
        total[: term.shape[0], : term.shape[1]] += term
    return total


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    product = np.full(np.add(first.shape, second.shape) - 1, Fraction(0), dtype=object)
    for (i, j), coefficient in np.ndenumerate(first):
        product[i : i + second.shape[0], j : j + second.shape[1]] += coefficient * second
    return product


def _negative_point(polynomial: Polynomial) -> tuple[Fraction, Fraction] | None:
    """A point of the unit square where the polynomial is negative, or None if there provably is none."""
    across, along = (
        _polynomial([[Fraction(comb(i, j), comb(n - 1, j)) for j in range(n)] for i in range(n)])
        for n in polynomial.shape
    )
    squares = [(across @ polynomial @ along.T, Fraction(0), Fraction(0))]
    for halvings in range(_MAX_HALVINGS):
        side = Fraction(1, 2**halvings)
        squares = [square for square in squares if square[0].min() < 0]
        if not squares:
            return None
        for bernstein, x, y in squares:
            for i, j in ((0, 0), (0, 1), (1, 0), (1, 1)):
                if bernstein[-i, -j] < 0:
                    return x + i * side, y + j * side
        squares = [
            (quarter.T, x + i * side / 2, y + j * side / 2)
            for bernstein, x, y in squares
            for i, half in enumerate(_halves(bernstein))
            for j, quarter in enumerate(_halves(half.T))
        ]
        if len(squares) > 10_000:
            break
    raise InputError("a property is too close to tight to decide; choose a rho a little further away")


def _halves(bernstein: Polynomial) -> tuple[Polynomial, ...]:
    """De Casteljau's halving along the first axis. A constant needs no second half."""
    rows = [bernstein]
    while len(rows[-1]) > 1:
        rows.append((rows[-1][:-1] + rows[-1][1:]) / 2)
    if len(rows) == 1:
        return (bernstein,)
    return np.array([row[0] for row in rows]), np.array([row[-1] for row in rows[::-1]])
