"""Proposing trial `n` from the seed, `n` and the results of earlier rounds, and from nothing else.

A round is a fixed number of consecutive trials. The sampler sees the trials of the present round as running,
even when they have finished, so neither the number of jobs nor an interruption can change what it proposes.
"""

import copy
import heapq
from collections.abc import Container, Sequence
from typing import Any

import optuna
from optuna.samplers import BaseSampler, GPSampler, RandomSampler, TPESampler
from optuna.storages import InMemoryStorage
from optuna.trial import FrozenTrial, TrialState

from clevergreedy.search.errors import StudyError
from clevergreedy.search.settings import Settings
from clevergreedy.search.storage.history import ERROR, NUMBER, SAMPLER_NOTES, History, point_of

from .samplers import is_stock, reseeded
from .trial import describe_error

# These samplers get the best and the latest trials only, which keeps a trial's cost constant.
_WINDOWED = (TPESampler, GPSampler, RandomSampler)
_BEST, _LATEST = 16, 64

# How many random points are tried in place of a repeated one, before the space counts as used up.
_REDRAWS = 500


class Proposer:
    def __init__(self, settings: Settings, history: History) -> None:
        self._settings, self._history = settings, history
        self._window: tuple[int, list[int]] = (0, [])

    def propose(self) -> FrozenTrial | None:
        """The next trial, with a point that the study has not had. None if no such point turns up."""
        settings, number = self._settings, len(self._history.trials)
        entropy = (settings.seed, settings.sampler_seed, number)
        trial = self._ask(reseeded(settings.sampler, entropy), self._visible(number))
        for attempt in range(1, _REDRAWS + 1):
            if ERROR in trial.user_attrs or point_of(trial.params) not in self._history.points:
                return trial
            notes = trial.system_attrs[SAMPLER_NOTES]
            trial = self._ask(reseeded(RandomSampler(), (*entropy, attempt)), [])
            trial.system_attrs[SAMPLER_NOTES] = notes
        return None

    def tell(self, trial: FrozenTrial) -> None:
        """Call the `after_trial` of a user's own sampler. Optuna's keep all that they need in the study."""
        sampler = self._settings.sampler
        if type(sampler).after_trial.__module__.startswith("optuna.") or is_stock(sampler):
            return
        study = _study(_View(len(self._history.trials), self._history.trials), sampler)
        sampler.after_trial(study, trial, trial.state, trial.values)

    def _ask(self, sampler: BaseSampler, visible: list[FrozenTrial]) -> FrozenTrial:
        number, notes = len(self._history.trials), self._history.sampler_notes
        view = _View(number, visible)
        study = _study(view, sampler)
        for key, value in notes.items():
            view.set_study_system_attr(study._study_id, key, value)
        live = study.ask()
        try:
            self._settings.problem.propose(live)
        except ImportError as error:
            raise StudyError(f"no trial can be proposed without a missing package: {error}") from error
        except Exception as error:
            live.set_user_attr(ERROR, describe_error(error))
        trial = view.get_trial(live._trial_id)
        written = view.get_study_system_attrs(study._study_id)
        changed = {key: value for key, value in written.items() if notes.get(key) != value}
        trial.system_attrs = {**trial.system_attrs, NUMBER: number, SAMPLER_NOTES: changed}
        return trial

    def _visible(self, number: int) -> list[FrozenTrial]:
        history = self._history
        start = number - number % self._settings.round_size
        if not isinstance(self._settings.sampler, _WINDOWED):
            earlier = history.trials[:start]
        else:
            if self._window[0] != start:
                # Doubles are precise enough to choose what the sampler sees, and much faster to compare.
                completed = (n for n in history.ratios if n < start)
                best = heapq.nlargest(_BEST, completed, key=lambda n: (history.trials[n].value, -n))
                self._window = start, sorted({*best, *range(max(0, start - _LATEST), start)})
            earlier = [history.trials[n] for n in self._window[1]]
        return [*earlier, *map(_as_running, history.trials[start:])]


def _as_running(trial: FrozenTrial) -> FrozenTrial:
    hidden = copy.copy(trial)
    hidden.state, hidden.values, hidden.datetime_complete = TrialState.RUNNING, None, None
    return hidden


def _study(view: "_View", sampler: BaseSampler) -> optuna.Study:
    return optuna.create_study(storage=view, sampler=sampler, direction="maximize", study_name="proposal")


class _View(InMemoryStorage):
    """A throwaway storage for one new trial, which shows it under its real number after chosen others."""

    def __init__(self, number: int, others: Sequence[FrozenTrial]) -> None:
        super().__init__()
        self._number, self._others = number, others
        self._new: list[int] = []
        self._max_trial_id = 2**60  # Genetic samplers find parents by id, so this one must be unused.

    def create_new_trial(self, study_id: int, template_trial: FrozenTrial | None = None) -> int:
        self._new.append(super().create_new_trial(study_id, template_trial))
        return self._new[-1]

    def get_trial(self, trial_id: int) -> FrozenTrial:
        trial = copy.copy(super().get_trial(trial_id))
        trial.number = self._number
        return trial

    def get_best_trial(self, study_id: int) -> FrozenTrial:
        completed: list[Any] = self.get_all_trials(study_id, False, (TrialState.COMPLETE,))
        if not completed:
            raise ValueError("No trials are completed yet.")
        best: FrozenTrial = max(completed, key=lambda trial: trial.value)
        return best

    def get_all_trials(
        self, study_id: int, deepcopy: bool = True, states: Container[TrialState] | None = None
    ) -> list[FrozenTrial]:
        if states == (TrialState.WAITING,):
            return []  # `ask` must not take over a trial that waits for its second run.
        every = [*self._others, *map(self.get_trial, self._new)]
        trials = [trial for trial in every if states is None or trial.state in states]
        return copy.deepcopy(trials) if deepcopy else trials
