"""Ordering the user's own function, with each prefix set against its optimum."""

import sys
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, Literal, overload

from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.registry import AlgorithmLike, as_algorithm
from clevergreedy.core.algorithms.runs import Run
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import to_integer
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.set_functions import Element, SetFunction, ground_set
from clevergreedy.core.functions.table import Table
from clevergreedy.core.optima.numbering import direct_incidence
from clevergreedy.core.optima.sources import Optima, horizon, require_brute_force
from clevergreedy.core.running.deadlines import Deadline

from .coverage_ranking import Progress, rank_coverage
from .function_ranking import rank_function
from .order_only import coverage_picks, first_picks
from .request import before_any_order, require_fit, require_submodular, set_function
from .result import Ranking

__all__ = ["Ranking", "order", "order_alone", "rank_all"]


@overload
def order(
    function: Any,
    ground: Any = None,
    *,
    order_only: Literal[False] = False,
    first: None = None,
    **options: Any,
) -> Ranking: ...
@overload
def order(function: Any, ground: Any = None, *, order_only: Literal[True], **options: Any) -> Run: ...
@overload
def order(function: Any, ground: Any = None, *, first: int, **options: Any) -> Run: ...
def order(  # type: ignore[misc]
    function: Any,
    ground: Iterable[Element] | None = None,
    *,
    weights: Any = None,
    optima: Optima | None = None,
    algorithm: AlgorithmLike | None = None,
    max_k: int | None = None,
    timeout: float | None = None,
    only_needed: bool = False,
    check: bool = True,
    progress: Progress | None = None,
    order_only: bool = False,
    first: int | None = None,
) -> Ranking | Run:
    """Order the elements, by Clever-Greedy unless told otherwise, and compare each prefix with its optimum.

    `function` is a `Coverage`, a mapping from names to items, a matrix with a row for each set (`ground` then
    names the rows), a `Box`, `Table` or `Certificate`, or a callable on frozensets of `ground`. `weights` go
    with a mapping or a matrix. Prefixes count up to `max_k`.

    A callable is tested for violations unless `check` is false. Its optima come from `optima`, or else from
    brute force. Those of coverage are solved within `timeout` seconds: all of them, or with `only_needed`
    just enough to settle the order and the ratios. `progress(settled, total, k)` follows that.

    With `order_only`, or `first` for only so many picks, no optimum is computed. The result is then a `Run`,
    and the algorithm is plain greedy unless told otherwise.
    """
    shared = {"ground": ground, "weights": weights, "timeout": timeout, "check": check}
    if order_only or first is not None:
        require_no_comparison(optima is not None or max_k is not None or only_needed)
        return order_alone(function, algorithm, first=first, **shared)
    return rank_all(
        function,
        [algorithm],
        optima=optima,
        max_k=max_k,
        only_needed=only_needed,
        progress=progress,
        with_rivals=True,
        **shared,
    )[0]


def rank_all(
    function: Any,
    algorithms: Sequence[AlgorithmLike | None],
    *,
    ground: Iterable[Element] | None = None,
    weights: Any = None,
    optima: Optima | None = None,
    max_k: int | None = None,
    timeout: float | Deadline | None = None,
    only_needed: bool = False,
    check: bool = True,
    progress: Progress | None = None,
    with_rivals: bool = False,
) -> list[Ranking]:
    """`order` for several algorithms, against the same optima and within one timeout.

    `with_rivals` fills `Ranking.better`. A built-in algorithm that has no order in time is named in a
    `Notice`, and plain greedy's ranking takes its place.
    """
    deadline, chosen = Deadline.of(timeout), [as_algorithm(each) for each in algorithms]
    function, elements = set_function(function, ground, weights)
    last = horizon(elements, max_k)
    for each in chosen:
        require_fit(each, function, len(elements))
    if isinstance(function, Coverage) and optima is None:
        return rank_coverage(
            function,
            chosen,
            last,
            deadline,
            only_needed=only_needed,
            with_rivals=with_rivals,
            progress=progress,
        )
    if optima is None and not isinstance(function, Box | Table):
        require_brute_force(len(elements), last)
    _require_usable(function, elements, deadline, check)
    return rank_function(function, elements, optima, chosen, last, deadline, with_rivals=with_rivals)


def order_alone(
    function: Any,
    algorithm: AlgorithmLike | None,
    *,
    first: int | None = None,
    ground: Iterable[Element] | None = None,
    weights: Any = None,
    timeout: float | Deadline | None = None,
    check: bool = True,
) -> Run:
    """`order` with no optima."""
    deadline, chosen = Deadline.of(timeout), GREEDY if algorithm is None else as_algorithm(algorithm)
    picks = sys.maxsize if first is None else to_integer(first, "first", 1)
    ground = None if ground is None else ground_set(ground)
    if chosen is GREEDY and (direct := direct_incidence(function, ground, weights)):
        return coverage_picks(*direct, picks, deadline)
    function, elements = set_function(function, ground, weights)
    require_fit(chosen, function, len(elements))
    _require_usable(function, elements, deadline, check)
    return first_picks(function, elements, chosen, picks, deadline)


def require_no_comparison(asked: bool) -> None:
    if asked:
        raise InputError("the order alone has no optima, so optima, max-k and only-needed do not go with it")


def _require_usable(
    function: SetFunction, elements: tuple[Element, ...], deadline: Deadline, check: bool
) -> None:
    if deadline.is_set and not isinstance(function, Coverage | Box | Table):
        raise InputError("a timeout applies to coverage only; for a callable, lower max_k or pass optima")
    if check and not isinstance(function, Coverage | Box):  # These are so by construction.
        before_any_order(partial(require_submodular, function, elements), deadline)
