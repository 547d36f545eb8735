"""The one loop that serves every problem and every storage: claim trials, run them, record them."""

import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from typing import Any

from optuna.trial import FrozenTrial, TrialState, create_trial

from clevergreedy.core.errors import NotDeterministic, notify
from clevergreedy.core.running.deadlines import OVERTIME_SECONDS, Deadline
from clevergreedy.instances.judging.verification import note_accepted
from clevergreedy.search.errors import StudyError
from clevergreedy.search.settings import Budget, Settings
from clevergreedy.search.storage.history import CERTIFICATE, ENQUEUED, ERROR, NOTES, NUMBER, WAVERS, History
from clevergreedy.search.storage.store import Store
from clevergreedy.search.storage.waiting import OutOfTime

from .interrupts import Interrupts
from .proposals import PRUNED, Proposer
from .starts import StartPoint, start_of
from .trial import Replay, TrialInput, TrialResult
from .workers import Workers

# A run gives up after this many failures, if the study has never completed a trial.
_HOPELESS = 50


class Runner:
    """`report` is called whenever there is a new result. It `has_run` once it has recorded one."""

    def __init__(
        self,
        store: Store,
        history: History,
        settings: Settings,
        budget: Budget,
        deadline: Deadline,
        report: Callable[[], None],
    ) -> None:
        self._store, self._history, self._settings = store, history, settings
        self._budget, self._deadline, self._report = budget, deadline, report
        self._overtime = deadline.shifted(OVERTIME_SECONDS)
        self._proposer = Proposer(settings, history)
        self._failed_before, self.has_run = history.failed, False
        self.interrupts = Interrupts(lambda: store.wait_until(Deadline.after(0)))
        # The trials whose results the code at hand has given, in processes of this host.
        self.local: set[int] = set()

    def enqueue(self, starts: Sequence[StartPoint]) -> None:
        """Each start runs once in a study, however often it is given."""
        store, history = self._store, self._history
        for start in starts:
            while start.digest not in history.starts:
                with store.locks.turn(), self.interrupts.shield():
                    history.update(store.trials())
                    if start.digest not in history.starts and (
                        trial := store.add(start.as_trial(len(history.trials)))
                    ):
                        history.put(trial)

    def run(self, workers: Workers) -> None:
        history = self._history
        self._require_same_space()
        try:
            while not self._should_stop():
                if batch := self._claim(workers.slots):
                    self._run_batch(batch, workers)
                elif any(map(self._is_due, history.in_state(TrialState.RUNNING))):
                    time.sleep(0.2)  # Other processes have the last trials, and may yet die.
                else:
                    break
        except OutOfTime as error:
            notify(str(error))
        finally:
            self._release_own()
        if history.wavers:
            raise NotDeterministic(history.last_error)
        if history.failed and not history.completed and not history.pruned:
            when = " in earlier runs" if history.failed == self._failed_before else ""
            raise StudyError(
                f"all {history.failed} trials failed{when}. "
                f"The last cause: {history.last_error}. Once it is mended, raise the total of trials or "
                "choose another study name"
            )

    def _cutoff(self) -> Deadline:
        """When running trials are given up, to run again on a resume. A first result is worth overtime."""
        return self._overtime if self._history.best is None else self._deadline

    def _should_stop(self) -> bool:
        history, target = self._history, self._budget.target
        if history.wavers or self._proposer.stopped or self._cutoff().passed:
            return True
        if history.best is None:
            return not history.completed and history.failed - self._failed_before >= _HOPELESS
        return target is not None and history.ratios[history.best] >= target

    def _within_total(self, number: int) -> bool:
        total = self._budget.trials
        return total is None or number - sum(other < number for other in self._history.foreign) < total

    def _is_due(self, trial: FrozenTrial) -> bool:
        """A point that the user enqueued runs even past the total."""
        return ENQUEUED in trial.system_attrs or self._within_total(trial.number)

    def _claim(self, slots: int | None) -> list[FrozenTrial]:
        """Take unfinished trials, or else new ones, from one round."""
        store, history, size = self._store, self._history, self._settings.round_size
        # Processes that share a study take small batches, so that each gets its part of the total.
        most = 1 if slots is None else 4 * slots if store.locks.shared else size
        batch: list[FrozenTrial] = []

        def has_room(number: int) -> bool:
            # A round starts only after the one before it, or timing would decide what the sampler sees.
            in_round = store.locks.shared or not batch or number // size == batch[0].number // size
            return not batch or (len(batch) < most and in_round and not self._cutoff().passed)

        def take(trial: FrozenTrial) -> None:
            history.put(trial)
            if trial.state == TrialState.RUNNING and store.is_mine(trial):
                batch.append(history.trials[trial.number])

        with store.locks.turn():
            with self.interrupts.shield():
                history.update(store.trials())
                for trial in store.abandoned(history.in_state(TrialState.RUNNING)):
                    history.put(store.release(trial))
            waiting = list(filter(self._is_due, history.in_state(TrialState.WAITING)))
            while waiting and has_room(waiting[0].number):
                proposal = None if history.is_own(trial := waiting.pop(0)) else self._proposer.complete(trial)
                with self.interrupts.shield():
                    take(store.claim(trial) if proposal is None else store.fill(trial, proposal))
            while not waiting and has_room(number := len(history.trials)) and self._within_total(number):
                if (proposal := self._proposer.propose()) is None:
                    break
                with self.interrupts.shield():
                    if (added := store.add(proposal)) is None:  # Another program was quicker.
                        history.update(store.trials())
                    else:
                        take(added)
        if store.locks.shared:
            self._report()
        return batch

    def _run_batch(self, batch: list[FrozenTrial], workers: Workers) -> None:
        jobs = []
        for trial in batch:
            if ERROR in trial.user_attrs or PRUNED in trial.system_attrs:  # It ended as it was proposed.
                self._record(
                    TrialResult(
                        trial.number,
                        error=trial.user_attrs.get(ERROR),
                        notes=self._history.notes(trial.number),
                    )
                )
            else:
                jobs.append(TrialInput(trial.number, trial.params, start_of(trial)))
        with closing(workers.run(jobs, self._cutoff)) as outcomes:
            while not self._should_stop():
                try:
                    outcome = next(outcomes)
                except (StopIteration, TimeoutError):
                    return
                self._record(outcome, local=not workers.remote)

    def _record(self, outcome: TrialResult, *, local: bool = False) -> None:
        if outcome.fatal is not None:
            raise outcome.fatal
        trial, self.has_run = self._history.trials[outcome.number], True
        results: dict[str, Any] = {NOTES: dict(outcome.notes)} if outcome.notes else {}
        marks: dict[str, Any] = {
            f"constraints:{key}": value
            for key, value in outcome.constraints.items()
            if key not in trial.constraints
        }
        state = TrialState.PRUNED
        if outcome.certificate is not None and outcome.value is not None:
            note_accepted(outcome.certificate)
            state, results[CERTIFICATE] = TrialState.COMPLETE, outcome.certificate
            if (constraints := self._proposer.constraints(trial, outcome.value)) is not None:
                marks["constraints"] = constraints
        elif outcome.error is not None:
            state, results[ERROR] = TrialState.FAIL, outcome.error
        with self.interrupts.shield():
            self._history.put(self._store.finish(trial, state, outcome.value, results, marks))
        stored = self._history.trials[outcome.number]  # Another process may have finished it first.
        if local and outcome.certificate and stored.user_attrs.get(CERTIFICATE) == outcome.certificate:
            self.local.add(outcome.number)
        self._proposer.tell(stored)
        self._report()

    def record_wavering(self, message: str) -> None:
        """Store that the algorithm is not deterministic, after which the study claims nothing."""
        store, history = self._store, self._history
        while not history.wavers:
            with store.locks.turn(), self.interrupts.shield():
                history.update(store.trials())
                trial = create_trial(state=TrialState.RUNNING, system_attrs={NUMBER: len(history.trials)})
                trial.number = len(history.trials)
                if added := store.add(trial):
                    results = {ERROR: message, NOTES: {WAVERS: True}}
                    history.put(store.finish(added, TrialState.FAIL, None, results, {}))

    def _release_own(self) -> None:
        # If this fails, the next run recovers the trials anyway.
        with suppress(Exception), self.interrupts.shield():
            for trial in self._history.in_state(TrialState.RUNNING):
                if self._store.is_mine(trial):
                    self._history.put(self._store.release(trial))

    def _require_same_space(self) -> None:
        """A script's problem may have been edited since the study began, which Optuna would not notice."""
        history = self._history
        proposed = (
            history.trials[number] for number in history.ratios if start_of(history.trials[number]) is None
        )
        if (stored := max(proposed, key=lambda trial: trial.value or 0, default=None)) is None:
            return
        replay = Replay(stored.params, stored.number)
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
