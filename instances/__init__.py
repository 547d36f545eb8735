"""Files, the catalogue, the referee and figures. The names below are the public interface."""

from clevergreedy.core.errors import Notice

from .loading import load, load_coverage
from .proofs import bracket
from .records.catalogue import catalogue
from .referee import FalseClaim
from .reports.comparison import compare
from .reports.evaluation import Evaluation, evaluate
from .reports.plotting import plot
from .saving import save
from .upper_bounds import Defeated, prove
from .verification import Verdict, verify

__all__ = [
    "Defeated",
    "Evaluation",
    "FalseClaim",
    "Notice",
    "Verdict",
    "bracket",
    "catalogue",
    "compare",
    "evaluate",
    "load",
    "load_coverage",
    "plot",
    "prove",
    "save",
    "verify",
]
