"""Choosing the figure for an instance, a ranking or an upper bound."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.best import BEST
from clevergreedy.core.algorithms.registry import ALGORITHMS, AlgorithmLike
from clevergreedy.core.bounds.claims import Claim, UpperBound
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import instance_of
from clevergreedy.core.functions.table import Table
from clevergreedy.core.ranking.order import Ranking, rank_all
from clevergreedy.core.running.deadlines import deadline_after, finish_by, started_at
from clevergreedy.instances.formats.documents import Bound, to_document
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.judging.verification import refereed
from clevergreedy.instances.loading.algorithms import load_algorithms

from .curves import Curves, instance_curves, ranking_curves
from .judged_runs import is_comparable, judged_run
from .subjects import notify_of_claim, subject_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")

# Even the shortest timeout leaves this long for the first curve.
_LEAST_SECONDS = 0.7


def plot(
    subject: Any,
    out: PathLike | None = None,
    *,
    title: str | None = None,
    algorithm: Iterable[AlgorithmLike] | AlgorithmLike | None = None,
    timeout: float | None = None,
) -> "Figure":
    """Draw one or several algorithms against OPT, or an upper bound's `H`. `out` is a PNG, SVG or PDF file.

    `subject` is what `evaluate` takes, one or several results of `order`, or an `UpperBound`. One algorithm
    is drawn beside the best ordering, or on coverage beside plain greedy. What is not ready within `timeout`
    seconds is left out, with a `Notice`.
    """
    started, deadline = started_at(), deadline_after(timeout)
    from . import canvas, figures  # Matplotlib is slow to import.

    if out is not None:
        canvas.require_image(out)
    algorithms, given = _in_time(deadline, lambda: (load_algorithms(algorithm), subject_of(subject)))
    content = [given.content] if isinstance(given.content, Ranking) else given.content
    ranked = (
        isinstance(content, list | tuple) and content and all(isinstance(each, Ranking) for each in content)
    )
    if algorithms and (ranked or isinstance(content, Bound)):
        raise InputError("an algorithm runs on an instance, and not on a ranking or a bound")
    if isinstance(content, Bound):
        if not isinstance(content, UpperBound):
            raise InputError("this proof has no figure; `verify` judges it")
        _in_time(deadline, partial(refereed, to_document(content)))
        return figures.draw_upper_bound(content, out, title)
    if not ranked and isinstance(content := instance_of(content), Coverage):
        content = rank_all(content, algorithms or [None], timeout=timeout, started=started)
    if isinstance(content, Box | Table):
        curves, shown = _instance_curves(content, algorithms or [ALGORITHMS.default], deadline)
    else:
        curves, shown = ranking_curves(content), []
    try:
        finish_by(_soonest(deadline), lambda: notify_of_claim(given.claim, shown))
    except TimeoutError:
        notify("there was no time to judge the file's own claim; `verify` does")
    return figures.draw_curves(curves, out, title)


def _instance_curves(
    instance: Box | Table, algorithms: list[Algorithm], deadline: float
) -> tuple[Curves, list[Claim]]:
    if len(algorithms) == 1 and BEST not in algorithms and is_comparable(instance):
        algorithms = [*algorithms, BEST]
    runs = [_in_time(deadline, partial(judged_run, instance, algorithms[0]))]
    for algorithm in algorithms[1:]:
        try:
            runs.append(finish_by(deadline, partial(judged_run, instance, algorithm)))
        except TimeoutError:
            notify(f"the time ran out, so {algorithm.title} is not drawn")
    curves = _in_time(deadline, lambda: instance_curves(instance, runs))
    return curves, [claim for run in runs for claim in run.claims]


def _soonest(deadline: float) -> float:
    return max(deadline, time.monotonic() + _LEAST_SECONDS)


def _in_time(deadline: float, work: Callable[[], T]) -> T:
    try:
        return finish_by(_soonest(deadline), work)
    except TimeoutError:
        raise InputError("the time ran out before there was anything to draw; raise the timeout") from None
