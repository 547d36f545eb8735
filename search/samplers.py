"""Making any Optuna sampler repeatable, and describing it so that a study can recognise it again.

Optuna stores no sampler state, so one seed would repeat its points after a resume and in each process.
Here each trial reseeds the sampler. Optuna has no public way to do that, so its generators are looked up.
"""

import copy
import importlib.util
import random
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import repeat
from typing import Any

import numpy as np
import optuna
from optuna.samplers import BaseSampler, GridSampler, PartialFixedSampler, RandomSampler
from optuna.samplers._lazy_random_state import LazyRandomState

from clevergreedy.core.errors import InputError

_GENERATORS = (LazyRandomState, np.random.RandomState, np.random.Generator, random.Random)
_LOCK = type(threading.Lock())

# QMCSampler and CmaEsSampler keep these as plain attributes, but they are state and not settings.
_STATE = ("_seed", "_initial_search_space")


# How many points are drawn in place of a repeated one, before the space counts as used up.
_REDRAWS = 500


def is_stock(sampler: BaseSampler) -> bool:
    return type(sampler).__module__.startswith("optuna.samplers.")


def describe(sampler: BaseSampler) -> dict[str, Any]:
    """The sampler's class and, for Optuna's own, its settings as text."""
    description = {"sampler": type(sampler).__name__}
    for name, value in vars(sampler).items() if is_stock(sampler) else ():
        if name not in _STATE and (text := _setting(value)) is not None:
            description[f"sampler {name.lstrip('_')}"] = text
    return description


def _setting(value: Any) -> str | None:
    if isinstance(value, BaseSampler):
        return str(describe(value))
    if isinstance(value, dict):
        return str(value)
    if isinstance(value, tuple):
        return str([_setting(entry) for entry in value])
    if callable(value):
        return str(getattr(value, "__name__", type(value).__name__))
    return str(value) if isinstance(value, int | float | str | None) else None


def rebuild(name: str) -> BaseSampler | None:
    """Optuna's sampler of this name with its default settings, if there is one."""
    if name not in optuna.samplers.__all__:
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sampler: BaseSampler = getattr(optuna.samplers, name)()
    except (TypeError, ImportError):
        return None
    return sampler


def require_packages(sampler: BaseSampler) -> None:
    """GPSampler would miss PyTorch only after its first round."""
    if isinstance(sampler, optuna.samplers.GPSampler) and importlib.util.find_spec("torch") is None:
        raise InputError("Optuna's GPSampler needs PyTorch: pip install torch")


def own_seed(sampler: BaseSampler) -> int:
    """A number that follows from the seed that the sampler was built with, or 0 if it had none."""
    for generator in _parts(sampler, _GENERATORS):
        state = generator._rng if isinstance(generator, LazyRandomState) else None
        if state is not None:
            return int(copy.deepcopy(state).randint(1, 2**31))
    return 0


def reseeded(sampler: BaseSampler, entropy: Sequence[int]) -> BaseSampler:
    """The sampler for one trial. Optuna's own are copied, so that no cache outlives the trial."""
    if is_stock(sampler):
        sampler = copy.deepcopy(sampler, {id(lock): lock for lock in _parts(sampler, (_LOCK,))})
    for index, generator in enumerate(_parts(sampler, _GENERATORS)):
        seed = np.random.SeedSequence([*entropy, index]).generate_state(4)
        if isinstance(generator, np.random.Generator):
            generator.bit_generator.state = type(generator.bit_generator)(seed).state
        elif isinstance(generator, random.Random):
            generator.seed(seed.tobytes())
        else:
            (generator.rng if isinstance(generator, LazyRandomState) else generator).seed(seed)
    if isinstance(sampler, optuna.samplers.QMCSampler):
        # All trials of a study take their points from one scrambled sequence.
        sampler._seed = int(np.random.SeedSequence(entropy[:2]).generate_state(1)[0])
    return sampler


def substitutes(sampler: BaseSampler, is_known: Callable[[dict[str, Any]], bool]) -> Iterator[BaseSampler]:
    """Samplers to ask in turn when this one repeats a point. None of them leaves its space."""
    if isinstance(sampler, PartialFixedSampler):
        for inner in substitutes(sampler._base_sampler, is_known):
            yield _fixing(sampler._fixed_params, inner)
    elif isinstance(sampler, GridSampler):
        points = (dict(zip(sampler._param_names, values, strict=True)) for values in sampler._all_grids)
        yield from (_fixing(point, RandomSampler()) for point in points if not is_known(point))
    elif is_stock(sampler):
        yield from repeat(RandomSampler(), _REDRAWS)
    else:
        yield from repeat(sampler, _REDRAWS // 5)


def _fixing(params: dict[str, Any], base: BaseSampler) -> BaseSampler:
    sampler = object.__new__(PartialFixedSampler)  # Its constructor only adds a warning that it is new.
    sampler._fixed_params, sampler._base_sampler = params, base
    return sampler


def constraints_function(sampler: BaseSampler) -> Any:
    holders = (sampler, *_parts(sampler, (BaseSampler,)))
    return next(filter(None, (getattr(each, "_constraints_func", None) for each in holders)), None)


def _parts(holder: object, kinds: tuple[type, ...], depth: int = 3) -> Iterator[Any]:
    for value in getattr(holder, "__dict__", {}).values():
        if isinstance(value, kinds):
            yield value
        elif depth and (
            isinstance(value, BaseSampler) or type(value).__module__.startswith("optuna.samplers")
        ):
            yield from _parts(value, kinds, depth - 1)
