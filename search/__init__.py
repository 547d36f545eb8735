"""Studies that search for hard instances. The names below are the public interface; see docs/studies.md."""

from .errors import StudyError, StudyInterrupted
from .problems.base import Problem
from .results import Status, best_instance, export_study, list_studies, study_records, study_status
from .study import resume_study, run_study

__all__ = [
    "Problem",
    "Status",
    "StudyError",
    "StudyInterrupted",
    "best_instance",
    "export_study",
    "list_studies",
    "resume_study",
    "run_study",
    "study_records",
    "study_status",
]
