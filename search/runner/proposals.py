"""Having Optuna's sampler draw the parameters of the next trial, in a way that repeats exactly.

Trial `n` depends on the seed, `n` and the results of earlier rounds, and on nothing else.

A round is a fixed number of consecutive trials. The sampler sees the trials of the present round as running,
even when they have finished, so neither the number of jobs nor an interruption can change what it proposes.
"""

import copy
import heapq
import json
from collections.abc import Container, Iterable, Sequence
from typing import Any

import optuna
from optuna.samplers import BaseSampler, GPSampler, RandomSampler, TPESampler
from optuna.storages import InMemoryStorage
from optuna.trial import FrozenTrial, TrialState

from clevergreedy.core.errors import notify
from clevergreedy.core.exact import brief
from clevergreedy.search.samplers import constraints_function, is_stock, reseeded, substitutes
from clevergreedy.search.settings import Settings
from clevergreedy.search.storage.history import ENQUEUED, ERROR, NUMBER, SAMPLER_NOTES, History, point_of
from clevergreedy.search.storage.plain import plain, plain_choice

from .starts import start_of
from .trial import AnyChoices, describe_error, machine_fault

# These samplers get the best and the latest trials only, which keeps a trial's cost constant.
_WINDOWED = (TPESampler, GPSampler, RandomSampler)
_BEST, _LATEST = 16, 64

# The mark of a trial that was pruned while it was proposed.
PRUNED = "clevergreedy:pruned"


class _Live(AnyChoices, optuna.Trial):
    pass


class Proposer:
    """`stopped` turns true when a user's sampler ends the study."""

    def __init__(self, settings: Settings, history: History) -> None:
        self._settings, self._history = settings, history
        self._window: tuple[int, list[int]] = (0, [])
        self.stopped = False

    def propose(self) -> FrozenTrial | None:
        """The next trial, with a point that the study has not had. None if no such point turns up."""
        settings, number, points = self._settings, len(self._history.trials), self._history.points
        entropy = (settings.seed, settings.sampler_seed, number)
        visible = self._visible(number)
        first = trial = self._ask(reseeded(settings.sampler, entropy), number, visible)
        others = enumerate(substitutes(settings.sampler, lambda params: point_of(plain(params)) in points), 1)
        while ERROR not in trial.user_attrs and point_of(trial.params) in points:
            attempt, sampler = next(others, (0, None))
            if sampler is None:
                return None
            seen = [] if type(sampler) is RandomSampler else visible
            trial = self._ask(reseeded(sampler, (*entropy, attempt)), number, seen)
            trial.system_attrs[SAMPLER_NOTES] = first.system_attrs[SAMPLER_NOTES]
        return trial

    def complete(self, enqueued: FrozenTrial) -> FrozenTrial:
        """The proposal for an enqueued trial: its own values, and the sampler's for the other parameters."""
        settings, number = self._settings, enqueued.number
        fixed = {**enqueued.params, **enqueued.system_attrs.get(ENQUEUED, {})}
        fixed = {name: plain_choice(value) for name, value in fixed.items()}
        sampler = reseeded(settings.sampler, (settings.seed, settings.sampler_seed, number))
        trial = self._ask(sampler, number, self._visible(number), fixed)
        if ERROR not in trial.user_attrs and (unknown := sorted(fixed.keys() - trial.params.keys())):
            notify(
                f"trial {number} was enqueued with {brief(unknown)}, "
                f"but its parameters are {', '.join(trial.params)}"
            )
        return trial

    def constraints(self, trial: FrozenTrial, value: float) -> list[float] | None:
        """What a sampler's `constraints_func` says of a trial that is about to complete."""
        if (function := constraints_function(self._settings.sampler)) is None:
            return None
        shown = copy.copy(trial)
        shown.values = [value]
        return [float(each) for each in function(shown)]

    def tell(self, trial: FrozenTrial) -> None:
        """Call the `after_trial` of a user's own sampler. Optuna's keep all that they need in the study."""
        sampler, history = self._settings.sampler, self._history
        if type(sampler).after_trial.__module__.startswith("optuna.") or is_stock(sampler):
            return
        study = _study(_View(len(history.trials), self._proposed(history.trials)), sampler)
        study._thread_local.in_optimize_loop = True  # Only there may a sampler call `stop`.
        sampler.after_trial(study, trial, trial.state, trial.values)
        self.stopped |= study._stop_flag

    def _ask(
        self,
        sampler: BaseSampler,
        number: int,
        visible: list[FrozenTrial],
        fixed: dict[str, Any] | None = None,
    ) -> FrozenTrial:
        notes, view = self._history.sampler_notes, _View(number, visible)
        study = _study(view, sampler)
        for key, value in notes.items():
            view.set_study_system_attr(study._study_id, key, value)
        trial_id = view.create_new_trial(study._study_id)
        if fixed is not None:
            view.set_trial_system_attr(trial_id, ENQUEUED, fixed)
        live = _Live(study, trial_id)
        try:
            self._settings.problem.propose(live)
        except optuna.TrialPruned:
            view.set_trial_system_attr(trial_id, PRUNED, True)
        except Exception as error:
            if fault := machine_fault(error):
                raise fault from error
            live.set_user_attr(ERROR, describe_error(error))
        trial = view.get_trial(trial_id)
        written = view.get_study_system_attrs(study._study_id)
        changed = {key: value for key, value in written.items() if notes.get(key) != value}
        trial.user_attrs = json.loads(json.dumps(plain(trial.user_attrs)))
        marks = {**trial.system_attrs, SAMPLER_NOTES: changed, NUMBER: number}
        trial.system_attrs = json.loads(json.dumps(plain(marks)))
        return trial

    def _proposed(self, trials: Iterable[FrozenTrial]) -> list[FrozenTrial]:
        """A sampler learns nothing from foreign trials, or from those that start at an instance."""
        return [trial for trial in trials if self._history.is_own(trial) and start_of(trial) is None]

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
        return [*self._proposed(earlier), *map(_as_running, self._proposed(history.trials[start:number]))]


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
        every = [*self._others, *map(self.get_trial, self._new)]
        trials = [trial for trial in every if states is None or trial.state in states]
        return copy.deepcopy(trials) if deepcopy else trials
