"""Bringing a trial's parameters into a form that every storage keeps unchanged, and back.

JSON has no tuples and no NumPy scalars, and lists are not hashable.
"""

import copy
import json
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from optuna.distributions import CategoricalDistribution
from optuna.trial import FrozenTrial


def plain(value: Any) -> Any:
    """An equal value of Python's own types, with tuples for sequences. Any other object becomes its text."""
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    if isinstance(value, list | tuple):
        return tuple(map(plain, value))
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    return value if isinstance(value, str | int | float | None) else without_address(repr(value))


def plain_choice(value: Any) -> Any:
    """Like `plain`, and hashable."""
    value = plain(value)
    return (
        tuple(map(plain_choice, value))
        if isinstance(value, tuple)
        else repr(value)
        if isinstance(value, dict)
        else value
    )


def without_address(text: str) -> str:
    return re.sub(r" at 0x[0-9a-fA-F]+", "", text)


def as_stored(trial: FrozenTrial) -> FrozenTrial:
    """A database compares a trial's choices with those that it has read back, where tuples are lists."""
    return _with_choices(trial, tuple, lambda value: json.loads(json.dumps(value)))


def as_proposed(trial: FrozenTrial) -> FrozenTrial:
    """A stored trial, with its choices as they were before JSON made lists of them."""
    restored = _with_choices(trial, (list, dict), plain_choice)
    if restored is not trial:
        restored.system_attrs = plain(trial.system_attrs)
    return restored


def _with_choices(trial: FrozenTrial, types: Any, change: Callable[[Any], Any]) -> FrozenTrial:
    kinds = {
        name: CategoricalDistribution(change(kind.choices))
        for name, kind in trial.distributions.items()
        if isinstance(kind, CategoricalDistribution) and any(isinstance(each, types) for each in kind.choices)
    }
    if not kinds:
        return trial
    trial = copy.copy(trial)
    trial.params = {name: change(value) if name in kinds else value for name, value in trial.params.items()}
    trial.distributions = {**trial.distributions, **kinds}
    return trial
