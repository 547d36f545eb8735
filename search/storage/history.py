"""A study's trials in memory, indexed so that no step of a run has to go through them all."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from optuna.trial import FrozenTrial, TrialState

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import to_fraction
from clevergreedy.instances.formats.documents import Document
from clevergreedy.search.errors import StudyError

# Attributes of a trial.
CERTIFICATE, ERROR = "certificate", "error"
NUMBER, SAMPLER_NOTES = "clevergreedy:number", "clevergreedy:sampler"


def point_of(params: dict[str, Any]) -> tuple[tuple[str, Any], ...]:
    return tuple(sorted(params.items()))


class History:
    """`ratios` holds the exact ratio of each completed trial, since a trial's own value is only a double."""

    def __init__(self, trials: Iterable[FrozenTrial] = ()) -> None:
        self.trials: list[FrozenTrial] = []
        self.unfinished: set[int] = set()
        self.ratios: dict[int, Fraction] = {}
        self.best: int | None = None
        self.last_error: str | None = None
        self.points: set[tuple[tuple[str, Any], ...]] = set()
        self.sampler_notes: dict[str, Any] = {}
        for trial in trials:
            self.put(trial)

    @property
    def failed(self) -> int:
        return len(self.trials) - len(self.unfinished) - len(self.ratios)

    def in_state(self, state: TrialState) -> list[FrozenTrial]:
        """The running or the waiting trials."""
        return [self.trials[n] for n in sorted(self.unfinished) if self.trials[n].state == state]

    def certificate(self, number: int) -> Document:
        document: Document = self.trials[number].user_attrs[CERTIFICATE]
        return document

    def rank(self, number: int) -> tuple[Fraction, int]:
        """Sorts the best trial last. Of equal ratios, the earlier trial is the better."""
        return self.ratios[number], -number

    def update(self, trials: list[FrozenTrial]) -> None:
        """Take in what other processes have done."""
        for number in [*sorted(self.unfinished), *range(len(self.trials), len(trials))]:
            self.put(trials[number])

    def put(self, trial: FrozenTrial) -> None:
        number = trial.number
        if number == len(self.trials):
            if trial.system_attrs.get(NUMBER) != number:
                raise StudyError(f"trial {number} is missing, or another program added it to the study")
            self.trials.append(trial)
            self.points.add(point_of(trial.params))
            self.sampler_notes.update(trial.system_attrs.get(SAMPLER_NOTES, {}))
        self.trials[number] = trial
        if not trial.state.is_finished():
            self.unfinished.add(number)
            return
        self.unfinished.discard(number)
        if trial.state != TrialState.COMPLETE:
            self.last_error = trial.user_attrs.get(ERROR)
            return
        try:
            self.ratios[number] = to_fraction(self.certificate(number)["claim"]["ratio"], "the ratio")
        except (KeyError, TypeError, InputError):
            raise StudyError(f"the study is damaged: trial {number} is complete but has no result") from None
        if self.best is None or self.rank(number) > self.rank(self.best):
            self.best = number
