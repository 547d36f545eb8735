"""An instance in words and numbers that a person can read. Long numbers are scaled, and then cut."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from clevergreedy.core.algorithms.execution import Blocks
from clevergreedy.core.exact import Exact, decimal_down, exact_text, significant
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table

from .elements import counts_after, groups_text, set_text, whole
from .prefixes import Orders, as_orders, key_prefixes, value_of_counts

_SHORT, _SAMPLES = 8, 400
_LISTED_VALUES, _LISTED_SETS, _LISTED_ITEMS, _LISTED_OUTCOMES = 128, 12, 64, 8
_NUMBERED_ELEMENTS = 100_000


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


def describe(
    instance: Instance, order: Blocks | None = None, orders: Orders | None = None
) -> tuple[str, list[tuple[str, str]]]:
    """A sentence and labelled rows. The prefixes of a claim's `order` or `orders` come before the rest."""
    mixture = as_orders(order, orders)
    heading, rows = outline(instance, numbered=bool(mixture))
    for row in prefix_rows(instance, mixture):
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


def prefix_rows(instance: Instance, orders: Orders) -> list[PrefixRow]:
    """The few values that decide the ratio of the orders. The last row is their worst."""
    if not orders or not _is_numbered(instance):
        return []
    unit = unit_of(instance)
    return [
        PrefixRow(
            str(prefix.k),
            _equation(instance, prefix.held, prefix.value, unit),
            _equation(instance, prefix.best, prefix.optimum, unit),
            decimal_down(prefix.ratio, 6),
        )
        for prefix in key_prefixes(instance, orders)
    ]


def outcome_rows(instance: Instance, orders: Orders, k: int) -> list[tuple[str, str]]:
    """What the first `k` elements may be: a probability and a value. The least likely share a last row."""
    chances, unit = defaultdict[tuple[int, ...], Fraction](Fraction), unit_of(instance)
    groups = len(instance.sets if isinstance(instance, Coverage) else instance.sizes)
    for chance, order in orders:
        chances[counts_after(order, k, groups)] += chance
    ranked = [(chances[held], held, value_of_counts(instance, held)) for held in chances]
    ranked.sort(key=lambda outcome: -outcome[0])
    listed = len(ranked) if len(ranked) <= _LISTED_OUTCOMES else _LISTED_OUTCOMES - 1
    rows = [(chance_text(p), _equation(instance, held, value, unit)) for p, held, value in ranked[:listed]]
    if others := ranked[listed:]:
        total = sum(p for p, _, _ in others)
        mean = Fraction(sum(p * value for p, _, value in others), total)
        rows.append(
            (chance_text(total), f"{len(others):,} other sets, worth {readable(mean, unit)} on average")
        )
    return rows


def chance_text(chance: Exact) -> str:
    return str(chance) if chance.denominator < 10**5 else significant(chance, 6)


def _equation(instance: Instance, counts: Sequence[int] | None, value: Exact, unit: Exact) -> str:
    """Without `counts`, the value is an expected one."""
    if counts is None:
        return f"{readable(value, unit)} on average"
    return f"f({set_text(instance, counts)}) = {readable(value, unit)}"


def values_by_size(instance: Instance) -> list[list[str]]:
    """Every value of a small table, like `f({0, 2}) = 15`, in a list for each size of set."""
    if not isinstance(instance, Table) or len(instance.values) > _LISTED_VALUES:
        return []
    unit, lattice = unit_of(instance), instance.lattice
    return [
        [
            _equation(instance, lattice.counts(point), instance.values[point], unit)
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
