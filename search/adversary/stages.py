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

# A box is easier to read than a table, which must gain this part of the ratio to replace it.
_WORTH_A_TABLE = 1e-5


class Found(NamedTuple):
    """`numeric`: the algorithm's comparisons were unknown. `held_back`: its draws had too many outcomes."""

    instance: Box | Table
    numeric: bool = False
    held_back: bool = False


class Stages:
    """`work` is what the trial may spend, in the settler's estimate of microseconds."""

    def __init__(self, algorithm: Algorithm, elements: int, groups: int, seed: int, work: float) -> None:
        self._settler, self._work = Settler(Observer(algorithm, work / 10), seed), work
        self._is_rule = algorithm.rule is not None
        self._boxes, self._tables = BoxClimb(self._settler, elements, groups), Climb(self._settler)
        self._covers = CoverClimb(
            self._settler,
            elements,
            groups if self._is_rule else 9,
            2000 if self._is_rule else MAX_COVER_POINTS,
        )

    def from_box(self, sizes: Counts, powers: Floats) -> Found:
        boxes, climb, covers = Boxes(sizes), self._boxes, self._covers
        climb.until = self._work * (0.8 if self._is_rule else 0.15)
        box = self._best_climb(climb, self._opening(climb, boxes, boxes.point(powers)), climb.random_start)
        covers.until = self._settler.work + self._work * (0.15 if self._is_rule else 0.75)
        starts = covers.from_box(box)
        if not self._is_rule:
            listed = self._among_tables(self._best_climb(covers, starts, covers.random_start))
        elif starts and is_better(highest(starts), box):
            listed = self._among_tables(covers.ascend(highest(starts), 15, resizing=0.7))
        else:
            listed = self._among_tables(highest(starts)) if starts else box
            climb.until = self._work
            box = climb.ascend(box, 40, resizing=0.75)
        return self._result(listed if listed.height > box.height * (1 + _WORTH_A_TABLE) else box)

    def from_sizes(self, sizes: Counts) -> Found:
        climb = self._covers
        climb.until = self._work * 0.92
        covers = climb.family(sizes)
        first = self._opening(climb, covers, covers.random_point(climb.random))
        return self._result(self._among_tables(self._best_climb(climb, first, climb.random_start)))

    def from_table(self, sizes: Counts, values: Floats) -> Found:
        tables, climb = Tables(sizes), self._tables
        climb.until = self._work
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
        while not tops or climb.has_work_left:
            enough = settler.work + 0.3 * (climb.until - settler.work)
            while not waiting or (len(waiting) < 8 and settler.work < enough):
                with suppress(TooCostly):
                    waiting.append(random_start())
            waiting.remove(start := highest(waiting))
            tops.append(
                climb.ascend(
                    start,
                    12 + 4 * min(start.family.elements, 10),
                    resizing=0.7 if climb is self._boxes else 0.4,
                )
            )
            if sum(top.height > highest(tops).height - PROGRESS for top in tops) >= 3:
                break
            waiting = waiting[-3:]
        return highest(tops + waiting)

    def _among_tables(self, peak: Peak) -> Peak:
        family, climb = peak.family, self._tables
        if not isinstance(family, Listed) or lattice_points(family.sizes) > MAX_TABLE_POINTS:
            return peak
        climb.until = max(self._work * 0.1 + min(self._settler.work, self._work * 0.9), 0)
        tables = Tables(family.sizes)
        if tables.dimension**2 * len(family.sizes) / 5 > self._work * 0.15:
            return peak
        seen = self._settler.observe(tables, family.values(peak.seen.point))
        found = self._settler.settle(seen, peak.aim, peak.height - PROGRESS) or self._settler.as_it_is(seen)
        if found.height < peak.height + PROGRESS and climb.random.random() < 0.7:
            return peak
        return highest([peak, climb.ascend(found, 10, resizing=0)])

    def _result(self, peak: Peak) -> Found:
        return Found(exact_instance(self._settler, peak), peak.seen.numeric, self._settler.observe.held_back)
