"""Sources of optima: the caller's own, or brute force."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate, combinations

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief, to_integer
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS
from clevergreedy.core.functions.set_functions import FLOAT_SLACK, Element, SetFunction, ground_set, value_of

# From a size k to a best set of at most k elements.
Optima = Callable[[int], Iterable[Element]] | Mapping[int, Iterable[Element]]


def brute_force_optima(
    function: SetFunction, ground: Iterable[Element], *, max_k: int | None = None
) -> dict[int, frozenset[Element]]:
    """The first best set of each size, found by trying all: at most 2^20 sets."""
    ground = ground_set(ground)
    last = horizon(ground, max_k)
    require_brute_force(len(ground), last)
    return {k: first_best_set(function, ground, k) for k in range(1, last + 1)}


def horizon(ground: Sequence[Element], max_k: int | None) -> int:
    return len(ground) if max_k is None else min(len(ground), to_integer(max_k, "max-k", 1))


def require_brute_force(elements: int, last: int) -> None:
    counts = accumulate(math.comb(elements, k) for k in range(1, last + 1))
    if any(count > 2**MAX_BRUTE_FORCE_ELEMENTS for count in counts):
        raise InputError(
            f"brute force tries at most 2^{MAX_BRUTE_FORCE_ELEMENTS} sets (all subsets of "
            f"{MAX_BRUTE_FORCE_ELEMENTS} elements), but the ground set has {elements:,} elements. "
            "Pass your own optima=, lower max_k=, or give the function as a mapping of sets for HiGHS"
        )


def first_best_set(function: SetFunction, ground: Sequence[Element], k: int) -> frozenset[Element]:
    return frozenset(max(combinations(ground, k), key=lambda chosen: value_of(function, chosen)))


def optimum_sets(
    function: SetFunction, ground: Sequence[Element], optima: Optima, last: int
) -> list[frozenset[Element]]:
    """The sets of `optima` for `k = 0 .. last`, checked. None is asked for once the full value is reached."""
    if not (callable(optima) or isinstance(optima, Mapping)):
        raise InputError(
            f"optima must be a mapping or a callable from k to a best set, but is {brief(optima)}"
        )
    sets: list[frozenset[Element]] = [frozenset()]
    reached, full, known = value_of(function, ()), value_of(function, ground), frozenset(ground)
    for k in range(1, last + 1):
        if reached >= full:
            sets.append(sets[-1])
            continue
        if isinstance(optima, Mapping) and k not in optima:
            raise InputError(f"optima has no set for k = {k}; add it, or pass max_k={k - 1}")
        given = optima[k] if isinstance(optima, Mapping) else optima(k)
        if not isinstance(given, Iterable):
            raise InputError(f"optima must give a best set for k = {k}, not its value: got {brief(given)}")
        chosen = frozenset(given)
        if len(chosen) > k or not chosen <= known:
            raise InputError(
                f"the optimum for k = {k} must be at most {k} elements of the ground set, "
                f"but is {brief(set(chosen))}"
            )
        value = value_of(function, chosen)
        if value < reached * (1 - FLOAT_SLACK):
            raise InputError(
                f"the optimum for k = {k} is worth less than that for k = {k - 1}: "
                "either it is no optimum, or the function is not monotone"
            )
        sets.append(chosen if value >= reached else sets[-1])
        reached = max(reached, value)
    return sets
