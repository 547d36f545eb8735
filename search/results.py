"""Reading a study, also while it runs: its status, its progress and its best instances."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from optuna.trial import TrialState

from clevergreedy.core.bounds.claims import UpperBound
from clevergreedy.core.exact import to_integer
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances.formats.documents import Document, from_document
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.saving import save_document
from clevergreedy.instances.verification import refereed

from .errors import StudyError, UnknownStudy
from .settings import require_settings
from .storage import is_study_name, locate_storage, require_study_name
from .storage.history import History
from .storage.store import Location, Mode, Store


@dataclass(frozen=True)
class Status:
    """`ratio` is the best that the referee has accepted, and `problem` what it bounds.

    `waiting` trials were interrupted and run again on a resume. `trials` is the total that was asked for.
    """

    study: str
    problem: str
    completed: int
    running: int
    waiting: int
    failed: int
    trials: int | None
    ratio: Fraction | None
    last_error: str | None
    file: Path | None = None


class Results:
    """What an open study has found."""

    def __init__(self, name: str, store: Store, settings: dict[str, Any]) -> None:
        require_settings(settings, name)
        self.name, self.settings, self._store = name, settings, store
        self.history = History(store.trials())
        self._accepted: int | None = None

    def status(self, trials: int | None, file: Path | None = None) -> Status:
        history, best = self.history, self.history.best
        if best is not None and best != self._accepted:
            refereed(history.certificate(best))  # A storage is not trusted either.
            self._accepted = best
        running = history.in_state(TrialState.RUNNING)
        alive = len(running) - len(self._store.abandoned(running))
        return Status(
            self.name,
            self.settings["problem"] if best is None else history.certificate(best)["claim"]["problem"],
            len(history.ratios),
            alive,
            len(history.unfinished) - alive,
            history.failed,
            trials,
            None if best is None else history.ratios[best],
            history.last_error,
            None if best is None else file,
        )

    def export(self, number: int, path: Path) -> None:
        provenance = {"study": self.name, "trial": number, "seed": self.settings["seed"]}
        save_document(self.history.certificate(number), path, provenance)
        self._accepted = number  # Saving has put it before the referee.

    def require_best(self) -> int:
        if self.history.best is None:
            raise StudyError(f"the study {self.name!r} has no completed trial yet")
        return self.history.best

    def best_distinct(self, count: int) -> list[int]:
        self.require_best()
        chosen: dict[object, int] = {}
        for number in sorted(self.history.ratios, key=self.history.rank, reverse=True):
            chosen.setdefault(_identity(self.history.certificate(number)), number)
            if len(chosen) == count:
                break
        return list(chosen.values())


def _identity(document: Document) -> object:
    """Boxes that differ by the unit of volume are the same instance."""
    if isinstance(box := from_document(document), Box):
        return box.sizes, tuple(volume / box.volumes[0] for volume in box.volumes)
    return json.dumps({key: value for key, value in document.items() if key != "claim"}, sort_keys=True)


@contextmanager
def open_study(name: str, location: Location, mode: Mode) -> Iterator[Store]:
    require_study_name(name)
    try:
        with location.open(name, mode) as store:
            if mode != "create" and store.settings() is None:
                raise UnknownStudy(name)
            yield store
    except UnknownStudy:
        others = [other for other in location.names() if other != name]
        hint = f"its studies are {', '.join(others[:10])}" if others else "it has no studies yet"
        raise UnknownStudy(f"there is no study {name!r} in {location.label}; {hint}") from None


@contextmanager
def _reading(name: str, storage: PathLike | None) -> Iterator[tuple[Results, Store]]:
    with open_study(name, locate_storage(storage), "read") as store:
        yield Results(name, store, store.settings() or {}), store


def study_status(study: str, *, storage: PathLike | None = None) -> Status:
    with _reading(study, storage) as (results, store):
        return results.status(store.budget().get("trials"))


def list_studies(*, storage: PathLike | None = None) -> list[str]:
    return [name for name in locate_storage(storage).names() if is_study_name(name)]


def best_instance(study: str, *, storage: PathLike | None = None) -> Instance:
    with _reading(study, storage) as (results, _):
        instance = from_document(refereed(results.history.certificate(results.require_best())))
    if isinstance(instance, UpperBound):
        raise StudyError(f"the study {study!r} is damaged: its best trial holds no instance")
    return instance


def plot_study(
    study: str, out: PathLike, *, storage: PathLike | None = None, title: str | None = None
) -> None:
    """Draw the best ratio against trials, with the published bounds, as PNG, SVG or PDF."""
    from clevergreedy.instances.reports.figures import draw_progress  # Matplotlib is slow to import.

    records: list[tuple[int, Fraction]] = []
    with _reading(study, storage) as (results, _):
        history, best = results.history, results.require_best()
        for number, ratio in sorted(history.ratios.items()):
            if not records or ratio > records[-1][1]:
                refereed(history.certificate(number))
                records.append((number, ratio))
    draw_progress(records, len(history.trials), history.certificate(best)["claim"]["problem"], out, title)


def export_study(
    study: str, out: PathLike, *, top: int | None = None, storage: PathLike | None = None
) -> list[Path]:
    """Write the best instance, or the `top` best distinct ones, best first, and return the files.

    Several files are numbered: `best.json` becomes `best-1.json` and so on, and any other `out` is a folder.
    """
    count = 1 if top is None else to_integer(top, "top", 1, 10_000)
    path = Path(out).expanduser()
    with suppress(OSError):
        if path.is_dir() or str(out).endswith("/") or (top is not None and path.suffix.lower() != ".json"):
            path /= f"{study}.json"
    with _reading(study, storage) as (results, _):
        numbers = results.best_distinct(count)
        files = [path.with_stem(f"{path.stem}-{i:0{len(str(count))}}") for i in range(1, len(numbers) + 1)]
        files = [path] if count == 1 else files
        for number, file in zip(numbers, files, strict=True):
            results.export(number, file)
    return files
