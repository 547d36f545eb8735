"""The mathematics: functions, optima, algorithms, ratios and bounds. The names below are public."""

from typing import TYPE_CHECKING

from .lazy import on_first_use

if TYPE_CHECKING:
    from .algorithms.best import Ordering, best_ordering
    from .algorithms.clever_greedy import BoxRun, clever_greedy, run_box
    from .algorithms.greedy import greedy
    from .algorithms.own.adapter import phase_rule
    from .algorithms.runs import Run, TieRule
    from .bounds.claims import Certificate, Claim, UpperBound, certify
    from .bounds.cubic import check_cubic
    from .errors import InputError
    from .exact import decimal_down, decimal_up
    from .functions.box import Box, tight_box
    from .functions.coverage import Coverage, box_as_coverage
    from .functions.instances import tabulate
    from .functions.table import Table
    from .functions.violations import Violation, find_violation
    from .optima.sources import brute_force_optima
    from .ranking.order import Ranking, order
else:
    __getattr__, __dir__ = on_first_use(
        __name__,
        {
            ".algorithms.best": "Ordering best_ordering",
            ".algorithms.clever_greedy": "BoxRun clever_greedy run_box",
            ".algorithms.greedy": "greedy",
            ".algorithms.own.adapter": "phase_rule",
            ".algorithms.runs": "Run TieRule",
            ".bounds.claims": "Certificate Claim UpperBound certify",
            ".bounds.cubic": "check_cubic",
            ".errors": "InputError",
            ".exact": "decimal_down decimal_up",
            ".functions.box": "Box tight_box",
            ".functions.coverage": "Coverage box_as_coverage",
            ".functions.instances": "tabulate",
            ".functions.table": "Table",
            ".functions.violations": "Violation find_violation",
            ".optima.sources": "brute_force_optima",
            ".ranking.order": "Ranking order",
        },
    )

__all__ = [
    "Box",
    "BoxRun",
    "Certificate",
    "Claim",
    "Coverage",
    "InputError",
    "Ordering",
    "Ranking",
    "Run",
    "Table",
    "TieRule",
    "UpperBound",
    "Violation",
    "best_ordering",
    "box_as_coverage",
    "brute_force_optima",
    "certify",
    "check_cubic",
    "clever_greedy",
    "decimal_down",
    "decimal_up",
    "find_violation",
    "greedy",
    "order",
    "phase_rule",
    "run_box",
    "tabulate",
    "tight_box",
]
