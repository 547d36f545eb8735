"""Bounding the ratio of one run, and keeping the worst run so far."""

from dataclasses import dataclass
from fractions import Fraction

from .library import Library, Pair, needs_of
from .paths import Inequality, Knowledge, Path, facts_of
from .programs import Point, Programs
from .quantities import Order, as_set, members, renamed, reordered, sets_of_size
from .steps import Cover, EmptyLeaf, Lemma, RunLeaf


@dataclass(frozen=True)
class WorstRun:
    """Some function follows `path`. On such functions, `f(prefix) / f(rival)` has the infimum `share`.

    `limit` attains it, and meets the path's facts, but perhaps not strictly.
    """

    share: Fraction
    path: Path
    order: Order
    rival: int
    limit: Point

    @property
    def prefix(self) -> int:
        return as_set(self.order[: self.rival.bit_count()])


class Exceeded(Exception):
    """A run's ratio is above the one to prove, or has no bound."""

    def __init__(self, run: WorstRun) -> None:
        super().__init__(run)
        self.run = run


@dataclass
class Standing:
    """Each run so far keeps this `share`, 1 / rho, of every optimum. A worse run lowers it unless `fixed`."""

    share: Fraction
    fixed: bool
    worst: WorstRun | None = None

    def take_in(self, run: WorstRun | None) -> None:
        if run is not None and run.share < self.share:
            if self.fixed or run.share == 0:
                raise Exceeded(run)
            self.share, self.worst = run.share, run


class _NoFunction(Exception):
    """Floats took a path for possible that no function follows."""


@dataclass(frozen=True)
class Bounder:
    programs: Programs
    library: Library
    standing: Standing

    def leaf(self, knowledge: Knowledge, order: Order) -> RunLeaf | EmptyLeaf:
        """The leaf for a run that has ended with this `order`."""
        pairs = [(renamed(upper, order), renamed(lower, order)) for upper, lower in knowledge.pairs()]
        known, covers = set(pairs), []
        try:
            for k in range(1, knowledge.n):
                cover = self.library.covers.find(k, known)
                if cover is None:
                    lemmas = [
                        self.library.bounds.find(rival, known) or self._bound(knowledge, order, pairs, rival)
                        for rival in sets_of_size(knowledge.n, k)
                    ]
                    cover = Cover(k, tuple(lemmas))
                    self.library.covers.put(k, cover, needs_of(*lemmas))
                covers.append(cover)
        except _NoFunction as proof:
            return EmptyLeaf(proof.args[0])
        return RunLeaf(order, tuple(covers))

    def _bound(self, knowledge: Knowledge, order: Order, pairs: list[Pair], rival: int) -> Lemma:
        """A new lemma. `pairs` and `rival` name each element by its place in the order."""
        facts, prefix = [Inequality(upper, lower) for upper, lower in pairs], 2 ** rival.bit_count() - 1
        found = self.programs.least_share(facts, prefix, rival, self.standing.share)
        if isinstance(found, Lemma):
            lemma = found
        else:
            # Only a run that some function really takes may raise the ratio.
            if isinstance(point := self.programs.exact_point(facts_of(knowledge.path, knowledge.n)), Lemma):
                raise _NoFunction(point)
            path, limit = tuple(knowledge.path), reordered(found.point, order)
            self.standing.take_in(WorstRun(found.value, path, order, _elements_at(rival, order), limit))
            assert found.lemma is not None  # A share of 0 has raised Exceeded.
            lemma = found.lemma
        self.library.bounds.put(rival, lemma, needs_of(lemma))
        return lemma


def _elements_at(places: int, order: Order) -> int:
    return as_set(order[place] for place in members(places))
