"""The record of one call of an algorithm: which values it compared, and how each comparison came out."""

import numbers
import operator
from collections.abc import Iterator, Sequence
from typing import Any

from clevergreedy.core.algorithms.recording import BaseTape, Comparison, Recorded, tangent

_SMOOTH = (operator.add, operator.sub, operator.mul, operator.truediv, operator.pow, operator.neg)
_TESTS = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)

# The imaginary part of a smooth function at `x + i h` is `h` times its slope, with no cancellation.
_STEP = 1e-30


class Tape(BaseTape):
    """`comparisons` holds the strict ones as (greater, lesser), and `ties` the others.

    Floats within `slack` and a part `tolerance` of each other tie. `linear` turns false when a value is used
    in a way that no linear inequality describes, and `complete` when it is lost from sight, as by `float`.
    The caller keeps `size` at that of the last set whose value was asked for, and `sizes` has it for each
    comparison. `outcomes` tells whether the left side was the greater.
    """

    def __init__(self, tolerance: float = 0, slack: float = 0) -> None:
        self.tolerance, self.slack = tolerance, slack
        self.comparisons: list[tuple[Any, Any]] = []
        self.ties: list[tuple[Any, Any]] = []
        self.linear, self.complete, self.size = True, True, 0
        self.sizes: list[int] = []
        self.outcomes: list[bool] = []

    def holds(self, left: Recorded, test: Comparison, right: Any) -> bool:
        if left is right:
            return bool(test(0, 0))
        other = right.value if type(right) is Recorded else right
        gap = left.value - other
        if abs(gap) <= self.slack + self.tolerance * abs(other):
            self.ties.append((left, right))
            return bool(test(0, 0))
        self.comparisons.append((left, right) if (greater := gap > 0) else (right, left))
        self.sizes.append(self.size)
        self.outcomes.append(greater)
        return bool(test(gap, 0))

    def not_linear(self, use: str) -> None:
        self.linear = False

    def beyond(self, operation: Any, operands: Sequence[Any]) -> Any:
        """In floats, a product, quotient or power goes on with its tangent as its form."""
        result = super().beyond(operation, operands)
        if self.tolerance and isinstance(result, float | bool) and operation in (*_SMOOTH, *_TESTS):
            near = list(map(tangent, operands))
            if all(type(each) is Recorded or isinstance(each, numbers.Real) for each in near):
                return operation(*near) if operation in _TESTS else self._with_slopes(result, operation, near)
        self.complete = False
        return result

    def _with_slopes(self, result: float, operation: Any, operands: list[Any]) -> Recorded:
        values, form = [float(each.value if type(each) is Recorded else each) for each in operands], 0.0
        for place, each in enumerate(operands):
            if type(each) is Recorded:
                moved = [*values[:place], complex(values[place], _STEP), *values[place + 1 :]]
                form += each.form * (operation(*moved).imag / _STEP)
        return Recorded(result, form, self)

    def constant(self, plain: Any) -> Any:
        """Python is slow to mix floats with fractions."""
        return float(plain) if self.tolerance else plain

    def decisive(self, k: int) -> Iterator[tuple[Any, Any]]:
        """The comparisons that seem to decide the first `k` elements. Only a replay can confirm the guess.

        An algorithm that works up from small sets is done with them when it asks for a larger one, and the
        other way round. In a scan for a maximum or minimum, how the losers rank among themselves seldom
        matters, so the scan is told as its winner against all the others.
        """
        way = 1 if not self.sizes or self.sizes[0] <= self.sizes[-1] else -1
        timely = (
            pair for pair, size in zip(self.comparisons, self.sizes, strict=True) if way * size <= way * k
        )
        scan: list[tuple[Any, Any]] = []
        side = None  # Where the survivor of each comparison stands: 0 for a maximum, 1 for a minimum.
        for pair in (*timely, (None, None)):
            if scan and pair[0] is scan[-1][0] and pair[1] is scan[-1][1]:
                continue
            sides = (0, 1) if side is None else (side,)
            going_on = [s for s in sides if scan and (scan[-1][s] is pair[0] or scan[-1][s] is pair[1])]
            if going_on:
                side = going_on[0]
            else:
                for greater, lesser in scan:
                    yield (greater, scan[-1][1]) if side else (scan[-1][0], lesser)
                scan, side = [], None
            scan.append(pair)
