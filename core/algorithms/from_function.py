"""A user's function as an `Algorithm`, under the name by which the user knows it."""

import functools
import hashlib
import inspect
from collections.abc import Iterator, Mapping
from typing import Any

from clevergreedy.core.running.guard import Guard
from clevergreedy.core.running.watch import Call

from .base import Algorithm, only
from .options import with_options
from .own.adapter import Code
from .own.code import OwnCode
from .own.fingerprint import fingerprint
from .own.reach import Reach
from .own.traits import layers, traits_of


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def own_algorithm(function: Code, options: Mapping[str, Any] | None = None, name: str = "") -> Algorithm:
    name, options = name or typed_name(function), options or {}
    traits, title = traits_of(function, name, options), with_options(name, options)
    bound = functools.partial(function, **options) if options else function
    reach, source = Reach(bound), digest_of(fingerprint(bound))
    guard = Guard(Call(traits.path, traits.path, f"the algorithm {title}"))
    # What tied code refers to may change with each of its runs, since those are in this process.
    digest = source if reach.tied else digest_of(source + reach.text)
    code = OwnCode(lambda: bound, traits, guard, source, digest, reach.tied, (traits.inner_name,))
    return algorithm_of(code, title, title, lambda **more: own_algorithm(function, {**options, **more}, name))


def algorithm_of(code: OwnCode, name: str, title: str, with_options: Code) -> Algorithm:
    form: dict[str, Any] = (
        {"rule": lambda optima: only(code.plans(optima), name)}
        if code.traits.is_rule
        else {"order": lambda task: only(code.orders(task), name)}
    )
    return Algorithm(name, title, "your own", code=code, with_options=with_options, **form)


def typed_name(function: Code) -> str:
    """A partial or a lambda has no name of its own, so this looks for a variable that holds it."""
    own_name = getattr(function, "__name__", "")
    if inspect.ismethod(function):
        owner = function.__self__
        return f"{(owner if inspect.isclass(owner) else type(owner)).__name__}.{own_name}"
    has_name = own_name.isidentifier()
    if has_name and "<locals>" not in getattr(function, "__qualname__", ""):
        return own_name
    # A function that another one has made shares its name with its siblings.
    names = [
        name
        for variables in _scopes(function, with_locals=not has_name)
        for name, value in list(variables.items())
        if value is function and name.isidentifier() and not name.startswith("_")
    ]
    if names or has_name:
        return own_name if own_name in names or not names else names[0]
    if isinstance(function, functools.partial):
        return with_options(typed_name(function.func), function.keywords)
    if inspect.isfunction(function):
        return f"the function of line {function.__code__.co_firstlineno}"
    return type(function).__name__


def _scopes(function: Code, *, with_locals: bool) -> Iterator[Mapping[str, object]]:
    yield getattr(layers(function)[-1], "__globals__", {})
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("clevergreedy."):
        frame = frame.f_back
    if frame:
        yield frame.f_globals
        yield frame.f_locals if with_locals else {}
