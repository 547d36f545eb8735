"""A number that records each comparison made with it, as a linear inequality in the function's values."""

import math
import numbers
import operator
from collections.abc import Callable, Iterator
from typing import Any

_PLAIN = (int, float, numbers.Real)


class Tape:
    """`comparisons` holds the strict ones as (greater, lesser), and `ties` the others.

    Floats within `slack` and a part `tolerance` of each other tie. `linear` turns false when a value is
    used in a way that no inequality describes.
    """

    def __init__(self, tolerance: float = 0, slack: float = 0) -> None:
        self.tolerance, self.slack = tolerance, slack
        self.comparisons: list[tuple[Any, Any]] = []
        self.ties: list[tuple[Any, Any]] = []
        self.linear = True

    def sign(self, left: "Recorded", right: Any) -> int:
        other = right.value if type(right) is Recorded else right
        if left is right or other in (math.inf, -math.inf):
            return 0 if left is right else 1 if other < 0 else -1
        gap = left.value - other
        if abs(gap) <= self.slack + self.tolerance * abs(other):
            self.ties.append((left, right))
            return 0
        self.comparisons.append((left, right) if gap > 0 else (right, left))
        return 1 if gap > 0 else -1

    def decisive(self) -> Iterator[tuple[Any, Any]]:
        """The comparisons, with each scan for a maximum or minimum told as its winner against all the others.

        How the losers rank among themselves seldom matters, and would fence a search in. This is a guess,
        which only a replay can confirm.
        """
        scan: list[tuple[Any, Any]] = []
        side = None  # Where the survivor of each comparison stands: 0 for a maximum, 1 for a minimum.
        for pair in (*self.comparisons, (None, None)):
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


def _comparison(test: Callable[[int, int], bool]) -> Any:
    def compare(self: Any, other: Any) -> Any:
        sign = self.sign(other)
        return NotImplemented if sign is None else test(sign, 0)

    return compare


def _unrecorded(operation: Any, *, reflected: bool = False) -> Any:
    def plain(self: Any, *others: Any) -> Any:
        self.tape.linear = False
        operands = [each.value if isinstance(each, _Number) else each for each in (self, *others)]
        return operation(*(operands[::-1] if reflected else operands))

    return plain


class _Number:
    """Whatever a subclass does not record goes on with the bare value."""

    __slots__ = ("tape", "value")
    tape: Tape
    value: Any

    __lt__, __le__, __eq__ = map(_comparison, (operator.lt, operator.le, operator.eq))
    __gt__, __ge__, __ne__ = map(_comparison, (operator.gt, operator.ge, operator.ne))
    __add__, __sub__, __mul__ = map(_unrecorded, (operator.add, operator.sub, operator.mul))
    __truediv__, __floordiv__ = map(_unrecorded, (operator.truediv, operator.floordiv))
    __pow__, __mod__, __neg__, __abs__ = map(_unrecorded, (operator.pow, operator.mod, operator.neg, abs))
    __float__, __int__, __round__, __hash__ = map(_unrecorded, (float, int, round, hash))
    __floor__, __ceil__, __trunc__ = map(_unrecorded, (math.floor, math.ceil, math.trunc))
    __radd__, __rsub__, __rmul__, __rtruediv__, __rfloordiv__, __rpow__ = (
        _unrecorded(getattr(operator, name), reflected=True)
        for name in ("add", "sub", "mul", "truediv", "floordiv", "pow")
    )

    def sign(self, other: Any) -> int | None:
        if not isinstance(other, (_Number, *_PLAIN)):
            return None
        gap = _Number.__sub__(self, other)
        return int(gap > 0) - int(gap < 0)

    def __bool__(self) -> bool:
        return bool(self.sign(0))

    def __format__(self, form: str) -> str:
        return format(float(self.value), form)

    def __repr__(self) -> str:
        return str(self.value)

    def __deepcopy__(self, _: object) -> "_Number":
        return self


class Recorded(_Number):
    """`form` is the value's gradient in the unknowns: anything that can be added and scaled."""

    __slots__ = ("form",)

    def __init__(self, value: Any, form: Any, tape: Tape) -> None:
        self.value, self.form, self.tape = value, form, tape

    def sign(self, other: Any) -> int | None:
        if type(other) is Recorded or isinstance(other, _PLAIN):
            return self.tape.sign(self, other)
        return super().sign(other)

    def __add__(self, other: Any) -> Any:
        if type(other) is Recorded:
            return Recorded(self.value + other.value, self.form + other.form, self.tape)
        return (
            Recorded(self.value + other, self.form, self.tape)
            if isinstance(other, _PLAIN)
            else NotImplemented
        )

    def __sub__(self, other: Any) -> Any:
        if type(other) is Recorded:
            return Recorded(self.value - other.value, self.form - other.form, self.tape)
        return (
            Recorded(self.value - other, self.form, self.tape)
            if isinstance(other, _PLAIN)
            else NotImplemented
        )

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, _Number):
            return _Number.__mul__(self, other)
        if not isinstance(other, _PLAIN):
            return NotImplemented
        return Recorded(self.value * other, self.form * float(other), self.tape)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, _Number):
            return _Quotient(self, other) if type(other) is Recorded else _Number.__truediv__(self, other)
        if not isinstance(other, _PLAIN):
            return NotImplemented
        return Recorded(self.value / other, self.form / float(other), self.tape)

    def __neg__(self) -> "Recorded":
        return Recorded(-self.value, -self.form, self.tape)

    def __abs__(self) -> "Recorded":
        return -self if self < 0 else self

    def __pos__(self) -> "Recorded":
        return self

    __radd__, __rmul__ = __add__, __mul__


class _Quotient(_Number):
    """Its comparison with a constant, or with a quotient of the same divisor, is still linear."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Recorded, bottom: Recorded) -> None:
        self.top, self.bottom, self.tape, self.value = top, bottom, top.tape, top.value / bottom.value

    def sign(self, other: Any) -> int | None:
        if type(other) is _Quotient and other.bottom is self.bottom:
            return self.tape.sign(self.top, other.top) * self.tape.sign(self.bottom, 0)
        if isinstance(other, _PLAIN) and math.isfinite(other):
            return self.tape.sign(self.top, self.bottom * other) * self.tape.sign(self.bottom, 0)
        return (1 if other < 0 else -1) if isinstance(other, _PLAIN) else super().sign(other)


def form_of(number: Any) -> Any:
    """A constant has no gradient."""
    return number.form if type(number) is Recorded else 0
