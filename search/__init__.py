"""Studies that search for hard instances. The names below are the public interface; see docs/studies.md.

Optuna is slow to import, so the modules that need it load when one of their names is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import StudyError, StudyInterrupted
from .problems.base import Problem
from .refining.improve import improve_table
from .refining.simplify import simplify_box

if TYPE_CHECKING:
    from .results import (
        best_instance,
        export_study,
        list_studies,
        optuna_study,
        plot_study,
        study_status,
        study_trials,
    )
    from .status import Status
    from .study import resume_study, run_study
else:

    def __getattr__(name: str) -> object:
        for module in (".results", ".study") if name in __all__ else ():
            if hasattr(loaded := import_module(module, __name__), name):
                return getattr(loaded, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Problem",
    "Status",
    "StudyError",
    "StudyInterrupted",
    "best_instance",
    "export_study",
    "improve_table",
    "list_studies",
    "optuna_study",
    "plot_study",
    "resume_study",
    "run_study",
    "simplify_box",
    "study_status",
    "study_trials",
]
