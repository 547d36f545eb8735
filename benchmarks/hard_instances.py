"""Instances built by hand against the algorithms of benchmarks/algorithms.py. No search may read them."""

import math
from fractions import Fraction
from itertools import accumulate, product

from clevergreedy.core import Box, Table, tabulate, tight_box

# What decides a comparison that would otherwise tie.
NUDGE = Fraction(1, 10**7)


def independent(*groups):
    """Each group lists the share of the whole that 1, 2, ... of its elements cover, apart from the others."""
    misses = [[1, *(1 - share for share in group)] for group in groups]
    return Table(map(len, groups), [1 - math.prod(each) for each in product(*misses)])


def parts(k):
    """Elements that share out the whole."""
    return [Fraction(count, k) for count in range(1, k + 1)]


def textbook(k, decoys=None, eagerness=1):
    """Each decoy gains `eagerness` times what an element of the optimum would, and a nudge more."""
    miss = 1 - Fraction(eagerness) / k - NUDGE
    return independent([1 - miss**count for count in range(1, (decoys or k - 1) + 1)], parts(k))


def just_short_of(factor, elements):
    """A few elements stop just short of the factor, and only all the others together pass it."""
    whole = Fraction(factor) + NUDGE
    few = [min(count, factor - 2 * elements * NUDGE) / whole for count in range(1, math.ceil(factor) + 1)]
    return independent(few, parts(elements - len(few)))


def at_the_bars(k):
    """Against threshold greedy: each decoy gains the highest bar that the optimum's elements reach."""
    gains = [bar := Fraction(1, k) + NUDGE]
    while len(gains) < k:
        while bar > (1 - sum(gains)) / k:
            bar *= Fraction(4, 5)
        gains.append(bar)
    return independent(list(accumulate(gains)), parts(k))


def twins(k):
    """Pairs of equal decoys, of which the second adds nothing."""
    return independent(*[[Fraction(1, k) + NUDGE] * 2] * (k // 2), parts(k))


def copies(k):
    return independent([Fraction(1, k) + NUDGE] * k, parts(k))


def one_for_all(elements):
    """One element is nearly as good as all the others together."""
    return independent([1 - NUDGE], parts(elements - 1))


def half_but_unique():
    """An element that nothing replaces, against two equal ones that are worth twice as much."""
    return independent([Fraction(100_001, 10**11)], [Fraction(2, 10**6)] * 2)


def nested(phases, more):
    """Each phase's optimum covers the one before it. The last one and a few `more` elements are the best."""
    volumes = [size - size * size * NUDGE for size in phases]
    inner = tabulate(Box(phases, volumes))
    gain = 1 - 3 * phases[-1] * NUDGE
    return Table(
        [*phases, more], [value + count * gain for value in inner.values for count in range(more + 1)]
    )


def clever_ladder():
    return tight_box([1, 6, 21, 47], 10**9, strict=True)
