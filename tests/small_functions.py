"""Small random monotone submodular functions and curves, and the guarantee of a plan by its definition."""

import random
from fractions import Fraction
from itertools import accumulate, combinations, product

from helpers import boxes
from hypothesis import strategies as st

from clevergreedy.core import Coverage, Table


@st.composite
def coverages(draw, most=7):
    sets = draw(st.lists(st.sets(st.integers(0, 9), min_size=1, max_size=5), min_size=1, max_size=most))
    covered = sorted(set().union(*sets))
    return Coverage(dict(enumerate(sets)), {item: draw(st.integers(1, 4)) for item in covered})


@st.composite
def tables(draw, groups=4, most=7):
    """Sums of capped linear functions, which need not be coverage, on an empty set that may have a value."""
    sizes = draw(st.lists(st.integers(1, 3), min_size=1, max_size=groups).filter(lambda s: sum(s) <= most))
    term = st.tuples(st.integers(1, 12), st.tuples(*[st.integers(0, 5) for _ in sizes]).filter(any))
    terms, empty = draw(st.lists(term, min_size=1, max_size=4)), draw(st.sampled_from([0, 0, 0, 3]))

    def value(counts):
        return empty + sum(min(cap, sum(w * a for w, a in zip(ws, counts, strict=True))) for cap, ws in terms)

    return Table(sizes, map(value, product(*(range(size + 1) for size in sizes))))


functions = st.one_of(coverages(), tables(), boxes())


def curves(most):
    """Any rising sequence from 0, whether or not a function has it, with many ties and level stretches."""
    gains = st.lists(st.sampled_from([0, 1, 1, 2, 3, 5, 8, 20]), min_size=1, max_size=most)
    return gains.filter(lambda each: each[0]).map(lambda each: list(accumulate(each, initial=0)))


def random_optima(function, seed):
    """For each size from 0, one of the best sets, at random."""
    choose, sets = random.Random(seed).choice, []
    for k in range(len(function.ground) + 1):
        values = {chosen: function(chosen) for chosen in combinations(function.ground, k)}
        best = max(values.values())
        sets.append(frozenset(choose([chosen for chosen, value in values.items() if value == best])))
    return sets


def promised(plan, optima):
    """`A(k)` for `k` from 0."""
    values = [Fraction(0)]
    for size, steps in plan:
        assert 1 <= steps <= size < len(optima)
        start = values[-1]
        values += [start + Fraction(j, size) * (optima[size] - start) for j in range(1, steps + 1)]
    return (values + values[-1:] * len(optima))[: len(optima)]


def promised_ratio(plan, optima):
    return max(best / value for best, value in zip(optima[1:], promised(plan, optima)[1:], strict=True))
