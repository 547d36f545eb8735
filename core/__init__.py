"""The mathematics: functions, optima, algorithms, ratios and bounds. The names below are public."""

from .algorithms import Run, TieRule, clever_greedy, greedy
from .box import Box, tight_box
from .box_run import BoxRun, run_box
from .checks import Violation, find_violation
from .claims import Certificate, Claim, UpperBound, certify
from .coverage import Coverage, box_as_coverage
from .cubic import check_cubic
from .errors import InputError
from .exact import decimal_down, decimal_up
from .optima import brute_force_optima
from .orderings import Ordering, best_ordering
from .ranking import Ranking, order
from .table import Table, tabulate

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
    "run_box",
    "tabulate",
    "tight_box",
]
