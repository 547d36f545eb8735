"""What can go wrong with a study, beyond bad arguments."""

from clevergreedy.core.errors import InputError


class StudyError(InputError):
    """A study cannot be opened or go on. What it has stored stays as it is."""


class UnknownStudy(StudyError):
    """The storage holds no study of this name."""


class StudyInterrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM ended a run. Every finished trial is stored, and `resume` says how to go on."""

    def __init__(self, study: str, resume: str) -> None:
        super().__init__(f"every finished trial is stored. Continue with:\n  {resume}")
        self.study, self.resume = study, resume


class OtherAlgorithm(StudyError):
    """The code at hand does not give a study's stored results. The `finding` says where they part."""

    def __init__(self, study: str, algorithm: str, finding: str) -> None:
        super().__init__(study, algorithm, finding)
        self.finding = finding

    def __str__(self) -> str:
        study, algorithm, finding = self.args
        return f"the study {study!r} is not this algorithm's: {algorithm} now {finding}"
