"""Box instances in closed form. Exact, at a cost that depends on the number of groups alone.

The family is that of the paper's lower-bound section; docs/mathematics.md derives the formulas.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, Number, brief, to_fraction, to_integer, to_list

MAX_GROUPS = 100
MAX_ENTRY_DIGITS = 500
_ENTRY_LIMIT = 10**MAX_ENTRY_DIGITS


@dataclass(frozen=True, init=False)
class Box:
    """Group `i` has `sizes[i]` interchangeable elements that together cover `volumes[i]`."""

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

    def optimum(self, k: int) -> Fraction:
        """`OPT(k)`: at most one full group, and part of one later group."""
        k = to_integer(k, "k", 0)
        groups = [(0, Fraction(0)), *zip(self.sizes, self.volumes, strict=True)]
        return max(
            volume + min(k - size, later_size) * (later_volume - volume) / later_size
            for i, (size, volume) in enumerate(groups)
            if size <= k
            for later_size, later_volume in groups[i + 1 :]
        )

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
