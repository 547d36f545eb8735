"""The hot path of the lattice searches, in floats and compiled. It scores many volume vectors at once.

Nothing here is a bound: these scores steer a search, and `clevergreedy.core` decides.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.compiled import compiled
from clevergreedy.core.functions.lattice import Lattice

Floats = NDArray[np.float64]


class BoxScorer:
    """Scores box instances of fixed sizes. Each column of `volumes` is one instance."""

    def __init__(self, sizes: Sequence[int]) -> None:
        lattice = Lattice(sizes)
        # From k = s_q on, OPT stays at v_q while any ordering only gains, so later levels never matter.
        levels = lattice.by_level[: sizes[-1] + 1]
        points = np.concatenate(levels)
        self.points = len(points)
        self._sizes = list(sizes)
        self._starts = np.cumsum([0, *map(len, levels)])
        place = np.zeros(lattice.points, np.int64)
        for level in levels:
            place[level] = np.arange(len(level))
        self._previous = np.full((len(points), len(sizes)), -1)
        for group, (holds, previous) in enumerate(lattice.steps_into(points)):
            self._previous[holds, group] = place[previous]
        # f is linear in the volumes: v_i counts where group i is the last one to cover a spot.
        taken = np.column_stack(np.unravel_index(points, lattice.shape)) / np.array(sizes)
        self._coefficients = taken.copy()
        self._coefficients[:, :-1] *= np.cumprod(1 - taken[:, :0:-1], axis=1)[:, ::-1]

    def deterministic(self, volumes: Floats) -> Floats:
        """The ratio of the best ordering."""
        prices = np.zeros((len(self._starts) - 1, volumes.shape[1]))
        return 1 / self._sweep(volumes, prices, True)

    def randomized(self, volumes: Floats, weights: Floats) -> Floats:
        """The bound on randomized orderings from `weights[i]` on `k = s_i`."""
        prices = np.zeros((len(self._starts) - 1, volumes.shape[1]))
        np.add.at(prices, self._sizes, weights)
        return cast(Floats, weights.sum(axis=0) / self._sweep(volumes, prices, False))

    def _sweep(self, volumes: Floats, prices: Floats, bottleneck: bool) -> Floats:
        volumes = np.ascontiguousarray(volumes, dtype=np.float64)
        return _sweep(self._coefficients, self._previous, self._starts, volumes, prices, bottleneck)


@compiled
def _sweep(
    coefficients: Floats,
    previous: NDArray[np.int64],
    starts: NDArray[np.int64],
    volumes: Floats,
    prices: Floats,
    bottleneck: bool,
) -> Floats:
    """The best path's least share f / OPT, or its priced sum of shares. Only two levels are ever held."""
    groups, batch = volumes.shape
    width = 1
    for k in range(len(starts) - 1):
        width = max(width, starts[k + 1] - starts[k])
    below, here = np.zeros((width, batch)), np.zeros((width, batch))
    scale, before = np.zeros(batch), np.zeros(batch)
    for b in range(batch):
        below[0, b] = 1.0 if bottleneck else 0.0
    count = 1
    for k in range(1, len(starts) - 1):
        first, count = starts[k], starts[k + 1] - starts[k]
        for b in range(batch):
            scale[b] = 0.0
        for p in range(count):
            for b in range(batch):
                here[p, b] = 0.0
            for group in range(groups):
                coefficient = coefficients[first + p, group]
                for b in range(batch):
                    here[p, b] += coefficient * volumes[group, b]
            for b in range(batch):
                scale[b] = max(scale[b], here[p, b])
        for b in range(batch):
            scale[b] = (1.0 if bottleneck else prices[k, b]) / scale[b]
        for p in range(count):
            for b in range(batch):
                before[b] = 0.0
            for group in range(groups):
                source = previous[first + p, group]
                if source >= 0:
                    for b in range(batch):
                        before[b] = max(before[b], below[source, b])
            if bottleneck:
                for b in range(batch):
                    here[p, b] = min(before[b], here[p, b] * scale[b])
            else:
                for b in range(batch):
                    here[p, b] = before[b] + here[p, b] * scale[b]
        below, here = here, below
    best = np.zeros(batch)
    for p in range(count):
        for b in range(batch):
            best[b] = max(best[b], below[p, b])
    return best
