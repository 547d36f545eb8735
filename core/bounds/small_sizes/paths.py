"""A path is the answers that an algorithm has had so far. This says what follows from them by chains."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from .quantities import Quantity, sets_of_size, value_of_set


class Inequality(NamedTuple):
    """A fact about the function: `upper > lower` if it is strict, and otherwise `upper >= lower`."""

    upper: Quantity
    lower: Quantity
    strict: bool = False

    @property
    def opposite(self) -> "Inequality":
        return Inequality(self.lower, self.upper, not self.strict)


class BestSet(NamedTuple):
    """No set of the same size is worth more than `chosen`."""

    chosen: int


Answer = Inequality | BestSet
Path = tuple[Answer, ...]


def facts_of(path: Iterable[Answer], n: int) -> list[Inequality]:
    facts: list[Inequality] = []
    for answer in path:
        facts += [answer] if isinstance(answer, Inequality) else _beats_the_others(answer.chosen, n)
    return facts


@cache
def _beats_the_others(chosen: int, n: int) -> list[Inequality]:
    others = (other for other in sets_of_size(n, chosen.bit_count()) if other != chosen)
    return [Inequality(value_of_set(chosen), value_of_set(other)) for other in others]


class Knowledge:
    """What the `path` tells of a function on `n` elements. `best_sets` are by their size."""

    def __init__(self, n: int, path: Path = ()) -> None:
        self.n = n
        self.path: list[Answer] = []
        self.best_sets: dict[int, int] = {0: 0, n: 2**n - 1}
        self._below: dict[Quantity, dict[Quantity, bool]] = {}
        for answer in path:
            self.learn(answer)

    def learn(self, answer: Answer) -> None:
        self.path.append(answer)
        if isinstance(answer, BestSet):
            self.best_sets.setdefault(answer.chosen.bit_count(), answer.chosen)
        for upper, lower, strict in facts_of([answer], self.n):
            below = self._below.setdefault(upper, {})
            below[lower] = strict or below.get(lower, False)

    def is_above(self, upper: Quantity, lower: Quantity) -> bool | None:
        """Whether `upper > lower`, or None if no chain of facts settles that."""
        if self._below.get(upper, {}).get(lower):
            return True
        if upper in self._below.get(lower, ()) or upper in self._chains_from(lower):
            return False
        return self._chains_from(upper).get(lower) or None

    def has(self, fact: Inequality) -> bool:
        strict = self._chains_from(fact.upper).get(fact.lower)
        return strict is not None and strict >= fact.strict

    def pairs(self) -> Iterator[tuple[Quantity, Quantity]]:
        """Each two different quantities of which the first is known to be at least the second."""
        for upper in self._below:
            yield from ((upper, lower) for lower in self._chains_from(upper) if lower is not upper)

    def _chains_from(self, start: Quantity) -> dict[Quantity, bool]:
        """Where chains lead, and whether one with a strict link does."""
        reached, waiting = {start: False}, [start]
        while waiting:
            upper = waiting.pop()
            for lower, link in self._below.get(upper, {}).items():
                strict = link or reached[upper]
                if lower not in reached or strict > reached[lower]:
                    reached[lower] = strict
                    waiting.append(lower)
        return reached
