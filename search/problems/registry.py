"""The table of built-in search problems. The first is the default.

A member is a dataclass with a `name`, a `summary` and the methods of `Problem`. Its fields are its options.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

from clevergreedy.core.errors import InputError
from clevergreedy.core.registry import Registry

from .any_order import AnyOrder
from .base import Problem
from .clever_greedy import CleverGreedy
from .randomized import Randomized

PROBLEMS: Registry[Any] = Registry(
    "problem",
    CleverGreedy,
    AnyOrder,
    Randomized,
)


def built_in(name: str, options: Mapping[str, Any]) -> Problem:
    known = {option.name for option in dataclasses.fields(PROBLEMS[name])}
    for option, value in options.items():
        if option not in known and value:
            raise InputError(f"{option.replace('_', '-')} does not apply to the problem {name}")
    problem: Problem = PROBLEMS[name](**{option: options[option] for option in known & options.keys()})
    return problem


def defaults_of(option: str) -> dict[str, Any]:
    """The problems that have this option, each with its default."""
    fields = ((problem.name, field) for problem in PROBLEMS for field in dataclasses.fields(problem))
    return {name: field.default for name, field in fields if field.name == option}
