"""Which optima of a coverage function to solve next: those that a phase, the ratio or the caller needs."""

import math
import time
from collections.abc import Callable, Sequence
from fractions import Fraction

from clevergreedy.core.algorithms.runs import worst_ratio
from clevergreedy.core.optima.coverage_intervals import CoverageOptima

# Called with the number of settled optima, their total, and the size that is being solved.
Progress = Callable[[int, int, int], None]

# Under a time limit, no solve gets less than this part of the time that is left.
_LEAST_SHARE = 1 / 20


def open_for_ratio(optima: CoverageOptima, values: Sequence[int]) -> list[int]:
    """The sizes that could still raise the ratio of an order with these prefix values."""
    ratio, _ = worst_ratio(optima.lower[1:], values)
    hopes = [(Fraction(optima.upper[k], values[k - 1]), k) for k in optima.open()]
    return [k for hope, k in sorted(hopes, reverse=True) if hope > ratio]


def settle(
    optima: CoverageOptima, wanted: Callable[[], list[int]], deadline: float, progress: Progress
) -> None:
    """Narrow the `wanted` sizes until there are none or the time is up. Relaxations come before solves."""
    while (left := deadline - time.monotonic()) > 0:
        sizes = [k for k in wanted() if k not in optima.hopeless and optima.lower[k] < optima.upper[k]]
        if not sizes:
            return
        fewest = min(optima.attempts[k] for k in sizes)
        due = [k for k in sizes if optima.attempts[k] == fewest]
        k, seconds = due[0], left
        if deadline < math.inf:
            k, seconds = _under_time_limit(optima, sizes, due, left)
        total = len(optima.lower) - 1
        progress(total - len(optima.open()), total, k)
        optima.narrow(k, seconds)


def _under_time_limit(
    optima: CoverageOptima, sizes: list[int], due: list[int], left: float
) -> tuple[int, float]:
    if optima.attempts[due[0]] == 0:
        # A relaxation bounds its neighbours too, so the next one goes into the widest gap between them.
        done = [0, len(optima.lower), *(k for k, count in optima.attempts.items() if count)]
        k = max(due, key=lambda k: min(abs(k - other) for other in done))
        # Once they are dense, the small sizes, which are quick to settle, take turns with them.
        if min(abs(k - other) for other in done) > len(optima.lower) // 16 or len(due) == len(sizes):
            return k, left / 3
        due = [k for k in sizes if optima.attempts[k] < 2]
    # Small sizes finish early and leave their time to the hard ones.
    return min(due), min(left, max(left / len(due), left * _LEAST_SHARE, 0.2))
