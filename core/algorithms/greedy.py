"""Plain greedy, whose worst ratio is e / (e - 1). It needs no optima."""

from collections.abc import Iterable

from clevergreedy.core.functions.set_functions import Element, SetFunction, ground_set

from .base import Algorithm
from .runs import FIRST, Run, TieRule, follow_plan


def greedy(function: SetFunction, ground: Iterable[Element], *, ties: TieRule = FIRST) -> Run:
    """Order `ground` by always adding the element of the largest gain."""
    return follow_plan(function, ground_set(ground), ties=ties)


GREEDY = Algorithm(
    "greedy",
    "plain greedy",
    "the largest gain first",
    box_rule=lambda box: (),
    open_sizes=lambda lower, upper: [],
)
