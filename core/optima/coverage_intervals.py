"""Intervals for `OPT(k)` of a coverage function, and the rules that narrow them.

Lower ends are values of actual sets, and all bounds from prices and between sizes are exact. Only an upper
end from the mixed-integer solver rests on floats.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .incidence import GreedyOrder, Incidence
from .prices import priced_bounds
from .subsets import best_subsets


class CoverageOptima:
    """`lower[k] <= OPT(k) <= upper[k]` in whole weights, from `k = 0` to `last`. Sets go by their numbers.

    `last` is the length of the `first` order, or where that has covered all. `version` counts better sets.
    """

    def __init__(self, incidence: Incidence, first: Sequence[int]) -> None:
        self.incidence, self.version = incidence, 0
        lower = [0, *incidence.prefix_values(first)]
        self.last = lower.index(incidence.total) if lower[-1] == incidence.total else len(first)
        self.lower = lower[: self.last + 1]
        self.upper = [0] + [incidence.total] * self.last
        self._orders = [first[: self.last]] * (self.last + 1)
        self.apply_prices(np.ones(len(incidence.weights)))

    def best_set(self, k: int) -> Sequence[int]:
        return self._orders[min(k, self.last)][:k]

    def curve(self, last: int) -> list[int]:
        """The lower ends from `k = 0` to a size that is at least `self.last`."""
        return self.lower + self.lower[-1:] * (last - self.last)

    def open(self) -> list[int]:
        return [k for k, lower in enumerate(self.lower) if lower < self.upper[k]]

    def offer(self, order: Sequence[int]) -> bool:
        """Keep each prefix that beats the best set of its size or a larger one, and say if any did."""
        order = order[: self.last]
        values = [0, *self.incidence.prefix_values(order)]
        values += values[-1:] * (self.last - len(order))
        gains = [k for k, value in enumerate(values) if value > self.lower[k]]
        for k in gains:
            self.lower[k], self._orders[k] = values[k], order
            self.upper[k] = max(self.upper[k], values[k])
        self.version += bool(gains)
        return bool(gains)

    def apply_prices(self, shares: NDArray[np.float64] | None) -> None:
        if shares is not None:
            self.upper[1:] = map(min, self.upper[1:], priced_bounds(self.incidence, shares, self.last))

    def cap(self, k: int, upper: int) -> None:
        """`OPT` does not decrease, `OPT(k) / k` does not increase, and `OPT(j + k) <= OPT(j) + OPT(k)`."""
        upper = max(upper, self.lower[k])
        for j in range(1, self.last + 1):
            bound = upper if j <= k else min(upper * j // k, upper + self.upper[j - k])
            self.upper[j] = max(self.lower[j], min(self.upper[j], bound))

    def try_all_subsets(self) -> None:
        for chosen in best_subsets(self.incidence, self.last):
            self.offer(chosen)
        self.upper = list(self.lower)


def settled_optima(incidence: Incidence) -> CoverageOptima:
    """Of a few sets. Where plain greedy's prefix is a best set, that one is taken."""
    greedy = GreedyOrder(incidence)
    greedy.extend()
    optima = CoverageOptima(incidence, greedy.order)
    if optima.open():
        optima.try_all_subsets()
    return optima
