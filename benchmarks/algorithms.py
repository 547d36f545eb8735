"""Algorithms as a user would write them, for benchmarks/adversary.py."""

import heapq
import math
from fractions import Fraction
from itertools import combinations

from clevergreedy.core import phase_rule


def greedy(f, ground, optimum):
    order = []
    while left := [e for e in ground if e not in order]:
        order.append(max(left, key=lambda e: f(frozenset([*order, e]))))
    return order


@phase_rule
def clever(optima):
    sizes = [0]
    while optima[last := sizes[-1]] < optima[-1]:
        sizes.append(max(range(last + 1, len(optima)), key=lambda k: (optima[k] - optima[last]) / k))
    return sizes[1:]


@phase_rule
def doubling(optima):
    return [2**i for i in range(20) if 2**i < len(optima)]


@phase_rule
def tripling(optima):
    return [3**i for i in range(20) if 3**i < len(optima)]


def growing_by(factor):
    @phase_rule
    def rule(optima):
        sizes = [1]
        for k in range(2, len(optima)):
            if optima[k] >= factor * optima[sizes[-1]]:
                sizes.append(k)
        return sizes

    return rule


twice_the_value, more_than_twice = growing_by(2), growing_by(Fraction(5, 2))


@phase_rule
def golden(optima):
    sizes = [1]
    while (size := math.ceil(2.618 * sizes[-1])) < len(optima):
        sizes.append(size)
    return sizes


def threshold(f, ground, optimum):
    order, first = [], max(f({e}) for e in ground)
    bar = first
    while bar >= first / 30:
        for e in ground:
            if e not in order and f({*order, e}) - f(order) >= bar:
                order.append(e)
        bar *= Fraction(4, 5)
    return order + [e for e in ground if e not in order]


def by_single_value(f, ground, optimum):
    return sorted(ground, key=lambda e: f({e}), reverse=True)


def from_the_end(f, ground, optimum):
    left, dropped = list(ground), []
    while left:
        dropped.append(max(left, key=lambda e: f(set(left) - {e})))
        left.remove(dropped[-1])
    return dropped[::-1]


def lazy_greedy(f, ground, optimum):
    order, queue = [], [(-f({e}), e) for e in ground]
    heapq.heapify(queue)
    while queue:
        _, e = heapq.heappop(queue)
        entry = f(order) - f({*order, e}), e
        if queue and entry > queue[0]:
            heapq.heappush(queue, entry)
        else:
            order.append(e)
    return order


def best_pairs(f, ground, optimum):
    order = []
    while len(left := [e for e in ground if e not in order]) > 1:
        pair = max(combinations(left, 2), key=lambda pair: f({*order, *pair}))
        order += sorted(pair, key=lambda e: f({*order, e}), reverse=True)
    return order + left


def looking_ahead(f, ground, optimum):
    """The element for which the value now and the best value one step later add up to the most."""
    order = []
    while left := [e for e in ground if e not in order]:
        order.append(max(left, key=lambda e: f({*order, e}) + max(f({*order, e, other}) for other in left)))
    return order


def first_good_enough(f, ground, optimum):
    """The first element with at least half of the best gain."""
    order = []
    while left := [e for e in ground if e not in order]:
        gains = [f({*order, e}) - f(order) for e in left]
        half = max(gains) / 2
        order.append(next(e for e, gain in zip(left, gains, strict=True) if gain >= half))
    return order


def stale_greedy(f, ground, optimum):
    """The two largest gains at a time."""
    order = []
    while left := [e for e in ground if e not in order]:
        order += sorted(left, key=lambda e: f({*order, e}), reverse=True)[:2]
    return order


def following_optima(f, ground, optimum):
    """In step k, the best element that the order lacks of an optimum of size k."""
    order = []
    for k in range(1, len(ground) + 1):
        order.append(max(sorted(optimum(k) - set(order)), key=lambda e: f({*order, e})))
    return order


def both_ends(f, ground, optimum):
    """An element's gain now, plus what it adds to all the others."""
    order = []
    while left := [e for e in ground if e not in order]:
        order.append(max(left, key=lambda e: f({*order, e}) - f(set(ground) - {e})))
    return order


def swapping(f, ground, optimum):
    """Neighbours change places for as long as that raises a prefix."""
    order, k = list(ground), 0
    while k + 1 < len(order):
        if f({*order[:k], order[k + 1]}) > f(order[: k + 1]):
            order[k : k + 2] = order[k + 1], order[k]
            k = max(k - 1, 0)
        else:
            k += 1
    return order


def greedy_on_roots(f, ground, optimum):
    return greedy(lambda chosen: math.sqrt(f(chosen)), ground, optimum)


@phase_rule
def half_the_density(optima):
    """Each phase is the largest optimum that is at least half as dense as the first size after the last."""
    sizes = [0]
    while (start := sizes[-1] + 1) < len(optima):
        sizes.append(max(k for k in range(start, len(optima)) if optima[k] / k >= optima[start] / start / 2))
    return sizes[1:]


@phase_rule
def half_phases(optima):
    return [(2**i, (2**i + 1) // 2) for i in range(20) if 2**i < len(optima)]


@phase_rule
def largest_square(optima):
    """Each phase maximises the square of what is new over the size, which is not linear."""
    sizes = [0]
    while optima[last := sizes[-1]] < optima[-1]:
        sizes.append(max(range(last + 1, len(optima)), key=lambda k: (optima[k] - optima[last]) ** 2 / k**3))
    return sizes[1:]


@phase_rule
def twice_in_floats(optima):
    return twice_the_value([float(value) for value in optima])


def one_of_two(f, ground, optimum, random):
    """A coin chooses between the two largest gains."""
    order = []
    while left := [e for e in ground if e not in order]:
        order.append(random.choice(sorted(left, key=lambda e: f({*order, e}), reverse=True)[:2]))
    return order


@phase_rule
def shifted_doubling(optima, random):
    first = random.choice([2, 3])
    return [1] + [first * 2**i for i in range(20) if first * 2**i < len(optima)]
