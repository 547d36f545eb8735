"""From the search's best function, in floats, to an exact instance on which the algorithm runs the same."""

from collections.abc import Iterator

import numpy as np

from clevergreedy.core.algorithms.execution import execute
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.table import Table
from clevergreedy.search.refining.table_program import Floats

from .calling import all_strict
from .settling import Peak, Settler
from .tables import Listed

# The part of the ratio that is given up to keep every comparison strict, and the decimals that are tried.
_LOSS, _DIGITS = 1e-6, (7, 9, 12)


def exact_instance(settler: Settler, peak: Peak) -> Box | Table:
    """The shortest rounding that keeps the ratio, with strict comparisons if one has them."""
    algorithm, tried = settler.algorithm, []
    for point in _points(settler, peak):
        for digits in _DIGITS:
            instance = peak.family.instance(point, digits)
            ratio = float(execute(algorithm, instance, replay=False).ratio)
            strict = ratio > peak.seen.ratio * (1 - 1e-3) and all_strict(algorithm, instance) is not False
            if strict and ratio > peak.seen.ratio * (1 - 3 * _LOSS):
                return instance
            tried.append((strict, ratio, instance))
    return max(tried, key=lambda each: each[:2])[2]


def _points(settler: Settler, peak: Peak) -> Iterator[Floats]:
    """The supremum of the run, moved a little toward the middle of all its walls. Then the peak as it is."""
    seen, family, program = peak.seen, peak.family, settler.program
    witness, prefix = family.forms(seen.optimum(seen.worst_k)), seen.prefix(seen.worst_k)
    walls = seen.walls(family.elements, literal=True)
    fenced = np.concatenate([walls, family.walls])
    top = None if seen.numeric else program.worst(family, seen.point, fenced, witness, prefix, 0)
    if top and (middle := program.middle(family, seen.point, fenced, witness)) is not None:
        if isinstance(family, Listed):
            # The least share of an element is lifted, unless the ratio then runs away.
            free = program.worst(
                family, seen.point, np.concatenate([walls, family.singles]), witness, prefix, 0
            )
            top = free if free and free.ratio < 1.05 * top.ratio else top
        share = _LOSS / max(float(prefix @ middle / (prefix @ top.point)) - 1, 0.1)
        yield (1 - share) * top.point + share * (middle + 1e-3 * seen.point)
    yield seen.point
