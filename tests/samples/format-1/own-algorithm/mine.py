from functools import partial

from clevergreedy.core import phase_rule

FACTOR = 2


def ranked(f, ground, optimum, alone):
    order = []
    while left := [e for e in ground if e not in order]:
        order.append(max(left, key=lambda e: f({e} if alone else {*order, e})))
    return order


single, greedy = partial(ranked, alone=True), partial(ranked, alone=False)


@phase_rule
def doubling(optima):
    return [FACTOR**i for i in range(20) if FACTOR**i < len(optima)]
