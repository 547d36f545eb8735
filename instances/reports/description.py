"""An instance in numbers that can be read: long ones are scaled, and cut."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from clevergreedy.core.exact import Exact, exact_text, significant
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance

_SHORT, _LISTED_VALUES, _SAMPLES = 8, 128, 400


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


def whole(count: int) -> str:
    return str(count) if count < 10**30 else significant(count)


def describe(instance: Instance) -> tuple[str, list[tuple[str, str]]]:
    """A sentence, and labelled lists of numbers."""
    if isinstance(instance, Coverage):
        return f"A coverage instance of {len(instance.sets):,} sets and {len(instance.weights):,} items.", []
    unit, rows = unit_of(instance), [("sizes", ", ".join(map(whole, instance.sizes)))]
    elements = f"{instance.elements:,}" if instance.elements < 10**15 else significant(instance.elements, 4)
    if isinstance(instance, Box):
        first = instance.volumes[0]
        rows.append(("volumes", _listed(instance.volumes, unit)))
        if unit != first:
            rows.append(("scaled", ", ".join(significant(volume / first) for volume in instance.volumes)))
        return (
            f"A box instance of {elements} elements{', scaled to a first volume of 1' * (unit != 1)}.",
            rows,
        )
    if len(instance.values) <= _LISTED_VALUES:
        rows.append(("values", f"{_listed(instance.values, unit)} (the last group's count varies fastest)"))
    return f"A table instance of {elements} elements{', scaled to OPT(1) = 1' * (unit != 1)}.", rows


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
