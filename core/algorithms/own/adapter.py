"""A user's function as an algorithm: what it is handed, and what it may answer."""

import functools
import hashlib
import inspect
import math
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from fractions import Fraction
from itertools import islice
from typing import Any, TypeVar

from clevergreedy.core.algorithms.base import Algorithm, Task
from clevergreedy.core.algorithms.plans import Phase, Plan
from clevergreedy.core.algorithms.runs import Run
from clevergreedy.core.errors import AlgorithmError, InputError, NotDeterministic
from clevergreedy.core.exact import Exact, brief, exact_text, to_integer
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.set_functions import Element, empty_solution, value_of
from clevergreedy.core.functions.table import Table

from .fingerprint import fingerprint
from .guard import Guard, Mistake

T = TypeVar("T")
Code = Callable[..., Any]
_Rule = TypeVar("_Rule", bound=Code)

MAX_PHASES = 100_000

# Code is replayed at least once, and up to this often while that takes no longer than this.
_REPLAYS, _REPLAY_SECONDS = 12, 0.02


def phase_rule(rule: _Rule) -> _Rule:
    """Mark a function from `optima` (`optima[k]` is `OPT(k)`, from `k = 0`) to a list of phases.

    A phase is a size, or a pair `(size, steps)` that adds only so many elements. The rest follows greedily.
    """
    rule.is_phase_rule = True  # type: ignore[attr-defined]
    return rule


def own_algorithm(code: Code, *, name: str | None = None, source: str | None = None) -> Algorithm:
    """`source` is the text that the code came from, which is otherwise looked up."""
    inner = inspect.unwrap(code.func if isinstance(code, functools.partial) else code)
    title = getattr(inner, "__name__", type(inner).__name__)
    is_rule = any(getattr(each, "is_phase_rule", False) for each in (code, inner))
    _require_arguments(code, title, is_rule)
    compiled = getattr(inner, "__code__", None) or getattr(type(inner).__call__, "__code__", None)
    guard = Guard(compiled and compiled.co_filename, f"the algorithm {title}")
    digest = hashlib.sha256((source or fingerprint(code)).encode(errors="replace")).hexdigest()[:16]
    call = functools.partial(_call_rule if is_rule else _call_order, guard, code)
    form: dict[str, Any] = {"rule" if is_rule else "order": call}
    return Algorithm(name or title, title, "your own", source=digest, **form)


def _require_arguments(code: Code, title: str, is_rule: bool) -> None:
    try:
        inspect.signature(code).bind(*range(1 if is_rule else 3))
    except ValueError:
        pass  # It has no signature to look at.
    except TypeError:
        raise AlgorithmError(
            f"{title}{inspect.signature(code)} is no algorithm: write {title}(f, ground, optimum), "
            f"or {title}(optima) under @phase_rule from clevergreedy.core"
        ) from None


def _call_rule(guard: Guard, code: Code, optima: Sequence[Exact]) -> Plan:
    def work() -> Plan:
        answer = _entries(code([_fraction(value) for value in optima]), "a list of phases", MAX_PHASES + 1)
        plan = tuple(_phase(entry, len(optima) - 1) for entry in answer)
        if len(plan) > MAX_PHASES:
            raise Mistake(f"returned more than {MAX_PHASES:,} phases")
        return plan

    return guard.call(work)


def _phase(entry: Any, elements: int) -> Phase:
    pair = (
        list(islice(entry, 3)) if isinstance(entry, Iterable) and not isinstance(entry, str) else [entry] * 2
    )
    try:
        size, steps = (to_integer(number, "", 0) for number in pair)
    except ValueError:
        raise Mistake(
            f"returned the phase {brief(entry)}, which is no size or (size, steps) in whole numbers"
        ) from None
    if size > elements:
        raise Mistake(
            f"asked for a phase of size {size:,}, longer than the ground set of {elements:,} elements"
        )
    if steps > size or not size:
        raise Mistake(f"returned the phase {brief(entry)}; a size is at least 1, and at least its steps")
    return Phase(size, steps)


def _call_order(guard: Guard, code: Code, task: Task) -> Run:
    # Whole numbers suit any code, and tell nothing of the groups of a box or table.
    numbered = isinstance(task.function, Box | Table)
    element_of = dict(zip(range(len(task.ground)) if numbered else task.ground, task.ground, strict=True))
    name_of = {element: name for name, element in element_of.items()}
    values: dict[frozenset[Element], Exact] = {}

    def f(chosen: Iterable[Element]) -> Exact:
        if (names := frozenset(chosen)) not in values:
            if strangers := names - element_of.keys():
                raise Mistake(f"called f on {brief(next(iter(strangers)))}, which is not in the ground set")
            if len(values) > 10_000:
                values.clear()
            values[names] = _fraction(value_of(task.function, [element_of[name] for name in names]))
        return values[names]

    def optimum(size: Any) -> frozenset[Element]:
        try:
            k = to_integer(size, "", 0, len(task.ground))
        except InputError:
            raise Mistake(
                f"called optimum({brief(size)}) on a ground set of {len(task.ground):,} elements"
            ) from None
        best = task.optimum(min(k, task.last))
        spare = (element for element in task.ground if element not in best)
        return frozenset(name_of[element] for element in (*best, *islice(spare, k - len(best))))

    def work() -> list[Element]:
        answer = _entries(code(f, list(element_of), optimum), "a list of the elements", len(element_of) + 1)
        return _order(answer, element_of)

    solution, left = empty_solution(task.function), task.deadline - time.monotonic()
    for element in guard.call(work, None if left == math.inf else max(left, 1)):
        solution.add(element)
    return Run(tuple(solution.order), tuple(solution.values))


def _entries(answer: object, expected: str, most: int) -> Iterator[Any]:
    if not isinstance(answer, Iterable) or isinstance(answer, str | bytes | Set | Mapping):
        unordered = ", which has no order" * isinstance(answer, Set)
        raise Mistake(f"returned {brief(answer)}{unordered}, and not {expected}")
    return islice(answer, most)


def _order(answer: Iterable[Any], element_of: dict[Element, Element]) -> list[Element]:
    left, order = dict(element_of), []
    for name in answer:
        try:
            order.append(left.pop(name))
        except (KeyError, TypeError):
            if isinstance(name, Hashable) and name in element_of:
                raise Mistake(f"returned an order that repeats the element {brief(name)}") from None
            raise Mistake(f"returned an order with {brief(name)}, which is not in the ground set") from None
    if left:
        raise Mistake(
            f"returned {len(order):,} of {len(element_of):,} elements: it lacks {brief(list(left))}"
        )
    return order


def _fraction(value: Exact) -> Exact:
    return Fraction(value) if type(value) is int else value


def replayed(algorithm: Algorithm, run: Callable[[], T], ground: Sequence[Element] = ()) -> T:
    """The result of `run`. If the code is a user's own, it must give the same one again.

    `ground` is that of a box or table, whose elements the code knows by their places.
    """
    result, start = run(), time.monotonic()
    for _ in range(_REPLAYS if algorithm.source else 0):
        if (again := run()) != result:
            first, second = (brief(_shown(each, ground)) for each in (result, again))
            raise NotDeterministic(
                f"{algorithm.name} is not deterministic, so no bound is claimed for it: it answered {first}, "
                f"and on a replay {second}. Seed any randomness inside the function, and keep no state"
            )
        if time.monotonic() - start > _REPLAY_SECONDS:
            break
    return result


def _shown(answer: Any, ground: Sequence[Element]) -> list[Any]:
    if isinstance(answer, Run) and not answer.plan:
        return list(map(ground.index, answer.order) if ground else answer.order)
    return [size if size == steps else (size, steps) for size, steps in getattr(answer, "plan", answer)]


@contextmanager
def on_instance(instance: Box | Table) -> Iterator[None]:
    """Add the instance to any complaint about a user's code."""
    try:
        yield
    except AlgorithmError as error:
        kind, field, numbers = (
            ("box", "volumes", instance.volumes)
            if isinstance(instance, Box)
            else ("table", "values", instance.values)
        )
        sizes, entries = (
            ",".join(map(exact_text, each[:16])) + ",..." * (len(each) > 16)
            for each in (instance.sizes, numbers)
        )
        raise type(error)(
            f"{error}. The instance: a {kind} with sizes {sizes} and {field} {entries}"
        ) from error.__cause__
