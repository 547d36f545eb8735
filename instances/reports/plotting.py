"""Choosing the figure for an instance, a ranking or an upper bound."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.best import BEST
from clevergreedy.core.algorithms.registry import ALGORITHMS, AlgorithmLike
from clevergreedy.core.bounds.claims import Claim, UpperBound
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, instance_of
from clevergreedy.core.ranking.order import Ranking, rank_all
from clevergreedy.core.running.deadlines import OVERTIME_SECONDS, Deadline, needed
from clevergreedy.core.running.pool import in_time
from clevergreedy.instances.formats.documents import Bound, to_document
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.judging.verification import refereed
from clevergreedy.instances.loading.algorithms import load_algorithms

from .curves import Curves, instance_curves, ranking_curves
from .judged_runs import is_comparable, judged_run
from .subjects import notify_of_claim, subject_in_time

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIRST = "before there was anything to draw"


def plot(
    subject: Any,
    out: PathLike | None = None,
    *,
    title: str | None = None,
    algorithm: Iterable[AlgorithmLike] | AlgorithmLike | None = None,
    timeout: float | Deadline | None = None,
) -> "Figure":
    """Draw one or several algorithms against OPT, or an upper bound's `H`. `out` is a PNG, SVG or PDF file.

    `subject` is what `evaluate` takes, one or several results of `order`, or an `UpperBound`. One algorithm
    is drawn beside the best ordering, or on coverage beside plain greedy. What is not ready within `timeout`
    seconds is left out, with a `Notice`.
    """
    deadline = Deadline.of(timeout)
    from . import canvas, figures  # Matplotlib is slow to import.

    if out is not None:
        canvas.require_image(out)
    algorithms, given = load_algorithms(algorithm, deadline), subject_in_time(subject, deadline)
    content = [given.content] if isinstance(given.content, Ranking) else given.content
    ranked = (
        isinstance(content, list | tuple) and content and all(isinstance(each, Ranking) for each in content)
    )
    if algorithms and (ranked or isinstance(content, Bound)):
        raise InputError("an algorithm runs on an instance, and not on a ranking or a bound")
    if isinstance(content, Bound):
        if not isinstance(content, UpperBound):
            raise InputError("this proof has no figure; `verify` judges it")
        with needed(_FIRST):
            in_time(partial(refereed, to_document(content)), _for_drawing(deadline))
        return figures.draw_upper_bound(content, out, title)
    if not ranked and is_ranked(content := instance_of(content), algorithms):
        content = rank_all(content, algorithms or [None], timeout=deadline)
    if isinstance(content, Instance):
        curves, shown = _instance_curves(content, algorithms or [ALGORITHMS.default], deadline)
    else:
        curves, shown = ranking_curves(content), []
    try:
        in_time(lambda: notify_of_claim(given.claim, shown), _for_drawing(deadline))
    except TimeoutError:
        notify("there was no time to judge the file's own claim; `verify` does")
    return figures.draw_curves(curves, out, title)


def is_ranked(instance: object, algorithms: Iterable[Algorithm]) -> bool:
    """Whether it is drawn as `order` ranks it. A randomized algorithm has no single order to rank."""
    return isinstance(instance, Coverage) and not any(each.randomized for each in algorithms)


def _instance_curves(
    instance: Instance, algorithms: list[Algorithm], deadline: Deadline
) -> tuple[Curves, list[Claim]]:
    if len(algorithms) == 1 and BEST not in algorithms and is_comparable(instance):
        algorithms = [*algorithms, BEST]
    with needed(_FIRST):
        runs = [judged_run(instance, algorithms[0], _for_drawing(deadline))]
    for algorithm in algorithms[1:]:
        try:
            runs.append(judged_run(instance, algorithm, deadline))
        except TimeoutError as late:
            if str(late):  # It names a line of the user's code.
                raise InputError(f"{late}. Raise the timeout") from None
            notify(f"the time ran out, so {algorithm.title} is not drawn")
    with needed(_FIRST):
        curves = in_time(partial(instance_curves, instance, runs), _for_drawing(deadline))
    return curves, [claim for run in runs for claim in run.claims]


def _for_drawing(deadline: Deadline) -> Deadline:
    """Matplotlib needs the overtime."""
    return deadline.shifted(-OVERTIME_SECONDS).overtime()
