"""An instance in words and numbers that a person can read. Long numbers are scaled, and then cut."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from clevergreedy.core.algorithms.execution import Blocks
from clevergreedy.core.exact import Exact, decimal_down, exact_text, significant
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table

from .elements import groups_text, set_text, whole
from .prefixes import key_prefixes

_SHORT, _SAMPLES = 8, 400
_LISTED_VALUES, _LISTED_SETS, _LISTED_ITEMS, _NUMBERED_ELEMENTS = 128, 12, 64, 100_000


def unit_of(instance: Instance) -> Exact:
    """What values are divided by for showing: where they are long, the first volume or `OPT(1)`."""
    if isinstance(instance, Coverage):
        return 1
    numbers = instance.volumes if isinstance(instance, Box) else instance.values[:_LISTED_VALUES]
    if all(len(exact_text(number)) <= _SHORT for number in numbers):
        return 1
    return instance.volumes[0] if isinstance(instance, Box) else instance.optima[0] or 1


def readable(value: Exact, unit: Exact = 1) -> str:
    scaled = Fraction(value, unit)
    short = max(abs(scaled.numerator), scaled.denominator) < 10**12
    return text if short and len(text := exact_text(scaled)) <= _SHORT + 4 else significant(scaled)


def describe(instance: Instance, order: Blocks | None = None) -> tuple[str, list[tuple[str, str]]]:
    """A sentence and labelled rows. With an `order`, its prefixes come before a small table's values."""
    heading, rows = outline(instance, numbered=order is not None)
    for row in prefix_rows(instance, order):
        rows.append((f"k = {row.k}", f"the order has {row.held}, and a best set {row.best}"))
    return heading, rows + [("values", ", ".join(level)) for level in values_by_size(instance)]


def outline(instance: Instance, *, numbered: bool = False) -> tuple[str, list[tuple[str, str]]]:
    """A sentence, and labelled rows with the groups or sets. `numbered` asks for a box's elements too."""
    if isinstance(instance, Coverage):
        heading = f"A coverage instance of {len(instance.sets):,} sets and {len(instance.weights):,} items."
        return heading, _sets_and_items(instance)
    unit, count = unit_of(instance), instance.elements
    elements = f"{count:,}" if count < 10**15 else significant(count, 4)
    rows = [("sizes", ", ".join(map(whole, instance.sizes)))]
    members = [("elements", groups_text(instance.sizes))] if _is_numbered(instance) else []
    if isinstance(instance, Box):
        first = instance.volumes[0]
        rows.append(("volumes", _listed(instance.volumes, unit)))
        if unit != first:
            rows.append(("scaled", ", ".join(significant(volume / first) for volume in instance.volumes)))
        scaled = "" if unit == 1 else ", scaled to a first volume of 1"
        return f"A box instance of {elements} elements{scaled}.", rows + members if numbered else rows
    heading = f"A table instance of {elements} elements{'' if unit == 1 else ', scaled to OPT(1) = 1'}."
    if max(instance.sizes) == 1:
        return heading, []
    return f"{heading} Those of one group are interchangeable.", rows + members


def _is_numbered(instance: Instance) -> bool:
    """Whether its sets are short enough to be written out."""
    if isinstance(instance, Coverage):
        return len(instance.sets) <= _LISTED_SETS
    return instance.elements <= _NUMBERED_ELEMENTS


def _sets_and_items(coverage: Coverage) -> list[tuple[str, str]]:
    if not _is_numbered(coverage) or len(coverage.weights) > _LISTED_ITEMS:
        return []
    rows = [(f"set {name}", ", ".join(map(str, items)) or "nothing") for name, items in coverage.sets.items()]
    if set(coverage.weights.values()) <= {1}:
        return rows
    weights = ", ".join(f"{item}={readable(weight)}" for item, weight in coverage.weights.items())
    return [*rows, ("weights", weights)]


class PrefixRow(NamedTuple):
    """A `Prefix` as text. `held` and `best` read like `f({0, 2}) = 15`."""

    k: str
    held: str
    best: str
    ratio: str


def prefix_rows(instance: Instance, order: Blocks | None) -> list[PrefixRow]:
    """The few values that decide an order's ratio. The last row is its worst."""
    if order is None or not _is_numbered(instance):
        return []
    unit = unit_of(instance)
    return [
        PrefixRow(
            str(prefix.k),
            f"f({set_text(instance, prefix.held)}) = {readable(prefix.value, unit)}",
            f"f({set_text(instance, prefix.best)}) = {readable(prefix.optimum, unit)}",
            decimal_down(prefix.ratio, 6),
        )
        for prefix in key_prefixes(instance, order)
    ]


def values_by_size(instance: Instance) -> list[list[str]]:
    """Every value of a small table, like `f({0, 2}) = 15`, in a list for each size of set."""
    if not isinstance(instance, Table) or len(instance.values) > _LISTED_VALUES:
        return []
    unit, lattice = unit_of(instance), instance.lattice
    return [
        [
            f"f({set_text(instance, lattice.counts(point))}) = {readable(instance.values[point], unit)}"
            for point in points[::-1].tolist()
        ]
        for points in lattice.by_level
    ]


def _listed(numbers: Sequence[Exact], unit: Exact) -> str:
    return ", ".join(readable(number, unit) for number in numbers)


def sizes_to_show(box: Box, corners: Iterable[int], last: int, most: int) -> Sequence[int]:
    """Every `k` up to `last`, or past `most` of them all corners and a spread for both kinds of axis."""
    if last <= most:
        return range(1, last + 1)
    first, known = max(1, box.sizes[0] // 4), {k for k in (*corners, *box.sizes) if 0 < k <= last}
    steps = (divmod((last // first).bit_length() * i, _SAMPLES) for i in range(_SAMPLES))
    spread = (int(first * 2**whole * Fraction(2 ** (part / _SAMPLES))) for whole, part in steps)
    even = (last * i // _SAMPLES for i in range(1, _SAMPLES))
    return sorted(known | {k for k in (*spread, *even) if first <= k <= last})
