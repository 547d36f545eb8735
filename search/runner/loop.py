"""The one loop that serves every problem and every storage: claim trials, run them, record them."""

import time
import warnings
from collections.abc import Callable
from contextlib import closing, suppress

from optuna.trial import FixedTrial, FrozenTrial, TrialState

from clevergreedy.instances.verification import note_accepted
from clevergreedy.search.errors import StudyError
from clevergreedy.search.settings import Budget, Settings
from clevergreedy.search.storage.history import CERTIFICATE, ERROR, History
from clevergreedy.search.storage.store import Store

from .interrupts import Interrupts
from .proposals import Proposer
from .trial import Outcome
from .workers import Workers

# A run gives up after this many failures, if the study has never completed a trial.
_HOPELESS = 50


class Runner:
    """`report` is called whenever `history` has a new result."""

    def __init__(
        self, store: Store, history: History, settings: Settings, budget: Budget, report: Callable[[], None]
    ) -> None:
        self._store, self._history, self._settings = store, history, settings
        self._budget, self._report = budget, report
        self._proposer = Proposer(settings, history)
        self._deadline = time.monotonic() + (budget.timeout or float("inf"))
        self._failed_before = history.failed
        self.interrupts = Interrupts()

    def run(self, workers: Workers) -> None:
        history = self._history
        self._require_same_space()
        try:
            while not self._should_stop():
                if batch := self._claim(workers.slots):
                    self._run_batch(batch, workers)
                elif any(self._within_total(trial.number) for trial in history.in_state(TrialState.RUNNING)):
                    time.sleep(0.2)  # Other processes have the last trials, and may yet die.
                else:
                    break
        finally:
            self._release_own()
        if history.best is None and history.failed:
            when = " in earlier runs" if history.failed == self._failed_before else ""
            raise StudyError(
                f"all {history.failed} trials failed{when}. "
                f"The last cause: {history.last_error}. Once it is mended, raise the total of trials or "
                "choose another study name"
            )

    def _should_stop(self) -> bool:
        history, target = self._history, self._budget.target
        if history.best is None:
            hopeless = history.failed - self._failed_before >= _HOPELESS
            return hopeless or (bool(history.trials) and time.monotonic() >= self._deadline)
        return time.monotonic() >= self._deadline or (
            target is not None and history.ratios[history.best] >= target
        )

    def _within_total(self, number: int) -> bool:
        return self._budget.trials is None or number < self._budget.trials

    def _claim(self, slots: int | None) -> list[FrozenTrial]:
        """Take unfinished trials, or else new ones from one round."""
        store, history = self._store, self._history
        # Processes that share a study take small batches, so that each gets its part of the total.
        most = 1 if slots is None else 4 * slots if store.locks.shared else self._settings.round_size
        batch: list[FrozenTrial] = []
        with store.locks.turn():
            with self.interrupts.shield():
                if store.locks.shared:
                    history.update(store.trials())
                for trial in store.abandoned(history.in_state(TrialState.RUNNING)):
                    history.put(store.release(trial))
                for trial in history.in_state(TrialState.WAITING)[:most]:
                    if self._within_total(trial.number):
                        batch.append(store.claim(trial))
                        history.put(batch[-1])
            while len(batch) < most and self._within_total(number := len(history.trials)):
                # A round starts only after the one before it, or timing would decide what the sampler sees.
                if batch and number % self._settings.round_size == 0 and not store.locks.shared:
                    break
                if (proposal := self._proposer.propose()) is None:
                    break
                with self.interrupts.shield():
                    batch.append(store.add(proposal))
                    history.put(batch[-1])
        if store.locks.shared:
            self._report()
        return batch

    def _run_batch(self, batch: list[FrozenTrial], workers: Workers) -> None:
        for trial in batch:
            if ERROR in trial.user_attrs:  # Its proposal failed.
                self._record(Outcome(trial.number, error=trial.user_attrs[ERROR]))
        runnable = {trial.number: trial.params for trial in batch if ERROR not in trial.user_attrs}
        with closing(workers.run(runnable)) as outcomes:
            for outcome in outcomes:
                self._record(outcome)
                if self._should_stop():
                    return

    def _record(self, outcome: Outcome) -> None:
        key, result = (
            (ERROR, outcome.error) if outcome.certificate is None else (CERTIFICATE, outcome.certificate)
        )
        if outcome.certificate is not None:
            note_accepted(outcome.certificate)
        with self.interrupts.shield():
            finished = self._store.finish(self._history.trials[outcome.number], key, result, outcome.value)
            self._history.put(finished)
        self._proposer.tell(finished)
        self._report()

    def _release_own(self) -> None:
        # If this fails, the next run recovers the trials anyway.
        with suppress(Exception), self.interrupts.shield():
            for trial in self._history.in_state(TrialState.RUNNING):
                if self._store.is_mine(trial):
                    self._history.put(self._store.release(trial))

    def _require_same_space(self) -> None:
        """A script's problem may have been edited since the study began, which Optuna would not notice."""
        if self._history.best is None:
            return
        stored = self._history.trials[self._history.best]
        replay = FixedTrial(stored.params, stored.number)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self._settings.problem.propose(replay)
        except Exception as error:
            raise StudyError(f"the problem no longer accepts this study's parameters: {error}") from None
        for name, before in stored.distributions.items():
            if (now := replay.distributions.get(name)) != before:
                raise StudyError(
                    f"the study was created with the parameter {name!r} as {before}, not {now}; "
                    "restore the problem, or choose another study name"
                )
