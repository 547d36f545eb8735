"""The command that orders the user's own sets."""

from collections.abc import Sequence
from typing import Annotated, Any

from typer import Argument, Option

from clevergreedy.cli.algorithm_options import ALGORITHM_HELP
from clevergreedy.cli.options import AsJson, MaxK, SolveTimeout
from clevergreedy.cli.ordering_report import picks_fields, picks_lines, ranking_fields, ranking_lines
from clevergreedy.cli.reading import Reading, with_reading
from clevergreedy.cli.terminal import emit, progress_bar, say
from clevergreedy.core import Coverage, Ranking
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.registry import ALGORITHMS, AlgorithmLike
from clevergreedy.core.ranking.order import order_alone, rank_all, require_no_comparison
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.instances import load_coverage
from clevergreedy.instances.layouts.registry import LAYOUTS
from clevergreedy.instances.loading.algorithms import load_algorithm
from clevergreedy.instances.reports.subjects import read_in_time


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
    deadline, alone = Deadline.of(timeout), order_only or first is not None
    require_no_comparison(alone and (max_k is not None or only_needed))
    given = GREEDY if alone and algorithm is None else algorithm
    chosen = load_algorithm(given, deadline)
    coverage = read_in_time(lambda: load_coverage(file, **reading), file, deadline)
    if alone:
        run = order_alone(coverage, chosen, first=first, timeout=deadline)
        emit(picks_fields(chosen, run)) if as_json else say(*picks_lines(chosen, run))
        return
    options = {"max_k": max_k, "timeout": deadline, "only_needed": only_needed}
    [ranking] = solve_all(coverage, [chosen], with_rivals=True, **options)
    emit(ranking_fields(ranking)) if as_json else say(*ranking_lines(ranking, coverage))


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
