"""A number that stands in for a function's value, and tells a tape of each comparison made with it.

An algorithm that only adds, scales and compares values cannot tell it from a plain number. Each of its
comparisons is then a linear inequality in the function's values, which a search or a proof can work with.
"""

import math
import numbers
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

# One of operator.lt, le, eq, ne, ge and gt.
Comparison = Callable[[Any, Any], Any]

_PLAIN = (int, float, numbers.Real)


class BaseTape(ABC):
    """Decides the comparisons of the numbers that belong to it."""

    @abstractmethod
    def holds(self, left: "Recorded", test: Comparison, right: Any) -> bool:
        """The outcome of `test(left, right)`, where `right` is recorded, or plain and finite."""

    @abstractmethod
    def not_linear(self, use: str) -> None:
        """Hear of a `use` that no inequality describes. Unless this raises, `beyond` gives the result."""

    def beyond(self, operation: Any, operands: Sequence[Any]) -> Any:
        """The result of an operation that is not linear: here that on the bare values."""
        return operation(*(each.value if isinstance(each, _Number) else each for each in operands))

    def constant(self, plain: Any) -> Any:
        """What a plain number counts as when it is added to a `value`, or multiplies one."""
        return plain

    def factor(self, plain: Any) -> Any:
        """What a plain number counts as when it multiplies a `form`."""
        return float(plain)


def _comparison(test: Comparison) -> Any:
    def compare(self: "_Number", other: Any) -> Any:
        if isinstance(other, float) and not math.isfinite(other):
            return test(0, other)
        return self.compare(test, other)

    return compare


def _unrecorded(operation: Any, use: str, *, reflected: bool = False) -> Any:
    def plain(self: Any, *others: Any) -> Any:
        self.tape.not_linear(use)
        return self.tape.beyond(operation, (*others, self) if reflected else (self, *others))

    return plain


def _both_ways(operation: Any, use: str) -> tuple[Any, Any]:
    return _unrecorded(operation, use), _unrecorded(operation, use, reflected=True)


class _Number:
    """Whatever a subclass does not record is left to the tape."""

    __slots__ = ("tape",)
    tape: BaseTape

    @property
    def value(self) -> Any:
        raise NotImplementedError

    __lt__, __le__, __eq__ = map(_comparison, (operator.lt, operator.le, operator.eq))
    __gt__, __ge__, __ne__ = map(_comparison, (operator.gt, operator.ge, operator.ne))
    __add__, __radd__ = _both_ways(operator.add, "a sum with a quotient of values")
    __sub__, __rsub__ = _both_ways(operator.sub, "a difference with a quotient of values")
    __mul__, __rmul__ = _both_ways(operator.mul, "a product of values")
    __truediv__, __rtruediv__ = _both_ways(operator.truediv, "a division by a value")
    __floordiv__, __rfloordiv__ = _both_ways(operator.floordiv, "a rounded quotient")
    __mod__, __rmod__ = _both_ways(operator.mod, "a remainder")
    __pow__, __rpow__ = _both_ways(operator.pow, "a power of a value")
    __neg__, __abs__ = (_unrecorded(each, "the sign of a quotient of values") for each in (operator.neg, abs))
    __float__ = _unrecorded(float, "a value as a float")
    __hash__ = _unrecorded(hash, "a value as a key, or in a set")
    __int__, __round__, __floor__, __ceil__, __trunc__ = (
        _unrecorded(each, "a rounded value") for each in (int, round, math.floor, math.ceil, math.trunc)
    )

    def compare(self, test: Comparison, other: Any) -> Any:
        if not isinstance(other, _Number | numbers.Number):
            return NotImplemented
        return bool(_unrecorded(test, "a comparison of quotients, or with an unusual number")(self, other))

    def __bool__(self) -> bool:
        return bool(self.compare(operator.ne, 0))

    def __format__(self, form: str) -> str:
        return format(float(self.value), form)

    def __repr__(self) -> str:
        return str(self.value)

    def __deepcopy__(self, _: object) -> "_Number":
        return self


class Recorded(_Number):
    """`value` is the number at some point, and `form` its gradient: anything that can be added and scaled."""

    __slots__ = ("form", "value")
    value: Any

    def __init__(self, value: Any, form: Any, tape: BaseTape) -> None:
        self.value, self.form, self.tape = value, form, tape

    def compare(self, test: Comparison, other: Any) -> Any:
        if type(other) is Recorded or isinstance(other, _PLAIN):
            return self.tape.holds(self, test, other)
        return super().compare(test, other)

    def __add__(self, other: Any) -> Any:
        if type(other) is Recorded:
            return Recorded(self.value + other.value, self.form + other.form, self.tape)
        if not isinstance(other, _PLAIN):
            return NotImplemented
        return Recorded(self.value + self.tape.constant(other), self.form, self.tape)

    def __sub__(self, other: Any) -> Any:
        if type(other) is Recorded:
            return Recorded(self.value - other.value, self.form - other.form, self.tape)
        if not isinstance(other, _PLAIN):
            return NotImplemented
        return Recorded(self.value - self.tape.constant(other), self.form, self.tape)

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, _Number):
            return _Number.__mul__(self, other)
        if not isinstance(other, _PLAIN):
            return NotImplemented
        tape = self.tape
        return Recorded(self.value * tape.constant(other), self.form * tape.factor(other), tape)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, _Number):
            return _Quotient(self, other) if type(other) is Recorded else _Number.__truediv__(self, other)
        if not isinstance(other, _PLAIN):
            return NotImplemented
        tape = self.tape
        return Recorded(self.value / tape.constant(other), self.form / tape.factor(other), tape)

    def __neg__(self) -> "Recorded":
        return Recorded(-self.value, -self.form, self.tape)

    def __abs__(self) -> "Recorded":
        return -self if self < 0 else self

    def __pos__(self) -> "Recorded":
        return self

    __radd__, __rmul__ = __add__, __mul__


class _Quotient(_Number):
    """Its comparison with a constant, or with a quotient of the same divisor, is still linear."""

    __slots__ = ("bottom", "positive", "top")

    def __init__(self, top: Recorded, bottom: Recorded) -> None:
        self.top, self.bottom, self.tape, self.positive = top, bottom, top.tape, bottom > 0
        if not self.positive and not bottom < 0:
            raise ZeroDivisionError("division by zero")

    @property
    def value(self) -> Any:
        return self.top.value / self.bottom.value

    def compare(self, test: Comparison, other: Any) -> Any:
        if type(other) is _Quotient and other.bottom is self.bottom:
            right = other.top
        elif isinstance(other, _PLAIN):
            right = self.bottom * other
        else:
            return super().compare(test, other)
        return test(self.top, right) if self.positive else test(right, self.top)


def tangent(number: Any) -> Any:
    """A quotient as a recorded number, whose form holds near the present point. Others stay as they are."""
    if type(number) is not _Quotient:
        return number
    top, bottom, value = number.top, number.bottom, number.value
    return Recorded(value, (top.form - bottom.form * value) / bottom.value, number.tape)


def form_of(number: Any) -> Any:
    """A constant has no gradient."""
    return number.form if type(number) is Recorded else 0
