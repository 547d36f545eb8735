"""Best-Phases: the plan of the least guaranteed ratio for the function's own curve, partial phases included.

No phase rule guarantees more, so every bound of docs/all-sizes.md holds for it. docs/upper-bounds.md has the
method.
"""

from clevergreedy.core.algorithms.base import Algorithm

from .boxes import best_box_plan
from .curves import best_plan

__all__ = ["BEST_PHASES", "best_box_plan", "best_plan"]

BEST_PHASES = Algorithm(
    "best-phases",
    "Best-Phases",
    "the plan with the best guarantee",
    rule=best_plan,
    box_rule=best_box_plan,
    reports_guarantee=True,
)
