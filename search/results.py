"""Reading a study, also while it runs: its status, its trials, its figure and its best instances."""

import heapq
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import optuna
from optuna.trial import TrialState

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.registry import AlgorithmLike, as_algorithm
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import to_integer
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.running.deadlines import NEVER, Deadline, needed
from clevergreedy.core.running.pool import in_time
from clevergreedy.instances.formats.documents import from_document
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.judging.verification import note_accepted, refereed
from clevergreedy.instances.loading.algorithms import load_algorithm
from clevergreedy.instances.referee import FalseClaim
from clevergreedy.instances.reports.saving import save_document
from clevergreedy.instances.reports.text_outputs import RENDERERS

from .errors import StudyError, UnknownStudy
from .replaying import require_replay
from .settings import require_settings, with_algorithm
from .shapes import Shapes
from .status import Status, named
from .storage import locate_storage
from .storage.history import ENQUEUED, ERROR, START, History
from .storage.names import is_study_name, require_study_name
from .storage.store import Location, Mode, Store

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

# What Optuna and this package raise on records that have the wrong shape.
_MALFORMED = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    AssertionError,
    ArithmeticError,
    RuntimeError,
)

# Before a run, so many stored results are replayed, for no longer than this.
_MOST_REPLAYS, _REPLAY_SECONDS = 200, 2


class Results:
    """What an open study has found. No result is given out before the referee has accepted it.

    In a study of an algorithm, it is also replayed with `algorithm`, the code at hand, if there is any.
    `replayed` has the trials that this code has given, in this command.
    """

    def __init__(
        self,
        name: str,
        store: Store,
        settings: dict[str, Any],
        algorithm: Algorithm | None = None,
        deadline: Deadline = NEVER,
    ) -> None:
        require_settings(settings, name)
        self.name, self.settings, self.store = name, settings, store
        self.history = History(store.trials())
        self._location = store.location.anchored()
        self._accepted: int | None = None
        self._deadline, self.replayed = deadline, set[int]()
        options = settings["options"] if settings["built_in"] else {}
        self._algorithm = {key: options[key] for key in ("algorithm", "source") if options.get(key)}
        built_in = list(self._algorithm) == ["algorithm"]
        self.algorithm = algorithm or (as_algorithm(self._algorithm["algorithm"]) if built_in else None)

    @property
    def of_unknown_code(self) -> bool:
        return self.algorithm is None and bool(self._algorithm)

    def notify_of_old_replay(self) -> None:
        if self.of_unknown_code:
            notify(
                "the replay of these results was of the code as it was then, when the study ran. `status` "
                "and `export` replay them now if you add --algorithm FILE.py:NAME, or algorithm= in Python"
            )

    def status(self, trials: int | None, file: Path | None = None) -> Status:
        history = self.history
        best = None if history.best is None else self.require_best()
        document = None if best is None else history.certificate(best)
        notes = {} if best is None else history.notes(best)
        running = history.in_state(TrialState.RUNNING)
        alive = len(running) - len(self.store.abandoned(running))
        return Status(
            self.name,
            str(self.settings["problem"]) if document is None else document["claim"]["problem"],
            history.completed,
            alive,
            len(history.unfinished) - alive,
            history.failed,
            trials,
            None if best is None else history.ratios[best],
            None if history.last_error is None else str(history.last_error),
            None if best is None else file,
            foreign=len(history.foreign),
            algorithm=self._algorithm.get("algorithm"),
            strict=notes.get("strict"),
            numeric=notes.get("numeric"),
            storage=self.store.location.label,
            pruned=len(history.pruned),
            infeasible=len(history.infeasible),
            replayed=None if best is None or not self._algorithm else best in self.replayed,
            reached=history.trials_near_best(),
            limits=tuple(map(str, notes.get("limits", ()))),
            _document=document,
            _location=self._location,
        )

    def export(self, number: int, path: Path) -> None:
        self.require_replay([number])
        provenance = {"study": self.name, "trial": number, "seed": self.settings["seed"], **self._algorithm}
        if self.of_unknown_code:
            provenance["replay"] = "of the code as it was when the study ran"
        if "numeric" in (notes := self.history.notes(number)):
            provenance |= {
                "strict": notes["strict"],
                "method": "numeric" if notes["numeric"] else "linear programs",
            }
        # Later trials learn from a start, so every export names it.
        enqueued = any(
            ENQUEUED in each.system_attrs and START not in each.system_attrs
            for each in self.history.trials[: number + 1]
        )
        if starts := [*self.history.starts.values(), *(["an enqueued point"] if enqueued else [])]:
            provenance["start"] = ", ".join(starts)
        save_document(self.history.certificate(number), path, provenance)

    def require_best(self) -> int:
        """The best trial, once the referee has accepted it: a storage is not trusted either."""
        if (best := self.history.best) is None:
            if self.history.wavers:
                raise StudyError(f"the study {self.name!r} claims nothing: {self.history.last_error}")
            feasible = " that meets its constraints" if self.history.infeasible else ""
            raise StudyError(f"the study {self.name!r} has no completed trial{feasible} yet")
        if best != self._accepted:
            refereed(self.history.certificate(best))
            self.require_replay([best])
            self._accepted = best
        return best

    def require_replay(self, numbers: Iterable[int], enough: Deadline = NEVER) -> None:
        results = {n: self.history.certificate(n) for n in numbers if n not in self.replayed}
        if self.algorithm is not None and results:
            with needed("while the study's results were replayed", StudyError):
                limit = self._deadline.overtime()
                self.replayed.update(require_replay(self.algorithm, self.name, results, limit, enough))

    def require_stored(self) -> None:
        """Before a run: judge the best result, and replay as many as a moment allows, the best first."""
        if (best := self.history.best) is None:
            return
        with needed("while the referee checked the study's best instance", StudyError):
            note_accepted(
                in_time(partial(refereed, self.history.certificate(best)), self._deadline.overtime())
            )
        ranked = heapq.nlargest(_MOST_REPLAYS, self.history.ratios, key=self.history.rank)
        self.require_replay(ranked, min(Deadline.after(_REPLAY_SECONDS), self._deadline.part(1 / 4)))

    def instance(self, number: int) -> Instance:
        if not isinstance(instance := from_document(self.history.certificate(number)), Instance):
            raise StudyError(f"the study {self.name!r} is damaged: trial {number} holds no instance")
        return instance

    def best_shapes(self, count: int) -> list[int]:
        """The best trial of each shape, best first."""
        self.require_best()
        shapes, chosen = Shapes(), []
        for number in sorted(self.history.ratios, key=self.history.rank, reverse=True):
            if shapes.is_new(self.instance(number)):
                chosen.append(number)
            if len(chosen) == count:
                break
        return chosen


@contextmanager
def open_study(name: str, location: Location, mode: Mode, deadline: Deadline = NEVER) -> Iterator[Store]:
    """Past the `deadline`, a wait for the storage raises `OutOfTime`."""
    require_study_name(name)
    try:
        with location.open(name, mode, deadline) as store:
            if mode != "create" and store.settings() is None:
                raise UnknownStudy(name)
            yield store
    except UnknownStudy:
        others = [other for other in location.names() if other != name]
        hint = f"its studies are {', '.join(others[:10])}" if others else "it has no studies yet"
        raise UnknownStudy(f"there is no study {name!r} in {location.label}; {hint}") from None


@contextmanager
def _reading(
    study: str | Status, storage: PathLike | None, algorithm: AlgorithmLike | None = None
) -> Iterator[Results]:
    (name, location), code = named(study, storage), None if algorithm is None else load_algorithm(algorithm)
    try:
        with open_study(name, location, "read") as store:
            stored = store.settings() or {}
            if code is not None:
                stored = with_algorithm(stored, code, name)
            yield Results(name, store, stored, code)
    except (InputError, FalseClaim):
        raise
    except _MALFORMED as error:
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise StudyError(f"the study {name!r} is damaged, and is left untouched ({cause})") from error


def study_status(
    study: str | Status, *, storage: PathLike | None = None, algorithm: AlgorithmLike | None = None
) -> Status:
    """Here and below, a study is its name or a `Status`, which also knows its storage.

    With your own `algorithm`, the best result is replayed with that code as it is now.
    """
    with _reading(study, storage, algorithm) as results:
        return results.status(results.store.budget().get("trials"))


def list_studies(*, storage: PathLike | None = None) -> list[str]:
    return [name for name in locate_storage(storage).names() if is_study_name(name)]


def best_instance(study: str | Status, *, storage: PathLike | None = None) -> Instance:
    with _reading(study, storage) as results:
        return results.instance(results.require_best())


def study_trials(study: str | Status, *, storage: PathLike | None = None) -> "pandas.DataFrame":
    """A row for each trial, by its number. `ratio` is a float and `exact_ratio` a `Fraction`."""
    import pandas  # It is slow to import.

    with _reading(study, storage) as results:
        history = results.history
        if history.best is not None:
            results.require_best()
            results.notify_of_old_replay()
    rows = [
        {
            "state": history.state_name(trial.number),
            "ratio": float(history.ratios.get(trial.number, "nan")),
            "exact_ratio": history.ratios.get(trial.number),
            "error": trial.user_attrs.get(ERROR),
            **{f"params_{name}": value for name, value in trial.params.items()},
        }
        for trial in history.trials
    ]
    columns = None if rows else ["state", "ratio", "exact_ratio", "error"]
    return pandas.DataFrame(rows, columns=columns).rename_axis("number")


def optuna_study(study: str | Status, *, storage: PathLike | None = None) -> optuna.Study:
    """The study as Optuna's own object. A point that you enqueue on it runs next, also during a run."""
    name, location = named(study, storage)
    with open_study(name, location, "read") as store:
        return optuna.load_study(study_name=store.name, storage=location.for_optuna(name))


def plot_study(
    study: str | Status,
    out: PathLike | None = None,
    *,
    storage: PathLike | None = None,
    title: str | None = None,
) -> "Figure":
    """Draw each trial's ratio, the best so far and the published bounds. `out` is a PNG, SVG or PDF file."""
    from clevergreedy.instances.reports.study_figure import draw_progress  # Matplotlib is slow to import.

    with _reading(study, storage) as results:
        history, record = results.history, Fraction(0)
        problem = history.certificate(results.require_best())["claim"]["problem"]
        for number, ratio in sorted(history.ratios.items()):
            if ratio > record:
                refereed(history.certificate(number))
                results.require_replay([number])
                record = ratio
        results.notify_of_old_replay()
    return draw_progress(history.ratios, len(history.trials), problem, out, title)


def is_folder(out: PathLike, top: int | None) -> bool:
    """Whether `export_study` takes `out` for a folder."""
    if os.path.isdir(os.path.expanduser(out)) or os.fspath(out).endswith(("/", os.sep)):
        return True
    return top is not None and Path(out).suffix.lower() not in (".json", *RENDERERS)


def export_study(
    study: str | Status,
    out: PathLike,
    *,
    top: int | None = None,
    storage: PathLike | None = None,
    algorithm: AlgorithmLike | None = None,
) -> list[Path]:
    """Write the best instance, or the best of each of `top` shapes, best first, and return the files.

    A .tex file gets a table of the instance, and a .csv file its curves. Several files are numbered:
    `best.json` becomes `best-1.json` and so on, and an `out` with none of the three suffixes is a folder.
    Each result is replayed with your own `algorithm`. Without it, the file says that the replay is not new.
    """
    count = 1 if top is None else to_integer(top, "top", 1, 10_000)
    with _reading(study, storage, algorithm) as results:
        path = Path(os.path.expanduser(out))
        path = path / f"{results.name}.json" if is_folder(out, top) else path
        results.require_replay(numbers := results.best_shapes(count))
        files = [path.with_stem(f"{path.stem}-{i:0{len(str(count))}}") for i in range(1, len(numbers) + 1)]
        files = [path] if count == 1 else files
        for number, file in zip(numbers, files, strict=True):
            results.export(number, file)
        results.notify_of_old_replay()
    return files
