"""Versions of a box or table with shorter numbers, the shortest first. Exact; nothing here judges one."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import exact_text, round_down, round_up
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.table import Table

from .table_program import repaired

MAX_PLACES = 60

# A table is first tried in whole numbers with OPT(1) up to this.
_SMALL_UNITS = 200


def length(instance: Box | Table) -> int:
    """How many characters its numbers take."""
    numbers = instance.volumes if isinstance(instance, Box) else instance.values
    return sum(len(exact_text(number)) for number in (*instance.sizes, *numbers))


def without_group(instance: Box | Table, group: int) -> Iterator[Box | Table]:
    """The rest as it is. A box also comes with the rest moved up to the cliffs at which it stood."""
    sizes = [size for i, size in enumerate(instance.sizes) if i != group]
    if isinstance(instance, Table):
        yield Table(sizes, instance.scaled.reshape(instance.lattice.shape).take(0, group).ravel().tolist())
        return
    yield Box(sizes, [volume for i, volume in enumerate(instance.volumes) if i != group])
    if group == 0:
        yield from _boxes([(sizes, _rebuilt(sizes, _slacks(instance)[1:], MAX_PLACES, False))])


def boxed(table: Table) -> Iterator[Box]:
    """The box whose groups cover as much as the table's do, if there is one."""
    full = (
        table.values[size * stride] for size, stride in zip(table.sizes, table.lattice.strides, strict=True)
    )
    sizes, volumes = zip(*sorted(zip(table.sizes, map(Fraction, full), strict=True)), strict=True)
    return _boxes([(sizes, volumes)])


def box_roundings(box: Box, places: int) -> list[Box]:
    """With a first volume of 1 and so many decimals, and with its sizes as they are or scaled down."""
    powers = [10**exponent for exponent in range(1, len(str(box.sizes[0])))]
    firsts = sorted({first for first in (1, 2, 5, *powers, box.sizes[0]) if first <= box.sizes[0]})
    scaled = [[round(Fraction(size * first, box.sizes[0])) for size in box.sizes] for first in firsts]
    shares, slacks = [volume / box.volumes[0] for volume in box.volumes], _slacks(box)
    nearest = [{round_down(share, places), round_up(share, places)} for share in shares]
    options = [(sizes, _rebuilt(sizes, slacks, places, below)) for sizes in scaled for below in (False, True)]
    options += product((scaled[0], scaled[-1]), map(list, islice(product(*map(sorted, nearest)), 16)))
    return sorted(dict.fromkeys(_boxes(options)), key=length)


def _slacks(box: Box) -> tuple[Fraction, ...]:
    """The left side of the paper's condition over its right side: 1 where a box stands on a cliff."""
    sizes, v = box.sizes, [Fraction(0), *box.volumes]
    return tuple(
        (v[i + 1] - v[i - 1]) * sizes[i - 1] / ((v[i] - v[i - 1]) * sizes[i])
        if v[i] > v[i - 1]
        else Fraction(1)
        for i in range(1, len(sizes))
    )


def _rebuilt(sizes: Sequence[int], slacks: Sequence[Fraction], places: int, below: bool) -> list[Fraction]:
    """Each volume follows from the rounded ones before it, so the box stays on its side of each cliff.

    With `below`, a volume that would lie exactly on a cliff steps back from it.
    """
    v = [Fraction(0), Fraction(1)]
    for size, following, slack in zip(sizes, sizes[1:], slacks, strict=False):
        # A slack that rounding has left just under 1 stands for 1.
        slack = Fraction(1) if 0 < 1 - slack < Fraction(1, 10 ** (places + 3)) else slack
        wanted = v[-2] + slack * (v[-1] - v[-2]) * following / size
        rounded = round_down(wanted, places) if slack <= 1 else round_up(wanted, places)
        v.append(rounded - Fraction(below and rounded == wanted, 10**places))
    return v[1:]


def _boxes(options: Sequence[tuple[Sequence[int], Sequence[Fraction]]]) -> Iterator[Box]:
    for sizes, volumes in options:
        with suppress(InputError):  # Rounding has put two volumes out of order.
            yield Box(sizes, volumes)


def one_shorter(box: Box) -> Iterator[Box]:
    """The box with fewer decimals in one volume."""
    for i, volume in enumerate(box.volumes):
        for places in range(len(exact_text(volume).partition(".")[2])):
            shorter = (way(volume, places) for way in (round_down, round_up))
            yield from _boxes([(box.sizes, [*box.volumes[:i], v, *box.volumes[i + 1 :]]) for v in shorter])


def table_roundings(table: Table) -> Iterator[Table]:
    """In whole numbers, each repaired to be monotone and submodular. The last is the table itself."""
    divisor = math.gcd(*table.scaled) or 1
    values = [value // divisor for value in table.scaled.tolist()]
    first = values[table.best_points[1]]
    units = (*range(1, _SMALL_UNITS + 1), *(10**places for places in range(3, MAX_PLACES)))
    for unit in (unit for unit in units if unit < first):
        yield repaired(table.sizes, [round(Fraction(value * unit, first)) for value in values])
    yield Table(table.sizes, values)
