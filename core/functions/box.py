"""Boxes: the family of hard instances that the paper builds from rectangles. Exact.

A box has groups of interchangeable elements, each with a size and the volume that it covers. Its values and
optima have a closed form, whose cost depends on the number of groups alone.

The family is that of the paper's lower-bound section; docs/mathematics.md derives the formulas.
"""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise, starmap

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, Number, brief, to_fraction, to_integer, to_list

MAX_GROUPS = 100
MAX_LISTED_ELEMENTS = 2_000_000
MAX_ENTRY_DIGITS = 500
_ENTRY_LIMIT = 10**MAX_ENTRY_DIGITS


@dataclass(frozen=True, init=False)
class Box:
    """Group `i` has `sizes[i]` interchangeable elements that together cover `volumes[i]`.

    As a set function, a box takes sets of `(group, copy)` pairs, both counted from 0.
    """

    sizes: tuple[int, ...]
    volumes: tuple[Fraction, ...]

    def __init__(self, sizes: Iterable[Number], volumes: Iterable[Number]) -> None:
        counts, amounts = _sequence(sizes, "size"), _sequence(volumes, "volume")
        if len(counts) != len(amounts):
            raise InputError(
                f"sizes and volumes must have equal lengths, but have {len(counts)} and {len(amounts)}"
            )
        whole = tuple(to_integer(count, f"size {i}", 1) for i, count in enumerate(counts, 1))
        object.__setattr__(self, "sizes", whole)
        object.__setattr__(self, "volumes", amounts)

    @property
    def elements(self) -> int:
        return sum(self.sizes)

    def value(self, counts: Sequence[int]) -> Fraction:
        """`f` of any set with `counts[i]` elements of group `i`."""
        if len(counts) != len(self.sizes) or not all(
            0 <= count <= size for count, size in zip(counts, self.sizes, strict=True)
        ):
            raise InputError(f"counts must lie between 0 and the sizes, but are {brief(counts)}")
        covered = Fraction(0)
        for count, size, volume in zip(counts, self.sizes, self.volumes, strict=True):
            covered += count * (volume - covered) / size
        return covered

    def gains(self, counts: Sequence[int]) -> list[Fraction]:
        """What one more element of each group adds to a set with these counts."""
        gains, covered = [], Fraction(0)
        for count, size, volume in zip(counts, self.sizes, self.volumes, strict=True):
            gains.append((volume - covered) / size)
            covered += count * gains[-1]
        uncovered = Fraction(1)  # The part that the later groups leave open.
        for group in reversed(range(len(gains))):
            gains[group] *= uncovered
            uncovered *= 1 - Fraction(counts[group], self.sizes[group])
        return gains

    def optimum(self, k: int) -> Fraction:
        """`OPT(k)`: at most one full group, and part of one later group."""
        k = to_integer(k, "k", 0)
        return max(start + slope * k for start, slope in self._lines(bisect_right(self.sizes, k)))

    def curve(self) -> list[Fraction]:
        """`OPT(k)` for every `k` from 0, in O(q) operations on whole numbers each."""
        optima: list[Fraction] = []
        for fitting, ks in enumerate(starmap(range, pairwise((0, *self.sizes)))):
            lines = self._lines(fitting)
            scale = math.lcm(*(number.denominator for line in lines for number in line))
            whole = [(int(start * scale), int(slope * scale)) for start, slope in lines]
            optima += [Fraction(max([start + slope * k for start, slope in whole]), scale) for k in ks]
        return optima + [self.volumes[-1]] * (self.elements + 1 - len(optima))

    def _lines(self, fitting: int) -> list[tuple[Fraction, Fraction]]:
        """`OPT` is the highest of these lines, where `k` holds any one of the first `fitting` groups."""
        held = [(0, Fraction(0)), *zip(self.sizes[:fitting], self.volumes, strict=False)]
        return [
            (volume - size * slopes[fitting], slopes[fitting])
            for (size, volume), slopes in zip(held, self._steepest, strict=False)
        ]

    @cached_property
    def _steepest(self) -> list[list[Fraction]]:
        """Entry [i][j] is the best gain, on top of `v_i`, of an element outside the first `j` groups."""
        backwards = list(zip(self.sizes, self.volumes, strict=True))[::-1]
        gains = (
            [(later - volume) / size for size, later in backwards] for volume in (Fraction(0), *self.volumes)
        )
        return [list(accumulate(row, max, initial=Fraction(0)))[::-1] for row in gains]

    def optimum_counts(self, k: int) -> tuple[int, ...]:
        """The counts of a best set of at most `k` elements: a smallest one, and ties go to earlier groups."""
        k, best, groups = min(k, self.sizes[-1]), self.optimum(k), range(len(self.sizes))
        held = [(-1, 0, Fraction(0)), *zip(groups, self.sizes, self.volumes, strict=True)]
        options = [{i: size} for i, size, volume in held if size <= k and volume == best]
        options += [
            {i: size, j: k - size}
            for i, size, volume in held
            for j in groups[i + 1 :]
            if size <= k < self.sizes[j]
            and (k - size) * (self.volumes[j] - volume) == (best - volume) * self.sizes[j]
        ]
        counts = (tuple(option.get(group, 0) for group in groups) for option in options)
        return max(counts, key=lambda each: (-sum(each), each))

    @property
    def ground(self) -> tuple[tuple[int, int], ...]:
        return elements_of(self.sizes)

    def optimum_set(self, k: int) -> tuple[tuple[int, int], ...]:
        return elements_of(self.optimum_counts(k))

    def __call__(self, chosen: Iterable[tuple[int, int]]) -> Fraction:
        counts = Counter(group for group, _ in chosen)
        return self.value([counts[group] for group in range(len(self.sizes))])

    def margins(self) -> tuple[Fraction, ...]:
        """Right minus left side of the paper's condition, for `i = 1 .. q - 1`. Negative means broken."""
        s, v = (0, *self.sizes), (Fraction(0), *self.volumes)
        return tuple(
            (v[i] - v[i - 1]) / s[i] - (v[i + 1] - v[i - 1]) / s[i + 1] for i in range(1, len(self.sizes))
        )

    def condition_holds(self) -> bool:
        return all(margin >= 0 for margin in self.margins())

    def lemma_bound(self) -> Fraction | None:
        """The paper's lower-bound lemma: the ratio at `k = s_q`. None where the condition fails."""
        if not self.condition_holds():
            return None
        return self.volumes[-1] / self.value_along(range(len(self.sizes)), self.sizes[-1])

    def value_along(self, groups: Iterable[int], k: int) -> Fraction:
        """The value of the first `k` elements, when whole `groups` are added in increasing order."""
        covered = Fraction(0)
        for group in groups:
            size, volume = self.sizes[group], self.volumes[group]
            if k <= size:
                return covered + k * (volume - covered) / size
            k, covered = k - size, volume
        return covered


def elements_of(counts: Sequence[int]) -> tuple[tuple[int, int], ...]:
    """The first `counts[i]` elements of each group."""
    if sum(counts) > MAX_LISTED_ELEMENTS:
        raise InputError(f"listing the elements of a box is limited to {MAX_LISTED_ELEMENTS:,} of them")
    return tuple((group, copy) for group, count in enumerate(counts) for copy in range(count))


def _sequence(values: object, what: str) -> tuple[Fraction, ...]:
    entries = to_list(values, f"{what}s")
    if not 1 <= len(entries) <= MAX_GROUPS:
        raise InputError(f"{what}s must have from 1 to {MAX_GROUPS} entries, but has {len(entries)}")
    numbers = tuple(to_fraction(entry, f"{what} {i}") for i, entry in enumerate(entries, 1))
    for i, number in enumerate(numbers, 1):
        if max(abs(number.numerator), number.denominator) >= _ENTRY_LIMIT:
            raise InputError(f"{what} {i} is past the limit of {MAX_ENTRY_DIGITS} digits")
        if number <= 0:
            raise InputError(f"{what}s must be positive, but {what} {i} is {brief(number)}")
        if i > 1 and number < numbers[i - 2]:
            raise InputError(
                f"{what}s must not decrease, but {what} {i} is {brief(number)} after {brief(numbers[i - 2])}"
            )
    return numbers


def tight_box(sizes: Sequence[int], first_volume: int, *, strict: bool = False) -> Box:
    """The box with the largest whole volumes that satisfy the condition, strictly if asked.

    This is the repair step of every search. Sizes must increase.
    """
    volumes: list[Exact] = [0, first_volume]
    for size, following in pairwise(sizes):
        room = (volumes[-1] - volumes[-2]) * following - strict
        volumes.append(volumes[-2] + room // size)
    return Box(sizes, volumes[1:])


def box_of(subject: object) -> Box:
    """A box, or that of a certificate or of a study's status."""
    if not isinstance(box := getattr(subject, "instance", subject), Box):
        raise InputError(f"expected a box instance, but got {brief(box)}")
    return box
