"""One open study in an Optuna storage, and what a kind of storage must provide for it."""

import functools
import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, Concatenate, Literal, ParamSpec, Protocol, TypeVar

import optuna
from optuna.exceptions import UpdateFinishedTrialError
from optuna.storages import BaseStorage
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.core.running.threads import shared_by_threads
from clevergreedy.search.errors import StudyError

from .plain import as_stored
from .waiting import OutOfTime, Patience

Mode = Literal["read", "write", "create"]

Result = TypeVar("Result")
_Arguments = ParamSpec("_Arguments")

_SETTINGS, _BUDGET, _OWNER = "clevergreedy", "clevergreedy:budget", "clevergreedy:owner"


class Locks:
    """Locks that end with the process that holds them, so that none is ever stale."""

    shared = False

    def __init__(self, patience: Patience) -> None:
        self.patience, self.owner = patience, os.urandom(7).hex()

    def turn(self) -> AbstractContextManager[object]:
        """Keeps other processes from creating or claiming trials."""
        return nullcontext()

    def finishing(self, trial_id: int) -> AbstractContextManager[object]:
        """Keeps others from finishing this trial, where a living process can lose its claim."""
        return nullcontext()

    def alive(self, owner: str) -> bool:
        """Whether the process that claimed a trial still runs."""
        raise NotImplementedError

    def persist(self, step: Callable[[], Result]) -> Result:
        """Take the step, and again while the storage is busy or out of reach."""
        return step()


def _repeatable(
    method: Callable[Concatenate["Store", _Arguments], Result],
) -> Callable[Concatenate["Store", _Arguments], Result]:
    """The method may start over at any point, also after a write whose answer was lost."""

    @functools.wraps(method)
    def persistent(store: "Store", /, *arguments: _Arguments.args, **options: _Arguments.kwargs) -> Result:
        return store.locks.persist(lambda: method(store, *arguments, **options))

    return persistent


class Store:
    """A method that changes a trial returns it as it is stored, which another process may have decided."""

    def __init__(
        self,
        location: "Location",
        storage: BaseStorage,
        name: str,
        locks: Locks,
        flush: Callable[[], None] = lambda: None,
    ) -> None:
        self.location, self.name, self.locks = location, name, locks
        self._storage, self._flush = storage, flush
        self._id = -1

    def wait_until(self, deadline: Deadline) -> None:
        """Past it, a wait for the storage soon raises `OutOfTime`."""
        self.locks.patience.deadline = deadline

    @_repeatable
    def settings(self) -> dict[str, Any] | None:
        """The stored settings, or None if the study is yet to be created."""
        try:
            self._id = self._storage.get_study_id_from_name(self.name)
        except KeyError:
            return None
        settings: dict[str, Any] | None = self._storage.get_study_user_attrs(self._id).get(_SETTINGS)
        if settings is None and self.trials():
            # A reader takes no lock, so the study may have begun since the line above.
            settings = self._storage.get_study_user_attrs(self._id).get(_SETTINGS)
            if settings is None:
                raise StudyError(
                    f"the study {self.name!r} has no clevergreedy settings; another program made it"
                )
        if self._storage.get_study_directions(self._id) != [StudyDirection.MAXIMIZE]:
            raise StudyError(f"the study {self.name!r} does not maximise; another program made it")
        return settings

    @_repeatable
    def create(self, settings: dict[str, Any], budget: dict[str, Any]) -> None:
        if self.settings() not in (None, settings):
            raise StudyError(f"another process has just created the study {self.name!r} with other settings")
        if self._id < 0:
            self._id = self._storage.create_new_study([StudyDirection.MAXIMIZE], self.name)
        self.set_budget(budget)
        # The settings come last, so a study that has them is whole.
        self._storage.set_study_user_attr(self._id, _SETTINGS, settings)
        self._flush()

    @_repeatable
    def budget(self) -> dict[str, Any]:
        return dict(self._storage.get_study_user_attrs(self._id).get(_BUDGET, {}))

    @_repeatable
    def set_budget(self, budget: dict[str, Any]) -> None:
        if budget != self.budget():
            self._storage.set_study_user_attr(self._id, _BUDGET, budget)

    @_repeatable
    def trials(self) -> list[FrozenTrial]:
        return self._storage.get_all_trials(self._id, deepcopy=False)

    @_repeatable
    def add(self, proposal: FrozenTrial) -> FrozenTrial | None:
        """Store a proposal as this process's own, in one step. None if its number is taken by now."""
        try:
            taken = self._storage.get_trial_id_from_study_id_trial_number(self._id, proposal.number)
        except KeyError:
            proposal.system_attrs = {**proposal.system_attrs, _OWNER: self.locks.owner}
            return self._storage.get_trial(self._storage.create_new_trial(self._id, as_stored(proposal)))
        stored = self._storage.get_trial(taken)
        return stored if self.is_mine(stored) else None

    @_repeatable
    def claim(self, trial: FrozenTrial) -> FrozenTrial:
        if self._stored(trial).state == TrialState.WAITING:
            with suppress(UpdateFinishedTrialError):
                self._storage.set_trial_system_attr(trial._trial_id, _OWNER, self.locks.owner)
                self._storage.set_trial_state_values(trial._trial_id, TrialState.RUNNING)
        return self._stored(trial)

    @_repeatable
    def fill(self, trial: FrozenTrial, proposal: FrozenTrial) -> FrozenTrial:
        """Claim an enqueued trial, and give it the proposal's parameters and then its attributes."""
        storage, stored, proposal = self._storage, self._stored(trial), as_stored(proposal)
        if stored.state == TrialState.WAITING:
            with suppress(UpdateFinishedTrialError):
                for name, kind in proposal.distributions.items():
                    if name not in stored.params:
                        value = kind.to_internal_repr(proposal.params[name])
                        storage.set_trial_param(trial._trial_id, name, value, kind)
                for key, entry in proposal.user_attrs.items():
                    storage.set_trial_user_attr(trial._trial_id, key, entry)
                for key, entry in proposal.system_attrs.items():
                    storage.set_trial_system_attr(trial._trial_id, key, entry)
        return self.claim(trial)

    @_repeatable
    def release(self, trial: FrozenTrial) -> FrozenTrial:
        stored = self._stored(trial)
        if stored.state == TrialState.RUNNING and _owner(stored) == _owner(trial):
            with suppress(UpdateFinishedTrialError):
                self._storage.set_trial_state_values(trial._trial_id, TrialState.WAITING)
        return self._stored(trial)

    @_repeatable
    def finish(
        self,
        trial: FrozenTrial,
        state: TrialState,
        value: float | None,
        results: Mapping[str, Any],
        marks: Mapping[str, Any],
    ) -> FrozenTrial:
        """Record `results` as user attributes and `marks` as system attributes, and then the end, durably.

        Of two processes that ran one trial, the first to finish it stands.
        """
        values = None if value is None else [value]
        with self.locks.finishing(trial._trial_id), suppress(UpdateFinishedTrialError):
            for key, result in results.items():
                self._storage.set_trial_user_attr(trial._trial_id, key, result)
            for key, mark in marks.items():
                self._storage.set_trial_system_attr(trial._trial_id, key, mark)
            self._storage.set_trial_state_values(trial._trial_id, state, values)
        self._flush()
        return self._stored(trial)

    def is_mine(self, trial: FrozenTrial) -> bool:
        return _owner(trial) == self.locks.owner

    def abandoned(self, running: list[FrozenTrial]) -> list[FrozenTrial]:
        """Those of the `running` trials whose process is known to be gone. Foreign ones have no owner."""
        owners = {owner for trial in running if (owner := _owner(trial))} - {self.locks.owner}
        try:
            gone = self.locks.persist(lambda: {owner for owner in owners if not self.locks.alive(owner)})
        except OutOfTime:
            return []
        return [trial for trial in running if _owner(trial) in gone]

    def _stored(self, trial: FrozenTrial) -> FrozenTrial:
        return self._storage.get_trial(trial._trial_id)


def _owner(trial: FrozenTrial) -> str | None:
    return trial.system_attrs.get(_OWNER)


class Location(Protocol):
    """`label` names the storage without any password. Exports go to `folder` by default."""

    label: str
    folder: Path

    def names(self, deadline: Deadline = NEVER) -> list[str]: ...

    def open(self, name: str, mode: Mode, deadline: Deadline = NEVER) -> AbstractContextManager[Store]: ...

    def anchored(self) -> "Location":
        """The same place, whatever the working folder is by then."""

    def for_optuna(self, name: str) -> BaseStorage:
        """The storage of an existing study, for use beside any run. It holds no lock between its calls."""


@shared_by_threads
@contextmanager
def quiet_optuna() -> Iterator[None]:
    """Optuna logs every study that it creates, and each proposal here creates one in memory."""
    # Choices that are tuples are stored well here, whatever Optuna fears.
    warnings.filterwarnings("ignore", "Choices for a categorical distribution")
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(before)
