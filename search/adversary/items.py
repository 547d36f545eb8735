"""A coverage function as a list of weighted items, in which form its groups are easy to change. Floats.

An item's kind says how many elements of each group cover it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from clevergreedy.core.functions.lattice import Indices
from clevergreedy.search.refining.table_program import Floats


@dataclass(frozen=True)
class Items:
    """A row of `kinds` for each of the `weights`. `wanted` is the part of each group in the witness."""

    sizes: Sequence[int]
    kinds: Indices
    weights: Floats
    wanted: Floats

    def of_groups(self, groups: Sequence[int]) -> "Items":
        """Only these groups, in this order."""
        return Items(
            [self.sizes[g] for g in groups], self.kinds[:, groups], self.weights, self.wanted[groups]
        )

    def resized(self, sizes: Sequence[int]) -> "Items":
        whole = (self.kinds == self.sizes) & (np.array(self.sizes) > 1)
        return Items(sizes, np.where(whole, sizes, np.minimum(self.kinds, sizes)), self.weights, self.wanted)

    def with_element(self, place: int, chances: Floats, wanted: float) -> "Items":
        """One element more, as a group at `place`. It covers this share of each item."""
        kinds = np.concatenate([np.insert(self.kinds, place, covers, axis=1) for covers in (0, 1)])
        weights = np.concatenate([self.weights * (1 - chances), self.weights * chances])
        sizes = [*self.sizes[:place], 1, *self.sizes[place:]]
        return Items(sizes, kinds, weights, np.insert(self.wanted, place, wanted))

    def with_copy(self, group: int) -> "Items":
        """The group once more, right after it. The copy covers as much, but other items."""
        shares = np.bincount(self.kinds[:, group], self.weights) / self.weights.sum()
        numbers = np.flatnonzero(shares)
        twice = self.of_groups([*range(group + 1), *range(group, len(self.sizes))])
        kinds = np.tile(twice.kinds, (len(numbers), 1))
        kinds[:, group + 1] = numbers.repeat(len(self.weights))
        return Items(twice.sizes, kinds, np.outer(shares[numbers], self.weights).ravel(), twice.wanted)

    def split(self, group: int, before: bool) -> "Items":
        """The same function, with one element of the group as a group of its own."""
        place = group + (not before)
        items = self.with_element(place, self.kinds[:, group] / self.sizes[group], self.wanted[group])
        rest, sizes = group + before, list(items.sizes)
        sizes[rest] -= 1
        items.kinds[:, rest] = (items.kinds[:, rest] - items.kinds[:, place]).clip(0, sizes[rest])
        return Items(sizes, items.kinds, items.weights, items.wanted)

    def merged(self, group: int) -> "Items":
        """The average of the function over all ways to mix the group with the next one."""
        starts = np.delete(np.arange(len(self.sizes)), group + 1)
        sizes = np.add.reduceat(self.sizes, starts)
        wanted = np.add.reduceat(self.wanted * self.sizes, starts) / sizes
        return Items(sizes.tolist(), np.add.reduceat(self.kinds, starts, axis=1), self.weights, wanted)

    def coarse(self) -> "Items":
        """With neighbouring groups merged if both lie in the witness, or both outside it."""
        items = self
        for group in reversed(range(len(self.sizes) - 1)):
            if len(items.sizes) > 2 and self.wanted[group] == self.wanted[group + 1]:
                items = items.merged(group)
        return items
