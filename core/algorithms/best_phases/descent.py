"""Finding the plan of the least ratio, given a way to find one that beats any ratio that can be beaten.

It asks for ever better plans until there is none. Exact.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from clevergreedy.core.algorithms.plans import Plan


def descend(plan: Plan, ratio: Callable[[Plan], Fraction], below: Callable[[Fraction], Plan | None]) -> Plan:
    """Improve `plan` until `below(rho)`, which seeks a plan of a ratio under `rho`, finds none.

    After each improvement it tries the middle of the interval that is left, so small ones cannot go on long.
    """
    low, high, halve = Fraction(1), ratio(plan), False
    while high > low:
        rho = _near_middle(low, high) if halve else high
        found = below(rho)
        if found is not None and (reached := ratio(found)) < rho:
            plan, high, halve = found, reached, True
        else:
            low, halve = rho, False
    return plan


def _near_middle(low: Fraction, high: Fraction) -> Fraction:
    scale = 2 ** math.ceil(8 / (high - low)).bit_length()
    return Fraction(round((low + high) * scale / 2), scale)
