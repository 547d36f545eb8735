"""Set functions as the algorithms see them: exact values, and a solution that grows one element at a time."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import Any, cast

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, brief, to_exact

# Elements are the caller's own hashable objects.
Element = Any
SetFunction = Callable[[frozenset[Element]], Any]

# A function in single precision may break monotonicity or submodularity by this part of its value.
FLOAT_SLACK = Fraction(1, 10**5)


def ground_set(elements: Iterable[Element]) -> tuple[Element, ...]:
    """The elements in a fixed order, which breaks ties. A Python set has none, so it is sorted."""
    if not isinstance(elements, Iterable):
        raise InputError(f"the ground set must list its elements, as range(5) does, but is {brief(elements)}")
    if isinstance(elements, set | frozenset):
        try:
            elements = sorted(elements)
        except TypeError:
            elements = sorted(elements, key=repr)
    ground = tuple(elements)
    if not ground:
        raise InputError("the ground set is empty")
    for element in ground:
        if not isinstance(element, Hashable):
            raise InputError(f"elements must be hashable, but {brief(element)} is not")
    element, times = Counter(ground).most_common(1)[0]
    if times > 1:
        raise InputError(f"the ground set lists the element {brief(element)} more than once")
    return ground


def value_of(function: SetFunction, elements: Iterable[Element]) -> Exact:
    """`function` on a set, as an exact number that is not negative.

    A function with a true attribute `exact_values` vouches for that, and its values pass untouched.
    """
    chosen = frozenset(elements)
    if getattr(function, "exact_values", False):
        return cast(Exact, function(chosen))
    return checked_value(function(chosen), chosen)


def checked_value(result: object, chosen: frozenset[Element]) -> Exact:
    if isinstance(result, np.ndarray) and result.ndim == 0:
        result = result[()]
    try:
        value = to_exact(
            int(result) if isinstance(result, bool | np.bool_) else result, "the function's value"
        )
    except InputError as error:
        raise InputError(f"on the set {brief(set(chosen))}, {error}") from None
    if value < 0:
        raise InputError(f"the function must not be negative, but is {result} on {brief(set(chosen))}")
    return value


class Solution:
    """A growing set, with the value of each of its prefixes."""

    # True where the function is submodular by construction, and not only by the caller's word.
    gains_only_shrink = False

    def __init__(self, function: SetFunction) -> None:
        self._function = function
        self.order: list[Element] = []
        self.members: set[Element] = set()
        self.values: list[Exact] = []
        self.value = value_of(function, ())

    def gain(self, element: Element) -> Exact:
        return value_of(self._function, (*self.order, element)) - self.value

    def add(self, element: Element) -> None:
        self.value += self.gain(element)
        self.order.append(element)
        self.members.add(element)
        self.values.append(self.value)


def empty_solution(function: SetFunction) -> Solution:
    """A function that computes marginal gains faster than values offers its own `empty_solution()`."""
    own: Callable[[], Solution] | None = getattr(function, "empty_solution", None)
    return own() if own else Solution(function)
