"""What a caller of `order` hands in, brought into one form: the function with its elements."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from clevergreedy.core.algorithms.asking import MAX_CURVE_ELEMENTS
from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage, as_coverage
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS
from clevergreedy.core.functions.set_functions import Element, SetFunction, ground_set
from clevergreedy.core.functions.table import Table
from clevergreedy.core.functions.violations import find_violation
from clevergreedy.core.running.deadlines import Deadline, needed
from clevergreedy.core.running.pool import in_time

T = TypeVar("T")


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
    if algorithm.randomized:
        raise InputError(
            f"the algorithm {algorithm.name} is randomized, so it has no single order. `evaluate` gives its "
            f"expected ratio on up to {MAX_BRUTE_FORCE_ELEMENTS} sets; for one order, give its parameter "
            "`random` a default, and seed a random.Random inside it"
        )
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
    if isinstance(function, Table):
        function.require_submodular()
    elif violation := find_violation(function, elements):
        raise InputError(f"{violation}. Pass check=False to go on without any guarantee")


def before_any_order(work: Callable[[], T], deadline: Deadline) -> T:
    """The result of work without which there is no answer at all."""
    with needed("before there was any order"):
        return in_time(work, deadline.overtime())


def call_seconds(deadline: Deadline) -> float | None:
    """Under a timeout, a user's code has all the time that is left, in place of the limit for one call."""
    return math.inf if deadline.is_set else None


def notify_of_stand_in(algorithm: Algorithm, stand_in: Algorithm) -> None:
    notify(
        f"the time ran out before the algorithm {algorithm.name} had an order, so this is {stand_in.title}'s"
    )
