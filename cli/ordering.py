"""The command that orders the user's own sets."""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from fractions import Fraction
from typing import Annotated, Any

from typer import Argument, Option

import clevergreedy.core as core
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.exact import Exact, exact_text
from clevergreedy.instances import load_coverage
from clevergreedy.instances.layouts.registry import LAYOUTS

from .options import AsJson, MaxK, SolveTimeout
from .reading import Decimal, Encoding
from .terminal import columns, emit, interval_text, progress_bar, say, texts, warn


def order(
    file: Annotated[str, Argument(metavar="FILE", help=f"Coverage as JSON, or as {LAYOUTS.help}.")],
    algorithm: Annotated[str, Option(metavar="NAME", help=f"{ALGORITHMS.help}.")] = ALGORITHMS.default.name,
    max_k: MaxK = None,
    timeout: SolveTimeout = None,
    only_needed: Annotated[
        bool, Option("--only-needed", help="Solve only the optima that decide the order and the ratios.")
    ] = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    as_json: AsJson = False,
) -> None:
    """Order your own sets, and show how far each prefix is from its optimum."""
    coverage = load_coverage(file, encoding=encoding, decimal=decimal)
    ranking = solve(coverage, algorithm=algorithm, max_k=max_k, timeout=timeout, only_needed=only_needed)
    if as_json:
        emit(_fields(ranking))
    else:
        say(*_table(ranking, coverage(coverage.ground)), "", *_verdict(ranking))


def solve(coverage: core.Coverage, **options: Any) -> core.Ranking:
    """`core.order` with a progress bar. HiGHS ignores Ctrl-C, so it runs in a thread of its own."""
    try:
        with progress_bar() as update:

            def progress(settled: int, total: int, k: int) -> None:
                update(f"{settled}/{total} optima settled, solving k = {k}", settled, total)

            return _in_background(lambda: core.order(coverage, progress=progress, **options))
    except KeyboardInterrupt:
        warn("interrupted. With --timeout or --max-k, the command ends by itself")
        sys.stderr.flush()
        os._exit(130)


def _in_background(work: Callable[[], core.Ranking]) -> core.Ranking:
    result: Future[core.Ranking] = Future()

    def run() -> None:
        try:
            result.set_result(work())
        except BaseException as error:
            result.set_exception(error)

    # HiGHS sometimes writes a debugging line to standard output, which must stay one JSON object.
    output = os.dup(1)
    with open(os.devnull, "w") as nothing:
        os.dup2(nothing.fileno(), 1)
    try:
        threading.Thread(target=run, daemon=True).start()
        while not wait([result], 0.1).done:
            pass
        return result.result()
    finally:
        os.dup2(output, 1)
        os.close(output)


def _fields(ranking: core.Ranking) -> dict[str, Any]:
    return {
        "algorithm": ranking.algorithm,
        "order": ranking.order,
        "values": texts(ranking.values),
        "optima": texts(ranking.optima),
        "ratio": ranking.ratio,
        "exact": ranking.exact,
        "worst_k": str(ranking.worst_k),
        "phases": texts(ranking.phases),
        "phases_settled": ranking.phases_settled,
        "greedy_ratio": ranking.greedy_ratio,
        "greedy_wins": ranking.greedy_wins,
        "optima_intervals": [texts(interval) for interval in ranking.optima_intervals],
        "ratio_interval": ranking.ratio_interval,
        "greedy_ratio_interval": ranking.greedy_ratio_interval,
    }


def _table(ranking: core.Ranking, total: Exact) -> list[str]:
    rows = [("k", "set", "value", "OPT(k)", "ratio", "")]
    marks = {end: f"end of phase {j}" for j, end in enumerate(ranking.phase_ends, 1)}
    prefixes = zip(ranking.order, ranking.values, ranking.optima_intervals, strict=False)
    for k, (name, value, (lower, upper)) in enumerate(prefixes, 1):
        optimum, ratio = (
            exact_text(lower),
            _fixed(core.decimal_down(Fraction(lower, value) if value else 1, 4)),
        )
        if lower != upper:
            optimum += f" to {exact_text(upper)}"
            ratio += f" to {_fixed(core.decimal_up(Fraction(upper, value), 4))}"
        rows.append((str(k), str(name), exact_text(value), optimum, ratio, marks.get(k, "")))
        if value == total:
            break
    lines = columns(rows, "><>>>")
    if rest := len(ranking.order) - len(rows) + 1:
        fate = "add nothing" if ranking.values[len(rows) - 2] == total else "lie beyond --max-k"
        lines.append(f"The other sets ({rest:,}) {fate}; --json lists the whole order.")
    return lines


def _fixed(decimal: str) -> str:
    whole, _, places = decimal.partition(".")
    return f"{whole}.{places:0<4}"


def _verdict(ranking: core.Ranking) -> list[str]:
    worst = f"worst {'' if ranking.exact else 'known '}at k = {ranking.worst_k}" if ranking.ratio > 1 else ""
    rows = [(ALGORITHMS[ranking.algorithm].title, interval_text(*ranking.ratio_interval), worst)]
    if ranking.algorithm != GREEDY.name:
        rows.append(("plain greedy", interval_text(*ranking.greedy_ratio_interval), ""))
    lines = ["Ratio, the largest OPT(k) / value (lower is better):", *columns(rows)]
    if ranking.greedy_wins:
        lines.append("Plain greedy wins on this instance; --algorithm greedy shows its order.")
    if ranking.phases:
        settled = "" if ranking.phases_settled else " They follow the best sets found, and may change."
        lines.append(f"The phases build the optima of size {', '.join(texts(ranking.phases))}.{settled}")
    if not ranking.exact:
        count = sum(lower != upper for lower, upper in ranking.optima_intervals)
        lines.append(f"Not exact: {count} of the optima are known only as intervals.")
    return lines
