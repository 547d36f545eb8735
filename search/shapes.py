"""Telling apart the instances of a study, so that `export --top` does not write one of them many times.

Two have the same shape if they differ only in their unit, the order of their groups or far digits.
"""

import math
from collections.abc import Hashable
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table

# Two instances have one shape if all their proportions agree within this factor. Parts of the whole that are
# well below `_SMALL` hardly count: a search leaves the smallest group loose, as it moves only far digits.
_ALIKE, _SMALL = 1.05, 0.01


class Shapes:
    def __init__(self) -> None:
        self._seen: dict[Hashable, list[NDArray[np.float64]]] = {}

    def is_new(self, instance: Instance) -> bool:
        """A new shape is remembered."""
        outline, proportions = _shape(instance)
        others = self._seen.setdefault(outline, [])
        if others and np.abs(np.array(others) - proportions).max(axis=1).min() <= math.log(_ALIKE):
            return False
        others.append(proportions)
        return True


def _shape(instance: Instance) -> tuple[Hashable, NDArray[np.float64]]:
    """What must be equal, and logarithms that must be near."""
    if isinstance(instance, Box):
        groups = sorted(zip(instance.sizes, instance.volumes, strict=True))
        sizes, volumes = (_proportions(list(numbers)) for numbers in zip(*groups, strict=True))
        return ("box", len(groups)), np.concatenate([sizes, volumes])
    if isinstance(instance, Table):
        # The values at each count of elements, sorted, are the same however the groups are numbered.
        counts = np.indices([size + 1 for size in instance.sizes]).sum(axis=0).ravel()
        values = _proportions(list(instance.values))
        return ("table", *sorted(instance.sizes)), values[np.lexsort((values, counts))]
    sets = {name: sum(instance.weights[item] for item in items) for name, items in instance.sets.items()}
    outline = "coverage", len(instance.weights), *sorted(map(len, instance.sets.values()))
    return outline, _proportions([*sorted(sets.values()), *sorted(instance.weights.values())])


def _proportions(numbers: list[Exact]) -> NDArray[np.float64]:
    """Logarithms of the parts of the largest number, which may be far beyond the range of doubles."""
    largest = max(numbers) or 1
    return np.log([float(Fraction(number, largest)) + _SMALL for number in numbers], dtype=np.float64)
