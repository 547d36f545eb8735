"""What a caller of `order` hands in, brought into one form: the function with its elements, and the time."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import MAX_CURVE_ELEMENTS
from clevergreedy.core.algorithms.own.adapter import on_instance
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.errors import AlgorithmError, InputError, notify
from clevergreedy.core.exact import brief, to_seconds
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage, as_coverage
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS
from clevergreedy.core.functions.set_functions import Element, SetFunction, ground_set
from clevergreedy.core.functions.table import Table
from clevergreedy.core.functions.violations import find_violation
from clevergreedy.core.running.deadlines import finish_by, started_at

T = TypeVar("T")

# However late it is, a first order gets this long.
_LEAST_SECONDS = 0.3


@dataclass(frozen=True)
class Clock:
    """Times of `time.monotonic`. Solving ends at the `deadline`, and the answer is ready by `finish`."""

    deadline: float = math.inf
    finish: float = math.inf

    @staticmethod
    def of(timeout: object, started: float | None = None) -> "Clock":
        """A timeout may be overrun by 3 s or a tenth. Half of that is left for starting and printing."""
        if timeout is None:
            return Clock()
        seconds = to_seconds(timeout)
        deadline = (started_at() if started is None else started) + seconds
        return Clock(deadline, max(deadline + max(3, seconds / 10) / 2, time.monotonic() + _LEAST_SECONDS))

    @property
    def timed(self) -> bool:
        return self.deadline < math.inf

    def leaving(self, seconds: float) -> "Clock":
        """With so much more time for printing."""
        finish = max(self.finish - seconds, min(self.finish, time.monotonic() + _LEAST_SECONDS))
        return Clock(min(self.deadline, finish), finish)

    def require(self, work: Callable[[], T]) -> T:
        """The result of work without which there is no answer at all."""
        try:
            return finish_by(self.finish + _LEAST_SECONDS, work)
        except TimeoutError:
            raise InputError("the time ran out before there was any order; raise the timeout") from None


def set_function(function: Any, ground: Any, weights: Any) -> tuple[SetFunction, tuple[Element, ...]]:
    if isinstance(instance := getattr(function, "instance", None), Box | Table | Coverage):
        function = instance
    if isinstance(function, str | bytes) or hasattr(function, "__fspath__"):
        raise InputError(
            f"order takes a function, and not the path or name {brief(str(function))}. Read it first with "
            "clevergreedy.instances: load_coverage for a data file, or load for an instance or catalogue name"
        )
    if (coverage := as_coverage(function, ground, weights)) is not None:
        function = coverage
    elif weights is not None or (ground is not None and isinstance(function, Coverage | Mapping)):
        raise InputError(
            "weights go with a mapping or a matrix, and a ground set with a callable or a matrix"
        )
    if isinstance(function, Box | Table):
        if function.elements > MAX_CURVE_ELEMENTS:
            raise InputError(
                f"order lists every element, so it takes at most {MAX_CURVE_ELEMENTS:,}; "
                "evaluate gives the ratio on a box of any size"
            )
        if ground is not None and tuple(ground) != function.ground:
            raise InputError("a box or table has its own ground set, so give none")
    if isinstance(function, Coverage | Box | Table):
        return function, function.ground
    if not callable(function) or ground is None:
        raise InputError(
            "give a mapping of sets, a matrix, a Coverage (load_coverage reads one from a file), a Box, "
            f"a Table, or a callable with its ground set, but not {brief(function)} alone"
        )
    return function, ground_set(ground)


def require_fit(algorithm: Algorithm, function: SetFunction, elements: int) -> None:
    if algorithm.coverage_only and not isinstance(function, Coverage):
        raise InputError(f"the algorithm {algorithm.name} runs on coverage only")
    if algorithm.exhaustive and elements > MAX_BRUTE_FORCE_ELEMENTS and not isinstance(function, Box | Table):
        fitting = (each for each in ALGORITHMS if isinstance(function, Coverage) or not each.coverage_only)
        others = ", ".join(each.name for each in fitting if not each.exhaustive)
        raise InputError(
            f"the {algorithm.title} is limited to {MAX_BRUTE_FORCE_ELEMENTS} elements, but there are "
            f"{elements:,}; use one of the algorithms {others}"
        )


def require_submodular(function: SetFunction, elements: tuple[Element, ...]) -> None:
    """Boxes and coverage are so by construction."""
    if isinstance(function, Table):
        function.require_submodular()
    elif not isinstance(function, Box | Coverage) and (violation := find_violation(function, elements)):
        raise InputError(f"{violation}. Pass check=False to go on without any guarantee")


def naming_instance(function: SetFunction, elements: tuple[Element, ...]) -> AbstractContextManager[None]:
    """Add the instance to any complaint about a user's code."""
    return on_instance(function) if isinstance(function, Box | Table) else _naming(function, elements)


@contextmanager
def _naming(function: SetFunction, elements: tuple[Element, ...]) -> Iterator[None]:
    try:
        yield
    except AlgorithmError as error:
        what = (
            "coverage by the {:,} sets"
            if isinstance(function, Coverage)
            else "a function of the {:,} elements"
        )
        first = ", ".join(map(brief, elements[:5])) + ", ..." * (len(elements) > 5)
        raise AlgorithmError(
            f"{error}. The instance: {what.format(len(elements))} {first}"
        ) from error.__cause__


def notify_of_stand_in(algorithm: Algorithm, stand_in: Algorithm) -> None:
    notify(
        f"the time ran out before the algorithm {algorithm.name} had an order, so this is {stand_in.title}'s"
    )
