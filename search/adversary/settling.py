"""From any function to the worst one on which the algorithm runs in the same way. Floats.

A run keeps to walls, the linear inequalities that its comparisons give. Within them a linear program
maximises the value of a chosen set over that of the order's first `k` elements, and a replay confirms it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clevergreedy.search.refining.table_program import Floats

from .families import Counts, Family
from .observer import Observer
from .observing import Observation
from .program import Extreme, Program

# How far inside each wall a point stays, as a part of the values compared.
MARGIN = 1e-6

# How often a program is solved again, with walls that a replay has shown to be missing.
_REPAIRS = 4


class Aim(NamedTuple):
    """The ratio to raise: that of the `witness`, a set of at most `k` elements, to the first `k` elements."""

    k: int
    witness: Counts


@dataclass(eq=False)
class Peak:
    """The worst case of a run. `height` is its ratio without the margin. Each wall has a pressure."""

    seen: Observation
    aim: Aim
    height: float
    walls: Floats
    pressures: Floats
    middle: Floats | None = None
    tried: set[object] = field(default_factory=set)

    def is_new(self, move: object) -> bool:
        """Whether this move has yet to be tried from here. It then counts as tried."""
        new = move not in self.tried
        self.tried.add(move)
        return new

    @property
    def family(self) -> Family:
        return self.seen.family


class Settler:
    """It calls the algorithm and the solver for one trial.

    While there is a `focus`, only the ratio at that size counts.
    """

    def __init__(self, observer: Observer, seed: int) -> None:
        self.observe, self.random, self.program = observer, np.random.default_rng(seed), Program()
        self.algorithm = observer.algorithm
        self.focus: int | None = None
        # It falls when a guess at the decisive comparisons fails, and they are all kept while it is negative.
        self._trust = 5.0
        self._missed: Peak | None = None

    @property
    def work(self) -> float:
        return self.observe.work + self.program.work

    @contextmanager
    def focused(self, k: int) -> Iterator[None]:
        self.focus = k
        try:
            yield
        finally:
            self.focus = None

    def solve(self, seen: Observation, aim: Aim, walls: Floats) -> Extreme | None:
        """The family's own walls are added, and have the last pressures."""
        family = seen.family
        walls = np.concatenate([walls, family.walls])
        return self.program.worst(
            family, seen.point, walls, family.forms(aim.witness), seen.prefix(aim.k), MARGIN
        )

    def replay(self, family: Family, solution: Extreme) -> Observation:
        return self.observe(family, family.untied(solution.point, self.random))

    def settle(self, seen: Observation, aim: Aim | None = None, bar: float = 0) -> Peak | None:
        """The worst case of this run, or None if it does not pass `bar`."""
        return self.settle_or_miss(seen, aim or Aim(seen.worst_k, seen.optimum(seen.worst_k)), bar)[0]

    def settle_or_miss(self, seen: Observation, aim: Aim, bar: float) -> tuple[Peak | None, Peak | None]:
        """The same, and beside it a peak that falls short of `bar` and was therefore not replayed."""
        self._missed = None
        peak, best = self._peak(seen, aim, bar)
        # The function may be still worse at another size, or for another run that a replay has met.
        for _ in range(0 if self.focus and not seen.numeric else 2):
            if best.ratio <= max(bar, peak.height + MARGIN if peak else 0):
                break
            higher, seen = self._peak(
                best, Aim(best.worst_k, best.optimum(best.worst_k)), best.ratio - MARGIN
            )
            peak, best = higher or self.as_it_is(seen), seen
        return peak, self._missed

    def as_it_is(self, seen: Observation) -> Peak:
        walls = seen.walls(seen.worst_k, literal=True)
        return Peak(
            seen, Aim(seen.worst_k, seen.optimum(seen.worst_k)), seen.ratio, walls, np.zeros(len(walls))
        )

    def _peak(self, seen: Observation, aim: Aim, bar: float) -> tuple[Peak | None, Observation]:
        """The peak for this aim if it passes `bar`, and the worst function that was met on the way."""
        walls, best = seen.walls(aim.k, literal=self._trust < 0), seen
        found, self._trust = seen, self._trust + 0.02
        for repair in range(_REPAIRS):
            if (solution := self.solve(seen, aim, walls)) is None:
                break
            if solution.limit <= bar:
                self._missed = Peak(seen, aim, solution.limit, walls, solution.pressures[: len(walls)])
                return None, best
            found = self.replay(seen.family, solution)
            best = max(best, found, key=lambda each: each.ratio)
            if found.ratio >= solution.ratio * (1 - MARGIN):
                self._trust = min(self._trust + 0.5 * (not repair), 10)
                return Peak(found, aim, solution.limit, walls, solution.pressures[: len(walls)]), best
            literal = seen.walls(aim.k, literal=True)
            if len(missing := literal[literal @ found.point < 0]):
                self._trust -= not repair
            elif seen.blind or not len(missing := seen.parting(found)):
                break
            walls = np.concatenate([walls, missing])
        if seen.numeric and found is not seen:
            best = max(best, self._up_to_the_cliff(seen, found.point), key=lambda each: each.ratio)
        return None, best

    def _up_to_the_cliff(self, seen: Observation, beyond: Floats) -> Observation:
        """Where the walls are unknown, halve the way to a point that has crossed one."""
        for _ in range(6):
            middle = self.observe(seen.family, (seen.point + beyond) / 2)
            seen, beyond = (middle, beyond) if middle.ratio > seen.ratio else (seen, middle.point)
        return seen

    def along(self, peak: Peak, close: NDArray[np.bool_]) -> Floats:
        """A point that stays `close` to some of the peak's walls, and is well inside the others."""
        family, point = peak.family, peak.seen.point
        walls = np.concatenate([peak.walls, family.walls])
        room = np.append(np.where(close, 1e-4, 1), np.ones(len(family.walls)))
        found = self.program.middle(family, point, walls, family.forms(peak.aim.witness), room)
        return point if found is None else 1e-4 * self.inside(peak, 1) + found

    def inside(self, peak: Peak, share: float) -> Floats:
        """The point that lies this `share` of the way from the peak to the middle of its walls."""
        family, point = peak.family, peak.seen.point
        if peak.middle is None:
            walls = np.concatenate([peak.walls, family.walls])
            middle = self.program.middle(family, point, walls, family.forms(peak.aim.witness))
            peak.middle = point if middle is None else middle
        # Walls with no room between them have a middle that may be worth nothing.
        return (1 + 1e-6 - share) * point + share * peak.middle
