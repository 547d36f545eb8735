"""Finding every run of an algorithm: a call of its code goes down one path, and leaves others for later."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.errors import InputError

from .bounding import Bounder, Standing
from .following import CannotFollow, Follower
from .library import Library
from .paths import Answer, Knowledge, Path, facts_of
from .programs import Programs
from .quantities import Order
from .replaying import explain_failure
from .steps import EmptyLeaf, Lemma, Question, Step, answers_to
from .vertices import Vertex

# How many paths an estimate follows for each number of departures from the first run.
_SAMPLE = 24


class _Branch(NamedTuple):
    """A path that is still to be followed, with a vertex that meets the first of its facts."""

    path: Path
    vertex: Vertex


@dataclass(frozen=True)
class Explored:
    """The `steps` come first in the tree, and then those below each of the paths that are `left`."""

    steps: Sequence[Step]
    left: Sequence[Path]
    runs: int
    standing: Standing
    library: Library = field(default_factory=Library)


def explore(
    algorithm: Algorithm, n: int, paths: Sequence[Path], standing: Standing, library: Library, most: int
) -> Explored:
    """Find and bound the runs below the `paths`, in the tree's order, until there are `most` of them."""
    explorer, runs = _Explorer(algorithm, n, library), 0
    bounder = Bounder(explorer.programs, library, standing)
    explorer.waiting = [_Branch(path, explorer.programs.start) for path in reversed(paths)]
    while explorer.waiting and runs < most:
        if (branch := explorer.possible(explorer.waiting.pop())) and (run := explorer.follow(branch)):
            explorer.steps.append(bounder.leaf(*run))
            runs += 1
    left = [branch.path for branch in reversed(explorer.waiting)]
    return Explored(explorer.steps, left, runs, standing, library)


def estimate_runs(algorithm: Algorithm, n: int, enough: int) -> int:
    """About how many runs there are, from a few hundred of them. Counting stops once it is past `enough`.

    The first run leaves some branches, whose runs leave others, and so on. A sample of each such generation
    stands for all of it.
    """
    explorer, draws = _Explorer(algorithm, n, Library()), random.Random(0)
    generation, weight, total = [_Branch((), explorer.programs.start)], 1.0, 0.0
    while generation and total <= enough:
        draws.shuffle(generation)
        explorer.waiting, tried, followed = [], 0, 0
        while tried < len(generation) and followed < _SAMPLE:
            if branch := explorer.possible(generation[tried]):
                explorer.follow(branch)
                followed += 1
            tried += 1
        weight *= len(generation) / tried
        generation, total = explorer.waiting, total + weight * followed
    return round(total)


class _Explorer:
    """`steps` is the tree so far, and `waiting` the branches that it lacks, with the next one last."""

    def __init__(self, algorithm: Algorithm, n: int, library: Library) -> None:
        self._algorithm, self._n, self._library = algorithm, n, library
        self.programs = Programs(n)
        self.steps: list[Step] = []
        self.waiting: list[_Branch] = []

    def possible(self, branch: _Branch) -> _Branch | None:
        """The branch, with its own vertex. If no function follows it, it becomes an empty leaf."""
        path, lemma = branch.path, None
        if path and path[-1] in self._library.refutations:
            lemma = self._library.refutation(path[-1], Knowledge(self._n, path).has)
        if lemma is None:
            found = self.programs.vertex(facts_of(path, self._n), branch.vertex)
            if isinstance(found, Vertex):
                return _Branch(path, found)
            self._library.add_refutation(path[-1], lemma := found)
        self.steps.append(EmptyLeaf(lemma))
        return None

    def follow(self, branch: _Branch) -> tuple[Knowledge, Order] | None:
        """Call the code once. Past the branch's path, each question gets its first possible answer."""
        knowledge, vertex = Knowledge(self._n, branch.path), branch.vertex

        def ask(question: Question) -> Answer:
            nonlocal vertex
            self.steps.append(question)
            branches = [_Branch((*knowledge.path, each), vertex) for each in answers_to(question, self._n)]
            taken = None
            while taken is None and len(branches) > 1:
                taken = self.possible(branches.pop(0))
            path, vertex = taken or branches.pop()
            self.waiting += reversed(branches)
            return path[-1]

        try:
            return knowledge, Follower(knowledge, ask).order(self._algorithm)
        except (InputError, TypeError, AttributeError, ZeroDivisionError) as error:
            found = self.programs.exact_point(facts_of(knowledge.path, self._n))
            if isinstance(found, Lemma):  # Floats led the code to where no function does.
                self.steps.append(EmptyLeaf(found))
                return None
            if isinstance(error, CannotFollow):
                raise
            raise explain_failure(self._algorithm, knowledge, found, error) from None
