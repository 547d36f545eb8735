"""Turning work into bytes for another process. Functions and classes of a script travel by value."""

import functools
import io
from collections.abc import Callable, Mapping
from typing import Any

import cloudpickle


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    lookups: Mapping[int, Callable[[], object]]

    def reducer_override(self, thing: Any) -> Any:
        if id(thing) in self.lookups:
            return self.lookups[id(thing)], ()
        # cloudpickle would send a script's cached function by its name, which a new process does not know.
        if type(thing) is _CACHED and thing.__module__ == "__main__":
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: Callable[..., Any], parameters: Mapping[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


_CACHED = type(functools.cache(len))


def dumps(thing: object, lookups: Mapping[int, Callable[[], object]] | None = None) -> bytes:
    """`lookups` has the ids of objects that the receiver has, each with a function that finds it."""
    pickler = _Pickler(data := io.BytesIO())
    pickler.lookups = lookups or {}
    pickler.dump(thing)
    return data.getvalue()


def can_travel(thing: object) -> bool:
    """False for what holds a part of this process: a lock, a connection, an open file, a generator."""
    try:
        dumps(thing)
    except Exception:
        return False
    return True
