"""The moves that change the groups of a coverage function: their sizes, their number and their order."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from clevergreedy.core.functions.lattice import lattice_points

from .climbing import PROGRESS, Climb, is_better, promising
from .cover_proposals import other_groups, other_sizes
from .covers import Covers, count_kinds
from .items import Items
from .observing import Observation
from .settling import Aim, Peak, Settler

_MOST_KINDS = 768

# The patience of the short climb that promising new groups get.
_SHORT = 5


class CoverClimb(Climb):
    """Among functions with at most so many `elements`, `groups`, and `values` in their tables."""

    def __init__(self, settler: Settler, elements: int, groups: int, values: int) -> None:
        super().__init__(settler)
        self._elements, self._groups, self._values = elements, groups, values
        self.family = cache(Covers)

    def allows(self, sizes: Sequence[int]) -> bool:
        return (
            2 <= len(sizes) <= self._groups
            and min(sizes) > 0
            and sum(sizes) <= self._elements
            and lattice_points(sizes) <= self._values
            and count_kinds(sizes) <= _MOST_KINDS
        )

    def random_start(self) -> Peak:
        """On few elements, where calls are cheap."""
        most = min(self._elements, self.settler.observe.cheap_elements, self.pick((6, 8, 8, 10)))
        return self._start(most, self.pick((1, 2, 2, 3, 5)))

    def large_starts(self, small: Peak) -> Iterator[Peak]:
        """On all the elements: a small function with its groups scaled up, and a new one of few groups."""
        items = self._items(small, self.random.random())
        items = items.coarse() if len(items.sizes) > 3 or max(items.sizes) == 1 else items
        sizes = np.array(items.sizes)
        growing = sizes > 1 if sizes.max() > 1 else items.wanted > 0
        room = (self._elements - sizes[~growing].sum()) / max(1, sizes[growing].sum())
        while (
            not self.allows(wanted := np.where(growing, sizes * room + 1e-9, sizes).astype(int).tolist())
            and room > 1
        ):
            room *= 0.9
        if room > 1 and self.allows(wanted):
            items = items.resized(wanted)
            if any((aim := self._aim(items)).witness):
                yield self._focused(self._observed(items), aim, 2)
        if self.has_work_left:
            yield self._start(self._elements, self.pick((1, 1, 2)) if self._elements <= 40 else 1)

    def _start(self, elements: int, groups: int) -> Peak:
        """One group as the witness, and up to so many `groups` of others for the order to take."""
        random = self.random
        k = self.pick(((elements + 1) // 2, elements // 2, int(random.integers(2, elements))))
        others = min(elements - k, k + self.pick((0, 0, 1)))
        groups = min(groups, others, self._groups - 1)
        sizes = (1 + random.multinomial(others - groups, random.dirichlet([1] * groups))).tolist()
        sizes.insert(place := self.pick((groups, int(random.integers(groups + 1)))), k)
        covers, aim = self.family(tuple(sizes)), Aim(k, tuple(k * (g == place) for g in range(groups + 1)))
        seen = self.settler.observe(covers, covers.random_point(random))
        for _ in range(3):
            if seen.shares(k)[place] * k > k - others + 0.5:
                other = self.settler.observe(covers, covers.random_point(random))
                seen = min(seen, other, key=lambda each: each.shares(k)[place])
        return self._focused(seen, aim, 6)

    def _focused(self, seen: Observation, aim: Aim, patience: int) -> Peak:
        """A climb at one size alone. Hard runs are found sooner at small ones, and would draw it off."""
        with self.settler.focused(aim.k):
            return self.ascend(
                self.settler.settle(seen, aim) or self.settler.as_it_is(seen), patience, resizing=0
            )

    def from_box(self, peak: Peak) -> list[Peak]:
        """The box as a coverage function, also with its single first element inside the next group."""
        sizes, volumes, found = peak.family.sizes, self.settler.inside(peak, 0.5), []
        # The layer between two volumes is shared out among the elements of each group that reaches it.
        layers = np.triu(np.ones((len(sizes), len(sizes)), np.int64))
        items = Items(sizes, layers, np.diff(volumes, prepend=0), np.divide(peak.aim.witness, sizes))
        versions = [items]
        if sizes[0] == 1:
            # Each element of the next group is worth the first volume, if they all share this much.
            shared = (volumes[0] - volumes[1] / sizes[1]) / (1 - 1 / sizes[1])
            layers = layers.copy()
            layers[0, 1] = sizes[1]
            weights = np.diff([0, shared, *volumes[1:]])
            inner = Items(sizes, layers, weights, items.wanted).of_groups(list(range(1, len(sizes))))
            versions = [inner.resized([*sizes[1:-1], sizes[-1] + 1]), inner, items]
        for version in versions:
            if self.allows(version.sizes) and self.has_work_left:
                found.append(self._settled(self._observed(version), version, 0, peak.aim.k))
        return [each for each in found if each]

    def from_phases(self, peak: Peak) -> list[Peak]:
        """A group for each phase of a box's run, and a witness that holds the last of them and a few more.

        In a box the witness is a group of its own, which takes more elements.
        """
        phases, options = peak.seen.phases(peak.family.elements), []
        for count in range(2, len(phases) + 1):
            held = phases[:count]
            if self.allows(sizes := [*held, min(self._elements - sum(held), sum(held[:-1]))]):
                options.append(sizes)
        if not options:
            return []
        sizes = self.pick([options[-1], *options[-2:]])
        layers = np.triu(np.ones((len(sizes), len(sizes)), np.int64))
        layers[:-1, -1] = 0
        volumes = np.array([*sizes[:-1], sum(sizes[-2:])]) ** self.random.uniform(0.8, 1)
        items = Items(sizes, layers, np.diff(volumes, prepend=0), np.append(np.zeros(len(sizes) - 2), (1, 1)))
        found = self._settled(self._observed(items), items, 0, sum(sizes[-2:]))
        return [found] if found else []

    def resized(self, peak: Peak, patience: int) -> Peak | None:
        draw, longest = self.random.random(), None
        while draw < 0.25 and self.has_work_left and (found := self._lengthened(peak)):
            longest = peak = found
        if longest:
            return longest
        if draw < 0.55:
            drawn = (other_sizes(self.random, peak.family.sizes, self._elements) for _ in range(8))
            sizes = next(
                (each for each in drawn if self.allows(each) and self.is_untried(peak, tuple(each))), ()
            )
            found, best = self._stretched(peak, sizes), None
            # What has gained is tried again, with a longer stride.
            while found and found.height > peak.height + PROGRESS and self.has_work_left:
                stride = 2 * np.subtract(found.family.sizes, peak.family.sizes)
                best = peak = found
                while (sum(stride) + peak.family.elements) > self._elements:
                    stride = (stride * 0.8).astype(int)
                found = self._stretched(peak, (peak.family.sizes + stride).tolist())
            return best or found
        items = other_groups(self.random, self._items(peak, self.pick((0.01, 0.3))), self._elements)
        if not self.allows(items.sizes):
            return None
        bar = promising(peak.height) if patience > _SHORT else peak.height - PROGRESS
        found = self._settled(self._observed(items), items, bar)
        if found and patience > _SHORT and not is_better(found, peak) and self.random.random() < 0.5:
            return self.ascend(found, _SHORT, resizing=0.2)
        return found

    def _lengthened(self, peak: Peak) -> Peak | None:
        """One more group for the order to take, like one that it takes now, and a witness as much larger."""
        sizes, witness = list(peak.family.sizes), peak.aim.witness
        taken = np.flatnonzero((peak.seen.shares(peak.aim.k) > 0) & np.equal(witness, 0)).tolist()
        if not taken:
            return None
        group = self.pick(taken)
        sizes[witness.index(max(witness))] += sizes[group]
        if not self.allows([*sizes, sizes[group]]) or not self.is_untried(peak, (tuple(sizes), group)):
            return None
        items = self._items(peak, self.pick((0.01, 0.3))).resized(sizes).with_copy(group)
        return self._grown(peak, self._observed(items), items, peak.height + PROGRESS)

    def _items(self, peak: Peak, share: float) -> Items:
        """Those of a function some way inside the peak's walls."""
        sizes, weights = peak.family.sizes, self.settler.inside(peak, share)
        used = weights > 1e-7 * weights.sum()
        return Items(sizes, self.family(sizes).kinds[used], weights[used], np.divide(peak.aim.witness, sizes))

    def _stretched(self, peak: Peak, sizes: Sequence[int]) -> Peak | None:
        if tuple(sizes) == peak.family.sizes or not self.allows(sizes):
            return None
        outline = peak.seen.outline(peak.aim.k)
        for share in (self.random.uniform(0.3, 1), 0.01, 1):
            items = self._items(peak, share).resized(sizes)
            seen = self._observed(items)
            if seen.outline(self._aim(items).k) == outline or self.random.random() < 0.3:
                break
        return self._grown(peak, seen, items, peak.height - PROGRESS)

    def _grown(self, peak: Peak, seen: Observation, items: Items, bar: float) -> Peak | None:
        if not any((aim := self._aim(items)).witness):
            return None
        found, lower = self.settler.settle_or_miss(seen, aim, bar)
        if lower and not found and not seen.plans and aim.k > peak.aim.k:
            # A longer prefix has more to gain, but its walls have yet to be moved to their best places.
            lower = self.leap(lower, lower.height) or lower
            if lower.height > promising(peak.height):
                lower = self.ascend(lower, _SHORT, resizing=0)
                found = lower if lower.seen.ratio > peak.height else None
        return found

    def _observed(self, items: Items) -> Observation:
        covers = self.family(tuple(items.sizes))
        point = covers.point(items.kinds, items.weights.clip(0))
        return self.settler.observe(
            covers, covers.untied(point + 1e-9 * covers.random_point(self.random), self.random)
        )

    def _aim(self, items: Items, k: int = 0) -> Aim:
        witness = (items.wanted * items.sizes).round().astype(int)
        return Aim(min(max(k, int(witness.sum()), 1), sum(items.sizes)), tuple(witness.tolist()))

    def _settled(self, seen: Observation, items: Items, bar: float, k: int = 0) -> Peak | None:
        aim = self._aim(items, k)
        if not any(aim.witness) or (not k and self.random.random() < 0.15):
            aim = self.random_aim(seen)
        return self.settler.settle(seen, aim, bar)
