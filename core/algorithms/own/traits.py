"""What kind of algorithm a user's function is, as its signature and its decorator tell."""

import functools
import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from clevergreedy.core.algorithms.options import require_known_options
from clevergreedy.core.errors import AlgorithmError

from .adapter import Code


@dataclass(frozen=True)
class Traits:
    """`path` is the file of its code. `inner_name` is its name under any partial or decorator."""

    is_rule: bool
    randomized: bool
    path: str
    inner_name: str
    random_by_place: bool = False


def layers(code: Code) -> list[Code]:
    """The callable, and then each one that it wraps."""
    found = [code]
    while len(found) < 100:
        outer = found[-1]
        inner = outer.func if isinstance(outer, functools.partial) else getattr(outer, "__wrapped__", None)
        if inner is None:
            break
        found.append(inner)
    return found


def traits_of(code: Code, title: str, options: Mapping[str, Any]) -> Traits:
    """This raises if the function is no algorithm, or if the options do not fit it."""
    inner = (wrapped := layers(code))[-1]
    compiled = getattr(inner, "__code__", None) or getattr(type(inner).__call__, "__code__", None)
    is_rule = any(getattr(each, "is_phase_rule", False) for each in wrapped)
    path, name = compiled.co_filename if compiled else "", getattr(inner, "__name__", type(inner).__name__)
    try:
        signature = inspect.signature(code)
    except ValueError:  # It has none to look at.
        return Traits(is_rule, False, path, name)
    handed = range(1 if is_rule else 3)
    try:
        taken = signature.bind_partial(*handed).arguments
    except TypeError:
        taken = None
    if taken is None or "random" in taken:
        raise AlgorithmError(
            f"{title}{signature} is no algorithm: write {title}(f, ground, optimum), "
            f"or {title}(optima) under @phase_rule from clevergreedy.core"
        )
    rest = {key: each for key, each in signature.parameters.items() if key not in taken}
    named = {
        key: each for key, each in rest.items() if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    }
    required = [key for key, each in named.items() if each.default is each.empty]
    randomized = "random" in required
    if not any(each.kind is each.VAR_KEYWORD for each in rest.values()):
        require_known_options(title, options, [key for key in named if key != "random" or not randomized])
    if missing := [key for key in required if key != "random" and key not in options]:
        raise AlgorithmError(
            f"{title}{signature} needs a value for {missing[0]}: add ,{missing[0]}=VALUE to its name, or in "
            "Python use functools.partial"
        )
    by_place = randomized and named["random"].kind is inspect.Parameter.POSITIONAL_ONLY
    return Traits(is_rule, randomized, path, name, by_place)
