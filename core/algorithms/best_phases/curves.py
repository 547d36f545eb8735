"""The best plan for a curve of n sizes, in O(n^2) float operations for each ratio that is tried.

Float passes steer toward the best plan. Exact passes then decide, and use floats only to set aside the phases
that lose by more than rounding could explain.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from clevergreedy.core.algorithms.execution import guaranteed_ratio
from clevergreedy.core.algorithms.paced import paced_plan
from clevergreedy.core.algorithms.plans import Phase, Plan
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact

from .descent import descend
from .sweep import TINY, TOLERANCE, Curve, Starts, sweep

MAX_SIZES = 20_000
# Up to here, Python is done before Numba has loaded.
_SHORT = 120


def best_plan(optima: Sequence[Exact]) -> Plan:
    """A plan of the least guaranteed ratio for `optima[k] = OPT(k)`, with `k` from 0."""
    optima = [0, *optima[1:]]  # A guarantee starts from 0, whatever the empty set is worth.
    last = optima.index(optima[-1])  # Later sizes neither offer nor demand anything more.
    if last > MAX_SIZES:
        raise InputError(
            f"best-phases plans for up to {MAX_SIZES:,} sizes, but the optimum grows until k = {last:,}; "
            "lower max-k, or use the algorithm paced, which has no such limit"
        )
    if last == 0:
        return ()
    optima = optima[: last + 1]
    passes, plan = _Passes(optima), paced_plan(optima)
    for below in (passes.steer, passes.decide):
        plan = descend(plan, lambda plan: guaranteed_ratio(plan, optima), below)
    return plan


class _Passes:
    """Both passes seek a plan that stays above `OPT(k) / rho`. Values are held as gaps: see `sweep`."""

    def __init__(self, optima: Sequence[Exact]) -> None:
        self.last = len(optima) - 1
        self.gaps = [1 - Fraction(value, optima[-1]) for value in optima]
        self.following, turns = _hulls(self.gaps)
        self.turns = [(float(turn), turn) for turn in turns]
        self.curve = Curve(np.array(self.gaps, float), np.array(self.following), np.array(turns, float))
        self.sweep = sweep if self.last <= _SHORT else _compiled_sweep()
        floats = np.tile(self.curve.gaps, (4, 1))
        self.starts = Starts(floats[0], np.zeros(self.last + 1, np.int64), floats[1], floats[2], floats[3])
        self.origins = np.zeros((self.last + 1, 2), np.int64)

    def steer(self, rho: Fraction) -> Plan | None:
        # Aim a little lower, or the plan that has the ratio rho would be found again.
        slack = float(1 - 1 / rho) * (1 - 1e-7)
        return (
            self._plan() if self.sweep(self.curve, self.starts, slack, 1, self.last, self.origins) else None
        )

    def decide(self, rho: Fraction) -> Plan | None:
        slack, least = 1 - 1 / rho, [self.gaps[0]]
        allowed = [slack + gap / rho for gap in self.gaps]
        sizes = [0] * self.last
        paces: dict[int, tuple[int, Fraction]] = {}

        def on_target(x: int, y: int, slope: Fraction) -> bool:
            if self.starts.margins[x] > TOLERANCE * self.starts.gaps[x] + TINY:
                return True
            seen, pace = paces.get(x, (x, Fraction(-1)))
            paces[x] = y, max(pace, *((least[x] - allowed[k]) / (k - x) for k in range(seen + 1, y + 1)))
            return slope > paces[x][1]

        for y in range(1, self.last + 1):
            self.sweep(self.curve, self.starts, float(slack), y, y, self.origins)
            best, self.starts.gaps[y] = None, 1.0
            for x in self._contenders(y):
                if sizes[x] < y - x:
                    sizes[x] = self._steepest(least[x], y - x)
                slope = (least[x] - self.gaps[sizes[x]]) / sizes[x]
                if not on_target(x, y, slope):
                    self.starts.ends[x] = 2.0
                elif (gap := least[x] - (y - x) * slope) < (2 if best is None else best):
                    best, self.starts.gaps[y], self.origins[y] = gap, float(gap), (x, sizes[x])
            if best is None:
                return None
            least.append(best)
        return self._plan()

    def _contenders(self, y: int) -> Iterator[int]:
        """The starts whose phases may beat `starts.gaps[y]`, which the caller lowers meanwhile."""
        ends = self.starts.ends[:y].copy()
        while True:
            # A phase's gap is off by a few roundings of the gap at its start.
            x = int(np.argmin(ends - TOLERANCE * self.starts.gaps[:y]))
            if ends[x] - TOLERANCE * self.starts.gaps[x] > self.starts.gaps[y] + TINY:
                return
            ends[x] = 2.0
            yield x

    def _steepest(self, gap: Fraction, steps: int) -> int:
        """The size, of at least `steps`, of the steepest phase from this gap."""
        size, key = steps, (float(gap), gap)  # Rounding keeps the order, and floats compare faster.
        while self.following[size] and key <= self.turns[size]:
            size = self.following[size]
        return size

    def _plan(self) -> Plan:
        phases: list[Phase] = []
        y = self.last
        while y:
            x, size = self.origins[y].tolist()
            phases.append(Phase(size, y - x if phases else size))
            y = x
        return tuple(reversed(phases))


def _hulls(gaps: Sequence[Fraction]) -> tuple[list[int], list[Fraction]]:
    """`Curve.following`, which is 0 at the last size, and `Curve.turns`."""
    following, turns = [0] * len(gaps), [Fraction(0)] * len(gaps)
    for size in range(len(gaps) - 2, 0, -1):
        corner = size + 1
        while True:
            turn = (gaps[size] * corner - gaps[corner] * size) / (corner - size)
            if not following[corner] or turn > turns[corner]:
                break
            corner = following[corner]
        following[size], turns[size] = corner, turn
    return following, turns


@cache
def _compiled_sweep() -> Callable[..., bool]:
    from clevergreedy.core.compiled import compiled  # Numba is slow to import.

    return compiled(sweep)
