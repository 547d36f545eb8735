"""The built-in search problems, by name."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from clevergreedy.core.claims import require_problem
from clevergreedy.core.errors import InputError

from .base import Problem
from .clever_greedy import CleverGreedy
from .every_algorithm import AnyOrder, Randomized

BUILT_IN: dict[str, Any] = {problem.name: problem for problem in (CleverGreedy, AnyOrder, Randomized)}


def built_in(name: str, options: Mapping[str, Any]) -> Problem:
    require_problem(name)
    known = {option.name for option in dataclasses.fields(BUILT_IN[name])}
    for option, value in options.items():
        if option not in known and value:
            raise InputError(f"{option.replace('_', '-')} does not apply to the problem {name}")
    problem: Problem = BUILT_IN[name](**{option: options[option] for option in known & options.keys()})
    return problem
