"""The local search of one trial: solve for a run's worst case, replay it, step across a wall, and repeat.

Floats. It counts its work and never its time, so that a trial repeats exactly.
"""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.search.refining.table_program import Floats

from .families import Boxes, Counts, Family, Tables
from .observing import NotRecordable, Observation, observe, observe_exactly
from .program import Program

# A trial's work, in units of about one recorded comparison, and what a call and a program cost beyond those.
_WORK, _CALL, _PROGRAM = 60_000, 60, 60

# A smaller gain counts as none.
_PROGRESS = 1e-6


class Climb:
    """`numeric` turns true once the algorithm does something with its values that is not linear."""

    def __init__(self, algorithm: Algorithm, seed: int) -> None:
        self._algorithm, self._random = algorithm, np.random.default_rng(seed)
        self._program, self._spent = Program(), 0.0
        self.numeric = False

    def on_tables(self, sizes: Counts, values: Floats | None = None) -> Observation:
        tables = Tables(sizes)
        point = tables.random_point(self._random)
        best = start = self._observe(tables, point if values is None else values + 1e-6 * point)
        # The elements that come last are those that the order misses for longest.
        for k in sorted(start.ks, key=lambda k: abs(2 * k - tables.elements)):
            if self._spent < _WORK / 2 or best is start:
                best = max(best, self._settle(start, k, start.prefix(k, backwards=True)), key=_ratio)
        failures = 0
        while self._spent < _WORK and failures < 3 * len(sizes):
            found = self._across(best)
            best, failures = (found, 0) if found.ratio > best.ratio + 20 * _PROGRESS else (best, failures + 1)
        return self._finish(best)

    def on_boxes(self, sizes: Counts, powers: Floats, most: int, groups: int) -> Observation:
        """The sizes move too, within `most` elements and so many `groups`."""
        boxes = Boxes(sizes)
        start = self._observe(boxes, boxes.point(powers))
        # A run that begins more groups before the last size has more ways to go wrong.
        for _ in range(6):
            if _begun(start) < len(sizes):
                start = max(start, self._observe(boxes, boxes.random_point(self._random)), key=_begun)
        best = self._settle(start, sizes[-1])
        best, failures = self._resize(self._busy(best), most), 0
        while self._spent < _WORK and failures < 15:
            crossing = self._random.random() < 0.3
            found = self._across(best) if crossing else self._regrouped(best, most, groups)
            if found.blocks != best.blocks and found.ratio > 1 + 0.85 * (best.ratio - 1):
                found = self._resize(self._busy(found), most)
            best, failures = (found, 0) if found.ratio > best.ratio + _PROGRESS else (best, failures + 1)
        return self._finish(best)

    def _resize(self, best: Observation, most: int) -> Observation:
        """Move the sizes for as long as that gains, in steps that grow with each success."""
        step, failures = 0.25, 0
        while self._spent < _WORK and failures < 5 + 2 * len(best.point):
            found = self._resized(best, step, most)
            if found.ratio > best.ratio + _PROGRESS:
                best, failures, step = found, 0, min(1.6 * step, 1.5)
            else:
                failures, step = failures + 1, 0.85 * step
        return best

    def _busy(self, seen: Observation) -> Observation:
        """Without the groups that play no part in the peak, which only use up elements."""
        if not 2 <= len(busy := seen.involved(seen.worst_k)) < len(seen.point):
            return seen
        boxes = Boxes([seen.family.sizes[group] for group in busy])
        fewer = self._settle(self._observe(boxes, seen.point[busy] / seen.point[busy[-1]]))
        return fewer if fewer.ratio > seen.ratio - 10 * _PROGRESS else seen

    def _observe(self, family: Family, point: Floats) -> Observation:
        if not self.numeric:
            try:
                seen = observe(self._algorithm, family, point)
            except NotRecordable:
                self.numeric = True
            else:
                self.numeric = not (seen.tape and seen.tape.linear)
                self._spent += _CALL + len(seen.tape.comparisons if seen.tape else ()) + self._handed(family)
                if not self.numeric:
                    return seen
        self._spent += 2 * (_CALL + len(point) + self._handed(family))
        return observe_exactly(self._algorithm, family, point)

    def _handed(self, family: Family) -> float:
        """About how many values the algorithm is handed."""
        if self._algorithm.rule is None:
            return family.elements**2 / 2
        return 0 if self._algorithm.box_rule else family.elements / 2

    def _solve(self, seen: Observation, k: int, witness: Floats, *, literal: bool) -> Floats | None:
        self._spent += _PROGRAM + len(seen.point) ** 2 / 16
        return self._program.worst(
            seen.family, seen.point, seen.all_walls(literal=literal), seen.prefix(k), witness
        )

    def _settle(
        self, seen: Observation, k: int | None = None, witness: Floats | None = None, bar: float = 0
    ) -> Observation:
        """The worst case of this run at `k`, replayed, unless it cannot pass `bar`."""
        k = seen.worst_k if k is None else k
        witness = seen.optimum(k) if witness is None else witness
        for literal in (False, True):
            point = self._solve(seen, k, witness, literal=literal)
            if point is None or (hope := witness @ point / (seen.prefix(k) @ point)) <= max(seen.ratio, bar):
                break
            # At a vertex many values tie. A trace of a random point parts them.
            found = self._observe(seen.family, point + 1e-8 * seen.family.random_point(self._random))
            if found.ratio >= hope - 10 * _PROGRESS:
                return found
            if self.numeric:
                return max(found, self._up_to_the_cliff(seen, point), key=_ratio)
            if found.ratio > max(seen.ratio, bar):
                return found
        return seen

    def _up_to_the_cliff(self, seen: Observation, beyond: Floats) -> Observation:
        """Where the walls are unknown, halve the way to a point that has crossed one."""
        for _ in range(6):
            middle = self._observe(seen.family, (seen.point + beyond) / 2)
            seen, beyond = (middle, beyond) if middle.ratio > seen.ratio else (seen, middle.point)
        return seen

    def _across(self, best: Observation) -> Observation:
        """Step over the nearest walls toward a random point, and aim at the same peak or at another."""
        family, random = best.family, self._random
        share = 10 ** random.uniform(-4, 0)
        seen = self._observe(family, (1 - share) * best.point + share * family.random_point(random))
        k = best.worst_k if random.random() < 0.6 else int(random.choice(seen.ks))
        _, options = family.options(k)
        witnesses = [seen.optimum(k), options[random.integers(len(options))], seen.prefix(k, backwards=True)]
        aim = random.choice(3, p=(0.9, 0.1, 0) if isinstance(family, Boxes) else (0.5, 0.25, 0.25))
        return self._settle(seen, k, witnesses[aim], best.ratio)

    def _resized(self, best: Observation, step: float, most: int) -> Observation:
        old, random = Boxes(best.family.sizes), self._random
        moves = step * random.standard_normal(len(old.sizes)) * (random.random(len(old.sizes)) < 0.6)
        wanted = np.array(old.sizes) * np.exp(moves.cumsum() if random.random() < 0.6 else moves)
        if (sizes := fitted(wanted.tolist(), most)) == old.sizes:
            wanted[random.integers(len(wanted))] += random.choice((-1, 1))
            sizes = fitted(wanted.tolist(), most)
        # The best point lies on cliffs, which move with the sizes. Stepping back from them keeps the run.
        boxes, back = Boxes(sizes), 0.3 * step * random.uniform(0.3, 1, len(sizes) - 1)
        for factor in (1, 3, -1):
            seen = self._observe(boxes, boxes.point(old.powers(best.point) * (1 - factor * back)))
            if [group for group, _ in seen.blocks] == [group for group, _ in best.blocks]:
                break
        peak = sizes[old.sizes.index(best.worst_k)] if best.worst_k in old.sizes else None
        return self._settle(seen, peak, bar=best.ratio)

    def _regrouped(self, best: Observation, most: int, groups: int) -> Observation:
        """Put in one more step from a size to the next, in place of another if there is no room."""
        old, random = Boxes(best.family.sizes), self._random
        steps = list(
            zip(np.diff(np.log(old.sizes)), old.powers(best.point) * random.uniform(0.85, 1), strict=True)
        )
        if len(steps) + 1 >= groups or (len(steps) + 2) * (len(steps) + 3) > 2 * most:
            del steps[random.integers(len(steps))]
        place = int(random.integers(len(steps) + 1))
        growth = steps[min(place, len(steps) - 1)][0] * random.uniform(0.7, 1.8) if steps else 1
        steps.insert(place, (growth, random.uniform(0.6, 1)))
        logs, powers = np.array(steps).T
        boxes = Boxes(fitted((old.sizes[0] * np.exp(np.append(0, logs.cumsum()))).tolist(), most))
        return self._settle(self._observe(boxes, boxes.point(powers)), boxes.sizes[-1], bar=best.ratio)

    def _finish(self, best: Observation) -> Observation:
        """Put the margin on every comparison, so that rounding keeps them all strict."""
        point = (
            None
            if self.numeric
            else self._solve(best, best.worst_k, best.optimum(best.worst_k), literal=True)
        )
        found = best if point is None else self._observe(best.family, point)
        return found if found.ratio > best.ratio * (1 - 1e-3) else best


def _begun(seen: Observation) -> int:
    return len(seen.involved(seen.family.sizes[-1]))


def _ratio(seen: Observation) -> float:
    return seen.ratio


def fitted(wanted: Sequence[float], most: int) -> Counts:
    """Increasing whole sizes near these, shrunk to at most `most` elements."""
    while True:
        sizes = tuple(accumulate((round(size) for size in wanted), lambda a, b: max(a + 1, b), initial=0))[1:]
        if sum(sizes) <= most:
            return sizes
        wanted = [size * min(0.99, most / sum(sizes)) for size in wanted]
