"""The command that orders the user's own sets."""

import time
from collections.abc import Callable, Sequence
from typing import Annotated, Any, TypeVar

from typer import Argument, Option

from clevergreedy.cli.algorithm_options import ALGORITHM_HELP
from clevergreedy.cli.options import AsJson, MaxK, SolveTimeout
from clevergreedy.cli.ordering_report import picks_fields, picks_lines, ranking_fields, ranking_lines
from clevergreedy.cli.reading import Reading, with_reading
from clevergreedy.cli.terminal import emit, progress_bar, say
from clevergreedy.core import Coverage, InputError, Ranking
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.registry import ALGORITHMS, AlgorithmLike
from clevergreedy.core.ranking.order import order_alone, rank_all, require_no_comparison
from clevergreedy.core.ranking.request import Clock
from clevergreedy.core.running.deadlines import finish_by, started_at
from clevergreedy.instances import load_coverage
from clevergreedy.instances.formats.files import STANDARD_INPUT
from clevergreedy.instances.layouts.registry import LAYOUTS
from clevergreedy.instances.loading.algorithms import load_algorithm

T = TypeVar("T")

# However slow the start was, reading gets this long.
_LEAST_SECONDS = 0.8


@with_reading
def order(
    file: Annotated[str, Argument(metavar="FILE", help=f"Coverage as JSON, or as {LAYOUTS.help}.")],
    algorithm: Annotated[
        str | None, Option(metavar="NAME", help=ALGORITHM_HELP, show_default=ALGORITHMS.default.name)
    ] = None,
    max_k: MaxK = None,
    timeout: SolveTimeout = None,
    only_needed: Annotated[
        bool, Option("--only-needed", help="Solve only the optima that decide the order and the ratios.")
    ] = False,
    order_only: Annotated[
        bool, Option("--order-only", help=f"Compute no optima. The default algorithm is then {GREEDY.name}.")
    ] = False,
    first: Annotated[
        int | None, Option(metavar="N", help="Like --order-only, and stop after N picks.")
    ] = None,
    *,
    reading: Reading,
    as_json: AsJson = False,
) -> None:
    started, alone = started_at(), order_only or first is not None
    require_no_comparison(alone and (max_k is not None or only_needed))
    given = GREEDY if alone and algorithm is None else algorithm
    chosen = read_in_time(lambda: load_algorithm(given), given, timeout, started)
    coverage = read_in_time(lambda: load_coverage(file, **reading), file, timeout, started)
    if alone:
        run = order_alone(coverage, chosen, first=first, timeout=timeout, started=started)
        emit(picks_fields(chosen, run)) if as_json else say(*picks_lines(chosen, run))
        return
    options = {"max_k": max_k, "timeout": timeout, "started": started, "only_needed": only_needed}
    [ranking] = solve_all(coverage, [chosen], with_rivals=True, **options)
    emit(ranking_fields(ranking)) if as_json else say(*ranking_lines(ranking, coverage))


def read_in_time(read: Callable[[], T], name: object, timeout: float | None, started: float) -> T:
    """Reading counts toward a timeout, and must leave a moment for a first order."""
    clock = Clock.of(timeout, started)
    try:
        return finish_by(max(clock.finish - 0.2, time.monotonic() + _LEAST_SECONDS), read)
    except TimeoutError:
        what = "standard input" if name == STANDARD_INPUT else name
        raise InputError(f"the time ran out while {what} was being read; raise --timeout") from None


def solve_all(
    coverage: Coverage, algorithms: Sequence[AlgorithmLike | None], **options: Any
) -> list[Ranking]:
    """`rank_all` with a progress bar."""
    try:
        with progress_bar() as update:

            def progress(settled: int, total: int, k: int) -> None:
                update(f"{settled}/{total} optima settled, working on k = {k}", settled, total)

            return rank_all(coverage, algorithms, progress=progress, **options)
    except KeyboardInterrupt:
        raise KeyboardInterrupt(
            "nothing was ordered. With --timeout or --max-k, the command ends by itself"
        ) from None
