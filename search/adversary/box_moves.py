"""The moves that change the sizes of a box: to stretch its groups, or to add or drop one. Floats."""

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from clevergreedy.core.functions.lattice import Indices
from clevergreedy.search.refining.table_program import Floats

from .boxes import Boxes, fitted, most_groups
from .climbing import PROGRESS, Climb, is_better
from .families import Counts, Family
from .observing import Observation
from .settling import Aim, Peak, Settler

# A new group gets a short climb of its own if it keeps this part of the ratio's excess over 1.
_PROMISING, _SHORT = 0.85, 8


class BoxClimb(Climb):
    """Among boxes of at most so many `elements` and `groups`."""

    def __init__(self, settler: Settler, elements: int, groups: int) -> None:
        super().__init__(settler)
        self._elements, self._groups = elements, most_groups(elements, groups)
        # What is kept when the sizes change. The way that last kept the run is tried first.
        self._ways = ["powers", "volumes", "walls"]

    def random_start(self) -> Peak:
        random, most = self.random, min(self._elements, self.settler.observe.cheap_elements)
        groups = int(random.integers(2, most_groups(most, self._groups) + 1))
        growth = np.exp(random.uniform(0.4, 1.6, groups - 1))
        sizes = list(fitted(np.append(1, growth.cumprod()).tolist(), most))
        if random.random() < 0.4:
            sizes[-1] += min(most - sum(sizes), 100 * sizes[-1])
        boxes = Boxes(sizes)
        point = boxes.random_point(random)
        if self.settler.algorithm.rule and random.random() < 0.5:
            k = round(max(2, (most / 2) ** random.uniform(0.2, 1)))
            if peak := self._aligned(boxes, point, k, 0):
                return self.ascend(peak, 3, resizing=0.7)
        return self.opening(boxes, point)

    def resized(self, peak: Peak, patience: int) -> Peak | None:
        if (fewer := self._without_idle_groups(peak)) is not None:
            return fewer
        if patience > _SHORT and self.random.random() < 0.35:
            bar = 1 + _PROMISING * (peak.height - 1)
            if peak.seen.plans and self.random.random() < 0.4:
                k = round(peak.aim.k * self.pick((1, 4 ** self.random.uniform(-0.3, 1), 4 ** self.random.random())))
                found = self._aligned(peak.family, self.settler.inside(peak, self.random.random()), max(k, 2), bar)
            else:
                found = self._regrouped(peak, bar)
            if found and not is_better(found, peak) and found.height < peak.height - PROGRESS:
                # One that involves more groups has further to climb.
                hopeful = _involved(found) > _involved(peak) or self.random.random() < 0.15
                return self.ascend(found, _SHORT if hopeful else 1, resizing=0.8)
            return found
        drawn = (self._fit(self._wanted(peak).tolist()) for _ in range(4))
        if (
            sizes := next((each for each in drawn if each != peak.family.sizes and peak.is_new(each)), None)
        ) is None:
            return None
        found, best = self._stretched(peak, sizes), None
        # What has gained is tried again.
        while found and found.height > peak.height + PROGRESS and self.has_work_left:
            old, new = np.array(peak.family.sizes), np.array(found.family.sizes)
            best = peak = found
            found = self._stretched(peak, self._fit((new * (new / old) ** 1.5).tolist()))
        return best or found

    def _without_idle_groups(self, peak: Peak) -> Peak | None:
        idle = _idle(peak)
        if not len(idle) or len(peak.family.sizes) < 3 or self.random.random() < 0.7:
            return None
        group = self.pick(idle)
        boxes, point = Boxes(np.delete(peak.family.sizes, group).tolist()), self.settler.inside(peak, 0.01)
        aim = Aim(min(peak.aim.k, boxes.sizes[-1]), tuple(np.delete(peak.aim.witness, group).tolist()))
        seen = self.settler.observe(boxes, np.delete(point, group))
        return self.settler.settle(seen, aim, peak.height - PROGRESS)

    def _landmarks(self, peak: Peak) -> list[int]:
        """Sizes at which the run does something: those of its phases, and those at which it turns."""
        ends = {end for blocks in peak.seen.orders for end in accumulate(count for _, count in blocks)}
        phases = peak.seen.phases(peak.family.elements)[:30]
        return [*phases, *phases, *phases, *(size - 1 for size in phases if size > 1), *sorted(ends)]

    def _wanted(self, peak: Peak) -> Floats:
        """Other sizes for the same groups. They need not be whole, or fit."""
        random, sizes = self.random, np.array(peak.family.sizes, float)
        draw, group, step = random.random(), random.integers(len(sizes)), 10 ** random.uniform(-1.7, 0)
        if draw < 0.1:
            sizes[self.pick((group, -1, -1))] += self._elements - sizes.sum()
        elif draw < 0.15:
            sizes[group:] *= (self._elements - sizes[:group].sum()) / sizes[group:].sum()
        elif draw < 0.3:
            mark = self.pick(self._landmarks(peak))
            sizes[np.abs(np.log(sizes / mark)).argmin()] = mark
        elif draw < 0.55:
            sizes[group] *= np.exp(step * random.standard_normal())
        elif draw < 0.8:
            sizes[group:] *= np.exp(step * random.standard_normal())
        else:
            sizes *= np.exp(
                (step * random.standard_normal(len(sizes)) * (random.random(len(sizes)) < 0.6)).cumsum()
            )
        if (sizes.round() == peak.family.sizes).all():
            sizes[group] += self.pick((-1, 1))
        return sizes

    def _fit(self, wanted: Sequence[float]) -> Counts:
        """Any excess of elements is taken from the last group, or from all."""
        wanted, excess = sorted(wanted), sum(map(round, wanted)) - self._elements
        if 0 < excess < wanted[-1] - wanted[-2] and self.random.random() < 0.7:
            wanted[-1] -= excess
        return fitted(wanted, self._elements)

    def _stretched(self, peak: Peak, sizes: Counts) -> Peak | None:
        old, boxes = peak.family.sizes, Boxes(sizes)
        if boxes.sizes == old:
            return None
        k = round(np.interp(peak.aim.k, old, boxes.sizes))
        outline = peak.seen.outline(peak.aim.k)
        for way in self._ways:
            seen = self.settler.observe(boxes, self._carried(peak, boxes, way))
            if seen.outline(k) == outline:
                self._ways.sort(key=lambda each: each != way)
                break
        k = k if peak.aim.k in old else min(seen.ks, key=lambda each: abs(each - k))
        return self.settler.settle(seen, Aim(k, seen.optimum(k)), peak.height - PROGRESS)

    def _carried(self, peak: Peak, boxes: Boxes, way: str) -> Floats:
        """Volumes for other sizes that may keep the run. A peak lies on walls, which move with the sizes."""
        if way == "powers":
            return boxes.point(Boxes(peak.family.sizes).powers(self.settler.inside(peak, 0.8)))
        if way == "volumes":
            return boxes.point(boxes.powers(self.settler.inside(peak, 0.8)))
        # A wall between two volumes alone, such as that one is twice the other, may well stay where it is.
        staying = (peak.pressures > 1e-9) & (np.count_nonzero(peak.walls, axis=1) <= 2)
        return boxes.point(boxes.powers(self.settler.along(peak, staying)))

    def _aligned(self, old: Family, point: Floats, k: int, bar: float) -> Peak | None:
        """A group for each phase that begins within `k` elements, and one of size `k` as the witness.

        The volumes follow those of the `old` box, and go on beyond its last size as a power of the size.
        """
        far = min(30 * k, self._elements)
        power = np.log(point[-1] / point[0]) / np.log(old.sizes[-1] / old.sizes[0]) * self.random.uniform(0.7, 1)
        logs = np.log([*old.sizes, far * old.sizes[-1]]), np.log([*point, point[-1] * far**power])

        def observed(sizes: Counts) -> Observation:
            boxes = Boxes(sizes)
            return self.settler.observe(boxes, boxes.point(boxes.powers(np.exp(np.interp(np.log(sizes), *logs)))))

        # A rule plans only for the elements that there are, so it is first shown more of them.
        spare = far - old.elements
        seen = observed((*old.sizes, spare) if spare > old.sizes[-1] else old.sizes)
        while sum(sizes := sorted({k, *seen.phases(k)})) > self._elements and k > 2:
            k = max(2, int(0.8 * k))
        while len(sizes) > self._groups:
            sizes.remove(self.pick([size for size in sizes[:3] if size != k]))
        if len(sizes) < 2 or sum(sizes) > self._elements:
            return None
        seen = observed(tuple(sizes))
        return self.settler.settle(seen, Aim(k, tuple(k * (size == k) for size in sizes)), bar)

    def _regrouped(self, peak: Peak, bar: float) -> Peak | None:
        """One group more, in place of another if there is no room, or one group less."""
        old, random = Boxes(peak.family.sizes), self.random
        point, draw = self.settler.inside(peak, self.pick((0.02, 0.5, 1))), random.random()
        sizes, volumes = list(map(float, old.sizes)), point.tolist()
        aim_size: float = peak.aim.k
        if draw < 0.3:
            # One more step from a size to the next, which moves all the later groups up.
            steps = list(zip(np.diff(np.log(sizes)), old.powers(point), strict=True))
            place = int(random.integers(len(steps) + 1))
            growth, power = steps[min(place, len(steps) - 1)]
            if len(sizes) >= self._groups:
                del steps[random.integers(len(steps))]
            steps.insert(
                place, (growth * random.uniform(0.7, 1.8), self.pick((power, random.uniform(0.6, 1))))
            )
            logs, powers = np.array(steps).T
            boxes = Boxes(self._fit((sizes[0] * np.exp(np.append(0, logs.cumsum()))).tolist()))
            seen = self.settler.observe(boxes, boxes.point(powers))
            return self.settler.settle(seen, Aim(boxes.sizes[-1], seen.optimum(boxes.sizes[-1])), bar)
        if draw < 0.9 or len(sizes) < 3:
            # A group that lies just above the curve of the optima changes the curve at its own size alone.
            marks = [mark for mark in self._landmarks(peak) if mark not in sizes]
            size = (
                self.pick(marks)
                if marks and random.random() < 0.6
                else round(self._elements ** random.random())
            )
            if size in sizes:
                return None
            best = old.best_sets(point, np.array([size]))[0]
            above = (
                10 ** random.uniform(-4, -1) if size < sizes[-1] else random.random() * (size / sizes[-1] - 1)
            )
            volumes.insert(place := bisect(sizes, size), float(old.forms(best) @ point) * (1 + above))
            sizes.insert(place, size)
            aim_size = self.pick((size, aim_size, sizes[-1]))
        if len(sizes) > 2 and (
            draw >= 0.9
            or len(sizes) > self._groups
            or (sum(sizes) > self._elements and random.random() < 0.6)
        ):
            gone = random.integers(len(sizes))
            del sizes[gone], volumes[gone]
        place = int(np.abs(np.subtract(sizes, aim_size)).argmin())
        boxes = Boxes(self._fit(sizes))
        seen = self.settler.observe(boxes, boxes.point(boxes.powers(np.array(volumes))))
        return self.settler.settle(seen, Aim(boxes.sizes[place], seen.optimum(boxes.sizes[place])), bar)


def _idle(peak: Peak) -> Indices:
    """The groups that the order has not begun at the peak, and that are no part of the witness."""
    return np.flatnonzero(peak.seen.shares(peak.aim.k) + peak.aim.witness == 0)


def _involved(peak: Peak) -> int:
    return len(peak.family.sizes) - len(_idle(peak))
