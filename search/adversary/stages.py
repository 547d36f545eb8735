"""One trial of the search: climbs among boxes, then among coverage functions, then among all tables. Floats.

Each family holds the one before it, and costs more to search. So each stage starts from the best of the last.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import lattice_points
from clevergreedy.core.functions.table import Table
from clevergreedy.search.refining.table_program import Floats

from .box_moves import BoxClimb
from .boxes import Boxes
from .climbing import PROGRESS, Climb, highest, is_better
from .cover_moves import CoverClimb
from .families import Counts, Family
from .observer import Observer, TooCostly, call_work
from .rounding import exact_instance
from .settling import Peak, Settler
from .tables import Listed, Tables

# The most values of a table: where all its functions are searched, and where coverage functions are.
MAX_TABLE_POINTS, MAX_COVER_POINTS = 256, 12_000

# A phase rule's table seldom gains much on its box, so it is kept small. 9 elements have 512 kinds of item.
_RULE_POINTS, _COVER_GROUPS = 2000, 9

# A box is easier to read than a table, which must gain this part of the ratio to replace it.
_WORTH_A_TABLE = 1e-5

# Up to so many elements, coverage functions are searched from random starts. Beyond, an algorithm on single
# elements gives only this much work to those.
_FEW, _SMALL_WORK = 10, 200_000


class Found(NamedTuple):
    """`numeric`: the algorithm's walls were not exact. `held_back`: its draws had too many outcomes."""

    instance: Box | Table
    numeric: bool = False
    held_back: bool = False


class Stages:
    """`work` is what the trial may spend, in the settler's estimate of microseconds.

    A `hasty` trial stops early if the algorithm seems easy: two starts end level, and no move gains on them.
    """

    def __init__(
        self, algorithm: Algorithm, elements: int, groups: int, seed: int, work: float, hasty: bool
    ) -> None:
        self._hasty, self._easy = hasty, False
        self._settler, self._work = Settler(Observer(algorithm, work / 10), seed), work
        self._is_rule, self._elements = algorithm.rule is not None, elements
        self._boxes, self._tables = BoxClimb(self._settler, elements, groups), Climb(self._settler)
        limits = (groups, _RULE_POINTS) if self._is_rule else (_COVER_GROUPS, MAX_COVER_POINTS)
        self._covers = CoverClimb(self._settler, elements, *limits)

    def from_box(self, sizes: Counts, powers: Floats) -> Found:
        boxes, climb, covers = Boxes(sizes), self._boxes, self._covers
        climb.until = self._work * (0.8 if self._is_rule else 0.25)
        box = self._best_climb(climb, self._opening(climb, boxes, boxes.point(powers)), climb.random_start)
        covers.until = self._settler.work + max(self._work * 0.15, _SMALL_WORK / 20)
        starts = []
        with suppress(TooCostly):
            starts = covers.from_box(box) + covers.from_phases(box)
        if not self._is_rule:
            listed = self._among_tables(self._among_covers(starts))
        elif self._elements <= _FEW and climb.random.random() < 0.5:
            covers.until = self._settler.work + _SMALL_WORK / 4
            listed = self._among_tables(self._best_climb(covers, starts, covers.random_start))
        elif starts and is_better(highest(starts), box):
            listed = self._among_tables(covers.ascend(highest(starts), 15, resizing=0.7))
        else:
            listed = self._among_tables(highest(starts)) if starts else box
            climb.until = 0 if self._easy else self._work
            box = climb.ascend(box, 40, resizing=0.75)
        return self._result(listed if listed.height > box.height * (1 + _WORTH_A_TABLE) else box)

    def from_sizes(self, sizes: Counts) -> Found:
        climb, covers = self._covers, self._covers.family(sizes)
        climb.until = self._work * 0.05
        starts = self._opening(climb, covers, covers.random_point(climb.random))
        return self._result(self._among_tables(self._among_covers(starts)))

    def _among_covers(self, starts: list[Peak]) -> Peak:
        """First on few elements. Where more are allowed, most of the work then goes to using them all."""
        climb, large = self._covers, self._elements > _FEW and not self._settler.algorithm.randomized
        climb.until = self._settler.work + min(0.3 * self._work, _SMALL_WORK) if large else 0.92 * self._work
        best = self._best_climb(climb, starts, climb.random_start)
        if not large:
            return best
        climb.until = self._work
        if starts := list(climb.large_starts(best)):
            best = highest([best, climb.ascend(highest(starts), 15, resizing=0.1)])
        return climb.ascend(best, 50, resizing=0.5)

    def from_table(self, sizes: Counts, values: Floats) -> Found:
        tables, climb = Tables(sizes), self._tables
        climb.until = self._work
        self._settler.observe.admit(tables.elements)
        seen = self._settler.observe(tables, tables.untied(values, climb.random))
        peak = self._settler.settle(seen) or self._settler.as_it_is(seen)
        return self._result(climb.ascend(peak, 30, resizing=0))

    def _opening(self, climb: Climb, family: Family, point: Floats) -> list[Peak]:
        """None where the first few calls would use up the trial. A climb grows to that size if it gains."""
        with suppress(TooCostly):
            if self._is_rule or call_work(self._settler.algorithm, family.elements) < self._work / 100:
                return [climb.opening(family, point)]
        return []

    def _best_climb(self, climb: Climb, openings: Sequence[Peak], random_start: Callable[[], Peak]) -> Peak:
        """Many starts get a few steps, and the best of them a whole climb, until three end level."""
        settler, waiting, tops = self._settler, list(openings), list[Peak]()
        resizing = 0.7 if climb is self._boxes else 0.4
        while not tops or climb.has_work_left:
            enough, level = settler.work + 0.3 * (climb.until - settler.work), False
            while not waiting or (len(waiting) < 8 and settler.work < enough and not level):
                with suppress(TooCostly):
                    waiting.append(random_start())
                    level = self._hasty and not tops and len(waiting) > 2 and _count_level(waiting) >= 2
            waiting.remove(start := highest(waiting))
            tops.append(
                climb.ascend(start, 10 if level else 12 + 4 * min(start.family.elements, 10), resizing)
            )
            self._easy = level and tops[-1].height < start.height + PROGRESS
            if self._easy or _count_level(tops) >= 3:
                break
            waiting = [*waiting[-3:], tops[-1]] if level else waiting[-3:]
        return highest(tops + waiting)

    def _among_tables(self, peak: Peak) -> Peak:
        family, climb = peak.family, self._tables
        if not isinstance(family, Listed) or lattice_points(family.sizes) > MAX_TABLE_POINTS:
            return peak
        climb.until = min(self._settler.work + 0.1 * self._work, self._work)
        tables = Tables(family.sizes)
        # About what one program over these tables costs.
        if tables.dimension**2 * len(family.sizes) / 5 > self._work * 0.15:
            return peak
        try:
            seen = self._settler.observe(tables, family.values(peak.seen.point))
            found = self._settler.settle(seen, peak.aim, peak.height - PROGRESS) or self._settler.as_it_is(
                seen
            )
        except TooCostly:
            return peak
        if found.height < peak.height + PROGRESS and (self._easy or climb.random.random() < 0.7):
            return peak
        return highest([peak, climb.ascend(found, 10, resizing=0)])

    def _result(self, peak: Peak) -> Found:
        return Found(exact_instance(self._settler, peak), peak.seen.numeric, self._settler.observe.held_back)


def _count_level(peaks: Sequence[Peak]) -> int:
    """How many are as high as the highest."""
    top = max(peak.height for peak in peaks)
    return sum(peak.height > top - PROGRESS for peak in peaks)
