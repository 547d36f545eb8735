"""A study's trials in memory, indexed so that no step of a run has to go through them all."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from optuna.trial import FrozenTrial, TrialState

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import to_fraction
from clevergreedy.instances.formats.documents import Document
from clevergreedy.search.errors import StudyError

from .plain import as_proposed

# Attributes of a trial.
CERTIFICATE, ERROR, NOTES = "certificate", "error", "notes"
START, ENQUEUED = "clevergreedy:start", "fixed_params"
NUMBER, SAMPLER_NOTES = "clevergreedy:number", "clevergreedy:sampler"

# The note on a trial whose algorithm was not deterministic.
WAVERS = "wavers"

_NEAR = 1 - Fraction(1, 10**4)


def point_of(params: dict[str, Any]) -> tuple[tuple[str, Any], ...]:
    return tuple(sorted(params.items()))


class History:
    """`ratios` holds the exact ratio of each completed trial, since a trial's own value is only a double.

    It leaves out the `infeasible` ones. `foreign` trials are another program's, and count for nothing. Once
    an algorithm `wavers`, the study has no best trial.
    """

    def __init__(self, trials: Iterable[FrozenTrial] = ()) -> None:
        self.trials: list[FrozenTrial] = []
        self.unfinished: set[int] = set()
        self.infeasible: set[int] = set()
        self.pruned: set[int] = set()
        self.foreign: set[int] = set()
        self.starts: dict[str, str] = {}
        self.failed, self.wavers = 0, False
        self.ratios: dict[int, Fraction] = {}
        self.best: int | None = None
        self._near_best: list[Fraction] = []
        self.last_error: str | None = None
        self.points: set[tuple[tuple[str, Any], ...]] = set()
        self.sampler_notes: dict[str, Any] = {}
        for trial in trials:
            self.put(trial)

    @property
    def completed(self) -> int:
        return len(self.ratios) + len(self.infeasible)

    def is_own(self, trial: FrozenTrial) -> bool:
        """False for a foreign trial, and for an enqueued one until it has its parameters."""
        return bool(trial.system_attrs.get(NUMBER) == trial.number) and trial.number not in self.foreign

    def in_state(self, state: TrialState) -> list[FrozenTrial]:
        """The running or the waiting trials."""
        return [self.trials[n] for n in sorted(self.unfinished) if self.trials[n].state == state]

    def certificate(self, number: int) -> Document:
        document: Document = self.trials[number].user_attrs[CERTIFICATE]
        return document

    def state_name(self, number: int) -> str:
        """Optuna's name for the trial's state, unless the trial does not count here."""
        if number in self.foreign:
            return "FOREIGN"
        return "INFEASIBLE" if number in self.infeasible else self.trials[number].state.name

    def notes(self, number: int) -> dict[str, Any]:
        return dict(self.trials[number].user_attrs.get(NOTES, {}))

    def rank(self, number: int) -> tuple[Fraction, int]:
        """Sorts the best trial last. Of equal ratios, the earlier trial is the better."""
        return self.ratios[number], -number

    def trials_near_best(self) -> int:
        """How many trials reached the best ratio. Those that find one worst case differ in far digits."""
        return len(self._near_best) if self.best is not None else 0

    def update(self, trials: list[FrozenTrial]) -> None:
        """Take in what other processes have done."""
        for number in [*sorted(self.unfinished), *range(len(self.trials), len(trials))]:
            self.put(trials[number])

    def put(self, trial: FrozenTrial) -> None:
        trial, number = as_proposed(trial), trial.number
        if number > len(self.trials):
            raise StudyError(f"the study is damaged: trial {len(self.trials)} is missing")
        if number < len(self.trials) and number not in self.unfinished:
            return
        known = number < len(self.trials) and self.is_own(self.trials[number])
        self.trials[number : number + 1] = [trial]
        if start := trial.system_attrs.get(START):
            self.starts[start["digest"]] = start["name"]
        if self.is_own(trial) and not known:
            self.points.add(point_of(trial.params))
            self.sampler_notes.update(trial.system_attrs.get(SAMPLER_NOTES, {}))
        # Optuna's `optimize` may also take over a trial of ours that waits, and leaves no result of ours.
        result = {TrialState.COMPLETE: CERTIFICATE, TrialState.FAIL: ERROR}.get(trial.state)
        own = self.is_own(trial) and (result is None or result in trial.user_attrs)
        if not own and trial.state != TrialState.WAITING:
            self.foreign.add(number)
        if number in self.foreign or trial.state.is_finished():
            self.unfinished.discard(number)
            if own:
                self._finished(trial)
        else:
            self.unfinished.add(number)

    def _finished(self, trial: FrozenTrial) -> None:
        number = trial.number
        if trial.state == TrialState.PRUNED:
            self.pruned.add(number)
        elif trial.state == TrialState.FAIL:
            self.failed += 1
            self.last_error = self.last_error if self.wavers else trial.user_attrs[ERROR]
            if self.notes(number).get(WAVERS):
                self.wavers, self.best = True, None
        elif not all(value <= 0 for value in trial.constraints.values()):
            self.infeasible.add(number)
        else:
            try:
                self.ratios[number] = to_fraction(self.certificate(number)["claim"]["ratio"], "the ratio")
            except (KeyError, TypeError, InputError):
                raise StudyError(
                    f"the study is damaged: trial {number} is complete but has no result"
                ) from None
            if not self.wavers and (self.best is None or self.rank(number) > self.rank(self.best)):
                self.best = number
            if self.best is not None and self.ratios[number] >= (bar := self.ratios[self.best] * _NEAR):
                self._near_best.append(self.ratios[number])
                if number == self.best:
                    self._near_best = [each for each in self._near_best if each >= bar]
