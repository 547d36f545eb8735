"""Sets and orders as text, with the elements named as a user's code sees them.

Those of a box or table are 0, 1, 2 and so on, one group after the other. The elements of a group are
interchangeable, so a run keeps only how many it took from each, and the first ones stand for them here.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate

from clevergreedy.core.algorithms.execution import Blocks
from clevergreedy.core.exact import significant
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance

_MOST_BLOCKS = 40


def whole(count: int) -> str:
    return str(count) if count < 10**30 else significant(count)


def first_elements(sizes: Sequence[int]) -> list[int]:
    """The number of each group's first element."""
    return list(accumulate(sizes[:-1], initial=0))


def counts_after(order: Blocks, k: int, groups: int) -> tuple[int, ...]:
    """How many of each group are among the order's first `k` elements."""
    counts = [0] * groups
    for group, count in order:
        counts[group] += (taken := min(count, k))
        k -= taken
    return tuple(counts)


def set_text(instance: Instance, counts: Sequence[int]) -> str:
    """Such as `{0, 2}`, or `{0, 3..9}` in large groups."""
    if isinstance(instance, Coverage):
        names = [str(name) for name, count in zip(instance.ground, counts, strict=True) if count]
        return f"{{{', '.join(names)}}}"
    return f"{{{_spans(zip(first_elements(instance.sizes), counts, strict=True))}}}"


def groups_text(sizes: Sequence[int]) -> str:
    """Such as `{0}, {1, 2}, {3..19}`."""
    return ", ".join(f"{{{_spans([span])}}}" for span in zip(first_elements(sizes), sizes, strict=True))


def order_text(instance: Instance, order: Blocks) -> str:
    """A box's order goes by its groups, since it may have any number of elements."""
    if isinstance(instance, Coverage):
        return ", ".join(str(instance.ground[group]) for group, _ in order)
    parts, following = [], first_elements(instance.sizes)
    for group, count in order[:_MOST_BLOCKS]:
        if isinstance(instance, Box):
            parts.append(f"{whole(count)} of group {group + 1}")
        else:
            parts.append(_spans([(following[group], count)]))
            following[group] += count
    text = ", ".join(parts) + (" and so on" if len(order) > _MOST_BLOCKS else "")
    is_exact = isinstance(instance, Box) or max(instance.sizes) == 1
    return text if is_exact else f"{text} (up to swaps within a group)"


def _spans(spans: Iterable[tuple[int, int]]) -> str:
    """Each span is a first element and a count."""
    parts: list[str] = []
    for first, count in spans:
        parts += [f"{first}..{first + count - 1}"] if count > 4 else map(str, range(first, first + count))
    return ", ".join(parts)
