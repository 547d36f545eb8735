"""The `random` that a randomized algorithm is given. It draws nothing by chance: every outcome is tried.

The code runs once for each sequence of draws, so each answer comes with its exact probability.
"""

import operator
from collections import deque
from collections.abc import Callable, Hashable, Iterable, MutableSequence, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NoReturn, TypeVar

from clevergreedy.core.exact import to_fraction
from clevergreedy.core.running.guard import Mistake

T = TypeVar("T")
A = TypeVar("A", bound=Hashable)

MAX_OUTCOMES, MAX_DRAWS = 10_000, 1000

_FINITE = "choice, choices, sample, shuffle, randrange or randint"

# For each draw so far: the option taken, and how many there were.
_Path = tuple[tuple[int, int], ...]


class TooManyOutcomes(Mistake):
    """The algorithm is sound, but this instance is past the limit."""


def enumerated(run: Callable[["Draws"], A]) -> list[tuple[Fraction, A]]:
    """Each answer that `run` can give, after its probability."""
    paths, answers, done = deque[_Path]([()]), dict[A, Fraction](), 0
    # Early draws are varied first. That uncovers the most paths, so too many show after few runs.
    while paths:
        done += 1
        draws = Draws(paths.popleft(), paths, MAX_OUTCOMES - done)
        answer = run(draws)
        answers[answer] = answers.get(answer, 0) + draws.probability
    return [(probability, answer) for answer, probability in answers.items()]


class Draws:
    """The finite draws of `random.Random`.

    They follow `path`. Beyond it they take the first option, and add a path for each other one to `waiting`.
    """

    def __init__(self, path: _Path, waiting: deque[_Path], room: int) -> None:
        self._path, self._waiting, self._room = list(path), waiting, room
        self._made, self.probability = 0, Fraction(1)
        self._mistake: Mistake | None = None

    def through(self, work: Callable[[], T]) -> T:
        """The result of `work`, which makes the draws."""
        self._made, self.probability = 0, Fraction(1)
        result = work()
        if self._mistake:  # The user's code has caught it.
            raise self._mistake
        if self._made < len(self._path):
            self._refuse_change()
        return result

    def _refuse(self, mistake: Mistake) -> NoReturn:
        self._mistake = mistake
        raise mistake

    def _refuse_change(self) -> NoReturn:
        self._refuse(Mistake("drew otherwise on a replay; take all chance from `random`, and keep no state"))

    def _option(self, count: int) -> int:
        if count == 1:
            return 0
        if self._made == len(self._path):
            if self._made >= MAX_DRAWS:
                self._refuse(
                    TooManyOutcomes(
                        f"draws more than {MAX_DRAWS:,} times in one run, the limit; do not draw again after "
                        "a miss, but choose among the options that are left"
                    )
                )
            if len(self._waiting) + count - 1 > self._room:
                self._refuse(
                    TooManyOutcomes(
                        f"has more than {MAX_OUTCOMES:,} outcomes of its draws, the limit; draw less "
                        "often or among fewer options, or use fewer elements"
                    )
                )
            self._waiting.extend((*self._path, (other, count)) for other in range(1, count))
            self._path.append((0, count))
        option, earlier_count = self._path[self._made]
        if count != earlier_count:
            self._refuse_change()
        self._made += 1
        return option

    def _below(self, count: int) -> int:
        self.probability /= count
        return self._option(count)

    def choice(self, seq: Sequence[T]) -> T:
        if not len(seq):
            raise IndexError("Cannot choose from an empty sequence")
        return seq[self._below(len(seq))]

    def choices(
        self,
        population: Sequence[T],
        weights: Iterable[Any] | None = None,
        *,
        cum_weights: Iterable[Any] | None = None,
        k: int = 1,
    ) -> list[T]:
        if weights is None and cum_weights is None:
            return [self.choice(population) for _ in range(k)]
        if weights is not None and cum_weights is not None:
            raise TypeError("Cannot specify both weights and cumulative weights")
        shares = [] if weights is None else list(map(_weight, weights))
        if cum_weights is not None:
            shares = [high - low for low, high in pairwise(map(_weight, [0, *cum_weights]))]
        if len(shares) != len(population) or not any(shares) or min(shares) < 0:
            raise ValueError("there must be a weight for each option, none negative and not all zero")
        possible, total = [place for place, share in enumerate(shares) if share], sum(shares)
        places = [possible[self._option(len(possible))] for _ in range(k)]
        for place in places:
            self.probability *= shares[place] / total
        return [population[place] for place in places]

    def sample(self, population: Sequence[T], k: int, *, counts: Iterable[int] | None = None) -> list[T]:
        if not isinstance(population, Sequence):
            raise TypeError("Population must be a sequence. For dicts or sets, use sorted(d).")
        left = list(population)
        if counts is not None:
            left = [each for each, count in zip(left, counts, strict=True) for _ in range(count)]
        if not 0 <= k <= len(left):
            raise ValueError("Sample larger than population or is negative")
        return [left.pop(self._below(len(left))) for _ in range(k)]

    def shuffle(self, x: MutableSequence[Any]) -> None:
        for place, entry in enumerate(self.sample(list(x), len(x))):
            x[place] = entry

    def randrange(self, start: int, stop: int | None = None, step: int = 1) -> int:
        if not (options := range(start) if stop is None else range(start, stop, step)):
            raise ValueError("empty range for randrange()")
        return options[self._below(len(options[: 2 * MAX_OUTCOMES]))]  # A longer one is refused anyway.

    def randint(self, a: int, b: int) -> int:
        return self.randrange(a, operator.index(b) + 1)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        self._refuse(
            Mistake(
                f"used random.{name}, whose outcomes cannot be listed; write {_FINITE}. For a coin with the "
                "chance p, write random.choices([True, False], [p, 1 - p])[0], and for a uniform number a "
                "grid such as Fraction(random.randrange(100), 100)"
            )
        )


def _weight(number: Any) -> Fraction:
    """A float means the shortest decimal that prints as it."""
    return Fraction(number) if isinstance(number, int | Fraction) else to_fraction(float(number), "a weight")
