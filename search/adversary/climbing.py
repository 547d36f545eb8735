"""A local search from the worst case of one run to that of a worse run. Floats.

The moves here keep the sizes: they reverse one of the algorithm's comparisons, shake the function, or aim at
another size or optimum. A subclass adds moves that change the sizes.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TypeVar

import numpy as np

from clevergreedy.search.refining.table_program import Floats

from .boxes import Boxes
from .families import Family, pick
from .observer import TooCostly
from .observing import Observation
from .settling import Aim, Peak, Settler

T = TypeVar("T")

# A smaller gain in the ratio counts as none.
PROGRESS = 2e-7


class Climb:
    """It stops when the settler's work reaches `until`."""

    def __init__(self, settler: Settler) -> None:
        self.settler, self.random, self.until = settler, settler.random, 0.0
        self._tried = set[object]()

    def is_first(self, move: object) -> bool:
        """Whether this is the first time that the move comes up."""
        known = len(self._tried)
        self._tried.add(move)
        return len(self._tried) > known

    def is_untried(self, peak: Peak, move: object) -> bool:
        """The same for a move between sizes, which ends alike from all peaks of one height."""
        return self.is_first((round(peak.height, 7), move))

    @property
    def has_work_left(self) -> bool:
        return self.settler.work < self.until

    def opening(self, family: Family, point: Floats) -> Peak:
        return self.opening_at(self.settler.observe(family, point))

    def opening_at(self, seen: Observation) -> Peak:
        """A first peak near any function, from a few aims and a few steps."""
        peak = self.settler.settle(seen, self.random_aim(seen)) or self.settler.as_it_is(seen)
        for _ in range(2):
            if self.has_work_left:
                peak = self.settler.settle(seen, self.random_aim(seen), peak.height + PROGRESS) or peak
        return self.ascend(peak, 3, resizing=0)

    def ascend(self, peak: Peak, patience: int, resizing: float) -> Peak:
        """Move until so many moves in a row gain nothing. The part `resizing` of them change the sizes."""
        failures = 0
        while failures < patience and self.has_work_left:
            found = None
            with suppress(TooCostly):
                if self.random.random() < resizing:
                    found = self.resized(peak, patience)
                else:
                    # Walking on a level can lead to the foot of a slope.
                    found = self.step(peak, peak.height + self.pick((PROGRESS, PROGRESS, -PROGRESS / 10)))
            failures = 0 if found and is_better(found, peak) else failures + 1
            if found and found.height > peak.height - PROGRESS / 10 and not is_better(peak, found):
                if not is_better(found, peak) and found.family.sizes == peak.family.sizes:
                    found.tried |= peak.tried if len(found.walls) == len(peak.walls) else set()
                peak = found
        return peak

    def resized(self, peak: Peak, patience: int) -> Peak | None:
        raise NotImplementedError

    def step(self, peak: Peak, bar: float) -> Peak | None:
        draw, outline = self.random.random(), str(peak.seen.outline(peak.aim.k))
        if not peak.seen.plans and self.is_first((peak.family.sizes, peak.aim, outline)):
            return self.leap(peak, bar)
        if draw < 0.25 and peak.is_new(aim := self.random_aim(peak.seen, peak.aim)):
            return self.settler.settle(peak.seen, aim, bar)
        if draw < 0.9 and len(peak.walls) and (place := self._wall_to_cross(peak)) is not None:
            return self._chain(peak, place, bar)
        seen = self._shaken(peak)
        return self.settler.settle(seen, self.pick((peak.aim, self.random_aim(seen, peak.aim))), bar)

    def leap(self, peak: Peak, bar: float) -> Peak | None:
        """Over many walls at once, on the guess that the order stays if each of its elements gains most."""
        if peak.seen.plans or len(peak.seen.orders) > 1:
            return None
        solution = self.settler.solve(peak.seen, peak.aim, peak.seen.greedy_walls(peak.aim.k))
        # The walls of the run there may leave more room than the guess does.
        if (
            solution is None
            or abs(solution.limit - peak.height) < PROGRESS
            or solution.limit < promising(bar)
        ):
            return None
        return self.settler.settle(self.settler.replay(peak.family, solution), peak.aim, bar)

    def _wall_to_cross(self, peak: Peak) -> int | None:
        """Mostly one that holds the ratio back, or that the peak touches."""
        walls, seen = peak.walls, peak.seen
        slacks = walls @ seen.point / np.abs(walls * seen.family.scale(seen.point)).max(axis=1)
        pressing, touching = peak.pressures > 1e-9, slacks < 1e-4
        urges = 8 * pressing / max(pressing.sum(), 1) + 2 * touching / max(touching.sum(), 1) + 1 / len(walls)
        places = np.argsort(self.random.exponential(size=len(walls)) / urges)[:8].tolist()
        return next((place for place in places if peak.is_new(place)), None)

    def _chain(self, peak: Peak, place: int, bar: float) -> Peak | None:
        """Cross a wall. If the algorithm then does better, cross a wall that holds the new run back."""
        start, settler = peak, self.settler
        for _ in range(self.pick((1, 2, 2, 3))):
            if (seen := self._across(peak, place)) is None:
                return None
            aim = start.aim if self.random.random() < 0.75 else self.random_aim(seen, start.aim)
            found, lower = settler.settle_or_miss(seen, aim, bar)
            if found or not lower:
                return found
            # A wall that the first run lies behind would lead back there.
            places = np.flatnonzero((lower.pressures > 1e-9) & (lower.walls @ start.seen.point > 0))
            known = np.isin(
                (lower.walls[places] @ start.seen.point).round(11), (start.walls @ start.seen.point).round(11)
            )
            if not len(places := places[~known]):
                return None
            peak, place = lower, self.pick(places.tolist())
        return None

    def _across(self, peak: Peak, place: int) -> Observation | None:
        seen, turned = peak.seen, peak.walls.copy()
        turned[place] *= -1
        # The later comparisons are kept where that is possible, though the new run may not make them.
        for kept in (turned, turned[: place + 1]):
            if solution := self.settler.solve(seen, peak.aim, kept):
                return self.settler.replay(seen.family, solution)
        return None

    def _shaken(self, peak: Peak) -> Observation:
        family, share = peak.family, 10 ** self.random.uniform(-3, 0)
        point, other, whole = peak.seen.point, family.random_point(self.random), family.forms(family.sizes)
        return self.settler.observe(
            family, (1 - share) * point + share * other * (whole @ point) / (whole @ other)
        )

    def random_aim(self, seen: Observation, near: Aim | None = None) -> Aim:
        """A size, and mostly a witness from what the order neglects up to there."""
        family, random = seen.family, self.random
        on_box, sizes = isinstance(family, Boxes), [size for size in family.sizes if size > 1]
        if self.settler.focus:
            k = min(self.settler.focus, seen.ks[-1])
        elif near and random.random() < 0.5 - 0.3 * on_box:
            k = near.k
        elif sizes and random.random() < 0.5 + 0.4 * on_box:
            k = min(self.pick(sizes), seen.ks[-1])
        else:
            k = seen.ks[random.binomial(len(seen.ks) - 1, random.uniform(0.1, 0.7))]
        if random.random() < 0.2 + 0.6 * on_box:
            return Aim(k, seen.optimum(k))
        if on_box:
            return Aim(k, tuple(self.pick(family.options(k).tolist())))
        noise = self.pick((0.01, 0.01, 0.7)) * random.standard_normal(len(family.sizes))
        witness = [0] * len(family.sizes)
        for group in np.argsort(seen.shares(k) + noise):
            witness[group] = min(family.sizes[group], k - sum(witness))
        return Aim(k, tuple(witness))

    def pick(self, options: Sequence[T]) -> T:
        return pick(self.random, options)


def promising(ratio: float) -> float:
    """The least ratio that is worth a closer look beside this one."""
    return 1 + 0.8 * (ratio - 1)


def is_better(peak: Peak, other: Peak) -> bool:
    """A higher ratio, or the same with fewer groups or elements, which leaves room to grow."""
    if abs(peak.height - other.height) > PROGRESS:
        return peak.height > other.height
    return (peak.family.elements, len(peak.family.sizes)) < (other.family.elements, len(other.family.sizes))


def highest(peaks: Iterable[Peak]) -> Peak:
    best, *others = peaks
    for peak in others:
        best = peak if is_better(peak, best) else best
    return best
