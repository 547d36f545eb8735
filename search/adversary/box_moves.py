"""The moves that change the sizes of a box: to stretch its groups, or to add or drop one. Floats."""

from itertools import accumulate

import numpy as np

from clevergreedy.search.refining.table_program import Floats

from .box_proposals import BoxProposals
from .boxes import Boxes
from .climbing import PROGRESS, Climb, is_better, promising
from .families import Counts, Family
from .observing import Observation
from .settling import Aim, Peak, Settler

# The patience of the short climb that promising new groups get.
_SHORT = 7


class BoxClimb(Climb):
    """Among boxes of at most so many `elements` and `groups`."""

    def __init__(self, settler: Settler, elements: int, groups: int) -> None:
        super().__init__(settler)
        self._propose = BoxProposals(self.random, elements, groups)
        # What is kept when the sizes change. The way that last kept the run is tried first.
        self._ways = ["powers", "volumes", "walls"]

    def random_start(self) -> Peak:
        random, most = self.random, min(self._propose.elements, self.settler.observe.cheap_elements)
        boxes = Boxes(self._propose.start(most))
        point = boxes.random_point(random)
        if self.settler.algorithm.rule and random.random() < 0.4:
            k = round(max(2, (most / 2) ** random.uniform(0.2, 1)))
            if peak := self._aligned(boxes, point, k, None):
                return self.ascend(peak, 2, resizing=0.7)
        return self.opening(boxes, point)

    def resized(self, peak: Peak, patience: int) -> Peak | None:
        draw, sizes = self.random.random(), peak.family.sizes
        spare = len(sizes) > 2 and sizes[-2] >= peak.aim.k
        if spare and draw < 0.6 and self.is_untried(peak, (len(sizes), len(sizes) - 1)):
            return self._without(peak, len(sizes) - 1)
        if patience > _SHORT and draw < 0.2 and len(sizes) > 2:
            idle = peak.seen.shares(peak.aim.k) + peak.aim.witness == 0
            for group in np.argsort(self.random.random(len(sizes)) - idle).tolist():
                if self.is_untried(peak, (len(sizes), group)):
                    return self._without(peak, group)
        if patience > _SHORT and draw < 0.5:
            found = self._regrouped(peak)
            if found and found.height < peak.height - PROGRESS:
                # A box that involves more groups has further to climb.
                hopeful = _involved(found) > _involved(peak) or self.random.random() < 0.15
                return self.ascend(found, _SHORT if hopeful else 1, resizing=0.85)
            return found
        drawn = (self._propose.stretch(sizes, _landmarks(peak)) for _ in range(5))
        wanted = next((each for each in drawn if each != sizes and self.is_untried(peak, each)), sizes)
        found, best = self._stretched(peak, wanted), None
        # What has gained is tried again, with a longer stride.
        while found and is_better(found, peak) and self.has_work_left:
            old, new = np.array(peak.family.sizes), np.array(found.family.sizes)
            stride = 2 if found.height > peak.height + PROGRESS else 8
            best = peak = found
            found = self._stretched(peak, self._propose.fit((new * (new / old) ** stride).tolist()))
        return best or found

    def _without(self, peak: Peak, group: int) -> Peak | None:
        boxes = Boxes(np.delete(peak.family.sizes, group).tolist())
        seen = self.settler.observe(boxes, np.delete(self.settler.inside(peak, 0.01), group))
        k = min(peak.aim.k, boxes.sizes[-1])
        return self.settler.settle(seen, Aim(k, seen.optimum(k)), peak.height - PROGRESS)

    def _stretched(self, peak: Peak, sizes: Counts) -> Peak | None:
        if sizes == (old := peak.family.sizes):
            return None
        boxes, k = Boxes(sizes), round(np.interp(peak.aim.k, old, sizes))
        likeness, tried = _likeness(peak.seen, peak.aim.k), []
        for way in self._ways:
            tried.append(seen := self.settler.observe(boxes, self._carried(peak, boxes, way)))
            if _likeness(seen, k) == likeness:
                self._ways.sort(key=lambda each: each != way)
                break
        else:
            seen = max(tried, key=lambda each: each.ratio)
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

    def _regrouped(self, peak: Peak) -> Peak | None:
        old, draw = Boxes(peak.family.sizes), self.random.random()
        if draw < 0.25 and peak.seen.plans:
            k = max(2, round(peak.aim.k * 4 ** self.random.uniform(-0.3, 1)))
            return self._aligned(old, self.settler.inside(peak, self.random.random()), k, peak)
        if draw < 0.8:
            point = self.settler.inside(peak, self.pick((0.002, 0.1, 0.5, 1)))
            boxes, point, k = self._propose.other_steps(old, point, peak.aim.k)
        else:
            point = self.settler.inside(peak, self.pick((0.02, 0.5)))
            boxes, point, k = self._propose.other_group(old, point, peak.aim.k, _landmarks(peak))
        seen = self._busiest(boxes, point, k)
        return self.settler.settle(seen, Aim(k, seen.optimum(k)), promising(peak.height))

    def _busiest(self, boxes: Boxes, point: Floats, k: int) -> Observation:
        """A run that begins more groups has more ways to go wrong. Flatter volumes may bring that about."""
        best, powers = self.settler.observe(boxes, point), boxes.powers(point)
        for _ in range(2):
            if best.shares(k)[: boxes.sizes.index(k)].all():
                break
            powers = powers * self.random.uniform(0.7, 1, len(powers)).cumprod()
            seen = self.settler.observe(boxes, boxes.point(powers))
            best = max(best, seen, key=lambda each: np.count_nonzero(each.shares(k)))
        return best

    def opening(self, family: Family, point: Floats) -> Peak:
        boxes = Boxes(family.sizes)
        return self.opening_at(self._busiest(boxes, point, boxes.sizes[-1]))

    def _aligned(self, old: Family, point: Floats, k: int, rival: Peak | None) -> Peak | None:
        """A group for each phase that begins within `k` elements, and one of size `k` as the witness.

        The volumes follow those of the `old` box, and go on beyond its last size as a power of the size.
        """
        far = min(30 * k, self._propose.elements)
        power = np.log(point[-1] / point[0]) / np.log(old.sizes[-1] / old.sizes[0])
        power *= self.random.uniform(0.7, 1)
        logs = np.log([*old.sizes, far * old.sizes[-1]]), np.log([*point, point[-1] * far**power])

        def observed(sizes: Counts) -> Observation:
            boxes, volumes = Boxes(sizes), np.exp(np.interp(np.log(sizes), *logs))
            return self.settler.observe(boxes, boxes.point(boxes.powers(volumes)))

        # A rule plans only for the elements that there are, so it is first shown more of them.
        spare = far - old.elements
        seen = observed((*old.sizes, spare) if spare > old.sizes[-1] else old.sizes)
        sizes, k = self._propose.for_phases(seen.phases, k)
        if not sizes or (rival and not self.is_untried(rival, (sizes, k))):
            return None
        aim = Aim(k, tuple(k * (size == k) for size in sizes))
        return self.settler.settle(observed(sizes), aim, promising(rival.height) if rival else 0)


def _involved(peak: Peak) -> int:
    """How many groups the order has begun at the peak, or the witness uses."""
    return int(np.count_nonzero(peak.seen.shares(peak.aim.k) + peak.aim.witness))


def _landmarks(peak: Peak) -> list[int]:
    """Sizes at which the run does something: mostly those of its phases, and those at which it turns."""
    ends = {end for blocks in peak.seen.orders for end in accumulate(count for _, count in blocks)}
    phases = peak.seen.phases(peak.family.elements)[:30]
    return [*phases * 3, *(size - 1 for size in phases if size > 1), *sorted(ends)[:30]]


def _likeness(seen: Observation, k: int) -> object:
    """What two runs on other sizes share if they are alike: the groups visited, and those made a phase."""
    adapts = seen.numeric or (seen.tape is not None and bool(seen.tape.comparisons))
    phases = seen.phases(k) if adapts else []
    return seen.outline(k), [size in phases for size in seen.family.sizes]
