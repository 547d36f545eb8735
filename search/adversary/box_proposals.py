"""Random proposals for the sizes of a box, from nothing or near given ones. No algorithm is called here."""

from bisect import bisect
from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator

from clevergreedy.search.refining.table_program import Floats

from .boxes import Boxes, fitted, most_groups
from .families import Counts, pick

# A box with its volumes, and the size at which to raise its ratio.
Proposal = tuple[Boxes, Floats, int]


class BoxProposals:
    """Each has at most so many `elements` and `groups`. `marks` are sizes that matter to the algorithm."""

    def __init__(self, random: Generator, elements: int, groups: int) -> None:
        self._random, self.elements, self._groups = random, elements, most_groups(elements, groups)

    def start(self, most: int) -> Counts:
        """Mostly a few groups, of which the last may take all the spare elements."""
        random, room = self._random, most_groups(most, self._groups)
        groups = min(room, pick(random, (3, 3, 4, int(random.integers(2, room + 1)))))
        growth = np.exp(random.uniform(0.4, 1.6, groups - 1))
        *first, last = fitted(np.append(1, growth.cumprod()).tolist(), most)
        return (*first, min(most - sum(first), 300 * last) if random.random() < 0.5 else last)

    def fit(self, wanted: Sequence[float]) -> Counts:
        """Any excess of elements is taken from the last group, or from all."""
        wanted, excess = sorted(wanted), sum(map(round, wanted)) - self.elements
        if 0 < excess < wanted[-1] - wanted[-2] and self._random.random() < 0.7:
            wanted[-1] -= excess
        return fitted(wanted, self.elements)

    def stretch(self, old: Counts, marks: list[int]) -> Counts:
        """Other sizes for the same groups."""
        random, sizes = self._random, np.array(old, float)
        # A first group of one element is seldom worth a change.
        group = int(random.integers(int(old[0] == 1 and random.random() < 0.8), len(sizes)))
        draw, step = random.random(), 10 ** random.uniform(-1.7, 0)
        if draw < 0.12:
            sizes[pick(random, (group, -1, -1, -1))] += self.elements - sizes.sum()
        elif draw < 0.17:
            sizes[group:] *= (self.elements - sizes[:group].sum()) / sizes[group:].sum()
        elif draw < 0.3:
            mark = pick(random, marks)
            sizes[np.abs(np.log(sizes / mark)).argmin()] = mark
        elif draw < 0.55:
            sizes[group] *= np.exp(step * random.standard_normal())
        elif draw < 0.8:
            sizes[group:] *= max(1, round(old[group] * np.exp(step * random.standard_normal()))) / old[group]
        else:
            moved = (random.random(len(sizes)) < 0.6) & ((sizes > 1) | (group == 0))
            sizes *= np.exp((step * random.standard_normal(len(sizes)) * moved).cumsum())
        if (sizes.round() == old).all():
            later = pick(random, (group + 1, len(sizes)))
            sizes[group:later] *= 1 + pick(random, (-1, 1)) / old[group]
        return self.fit(sizes.clip(1).tolist())

    def other_steps(self, old: Boxes, volumes: Floats, k: int) -> Proposal:
        """One step more or less from a size to the next, which moves all the later groups."""
        random = self._random
        steps = list(zip(np.diff(np.log(old.sizes)), old.powers(volumes), strict=True))
        after = len(steps) - min(bisect(old.sizes, k - 1), len(steps))  # The groups beyond the witness.
        place, shorter = int(random.integers(len(steps) + 1)), len(steps) > 1 and random.random() < 0.3
        growth, power = steps[min(place, len(steps) - 1)]
        if shorter or len(old.sizes) >= self._groups:
            del steps[random.integers(max(1, len(steps) - after))]
        if not shorter:
            power = pick(random, (power, random.uniform(power, 1), random.uniform(0.6, 1)))
            steps.insert(place, (growth * random.uniform(0.8, 1.8), power))
        logs, powers = np.array(steps).T
        boxes = Boxes(self.fit((old.sizes[0] * np.exp(np.append(0, logs.cumsum()))).tolist()))
        return boxes, boxes.point(powers), boxes.sizes[max(1, len(steps) - after)]

    def other_group(self, old: Boxes, point: Floats, k: int, marks: list[int]) -> Proposal:
        """One group more, in place of another if there is no room.

        It lies just above the curve of the optima, and so changes that curve at its own size alone.
        """
        random, sizes, volumes = self._random, list(old.sizes), point.tolist()
        size = pick(random, marks) if random.random() < 0.6 else round(self.elements ** random.random())
        while size in sizes:
            size += 1
        on_curve = float(old.forms(old.best_sets(point, np.array([size]))[0]) @ point)
        above = 10 ** random.uniform(-4, -1) if size < sizes[-1] else random.random() * (size / sizes[-1] - 1)
        volumes.insert(place := bisect(sizes, size), on_curve * (1 + above))
        sizes.insert(place, size)
        if len(sizes) > self._groups or (sum(sizes) > self.elements and random.random() < 0.6):
            gone = pick(random, [group for group in range(len(sizes)) if group != place])
            del sizes[gone], volumes[gone]
        witness = int(np.abs(np.subtract(sizes, pick(random, (size, k, sizes[-1])))).argmin())
        boxes = Boxes(self.fit(sizes))
        return boxes, boxes.point(boxes.powers(np.array(volumes))), boxes.sizes[witness]

    def for_phases(self, phases: Callable[[int], list[int]], k: int) -> tuple[Counts, int]:
        """The sizes of the phases that begin within `k` elements, and `k`, which shrinks until they fit."""
        while sum(sizes := sorted({k, *phases(k)})) > self.elements and k > 2:
            k = max(2, int(0.8 * k))
        while len(sizes) > self._groups:
            sizes.remove(pick(self._random, [size for size in sizes[:3] if size != k]))
        return tuple(sizes) if len(sizes) > 1 and sum(sizes) <= self.elements else (), k
