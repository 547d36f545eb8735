"""Files, the catalogue, the referee and figures. The names below are the public interface."""

from typing import TYPE_CHECKING

from clevergreedy.core.lazy import on_first_use

if TYPE_CHECKING:
    from clevergreedy.core.errors import Notice

    from .judging.verdicts import Verdict
    from .judging.verification import verify
    from .loading.data import load, load_coverage
    from .proving.bracket import bracket
    from .proving.outcomes import Defeated
    from .proving.replays import replay
    from .proving.upper_bounds import prove
    from .records.catalogue import catalogue
    from .referee import FalseClaim
    from .reports.comparison import compare
    from .reports.evaluation import Evaluation, evaluate
    from .reports.plotting import plot
    from .reports.saving import save
else:
    __getattr__, __dir__ = on_first_use(
        __name__,
        {
            "clevergreedy.core.errors": "Notice",
            ".loading.data": "load load_coverage",
            ".proving.bracket": "bracket",
            ".records.catalogue": "catalogue",
            ".referee": "FalseClaim",
            ".reports.comparison": "compare",
            ".reports.evaluation": "Evaluation evaluate",
            ".reports.plotting": "plot",
            ".reports.saving": "save",
            ".proving.outcomes": "Defeated",
            ".proving.replays": "replay",
            ".proving.upper_bounds": "prove",
            ".judging.verdicts": "Verdict",
            ".judging.verification": "verify",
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
    "replay",
    "save",
    "verify",
]
