"""What `order` prints, as text and as JSON."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from rich.cells import cell_len, set_cell_size

from clevergreedy.core import Coverage, Ranking, Run, decimal_down, decimal_up
from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.core.algorithms.tuned import TUNED
from clevergreedy.core.exact import Exact, exact_text, significant

from .terminal import columns, interval_text, texts

# With these widths a row fits into 100 columns. JSON has every name and number in full.
_NUMBER_WIDTH, _NAME_WIDTH, _TITLE_WIDTH = 12, 60, 30
_MOST_ROWS, _MOST_PHASES = 2000, 30


def picks_fields(algorithm: Algorithm, run: Run) -> dict[str, Any]:
    return {"algorithm": algorithm.name, "order": run.order, "values": _texts(run.values)}


def picks_lines(algorithm: Algorithm, run: Run) -> list[str]:
    picks = enumerate(zip(run.order[:_MOST_ROWS], run.values, strict=False), 1)
    lines = _table(
        [("k", "set", "value"), *((str(k), str(name), _number(value)) for k, (name, value) in picks)]
    )
    if (rest := len(run.order) - _MOST_ROWS) > 0:
        lines.append(f"--json lists the other picks ({rest:,}) too.")
    return [*lines, "", f"The order is by {_cut(algorithm.title, _TITLE_WIDTH)}. No optima were computed."]


def ranking_fields(ranking: Ranking) -> dict[str, Any]:
    lower, upper = (_texts(ends) for ends in zip(*ranking.optima_intervals, strict=True))
    return {
        "algorithm": ranking.algorithm,
        "order": ranking.order,
        "values": _texts(ranking.values),
        "optima": lower,
        "ratio": ranking.ratio,
        "exact": ranking.exact,
        "worst_k": str(ranking.worst_k),
        "phases": texts(ranking.phases),
        "phases_settled": ranking.phases_settled,
        "greedy_ratio": ranking.greedy_ratio,
        "greedy_wins": ranking.greedy_wins,
        "optima_intervals": list(zip(lower, upper, strict=True)),
        "ratio_interval": ranking.ratio_interval,
        "greedy_ratio_interval": ranking.greedy_ratio_interval,
        "plan": [texts(phase) for phase in ranking.plan],
        "guarantee": ranking.guarantee,
        "better": [
            {"algorithm": rival.algorithm, "ratio_interval": rival.ratio_interval, "certain": rival.certain}
            for rival in ranking.better
        ],
    }


def _texts(values: Sequence[Exact]) -> list[str]:
    """A long order repeats its last value, which may have many digits."""
    written: list[str] = []
    for place, value in enumerate(values):
        written.append(written[-1] if place and value is values[place - 1] else str(value))
    return written


def ranking_lines(ranking: Ranking, coverage: Coverage) -> list[str]:
    return [*_prefixes(ranking, sum(coverage.weights.values())), "", *_ratios(ranking), *_remarks(ranking)]


def _prefixes(ranking: Ranking, total: Exact) -> list[str]:
    rows = [("k", "set", "value", "OPT(k)", "ratio", "")]
    marks = {end: f"end of phase {j}" for j, end in enumerate(ranking.phase_ends, 1)}
    prefixes = zip(ranking.order[:_MOST_ROWS], ranking.values, ranking.optima_intervals, strict=False)
    for k, (name, value, (lower, upper)) in enumerate(prefixes, 1):
        optimum, ratio = _number(lower), _fixed(decimal_down(Fraction(lower, value) if value else 1, 4))
        if lower != upper:
            optimum += f" to {_number(upper)}"
            ratio += f" to {_fixed(decimal_up(Fraction(upper, value), 4))}"
        rows.append((str(k), str(name), _number(value), optimum, ratio, marks.get(k, "")))
        if value == total:
            break
    lines, shown = _table(rows), len(rows) - 1
    if rest := len(ranking.order) - shown:
        fate = "lie beyond --max-k" if shown == len(ranking.values) else "are not shown"
        fate = "add nothing" if ranking.values[shown - 1] == total else fate
        lines.append(f"The other sets ({rest:,}) {fate}; --json lists the whole order.")
    return lines


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    """The names, in the second column, get the room that the numbers leave."""
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    room = max(min(98 - sum(widths) + widths[1], _NAME_WIDTH), 8)
    return columns([(k, _cut(name, room), *others) for k, name, *others in rows], "><>>>")


def _cut(text: str, width: int) -> str:
    text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[: width + 1])
    return text if cell_len(text) <= width else set_cell_size(text, width - 3) + "..."


def _number(value: Exact) -> str:
    short = max(value.numerator, value.denominator) < 10 ** (2 * _NUMBER_WIDTH)
    if short and len(text := exact_text(value)) <= _NUMBER_WIDTH:
        return text
    return next(
        text for digits in range(9, 0, -1) if len(text := significant(value, digits)) <= _NUMBER_WIDTH
    )


def _fixed(decimal: str) -> str:
    whole, _, places = decimal.partition(".")
    return f"{whole}.{places:0<4}" if len(whole) < 4 else _number(Fraction(decimal))


def _interval(lower: Fraction, upper: Fraction) -> str:
    if upper < 10**6:
        return interval_text(lower, upper)
    return " to ".join(map(_number, dict.fromkeys((lower, upper))))


def _ratios(ranking: Ranking) -> list[str]:
    worst = f"worst {'' if ranking.exact else 'known '}at k = {ranking.worst_k}" if ranking.ratio > 1 else ""
    rows = [(_cut(ranking.title, _TITLE_WIDTH), _interval(*ranking.ratio_interval), worst)]
    if ranking.guarantee is not None:
        rows.append(("its plan guarantees", f"at most {decimal_up(ranking.guarantee, 6)}", ""))
    if ranking.algorithm != GREEDY.name:
        rows.append((GREEDY.title, _interval(*ranking.greedy_ratio_interval), ""))
    others = (rival for rival in ranking.better if rival.algorithm != GREEDY.name)
    rows += [(rival.title, _interval(*rival.ratio_interval), "") for rival in others]
    return ["Ratio, the largest OPT(k) / value (lower is better):", *columns(rows)]


def _remarks(ranking: Ranking) -> list[str]:
    lines = []
    if ranking.greedy_wins:
        lines.append(f"Plain greedy wins on this instance; --algorithm {GREEDY.name} shows its order.")
    if ranking.better and not (ranking.greedy_wins and ranking.better[0].algorithm == GREEDY.name):
        rival = ranking.better[0]
        basis = "the same optima" if ranking.exact else "the best sets found"
        doubt = "" if rival.certain else ", though the open optima may change that"
        lines.append(f"Given {basis}, --algorithm {rival.algorithm} does better{doubt}.")
    exhaustive = {each.name for each in ALGORITHMS if each.exhaustive}
    names = {ranking.algorithm, *(rival.algorithm for rival in ranking.better)}
    if ranking.ratio > 1 and ranking.algorithm != TUNED.name and not names & exhaustive:
        lines.append(
            f"--algorithm {TUNED.name} starts from the best built-in order, and looks for a better one."
        )
    if ranking.plan:
        phases = [str(size) if steps == size else f"{size} ({steps} of it)" for size, steps in ranking.plan]
        listed = ", ".join(phases[:_MOST_PHASES]) + (", ..." if len(phases) > _MOST_PHASES else "")
        settled = "" if ranking.phases_settled else " They follow the best sets found, and may change."
        lines.append(f"The phases build the optima of size {listed}.{settled}")
    if not ranking.exact:
        count = sum(lower != upper for lower, upper in ranking.optima_intervals)
        lines.append(f"Not exact: {count:,} of the optima are known only as intervals.")
    return lines
