"""The lemmas found so far. Most runs need no linear program, since an earlier run's lemmas serve them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from .paths import Answer, Inequality
from .quantities import Quantity
from .steps import Cover, Lemma

T = TypeVar("T", bound=Hashable)
Key = TypeVar("Key")

# Two quantities, of which the first is at least the second.
Pair = tuple[Quantity, Quantity]

# Past this many on one shelf, looking through them costs more than it saves.
_SHELF_LENGTH = 200


class Shelves(Generic[Key, T]):
    """For each key, the entries that served last, each with the premises that it needs."""

    def __init__(self) -> None:
        self._shelves: dict[Key, dict[T, frozenset[Pair]]] = {}

    def find(self, key: Key, known: set[Pair]) -> T | None:
        shelf = self._shelves.get(key, {})
        for entry, needs in reversed(shelf.items()):
            if needs <= known:
                shelf[entry] = shelf.pop(entry)
                return entry
        return None

    def put(self, key: Key, entry: T, needs: frozenset[Pair]) -> None:
        shelf = self._shelves.setdefault(key, {})
        shelf.pop(entry, None)
        shelf[entry] = needs
        if len(shelf) > _SHELF_LENGTH:
            del shelf[next(iter(shelf))]

    def take_in(self, other: "Shelves[Key, T]") -> None:
        for key, shelf in other._shelves.items():
            for entry, needs in shelf.items():
                self.put(key, entry, needs)


def needs_of(*lemmas: Lemma) -> frozenset[Pair]:
    return frozenset((fact.upper, fact.lower) for lemma in lemmas for _, fact in lemma.premises)


@dataclass
class Library:
    """In `covers` (by size) and `bounds` (by the set bounded), elements are named by their places in a run.

    `refutations` show that no function follows a path, and go by its last answer.
    """

    covers: Shelves[int, Cover] = field(default_factory=Shelves)
    bounds: Shelves[int, Lemma] = field(default_factory=Shelves)
    refutations: dict[Answer, dict[Lemma, None]] = field(default_factory=dict)

    def refutation(self, last: Answer, is_known: Callable[[Inequality], bool]) -> Lemma | None:
        lemmas = reversed(self.refutations.get(last, {}))
        return next((each for each in lemmas if all(is_known(fact) for _, fact in each.premises)), None)

    def add_refutation(self, last: Answer, lemma: Lemma) -> None:
        lemmas = self.refutations.setdefault(last, {})
        lemmas[lemma] = None
        if len(lemmas) > _SHELF_LENGTH // 10:
            del lemmas[next(iter(lemmas))]

    def take_in(self, other: "Library") -> None:
        """Add what a worker's copy of this library has found."""
        if other is self:
            return
        self.covers.take_in(other.covers)
        self.bounds.take_in(other.bounds)
        for last, lemmas in other.refutations.items():
            for lemma in lemmas:
                self.add_refutation(last, lemma)
