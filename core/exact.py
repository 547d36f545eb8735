"""Exact numbers: reading them without passing through a float, and printing them rounded the safe way."""

import math
import numbers
import re
from collections.abc import Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, Context, Decimal
from fractions import Fraction

from .errors import InputError

Exact = int | Fraction
Number = Exact | float | Decimal | str

# Python refuses to convert integers of over 4,300 digits to or from text.
MAX_DIGITS = 4000

MAX_JOBS = 512

_QUOTIENT = re.compile(r"([+-]?\d+)\s*/\s*(\d+)", re.ASCII)
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)


def brief(value: object) -> str:
    """`value` as an error message quotes it."""
    text = str(value) if isinstance(value, Fraction | Decimal) else repr(value)
    return text if len(text) <= 60 else f"{text[:40]}...{text[-10:]}"


def to_fraction(value: object, what: str) -> Fraction:
    """Read a number exactly. A float means the shortest decimal that prints as it: 0.1 is 1/10."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal | numbers.Real) and not isinstance(value, bool):
        return _parse(str(value).strip(), what)
    raise InputError(f"{what} must be a number, but is {brief(value)}")


def _parse(text: str, what: str) -> Fraction:
    too_long = f"{what} is {brief(text)}, which is past the limit of {MAX_DIGITS:,} digits"
    if quotient := _QUOTIENT.fullmatch(text):
        if max(map(len, quotient.groups())) > MAX_DIGITS:
            raise InputError(too_long)
        if int(quotient[2]) == 0:
            raise InputError(f"{what} is {brief(text)}, which divides by zero")
        return Fraction(int(quotient[1]), int(quotient[2]))
    if decimal := _DECIMAL.fullmatch(text):
        sign, whole, places, exponent = decimal.groups("")
        if len(exponent) > 8 or len(whole + places) + abs(int(exponent or 0)) > MAX_DIGITS:
            raise InputError(too_long)
        return int(sign + whole + places) * Fraction(10) ** (int(exponent or 0) - len(places))
    raise InputError(f"{what} must be a finite number such as 5, 1.25 or 5/4, but is {brief(text)}")


def to_exact(value: object, what: str) -> Exact:
    """Like `to_fraction`, but a whole number comes back as an `int`, which is much faster to add."""
    if type(value) is int:
        return value
    number = to_fraction(value, what)
    return number.numerator if number.denominator == 1 else number


def to_integer(value: object, what: str, least: int, most: int | None = None) -> int:
    """Read a whole number within limits."""
    number = to_fraction(value, what)
    if number.denominator != 1 or number < least or (most is not None and number > most):
        span = f"of at least {least:,}" if most is None else f"from {least:,} to {most:,}"
        raise InputError(f"{what} must be a whole number {span}, but is {brief(number)}")
    return number.numerator


def to_seconds(value: object) -> float:
    seconds = to_fraction(value, "the timeout")
    if not 0 < seconds < 10**9:
        raise InputError(f"the timeout must be a positive number of seconds, but is {brief(value)}")
    return float(seconds)


def to_list(values: object, what: str) -> list[object]:
    """The entries of a list, tuple or array. Text and mappings are refused, although they iterate."""
    if isinstance(values, str | bytes | dict) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, but is {brief(values)}")
    return list(values)


def common_scale(values: Sequence[Exact]) -> tuple[list[int], int]:
    """Whole numbers `n_i` and the least `d` with `values[i] == n_i / d`."""
    scale = 1
    for denominator in {value.denominator for value in values}:
        scale = math.lcm(scale, denominator)
        if scale.bit_length() > 3 * MAX_DIGITS:
            raise InputError("the numbers have no common denominator of a workable size; round them first")
    return [value.numerator * (scale // value.denominator) for value in values], scale


def round_down(value: Exact, places: int) -> Fraction:
    return Fraction(value.numerator * 10**places // value.denominator, 10**places)


def round_up(value: Exact, places: int) -> Fraction:
    return -round_down(-value, places)


def decimal_down(value: Exact, places: int = 12) -> str:
    """A decimal that is at most `value`: the way to print a lower bound."""
    return _decimal(round_down(value, places), places)


def decimal_up(value: Exact, places: int = 12) -> str:
    """A decimal that is at least `value`: the way to print an upper bound."""
    return _decimal(round_up(value, places), places)


def _decimal(value: Fraction, places: int) -> str:
    whole, rest = divmod(abs(int(value * 10**places)), 10**places)
    return f"{'-' if value < 0 else ''}{whole}.{rest:0{places}d}".rstrip("0").rstrip(".")


def exact_text(value: Exact) -> str:
    """`value` without any rounding: as a decimal if it has one, else as a quotient."""
    places = value.denominator.bit_length()
    if places < MAX_DIGITS // 4 and 10**places % value.denominator == 0:
        return decimal_down(value, places)
    return str(value)


def significant(value: Exact, digits: int = 10) -> str:
    """`value` for reading, cut to its leading digits, and then followed by dots. It bounds nothing."""
    context = Context(prec=digits, rounding=ROUND_DOWN, Emin=MIN_EMIN, Emax=MAX_EMAX)
    cut = context.divide(value.numerator, value.denominator).normalize(context)
    head, e, exponent = format(cut, "f" if -5 <= cut.adjusted() < digits else "e").partition("e")
    return head + ("" if cut == value else "...") + e + exponent.removeprefix("+")


def to_jobs(value: object) -> int:
    """A number of worker processes, or -1 for one on each core."""
    return -1 if value == -1 else to_integer(value, "jobs", 1, MAX_JOBS)
