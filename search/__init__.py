"""Studies that search for hard instances. The names below are the public interface; see docs/studies.md."""

from .errors import StudyError, StudyInterrupted
from .improve import improve_table
from .problems.base import Problem
from .results import Status, best_instance, export_study, list_studies, plot_study, study_status
from .simplify import simplify_box
from .study import resume_study, run_study

__all__ = [
    "Problem",
    "Status",
    "StudyError",
    "StudyInterrupted",
    "best_instance",
    "export_study",
    "improve_table",
    "list_studies",
    "plot_study",
    "resume_study",
    "run_study",
    "simplify_box",
    "study_status",
]
