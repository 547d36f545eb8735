"""Files, the catalogue, the referee and figures. The names below are the public interface."""

from typing import TYPE_CHECKING

from clevergreedy.core.lazy import on_first_use

if TYPE_CHECKING:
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
    from .verdicts import Verdict
    from .verification import verify
else:
    __getattr__, __dir__ = on_first_use(
        __name__,
        {
            "clevergreedy.core.errors": "Notice",
            ".loading": "load load_coverage",
            ".proofs": "bracket",
            ".records.catalogue": "catalogue",
            ".referee": "FalseClaim",
            ".reports.comparison": "compare",
            ".reports.evaluation": "Evaluation evaluate",
            ".reports.plotting": "plot",
            ".saving": "save",
            ".upper_bounds": "Defeated prove",
            ".verdicts": "Verdict",
            ".verification": "verify",
        },
    )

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
