"""Files, the catalogue, the referee and figures. The names below are the public interface."""

from .evaluation import Evaluation, evaluate
from .exchange import Verdict, save, verify
from .files import Notice
from .loading import load, load_coverage
from .named import catalogue
from .plotting import plot
from .proofs import bracket
from .referee import FalseClaim

__all__ = [
    "Evaluation",
    "FalseClaim",
    "Notice",
    "Verdict",
    "bracket",
    "catalogue",
    "evaluate",
    "load",
    "load_coverage",
    "plot",
    "save",
    "verify",
]
