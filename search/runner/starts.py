"""Start points that a user gives: instances or parameters, each as a trial that waits for its turn."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from optuna.trial import FrozenTrial, TrialState, create_trial

from clevergreedy.core.errors import InputError
from clevergreedy.core.functions.instances import instance_of
from clevergreedy.instances.formats.documents import Document, to_document
from clevergreedy.instances.reports.subjects import subject_of
from clevergreedy.search.problems.base import Problem, StartsFromInstances
from clevergreedy.search.storage.history import ENQUEUED, NUMBER, START
from clevergreedy.search.storage.plain import plain


@dataclass(frozen=True)
class StartPoint:
    """`content` is an instance, or a mapping of parameters."""

    name: str
    content: Any

    @property
    def stored(self) -> dict[str, Any]:
        return dict(plain(self.content)) if isinstance(self.content, Mapping) else to_document(self.content)

    @property
    def digest(self) -> str:
        return digest_of(self.stored)

    def require_fit(self, problem: Problem) -> None:
        if isinstance(self.content, Mapping):
            return
        if not isinstance(problem, StartsFromInstances):
            raise InputError("this problem cannot start from an instance; give its parameters as a dict")
        if (objection := problem.objection_to(self.content)) is not None:
            raise InputError(f"cannot start from {self.name}: {objection}")

    def as_trial(self, number: int) -> FrozenTrial:
        marks: dict[str, Any] = {START: {"name": self.name, "digest": self.digest}, ENQUEUED: self.stored}
        if not isinstance(self.content, Mapping):
            marks = {START: {**marks[START], "instance": self.stored}, ENQUEUED: {}, NUMBER: number}
        trial = create_trial(state=TrialState.WAITING, system_attrs=marks)
        trial.number = number
        return trial


def start_points(given: Any) -> list[StartPoint]:
    """One or several: instances, certificates, files, catalogue names, or dicts of parameters."""
    several = given if isinstance(given, Iterable) and not isinstance(given, str | Mapping) else [given]
    points = []
    for each in () if given is None else several:
        if isinstance(each, Mapping):
            points.append(StartPoint(f"the parameters {json.dumps(plain(each))}", each))
        else:
            instance = instance_of(subject_of(each).content)
            named = isinstance(each, str | os.PathLike)
            name = os.fsdecode(each) if named else f"the instance {digest_of(to_document(instance))}"
            points.append(StartPoint(name, instance))
    return points


def digest_of(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:8]


def start_of(trial: FrozenTrial) -> Document | None:
    document: Document | None = trial.system_attrs.get(START, {}).get("instance")
    return document
