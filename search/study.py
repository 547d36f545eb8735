"""Launching and resuming studies."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from optuna.samplers import BaseSampler

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.registry import AlgorithmLike
from clevergreedy.core.errors import notify
from clevergreedy.core.exact import Number, to_jobs
from clevergreedy.core.running.deadlines import Deadline, TooLate, started
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.loading.algorithms import load_algorithm

from .errors import OtherAlgorithm, StudyError
from .naming import default_names
from .problems.base import Problem
from .runner.starts import digest_of, start_points
from .session import Progress, Session, rehearse
from .settings import Budget, Request
from .status import Status, named
from .storage import locate_storage


def run_study(
    problem: str | Problem | None = None,
    *,
    algorithm: AlgorithmLike | None = None,
    start: Any = None,
    study: str | None = None,
    trials: int | None = None,
    target: Number | None = None,
    timeout: float | None = None,
    seed: int | None = None,
    max_groups: int | None = None,
    max_elements: int | None = None,
    tie_proof: bool | None = None,
    tables: bool | None = None,
    sampler: BaseSampler | None = None,
    round_size: int | None = None,
    jobs: int = 1,
    dask: str | None = None,
    storage: PathLike | None = None,
    out: PathLike | None = None,
    progress: Progress | None = None,
) -> Status:
    """Create a study, or continue the one of this name, and keep its best instance in `out`.

    `problem` is a built-in name or a `Problem` of your own. With an `algorithm`, a name or a function, the
    search is for instances on which that one does worst. `start` gives instances or parameters to try first.
    `trials` is the study's total, so a second call adds nothing. A setting that is left out is the stored
    study's, and one that differs from it raises `StudyError`. docs/studies.md describes each argument.
    """
    begun, budget = started(), Budget.of(trials, target, timeout)
    options = {
        "algorithm": _loaded(algorithm, budget.deadline(begun)),
        "max_groups": max_groups,
        "max_elements": max_elements,
        "tie_proof": tie_proof,
        "tables": tables,
    }
    given = {option: value for option, value in options.items() if value is not None}
    request, starts = Request(problem, given, seed, sampler, round_size), start_points(start)
    session = Session(locate_storage(storage), to_jobs(jobs), dask, out, progress, begun)
    rehearse(request, budget.deadline(begun))
    if study is not None:
        with _refusal_explained():
            return session.run(getattr(study, "study", study), request, budget, "create", starts)
    suffix = f"-start-{digest_of([each.digest for each in starts])}" if starts else ""
    stored = [] if algorithm is None else session.location.names(budget.deadline(begun))
    names, objection = default_names(request.settings(), suffix, stored), None
    while True:
        name = next(names)
        if objection and name not in stored:
            notify(f"{objection}. So this is a new study")
        try:
            return session.run(name, request, budget, "create", starts)
        except OtherAlgorithm as error:
            objection = str(error)


def resume_study(
    study: str | Status,
    *,
    trials: int | None = None,
    target: Number | None = None,
    timeout: float | None = None,
    problem: Problem | None = None,
    algorithm: AlgorithmLike | None = None,
    sampler: BaseSampler | None = None,
    jobs: int = 1,
    dask: str | None = None,
    storage: PathLike | None = None,
    out: PathLike | None = None,
    progress: Progress | None = None,
) -> Status:
    """Continue a stored study, to its last budget unless a new one is given.

    `problem`, `algorithm` and `sampler` are needed only where they are your own: a study stores no code.
    """
    begun, budget = started(), Budget.of(trials, target, timeout)
    options = {} if algorithm is None else {"algorithm": _loaded(algorithm, budget.deadline(begun))}
    (name, location), request = named(study, storage), Request(problem, options, sampler=sampler)
    rehearse(request, budget.deadline(begun))
    with _refusal_explained():
        return Session(location, to_jobs(jobs), dask, out, progress, begun).run(
            name, request, budget, "write"
        )


def _loaded(algorithm: AlgorithmLike | None, deadline: Deadline) -> Algorithm | None:
    try:
        return None if algorithm is None else load_algorithm(algorithm, deadline)
    except TooLate as error:
        raise StudyError(str(error)) from None


@contextmanager
def _refusal_explained() -> Iterator[None]:
    try:
        yield
    except OtherAlgorithm as error:
        raise StudyError(
            f"{error}. The code, or something that it depends on, has changed since the study was created. "
            "Restore it, or choose another study name"
        ) from None
