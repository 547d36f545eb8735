"""Looking for a concrete violation of monotonicity or submodularity in a callable.

Both properties are local: it is enough to add one or two elements to each set. Up to 12 elements the check
tries every set and is a proof. Beyond that it samples, and finding nothing proves nothing.
"""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np

from clevergreedy.core.exact import Exact, exact_text, to_integer

from .set_functions import FLOAT_SLACK, Element, SetFunction, checked_value, ground_set

MAX_EXHAUSTIVE_ELEMENTS = 12


@dataclass(frozen=True)
class Violation:
    """`element` gains `gain` on `base`. For submodularity, it gains `later_gain` once `other` has joined."""

    property: str
    base: frozenset[Element]
    element: Element
    gain: Exact
    other: Element | None = None
    later_gain: Exact | None = None

    def __str__(self) -> str:
        base = set(self.base) or "the empty set"
        step = f"adding {self.element!r} to {base} gains {exact_text(self.gain)}"
        start = f"the function is not {self.property}: {step}"
        if self.later_gain is None:
            return start
        return f"{start}, but {exact_text(self.later_gain)} once {self.other!r} has been added"


def find_violation(
    function: SetFunction, ground: Iterable[Element], *, samples: int = 2000, seed: int = 0
) -> Violation | None:
    """The first violation found. Where values are floats, one as small as their rounding does not count."""
    ground = ground_set(ground)
    samples = to_integer(samples, "samples", 1)

    def measure(chosen: frozenset[Element]) -> tuple[Exact, Exact]:
        result = function(chosen)
        value = checked_value(result, chosen)
        return value, value * _rounding(result, value)

    small = len(ground) <= MAX_EXHAUSTIVE_ELEMENTS
    look_up = cache(measure) if small else measure
    for base, added in _every_case(ground) if small else _sampled_cases(ground, samples, random.Random(seed)):
        element, other = added[0], added[-1]
        (before, slack), (after, _) = look_up(base), look_up(base | {element})
        if after < before - slack:
            return Violation("monotone", base, element, after - before)
        if len(added) == 2:
            (later, _), (both, slack) = look_up(base | {other}), look_up(base | {element, other})
            if both < later - slack:
                return Violation("monotone", base | {other}, element, both - later)
            if both - later > after - before + slack:
                return Violation("submodular", base, element, after - before, other, both - later)
    return None


def _rounding(result: object, value: Exact) -> Exact:
    if not isinstance(result, float | np.floating | np.ndarray):
        return 0
    # A float that single precision holds, and that is no whole number, was probably computed in it.
    single = value.denominator > 1 and value < 2**24 and float(np.float32(result)) == float(result)
    return FLOAT_SLACK if single else Fraction(1, 10**9)


Case = tuple[frozenset[Element], tuple[Element, ...]]


def _every_case(ground: tuple[Element, ...]) -> Iterator[Case]:
    for size in range(len(ground)):
        for base in map(frozenset, combinations(ground, size)):
            rest = [element for element in ground if element not in base]
            yield from ((base, added) for count in (1, 2) for added in combinations(rest, count))


def _sampled_cases(ground: tuple[Element, ...], samples: int, generator: random.Random) -> Iterator[Case]:
    """Small sets, sets of any size and nearly full sets in turn: violations gather at both ends."""
    most = len(ground) - 2
    for sample in range(samples):
        few = int((most + 1) ** generator.random() ** 2) - 1
        size = (few, generator.randint(0, most), most - few)[sample % 3]
        first, second, *base = generator.sample(ground, size + 2)
        yield frozenset(base), (first, second)
