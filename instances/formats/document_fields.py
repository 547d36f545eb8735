"""The numbers in the fields of a JSON document. They are written as text, so that they stay exact."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import MAX_DIGITS, exact_text, to_exact, to_fraction, to_list

Document = dict[str, Any]

_TOO_LARGE = 10**MAX_DIGITS


def write_number(value: object, write: Callable[[Any], str] = exact_text) -> str:
    number = to_exact(value, "each number")
    if max(abs(number.numerator), number.denominator) >= _TOO_LARGE:
        raise InputError(f"a number is past a file's limit of {MAX_DIGITS:,} digits")
    return write(number)


def write_numbers(numbers: object) -> list[str]:
    return [write_number(number) for number in to_list(numbers, "a field of numbers")]


def read_numbers(values: object, what: str) -> tuple[Fraction, ...]:
    return tuple(to_fraction(value, f"each entry of {what}") for value in to_list(values, what))


def read_pairs(values: object, what: str, form: str) -> list[tuple[Fraction, Fraction]]:
    pairs = [read_numbers(pair, f"a pair {form}") for pair in to_list(values, what)]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"each entry of {what} must be a pair {form}")
    return [(first, second) for first, second in pairs]
