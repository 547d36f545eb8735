"""The calls of an algorithm in one trial, and what they cost. Floats."""

import math

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.errors import OutcomeLimit
from clevergreedy.search.refining.table_program import Floats

from .boxes import Boxes
from .calling import NotRecordable, observe, observe_exactly
from .families import Family
from .observing import Observation

# The outcomes of a randomized algorithm may multiply with each element, so it gets only a few more at a time.
_FIRST_ELEMENTS, _MORE_ELEMENTS = 5, 2


class TooCostly(Exception):
    """A randomized algorithm has too many outcomes on so many elements."""


class Observer:
    """`work` estimates the microseconds spent, from counts and never from a clock, so that a trial repeats.

    A randomized algorithm is not called on more elements than have cost it `dearest` in one call, nor on as
    many as have passed the limit on outcomes. `held_back` turns true when that stops a call.
    """

    def __init__(self, algorithm: Algorithm, dearest: float) -> None:
        self.algorithm, self._dearest = algorithm, dearest
        self.work, self.held_back = 0.0, False
        self._most, self._reached = math.inf, _FIRST_ELEMENTS - _MORE_ELEMENTS
        self._refused = set[type]()  # The families on which the code refuses recording numbers.

    @property
    def cheap_elements(self) -> int:
        """The most elements for a start."""
        if self.algorithm.rule is not None:
            return int(min(self._most, 10**12))
        return int(min(self._most, self._reached + 1 if self.algorithm.randomized else 12))

    def admit(self, elements: int) -> None:
        """Allow a call on so many elements at once, for a start that the user has given."""
        self._reached = max(self._reached, elements - _MORE_ELEMENTS)

    def __call__(self, family: Family, point: Floats) -> Observation:
        algorithm, before, elements = self.algorithm, self.work, family.elements
        if not algorithm.randomized:
            return self._call(family, point)
        self.work += 100
        if algorithm.rule is None and elements > self._reached + _MORE_ELEMENTS:
            raise TooCostly
        if elements <= self._most:
            try:
                seen = self._call(family, point)
            except OutcomeLimit:
                if elements <= 3:
                    raise
                self._most, self.work = elements - 1, self.work + self._dearest / 2
            else:
                self._reached = max(self._reached, elements)
                if self.work - before > self._dearest:
                    self._most = self._reached
                return seen
        self.held_back = True
        raise TooCostly

    def _call(self, family: Family, point: Floats) -> Observation:
        closed_form = self.algorithm.box_rule is not None and isinstance(family, Boxes)
        handed = 0 if closed_form and self.algorithm.rule else call_work(self.algorithm, family.elements)
        if type(family) not in self._refused:
            try:
                seen = observe(self.algorithm, family, point)
            except OutcomeLimit:
                raise
            except NotRecordable:
                self._refused.add(type(family))
            else:
                compared = len(seen.tape.comparisons) if seen.tape else 0
                self.work += 300 + handed + (100 + handed / 2) * (len(seen.orders) - 0.5) + 5 * compared
                return seen
        seen = observe_exactly(self.algorithm, family, point)
        self.work += 1000 + 4 * handed * len(seen.orders) + 10 * family.dimension
        return seen


def call_work(algorithm: Algorithm, elements: int) -> float:
    """About what it costs to hand the algorithm its values, in microseconds."""
    return elements if algorithm.rule else elements * (25 + elements * (2 + elements / 40))
