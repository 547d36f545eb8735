"""One value of a varied option: its algorithm, its study, and the hardest instance that it has met."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, cast

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import execute
from clevergreedy.core.bounds.claims import Certificate, run_claim
from clevergreedy.core.errors import OutcomeLimit
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.running.deadlines import Deadline, started
from clevergreedy.instances.loading.algorithms import algorithm_provenance
from clevergreedy.instances.reports.saving import save
from clevergreedy.search.problems.base import StartsFromInstances
from clevergreedy.search.results import Results, open_study
from clevergreedy.search.runner.starts import digest_of, start_points
from clevergreedy.search.session import rehearse
from clevergreedy.search.settings import Request
from clevergreedy.search.shapes import Shapes
from clevergreedy.search.status import Status, named
from clevergreedy.search.storage import locate_storage
from clevergreedy.search.storage.history import START
from clevergreedy.search.study import run_study

from .table import ALIKE, VariedValue


@dataclass(eq=False)
class Contender:
    """`label` is `option=value`. `name` and `settings` are for `run_study`, which may pick the name."""

    label: str
    algorithm: Algorithm
    name: str | None
    settings: Mapping[str, Any]
    progress: Callable[[str, Status], None] | None
    status: Status | None = None
    # The best ratio of its own trials, and a result that its study lacks, with its file.
    _own: Fraction = Fraction(0)
    _met: tuple[Fraction, Path] | None = None

    @property
    def ratio(self) -> Fraction:
        """0 while there is no result."""
        return self._met[0] if self._met else (self.status and self.status.ratio) or Fraction(0)

    @property
    def hardest(self) -> list[Instance]:
        """Its study's best instance, if it has one."""
        return [] if self.status is None or self.status.instance is None else [self.status.instance]

    def rehearse(self, deadline: Deadline) -> None:
        """A mistake with this value should show before the other values are searched."""
        rehearse(self._request(), deadline)

    def search(self, deadline: Deadline, **instead: Any) -> None:
        """Run its study, with these settings `instead` of the given ones."""
        # A timeout counts from the start of the command, and not from this call.
        timeout = max(deadline.at - started().at, 1e-3) if deadline.is_set else None
        self.status = run_study(
            algorithm=self.algorithm,
            study=self.name,
            timeout=timeout,
            progress=self.progress and partial(self.progress, self.label),
            **{**self.settings, **instead},
        )
        self.name = self.status.study

    def hard_instances(self, count: int) -> list[Instance]:
        """The best of so many shapes. What was borrowed is left out, so that a repeat adds nothing."""
        if self.status is None:
            return []
        given = {None, *(each.digest for each in start_points(self.settings.get("start")))}
        name, location = named(self.status, None)
        with open_study(name, location, "read") as store:
            results = Results(name, store, store.settings() or {})
        history, shapes = results.history, Shapes()
        own = [
            n for n in history.ratios if history.trials[n].system_attrs.get(START, {}).get("digest") in given
        ]
        self._own = max((history.ratios[number] for number in own), default=Fraction(0))
        instances = map(results.instance, sorted(own, key=history.rank, reverse=True))
        return list(islice(filter(shapes.is_new, instances), count))

    def go_on_from(self, instances: Sequence[Instance], deadline: Deadline) -> None:
        """Each is a start point of the study, which improves it. There are no other new trials."""
        problem, status = cast(StartsFromInstances, self._request().settings().problem), self.status
        if status is not None and (fitting := [each for each in instances if not problem.objection_to(each)]):
            done = max(1, status.completed + status.failed + status.pruned)
            self.search(deadline, trials=min(done, status.trials or done), target=None, start=fitting)

    def meet(self, instances: Sequence[Instance], deadline: Deadline) -> None:
        """Run on each as it is. One that is harder than the study's best gets a file of its own."""
        others = [each for each in instances if each not in self.hardest]
        found = self.algorithm.host(partial(_hardest, self.algorithm, others), deadline)
        if found is not None and found.claim.ratio > self.ratio:
            name = self.name or f"run-{digest_of([self.algorithm.name, str(found.claim.ratio)])}"
            file = locate_storage(self.settings.get("storage")).folder / f"{name}-borrowed.json"
            save(found, file, provenance=algorithm_provenance(self.algorithm, found.claim))
            self._met = found.claim.ratio, file

    def row(self, value: str) -> VariedValue:
        status = self.status
        return VariedValue(
            value,
            self.algorithm.name,
            self.ratio or None,
            self._met[1] if self._met else status.file if status else None,
            status.study if status else None,
            status.completed if status else 0,
            self.ratio > self._own * ALIKE,
            status.limits if status else (),
        )

    def _request(self) -> Request:
        options = {
            key: self.settings.get(key) for key in ("max_groups", "max_elements", "tie_proof", "tables")
        }
        given = {key: value for key, value in options.items() if value is not None}
        return Request(self.settings.get("problem"), {"algorithm": self.algorithm, **given})


def _hardest(algorithm: Algorithm, instances: Sequence[Instance]) -> Certificate | None:
    found = []
    for instance in instances:
        with suppress(OutcomeLimit):
            found.append(Certificate(instance, run_claim(execute(algorithm, instance))))
    return max(found, key=lambda each: each.claim.ratio, default=None)
