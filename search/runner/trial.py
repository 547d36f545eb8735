"""One trial, as a worker runs it: plain parameters in, a refereed document or the cause of failure out."""

import math
import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optuna.trial import FixedTrial

from clevergreedy.core.bounds.claims import Certificate
from clevergreedy.core.exact import brief
from clevergreedy.instances.formats.documents import Document, to_document
from clevergreedy.instances.verification import refereed
from clevergreedy.search.problems.base import Problem


@dataclass(frozen=True)
class Outcome:
    number: int
    certificate: Document | None = None
    value: float | None = None
    error: str | None = None


def run_trial(problem: Problem, number: int, params: dict[str, Any]) -> Outcome:
    try:
        candidate = problem.polish(problem.propose(FixedTrial(params, number)))
        if isinstance(candidate, float) and math.isnan(candidate):
            return Outcome(number, error="polish returned NaN")
        certificate = problem.certify(candidate)
        if not isinstance(certificate, Certificate):
            return Outcome(
                number, error=f"certify must return a Certificate, but returned {brief(certificate)}"
            )
        return Outcome(number, refereed(to_document(certificate)), float(certificate.claim.ratio))
    except Exception as error:
        return Outcome(number, error=describe_error(error))


def describe_error(error: BaseException) -> str:
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {str(error)[:500]} (in {Path(place.filename).name}, line {place.lineno})"
