"""Algorithms as a user would write them, for benchmarks/adversary.py."""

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
