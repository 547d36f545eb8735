"""The table of algorithms. The first is the default."""

from clevergreedy.core.registry import Registry

from .base import Algorithm
from .best import BEST
from .clever_greedy import CLEVER_GREEDY
from .greedy import GREEDY

ALGORITHMS: Registry[Algorithm] = Registry(
    "algorithm",
    CLEVER_GREEDY,
    GREEDY,
    BEST,
)
