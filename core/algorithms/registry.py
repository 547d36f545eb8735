"""The table of algorithms. The first is the default."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.registry import Registry

from .base import Algorithm
from .best import BEST
from .best_phases import BEST_PHASES
from .clever_greedy import CLEVER_GREEDY
from .from_function import own_algorithm
from .greedy import GREEDY
from .options import require_known_options, split_options
from .paced import PACED
from .tuned import TUNED

AlgorithmLike = str | Callable[..., Any] | Algorithm

ALGORITHMS: Registry[Algorithm] = Registry(
    "algorithm",
    CLEVER_GREEDY,
    GREEDY,
    BEST,
    PACED,
    BEST_PHASES,
    TUNED,
)


def as_algorithm(given: AlgorithmLike | None) -> Algorithm:
    """The algorithm of this name, or a user's function as one. None stands for the default."""
    if given is None or isinstance(given, Algorithm):
        return given or ALGORITHMS.default
    if callable(given):
        return own_algorithm(given)
    name, options = split_options(given) if isinstance(given, str) else (given, {})
    if name not in ALGORITHMS:
        raise InputError(
            f"the algorithm must be one of {ALGORITHMS.names}, or your own (a function, or FILE.py:NAME on "
            f"the command line), but is {brief(given)}"
        )
    return varied(ALGORITHMS[name], options)


def varied(algorithm: Algorithm, options: Mapping[str, Any]) -> Algorithm:
    """The algorithm with these options."""
    make = algorithm.with_options
    if not algorithm.own:
        require_known_options(algorithm.name, options, inspect.signature(make).parameters if make else ())
    return make(**options) if make and options else algorithm
