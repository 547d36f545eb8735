"""Exact linear expressions in the values of an unknown function.

A set is an integer, with bit `i` for the element `i`.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations
from typing import Any
from weakref import WeakValueDictionary

from clevergreedy.core.exact import Exact

# A point lists the value of each set, and last the number by which constants are multiplied.
CONSTANT = -1

Order = tuple[int, ...]
Terms = tuple[tuple[int, Exact], ...]

_remembered = lru_cache(maxsize=2**17)


class Quantity:
    """`terms` pair a set, or `CONSTANT`, with its coefficient. Make one with `quantity`.

    Equal quantities are one object. Runs repeat the same arithmetic, which is then only looked up.
    """

    __slots__ = ("__weakref__", "terms")

    def __init__(self, terms: Terms) -> None:
        self.terms = terms

    def __reduce__(self) -> tuple[Any, ...]:
        return quantity, (self.terms,)

    def __add__(self, other: "Quantity") -> "Quantity":
        return _sum(self, other, 1)

    def __sub__(self, other: "Quantity") -> "Quantity":
        return _sum(self, other, -1)

    def __neg__(self) -> "Quantity":
        return _sum(ZERO, self, -1)

    def __mul__(self, factor: Exact) -> "Quantity":
        return _sum(ZERO, self, factor)

    def __truediv__(self, divisor: Exact) -> "Quantity":
        return _sum(ZERO, self, Fraction(1, divisor))

    def at(self, point: Sequence[Any]) -> Any:
        return sum(coefficient * point[place] for place, coefficient in self.terms)

    @property
    def readable(self) -> str:
        """For a message, such as `f({0, 2}) - 4/5 f({0})`. `str` gives the text of a file."""
        text = ""
        for place, c in sorted(self.terms, key=lambda term: term[1] < 0):
            value = "" if place == CONSTANT else f"f({{{', '.join(digits(place))}}})"
            factor = "" if abs(c) == 1 and value else str(abs(c))
            text += f" {'-' if c < 0 else '+'} {f'{factor} {value}'.strip()}"
        return text.removeprefix(" +").strip() or "0"

    def __str__(self) -> str:
        return " ".join(f"{c}*1" if place == CONSTANT else f"{c}*f{digits(place)}" for place, c in self.terms)


_made: WeakValueDictionary[Terms, Quantity] = WeakValueDictionary()


def quantity(terms: Iterable[tuple[int, Exact]]) -> Quantity:
    total: dict[int, Exact] = {}
    for place, coefficient in terms:
        total[place] = total.get(place, 0) + coefficient
    key = tuple((place, c.numerator if c.denominator == 1 else c) for place, c in sorted(total.items()) if c)
    return _made.setdefault(key, Quantity(key))


ZERO, ONE = quantity([]), quantity([(CONSTANT, 1)])


@_remembered
def _sum(left: Quantity, right: Quantity, factor: Exact) -> Quantity:
    return quantity([*left.terms, *((place, factor * c) for place, c in right.terms)])


@cache
def value_of_set(chosen: int) -> Quantity:
    return quantity([(chosen, 1)])


@_remembered
def renamed(given: Quantity, order: Order) -> Quantity:
    """The same quantity, once each element is named by its place in `order`."""
    places = _renamed_sets(order)
    return quantity((place if place == CONSTANT else places[place], c) for place, c in given.terms)


@lru_cache(maxsize=1024)
def _renamed_sets(order: Order) -> list[int]:
    places = [0]
    for element in range(len(order)):
        places += [place | 1 << order.index(element) for place in places]
    return places


def reordered(point: Sequence[Exact], order: Order) -> list[Exact]:
    """The same point, once element `i` is named `order[i]`."""
    return [*(point[place] for place in _renamed_sets(order)), point[CONSTANT]]


def read_quantity(text: str) -> Quantity:
    pairs = (term.split("*") for term in text.split())
    return quantity(
        (CONSTANT if name == "1" else as_set(map(int, name[1:])), Fraction(number)) for number, name in pairs
    )


def as_set(elements: Iterable[int]) -> int:
    return sum(1 << element for element in set(elements))


def members(chosen: int) -> list[int]:
    return [element for element in range(chosen.bit_length()) if chosen >> element & 1]


def digits(chosen: int) -> str:
    return "".join(map(str, members(chosen)))


@cache
def sets_of_size(n: int, k: int) -> tuple[int, ...]:
    """In lexicographic order."""
    return tuple(map(as_set, combinations(range(n), k)))


@cache
def table_order(n: int) -> tuple[int, ...]:
    """All sets, as a table of single elements lists them. Applied twice, this order undoes itself."""
    return tuple(_renamed_sets(tuple(reversed(range(n)))))
