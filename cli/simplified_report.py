"""How `simplify` presents what it found. Each claim here has passed the referee."""

from typing import Any

from clevergreedy.core import Box, Certificate, Coverage, Table
from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.bounds.claims import CLAIMS
from clevergreedy.core.exact import exact_text
from clevergreedy.core.functions.instances import Instance, to_table
from clevergreedy.core.functions.table import tabulate_subsets
from clevergreedy.instances.reports.description import outline
from clevergreedy.search.refining.simplify import Simplified, dropped_text
from clevergreedy.search.refining.whole_numbers import MAX_TOTAL

from .instance_text import instance_lines
from .terminal import columns, ratio_text


def simplified_fields(result: Simplified, kept: Certificate) -> dict[str, Any]:
    """`kept` is what was written: the box or table, or else the coverage function."""
    short = result.instance
    if isinstance(short, Table) and isinstance(kept.instance, Coverage):
        short = to_table(kept.instance)
    numbers: dict[str, Any] = (
        {"volumes": short.volumes} if isinstance(short, Box) else {"values": short.values}
    )
    return {
        "ratio": kept.claim.ratio,
        "problem": kept.claim.problem,
        **{key: list(map(exact_text, each)) for key, each in {"sizes": short.sizes, **numbers}.items()},
        "dropped": [group + 1 for group in result.dropped],
        "coverage_ratio": result.coverage and result.coverage.claim.ratio,
    }


def simplified_lines(
    given: Instance, result: Simplified, kept: Certificate, algorithm: Algorithm | None
) -> list[str]:
    """`kept` is what was written: the box or table, or else the coverage function."""
    lines = instance_lines(kept.instance, kept.claim.order, kept.claim.orders)
    if result.coverage is not None and result.coverage is not kept:
        lines += ["", *_sets_too(result.coverage, kept)]
    elif isinstance(result.instance, Box) and result.coverage is kept:
        lines += ["", "It was made from this:", *instance_lines(result.instance)]
    bounded = f"The ratio of {algorithm.title}" if algorithm else CLAIMS[kept.claim.problem].bounded
    lines += ["", f"{bounded} is at least {ratio_text(kept.claim.ratio)}."]
    if result.dropped and (
        isinstance(given, Coverage) or (isinstance(given, Table) and max(given.sizes) == 1)
    ):
        names = given.ground if isinstance(given, Coverage) else range(given.elements)
        lines += [
            f"It needs all the given elements but {', '.join(str(names[each]) for each in result.dropped)}."
        ]
    elif result.dropped:
        lines += [f"This has {dropped_text(result.dropped)}."]
    if algorithm is not None:
        lines += ["It was run on this very instance. Where short numbers tie, its own tie rule decided."]
    if isinstance(result.instance, Table) and result.instance.values[-1] > MAX_TOTAL:
        lines += ["A lower --ratio may allow smaller numbers."]
    return lines


def _sets_too(coverage: Certificate, kept: Certificate) -> list[str]:
    if to_table(coverage.instance) == tabulate_subsets(kept.instance, kept.instance.ground):
        start = "It is the weight of the items that these sets cover."
    else:
        start = f"These sets and items are another function, and give {ratio_text(coverage.claim.ratio)}."
    return [f"{start} --coverage writes them.", *columns(outline(coverage.instance)[1])]
