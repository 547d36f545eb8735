"""The table of built-in search problems. The first is the default.

A member is a dataclass with a `name`, a `summary` and the methods of `Problem`. Its fields are its options.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

from clevergreedy.core.errors import InputError
from clevergreedy.core.registry import Registry

from .against_algorithm import AlgorithmRuns
from .any_order import AnyOrder
from .base import Problem
from .clever_greedy import CleverGreedy
from .hardest_curves import HardestCurves
from .randomized import Randomized

PROBLEMS: Registry[Any] = Registry(
    "problem",
    CleverGreedy,
    AnyOrder,
    Randomized,
    AlgorithmRuns,
    HardestCurves,
)


def built_in(name: str, options: Mapping[str, Any]) -> Problem:
    known = {option.name for option in dataclasses.fields(PROBLEMS[name])}
    for option, value in options.items():
        if option not in known and value:
            raise InputError(f"{option.replace('_', '-')} does not apply to the problem {name}")
    for field in dataclasses.fields(PROBLEMS[name]):
        if field.default is dataclasses.MISSING and field.name not in options:
            raise InputError(f"the problem {name} needs --{field.name.replace('_', '-')}")
    problem: Problem = PROBLEMS[name](**{option: options[option] for option in known & options.keys()})
    return problem


def defaults_of(option: str) -> dict[str, Any]:
    """The problems that have this option, each with its default."""
    fields = ((problem.name, field) for problem in PROBLEMS for field in dataclasses.fields(problem))
    return {
        name: field.metadata.get("shown", field.default) for name, field in fields if field.name == option
    }


def default_problem(options: Mapping[str, Any]) -> str:
    """The first problem, unless an option is given that another one cannot do without."""
    for problem in PROBLEMS:
        if any(
            field.default is dataclasses.MISSING and field.name in options
            for field in dataclasses.fields(problem)
        ):
            return str(problem.name)
    return str(PROBLEMS.default.name)
