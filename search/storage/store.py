"""One open study in an Optuna storage, and what a kind of storage must provide for it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, Literal, Protocol

import optuna
from filelock import FileLock, Timeout
from optuna.exceptions import UpdateFinishedTrialError
from optuna.storages import BaseStorage
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from clevergreedy.search.errors import StudyError

Mode = Literal["read", "write", "create"]

_SETTINGS, _BUDGET, _OWNER = "clevergreedy", "clevergreedy:budget", "clevergreedy:owner"


class Locks(Protocol):
    """Locks that end with the process that holds them, so that none is ever stale."""

    owner: str
    shared: bool

    def turn(self) -> AbstractContextManager[object]:
        """Keeps other processes from creating or claiming trials."""

    def alive(self, owner: str) -> bool:
        """Whether the process that claimed a trial still runs."""


class Store:
    def __init__(
        self, storage: BaseStorage, name: str, locks: Locks, flush: Callable[[], None] = lambda: None
    ) -> None:
        self.name, self.locks = name, locks
        self._storage, self._flush = storage, flush
        self._id = -1

    def settings(self) -> dict[str, Any] | None:
        """The stored settings, or None if the study is yet to be created."""
        try:
            self._id = self._storage.get_study_id_from_name(self.name)
        except KeyError:
            return None
        settings: dict[str, Any] | None = self._storage.get_study_user_attrs(self._id).get(_SETTINGS)
        if settings is None and self.trials():
            raise StudyError(f"the study {self.name!r} has no clevergreedy settings; another program made it")
        if self._storage.get_study_directions(self._id) != [StudyDirection.MAXIMIZE]:
            raise StudyError(f"the study {self.name!r} does not maximise; another program made it")
        return settings

    def create(self, settings: dict[str, Any], budget: dict[str, Any]) -> None:
        if self._id < 0:
            self._id = self._storage.create_new_study([StudyDirection.MAXIMIZE], self.name)
        self.set_budget(budget)
        # The settings come last, so a study that has them is whole.
        self._storage.set_study_user_attr(self._id, _SETTINGS, settings)
        self._flush()

    def budget(self) -> dict[str, Any]:
        return dict(self._storage.get_study_user_attrs(self._id).get(_BUDGET, {}))

    def set_budget(self, budget: dict[str, Any]) -> None:
        if budget != self.budget():
            self._storage.set_study_user_attr(self._id, _BUDGET, budget)

    def trials(self) -> list[FrozenTrial]:
        return self._storage.get_all_trials(self._id, deepcopy=False)

    def add(self, proposal: FrozenTrial) -> FrozenTrial:
        """Store a proposed trial as this process's own, with all its parameters in one step."""
        proposal.system_attrs = {**proposal.system_attrs, _OWNER: self.locks.owner}
        return self._storage.get_trial(self._storage.create_new_trial(self._id, proposal))

    def claim(self, trial: FrozenTrial) -> FrozenTrial:
        self._storage.set_trial_system_attr(trial._trial_id, _OWNER, self.locks.owner)
        return self._move(trial, TrialState.RUNNING)

    def release(self, trial: FrozenTrial) -> FrozenTrial:
        try:
            return self._move(trial, TrialState.WAITING)
        except UpdateFinishedTrialError:  # Its process finished it and left, since we last looked.
            return self._storage.get_trial(trial._trial_id)

    def finish(self, trial: FrozenTrial, key: str, result: Any, value: float | None) -> FrozenTrial:
        """Record a result under `key`, durably. The trial is complete with a `value`, and failed without."""
        self._storage.set_trial_user_attr(trial._trial_id, key, result)
        if value is None:
            finished = self._move(trial, TrialState.FAIL)
        else:
            finished = self._move(trial, TrialState.COMPLETE, [value])
        self._flush()
        return finished

    def is_mine(self, trial: FrozenTrial) -> bool:
        return trial.system_attrs.get(_OWNER) == self.locks.owner

    def abandoned(self, running: list[FrozenTrial]) -> list[FrozenTrial]:
        """Those of the `running` trials whose process is gone."""
        owners = {trial.system_attrs.get(_OWNER, "0") for trial in running} - {self.locks.owner}
        gone = {owner for owner in owners if not self.locks.alive(owner)}
        return [trial for trial in running if trial.system_attrs.get(_OWNER, "0") in gone]

    def _move(self, trial: FrozenTrial, state: TrialState, values: list[float] | None = None) -> FrozenTrial:
        self._storage.set_trial_state_values(trial._trial_id, state, values)
        return self._storage.get_trial(trial._trial_id)


class Location(Protocol):
    """`label` names the storage without any password. Exports go to `folder` by default."""

    label: str
    folder: Path

    def names(self) -> list[str]: ...

    def open(self, name: str, mode: Mode) -> AbstractContextManager[Store]: ...


def is_locked(path: Path) -> bool:
    try:
        if path.exists():
            with FileLock(path, timeout=0):
                pass
    except Timeout:
        return True
    except OSError:
        pass  # A reader may have no right to the lock file.
    return False


@contextmanager
def quiet_optuna() -> Iterator[None]:
    """Optuna logs every study that it creates, and each proposal here creates one in memory."""
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(before)
