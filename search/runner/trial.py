"""One trial, as a worker runs it: parameters in, and out an instance that the referee has accepted.

A trial that fails gives the cause instead.
"""

import errno
import math
import traceback
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from optuna import TrialPruned
from optuna.trial import FixedTrial

from clevergreedy.core.bounds.claims import Certificate
from clevergreedy.core.errors import AlgorithmError, InputError, NotDeterministic
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.instances import instance_of
from clevergreedy.instances.formats.documents import Document, from_document, to_document
from clevergreedy.instances.judging.verification import refereed
from clevergreedy.search.errors import StudyError
from clevergreedy.search.problems.base import Finding, Problem, StartsFromInstances
from clevergreedy.search.storage.history import WAVERS
from clevergreedy.search.storage.plain import plain_choice

_MACHINE_CODES = {
    getattr(errno, name, 0)
    for name in (
        "ENOSPC",
        "EDQUOT",
        "EFBIG",
        "EMFILE",
        "ENFILE",
        "ENOMEM",
        "EAGAIN",
        "EIO",
        "EROFS",
        "ESTALE",
        "EACCES",
    )
}


@dataclass(frozen=True)
class TrialInput:
    """With a `start`, the trial improves that instance and has no parameters."""

    number: int
    params: dict[str, Any]
    start: Document | None = None


@dataclass(frozen=True)
class TrialResult:
    """With no certificate and no error, the trial was pruned. `fatal` ends the run, and is no result."""

    number: int
    certificate: Document | None = None
    value: float | None = None
    error: str | None = None
    notes: Mapping[str, Any] = field(default_factory=dict)
    constraints: Mapping[str, Any] = field(default_factory=dict)
    fatal: InputError | None = None


class AnyChoices:
    """For a trial: a sampler and the storage see plain choices, and the problem gets its own objects back."""

    def suggest_categorical(self, name: str, choices: Sequence[Any]) -> Any:
        options = list(choices)
        shown = plain_choice(options)
        if len(set(map(repr, shown))) < len(options):
            # Objects that print alike are told apart by their places.
            shown = tuple(
                each if not isinstance(each, str) or isinstance(option, str) else f"{each} #{place}"
                for place, (each, option) in enumerate(zip(shown, options, strict=True))
            )
        chosen = plain_choice(cast(Any, super()).suggest_categorical(name, shown))
        same = [place for place, each in enumerate(shown) if repr(each) == repr(chosen)]
        return options[same[0] if same else shown.index(chosen)]


class Replay(AnyChoices, FixedTrial):
    pass


def run_trial(problem: Problem, job: TrialInput) -> TrialResult:
    trial, number = Replay(job.params, job.number), job.number
    try:
        if job.start is not None:
            certificate = cast(StartsFromInstances, problem).improve_start(
                instance_of(from_document(job.start))
            )
        elif isinstance(candidate := problem.polish(problem.propose(trial)), float) and math.isnan(candidate):
            return TrialResult(number, error="polish returned NaN")
        else:
            certificate = problem.certify(candidate)
        if not isinstance(certificate, Certificate):
            return TrialResult(
                number, error=f"certify must return a Certificate, but returned {brief(certificate)}"
            )
        notes = certificate.notes if isinstance(certificate, Finding) else {}
        document, value = refereed(to_document(certificate)), float(certificate.claim.ratio)
        return TrialResult(number, document, value, notes=notes, constraints=trial.constraints)
    except TrialPruned:
        return TrialResult(number)
    except NotDeterministic as error:
        return TrialResult(number, error=str(error), notes={WAVERS: True})
    except AlgorithmError as error:
        return TrialResult(number, fatal=AlgorithmError(str(error)))
    except Exception as error:
        return TrialResult(number, error=describe_error(error), fatal=machine_fault(error))


def machine_fault(error: BaseException) -> StudyError | None:
    """What would not happen on a sound machine says nothing about a trial."""
    cause: BaseException | None = error
    for _ in range(10):
        if isinstance(cause, MemoryError | ImportError) or (
            isinstance(cause, OSError) and cause.errno in _MACHINE_CODES
        ):
            return StudyError(
                f"a fault of the machine or a missing package stopped a trial: {describe_error(error)}. "
                "Every finished trial is stored; resume the study once this is mended"
            )
        cause = cause and cause.__cause__
    return None


def describe_error(error: BaseException) -> str:
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {str(error)[:500]} (in {Path(place.filename).name}, line {place.lineno})"
