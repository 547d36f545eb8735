"""Studies that search for hard instances. The names below are the public interface; see docs/studies.md."""

from typing import TYPE_CHECKING

from clevergreedy.core.lazy import on_first_use

if TYPE_CHECKING:
    from .errors import StudyError, StudyInterrupted
    from .problems.base import Problem
    from .refining.improve import improve_table
    from .refining.simplify import simplify_box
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
    from .varying.studies import vary_option
else:
    __getattr__, __dir__ = on_first_use(
        __name__,
        {
            ".errors": "StudyError StudyInterrupted",
            ".problems.base": "Problem",
            ".refining.improve": "improve_table",
            ".refining.simplify": "simplify_box",
            ".results": "best_instance export_study list_studies optuna_study "
            "plot_study study_status study_trials",
            ".status": "Status",
            ".study": "resume_study run_study",
            ".varying.studies": "vary_option",
        },
    )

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
    "vary_option",
]
