"""What a study remembers: settings that never change, and the budget of its latest run."""

import dataclasses
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from optuna.samplers import BaseSampler, TPESampler

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.registry import as_algorithm
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Number, brief, to_fraction, to_integer, to_seconds
from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.instances.formats.documents import FORMAT, require_known_format

from . import samplers
from .errors import StudyError
from .problems.base import Problem
from .problems.registry import PROBLEMS, built_in, default_problem
from .storage.plain import without_address

DEFAULT_TRIALS = 64
DEFAULT_ROUND_SIZE = 32


@dataclass(frozen=True)
class Budget:
    """A run ends at the first of these that is reached. `trials` is the study's total."""

    trials: int | None = None
    target: Fraction | None = None
    timeout: float | None = None

    @classmethod
    def of(cls, trials: Number | None, target: Number | None, timeout: Number | None) -> "Budget":
        ratio = None if target is None else to_fraction(target, "the target")
        if ratio is not None and ratio < 1:
            raise InputError(f"the target must be a ratio of at least 1, but is {brief(target)}")
        total = None if trials is None else to_integer(trials, "trials", 1, 10**9)
        return cls(total, ratio, None if timeout is None else to_seconds(timeout))

    def or_stored(self, stored: Mapping[str, Any], *, resuming: bool) -> "Budget":
        """A budget that says nothing stands for the stored one, or else for the default.

        Only a resume takes over a budget without a total, which may never end.
        """
        if self != Budget():
            return self
        earlier = Budget.of(stored.get("trials"), stored.get("target"), stored.get("timeout"))
        return earlier if earlier.trials or (resuming and earlier != Budget()) else Budget(DEFAULT_TRIALS)

    def deadline(self, started: Deadline) -> Deadline:
        return NEVER if self.timeout is None else started.shifted(self.timeout)

    def record(self) -> dict[str, Any]:
        target = None if self.target is None else str(self.target)
        return {"trials": self.trials, "target": target, "timeout": self.timeout}


@dataclass(frozen=True)
class Settings:
    problem: Problem
    seed: int
    sampler: BaseSampler
    sampler_seed: int
    round_size: int

    def record(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "problem": _problem_name(self.problem),
            "built_in": type(self.problem) in list(PROBLEMS),
            "options": _options(self.problem),
            "seed": self.seed,
            "sampler": samplers.describe(self.sampler),
            "sampler_seed": self.sampler_seed,
            "round_size": self.round_size,
        }


@dataclass(frozen=True)
class Request:
    """The settings that a caller gave. What is None is the stored study's, or else the default."""

    problem: str | Problem | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    seed: int | None = None
    sampler: BaseSampler | None = None
    round_size: int | None = None

    def settings(self, stored: Mapping[str, Any] | None = None, study: str = "") -> Settings:
        if self.sampler is not None and not isinstance(self.sampler, BaseSampler):
            raise InputError(f"the sampler must be an Optuna sampler object, but is {brief(self.sampler)}")
        if stored is not None:
            require_settings(stored, study)
        known = stored or {"seed": 0, "sampler_seed": 0, "round_size": DEFAULT_ROUND_SIZE}
        seed = known["seed"] if self.seed is None else self.seed
        round_size = known["round_size"] if self.round_size is None else self.round_size
        sampler = self.sampler or (TPESampler() if stored is None else _stored_sampler(stored, study))
        samplers.require_packages(sampler)
        # A sampler of the user's own class is reseeded in place, so only its first state counts.
        fresh = self.sampler is not None and (stored is None or samplers.is_stock(sampler))
        settings = Settings(
            self._problem(stored, study),
            to_integer(seed, "the seed", 0, 2**63 - 1),
            sampler,
            samplers.own_seed(sampler) if fresh else known["sampler_seed"],
            to_integer(round_size, "the round size", 1, 10_000),
        )
        if stored is not None and (algorithm := algorithm_of(settings.problem)):
            stored = {**stored, "options": _with_present_title(stored["options"], algorithm, study)}
        if stored is not None and (differences := _differences(stored, settings.record())):
            raise StudyError(
                f"the study {study!r} was created with {'; '.join(differences)}. "
                "Leave these settings out to continue it, or choose another study name"
            )
        return settings

    def _problem(self, stored: Mapping[str, Any] | None, study: str) -> Problem:
        if self.problem is not None and not isinstance(self.problem, str):
            if not isinstance(self.problem, Problem) or isinstance(self.problem, type):
                raise InputError(_not_a_problem(self.problem))
            if self.options:
                raise InputError(f"{', '.join(self.options)} can be given only with a problem's name")
            return self.problem
        if stored is None:
            return built_in(self.problem or default_problem(self.options), self.options)
        if self.problem is None and not stored["built_in"]:
            raise StudyError(
                f"the study {study!r} runs a script's own problem, {stored['problem']}; "
                "continue it from that script, which passes the problem"
            )
        name = self.problem or (
            default_problem(self.options) if "algorithm" in self.options else stored["problem"]
        )
        inherited = stored["options"] if stored["built_in"] and name == stored["problem"] else {}
        if "algorithm" in inherited and "algorithm" not in self.options:
            if inherited.get("source"):
                raise StudyError(
                    f"the study {study!r} runs your own algorithm {inherited['algorithm']}, and a study "
                    "stores no code: give it again with --algorithm FILE.py:NAME, or algorithm= in Python"
                )
            inherited = {**inherited, "algorithm": as_algorithm(inherited["algorithm"])}
        return built_in(
            name, {key: value for key, value in {**inherited, **self.options}.items() if key != "source"}
        )


def with_algorithm(stored: Mapping[str, Any], algorithm: Algorithm, study: str) -> dict[str, Any]:
    """A study's settings for a reader who has this code at hand. A replay tells if the results are its."""
    require_settings(stored, study)
    if not stored["built_in"] or "algorithm" not in stored["options"]:
        raise StudyError(f"the study {study!r} is not about one algorithm, so give none")
    return {**stored, "options": {**stored["options"], **_identity(algorithm)}}


def _identity(algorithm: Algorithm) -> dict[str, str | None]:
    """The same code under another path is the same algorithm."""
    if algorithm.code is None:
        return {"algorithm": algorithm.name, "source": None}
    return {"algorithm": algorithm.title, "source": algorithm.code.source_digest}


def _with_present_title(stored: Mapping[str, Any], algorithm: Algorithm, study: str) -> Mapping[str, Any]:
    """A study's options, with the algorithm called as it is now if the study may be its own."""
    if (code := algorithm.code) is None:
        return stored
    same_source = stored.get("source") == code.source_digest
    # A file's digest is that of all its functions. A function's own is enough, whatever variable holds it.
    same_title = stored.get("algorithm") in (algorithm.title, *code.earlier_titles)
    if same_title and not same_source:
        raise StudyError(
            f"the source of the algorithm {algorithm.title} has changed since the study {study!r} "
            "was created, so its trials would conflict. Restore the code, or choose another study name"
        )
    known = same_source and (same_title or algorithm.name == algorithm.title)
    return {**stored, "algorithm": algorithm.title} if known else stored


def _not_a_problem(given: object) -> str:
    if isinstance(given, type):
        return f"pass an object as the problem, such as {given.__name__}(), and not its class"
    missing = ", ".join(step for step in ("propose", "polish", "certify") if not hasattr(given, step))
    return f"a problem is a name or an object with three methods, but {brief(given)} lacks {missing}"


def require_settings(stored: Mapping[str, Any], study: str) -> None:
    if isinstance(stored, dict) and "format" in stored:
        require_known_format(stored["format"], f"the study {study!r}")
        if stored.keys() >= {
            "problem",
            "built_in",
            "options",
            "seed",
            "sampler",
            "sampler_seed",
            "round_size",
        }:
            return
    raise StudyError(f"the settings of the study {study!r} are damaged")


def _stored_sampler(stored: Mapping[str, Any], study: str) -> BaseSampler:
    """Samplers are not pickled into a study, since opening a study must not run code from it."""
    name = stored["sampler"]["sampler"]
    sampler = samplers.rebuild(name)
    if sampler is None or _changed(stored["sampler"], samplers.describe(sampler), both=True):
        raise StudyError(
            f"the study {study!r} uses a {name} with a script's own settings; "
            "continue it from that script, which passes the sampler"
        )
    return sampler


def _differences(stored: Mapping[str, Any], given: Mapping[str, Any]) -> list[str]:
    def some(record: Mapping[str, Any], *keys: str) -> dict[str, Any]:
        return {key: record[key] for key in keys}

    found = _changed(some(stored, "problem"), some(given, "problem")) or _changed(
        stored["options"], given["options"]
    )
    found += _changed(some(stored, "seed", "round_size"), some(given, "seed", "round_size"))
    found += _changed(some(stored["sampler"], "sampler"), some(given["sampler"], "sampler")) or _changed(
        stored["sampler"], given["sampler"], both=True
    )
    if not found and stored["sampler_seed"] != given["sampler_seed"]:
        found.append("another seed in its sampler")
    return found


def _changed(stored: Mapping[str, Any], given: Mapping[str, Any], *, both: bool = False) -> list[str]:
    """With `both`, a key that one side lacks is no difference: Optuna's releases add and drop settings."""
    keys = [key for key in {**stored, **given} if not both or (key in stored and key in given)]
    return [
        f"{key.replace('_', '-')} {stored.get(key)}, not {given.get(key)}"
        for key in keys
        if stored.get(key) != given.get(key)
    ]


def _problem_name(problem: Problem) -> str:
    inherited = type(problem) not in list(PROBLEMS) and getattr(problem, "name", None) in PROBLEMS
    return type(problem).__name__ if inherited else str(getattr(problem, "name", type(problem).__name__))


def _options(problem: Problem) -> dict[str, Any]:
    """A dataclass's fields, as they read after a trip through JSON."""
    names: list[str] = (
        [entry.name for entry in dataclasses.fields(problem)] if dataclasses.is_dataclass(problem) else []
    )
    values = {name: getattr(problem, name) for name in names}
    if algorithm := algorithm_of(problem):
        values |= _identity(algorithm)
    options: dict[str, Any] = json.loads(json.dumps(values, default=_text))
    return options


def algorithm_of(problem: Problem) -> Algorithm | None:
    algorithm = getattr(problem, "algorithm", None) if type(problem) in list(PROBLEMS) else None
    return algorithm if isinstance(algorithm, Algorithm) else None


def _text(value: object) -> str:
    return without_address(str(sorted(map(str, value)) if isinstance(value, set) else value))
