"""Calling an algorithm on a function whose values are unknown, while someone else answers its comparisons."""

import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NoReturn

from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.recording import BaseTape, Comparison, Recorded
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact
from clevergreedy.core.running.guard import Mistake

from .paths import Answer, Inequality, Knowledge
from .quantities import CONSTANT, ONE, ZERO, Order, Quantity, as_set, members, quantity, value_of_set
from .steps import Question, WhichIsBest

# Of one run, not counting those that its earlier answers settle.
MAX_QUESTIONS = 400
MAX_FACTOR_DIGITS = 60


class CannotFollow(InputError):
    """No proof can be made of this algorithm's runs. The message says why."""


def require_followable(algorithm: Algorithm) -> None:
    if algorithm.randomized:
        raise CannotFollow(
            f"{algorithm.name} is randomized, and a proof follows the runs of deterministic code only. "
            "`clevergreedy search --algorithm` looks for its worst expected ratio"
        )
    if algorithm.coverage_only:
        raise CannotFollow(f"{algorithm.name} runs on coverage only, and a proof is about all functions")
    if algorithm.exhaustive:
        raise CannotFollow(f"{algorithm.name} tries every order; `prove --horizon K` bounds the best of them")


class Follower(BaseTape):
    """One call of an algorithm. `ask` answers what `knowledge` leaves open, and `knowledge` learns that.

    A number's `value` is its constant term, and its `form` the rest. `OPT(k)` is an unknown of its own,
    placed after the sets, so that the best set of that size is asked for only when a comparison needs it.
    """

    exact_values = True

    def __init__(self, knowledge: Knowledge, ask: Callable[[Question], Answer]) -> None:
        self.knowledge, self._ask = knowledge, ask
        self.met_floats = False
        self._sets = 2**knowledge.n
        self._values: dict[frozenset[int], Recorded] = {}
        self._refusal: str | None = None
        self._failure: Exception | None = None
        self._ended = False

    def order(self, algorithm: Algorithm) -> Order:
        n = self.knowledge.n
        optima: list[Any] = [Recorded(0, value_of_set(self._sets + k), self) for k in range(n + 1)]
        task = Task(self, tuple(range(n)), lambda k: frozenset(members(self._best_set(k))), n, optima)
        try:
            order, place = algorithm.run(task).order, None
        except (Mistake, InputError, TypeError, AttributeError) as error:
            if self._refusal is None and self._failure is None:
                raise
            place = str(error) if isinstance(error, InputError) else None
        finally:
            self._ended = True
        # The code may have caught what was raised in it, and gone on.
        if self._failure is not None:
            raise self._failure
        if self._refusal is not None:
            raise CannotFollow(place or f"{algorithm.title} {self._refusal}")
        return order

    def __call__(self, chosen: frozenset[int]) -> Recorded:
        if chosen not in self._values:
            self._values[chosen] = Recorded(0, value_of_set(as_set(chosen)), self)
        return self._values[chosen]

    def holds(self, left: Recorded, test: Comparison, right: Any) -> bool:
        a, b = self._quantity(left), self._quantity(right)
        if test in (operator.gt, operator.le):
            return self._is_above(a, b) == (test is operator.gt)
        if test in (operator.lt, operator.ge):
            return self._is_above(b, a) == (test is operator.lt)
        return (self._is_above(a, b) or self._is_above(b, a)) == (test is operator.ne)

    def not_linear(self, use: str) -> None:
        self._refuse(f"uses {use}, which is not linear in the function's values")

    def constant(self, plain: Any) -> Exact:
        if type(plain) in (int, Fraction):
            return plain  # type: ignore[no-any-return]
        if isinstance(plain, numbers.Rational):
            return Fraction(int(plain.numerator), int(plain.denominator))
        if not math.isfinite(plain):
            self._refuse(f"computes with {plain} and a value")
        self.met_floats = True
        return _meant_by(float(plain))

    factor = constant

    def _quantity(self, number: Any) -> Quantity:
        if type(number) is not Recorded:
            # A comparison with a float is exact, so one such as 0.0 or 0.5 rounds nothing.
            is_exact = isinstance(number, float) and _meant_by(number) == number
            return ONE * (Fraction(number) if is_exact else self.constant(number))
        form: Quantity = number.form
        if form is not ZERO and form.terms[-1][0] >= self._sets:
            form = quantity(
                (place if place < self._sets else self._best_set(place - self._sets), coefficient)
                for place, coefficient in form.terms
            )
        return form + ONE * number.value if number.value else form

    def _is_above(self, upper: Quantity, lower: Quantity) -> bool:
        if self._ended:
            raise Mistake("compares a value that it kept from an earlier call")
        known = self.knowledge.is_above(upper, lower)
        if known is not None:
            return known
        factors = (c for place, c in (upper - lower).terms if place != CONSTANT)
        if any(max(abs(c.numerator), c.denominator) > 10**MAX_FACTOR_DIGITS for c in factors):
            self._refuse(
                f"compares with a factor of over {MAX_FACTOR_DIGITS} digits, so its runs may have no end"
            )
        question = Inequality(upper, lower, True)
        return self._answer(question) == question

    def _best_set(self, k: int) -> int:
        if k not in self.knowledge.best_sets:
            self._answer(WhichIsBest(k))
        return self.knowledge.best_sets[k]

    def _answer(self, question: Question) -> Answer:
        if len(self.knowledge.path) >= MAX_QUESTIONS:
            self._refuse(
                f"makes over {MAX_QUESTIONS} different comparisons in one run, so it has too many runs"
            )
        try:
            answer = self._ask(question)
        except Exception as error:
            self._failure = self._failure or error
            raise
        self.knowledge.learn(answer)
        return answer

    def _refuse(self, reason: str) -> NoReturn:
        self._refusal = self._refusal or reason
        raise Mistake(reason)


@lru_cache(maxsize=4096)
def _meant_by(number: float) -> Fraction:
    """A short fraction that is within rounding of the float: 4/5 for 0.8, and 1/3 for 1 / 3."""
    short = Fraction(number).limit_denominator(10**6)
    return short if math.isclose(short, number, rel_tol=1e-15) else Fraction(repr(number))
