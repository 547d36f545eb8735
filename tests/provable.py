"""Algorithms as a user would write them, for the tests of proofs for small sizes."""

from fractions import Fraction

from clevergreedy.core import phase_rule


def greedy(f, ground, optimum):
    order = []
    while left := [e for e in ground if e not in order]:
        order.append(max(left, key=lambda e: f({*order, e})))
    return order


def by_single_values(f, ground, optimum):
    return sorted(ground, key=lambda e: -f({e}))


def dropping(f, ground, optimum):
    left, dropped = list(ground), []
    while left:
        dropped.append(max(left, key=lambda e: f(set(left) - {e})))
        left.remove(dropped[-1])
    return dropped[::-1]


def hesitant(f, ground, optimum, factor=Fraction(3, 2)):
    """Greedy, but a later element must beat the leader's gain by a factor. It starts from a constant."""
    order = []
    while len(order) < len(ground):
        best, leader = -1, None
        for e in ground:
            if e not in order and (gain := f({*order, e}) - f(order)) > best * factor:
                best, leader = gain, e
        order.append(leader)
    return order


def best_pair_first(f, ground, optimum):
    pair = by_single_values(f, optimum(min(2, len(ground))), optimum)
    return pair + [e for e in ground if e not in pair]


@phase_rule
def doubled_value(optima):
    sizes = [1]
    for k in range(2, len(optima)):
        if optima[k] >= 2 * optima[sizes[-1]]:
            sizes.append(k)
    return sizes
