"""What a user's function is handed, and what it may answer.

`call_for_plan` and `call_for_order` prepare one call, which can then be made with any such function.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from itertools import islice
from typing import Any, TypeVar

from clevergreedy.core.algorithms.plans import Phase, Plan
from clevergreedy.core.algorithms.tasks import Places, Task
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, brief, to_integer
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.set_functions import Element, value_of
from clevergreedy.core.functions.table import Table
from clevergreedy.core.running.guard import Mistake

Code = Callable[..., Any]
_Rule = TypeVar("_Rule", bound=Code)

MAX_PHASES = 100_000


def phase_rule(rule: _Rule) -> _Rule:
    """Mark a function from `optima` (`optima[k]` is `OPT(k)`, from `k = 0`) to a list of phases.

    A phase is a size, or a pair `(size, steps)` that adds only so many elements. The rest follows greedily.
    """
    rule.is_phase_rule = True  # type: ignore[attr-defined]
    return rule


def call_for_plan(optima: Sequence[Exact]) -> Callable[[Code], Plan]:
    handed = [_fraction(value) for value in optima]

    def call(code: Code) -> Plan:
        answer = _entries(code(list(handed)), "a list of phases", MAX_PHASES + 1)
        plan = tuple(_phase(entry, len(optima) - 1) for entry in answer)
        if len(plan) > MAX_PHASES:
            raise Mistake(f"returned more than {MAX_PHASES:,} phases")
        return plan

    return call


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


def call_for_order(task: Task) -> Callable[[Code], Places]:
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

    def call(code: Code) -> Places:
        answer = _entries(code(f, list(element_of), optimum), "a list of the elements", len(element_of) + 1)
        return _places(answer, list(element_of))

    return call


def _entries(answer: object, expected: str, most: int) -> Iterator[Any]:
    if not isinstance(answer, Iterable) or isinstance(answer, str | bytes | Set | Mapping):
        unordered = ", which has no order" if isinstance(answer, Set) else ""
        raise Mistake(f"returned {brief(answer)}{unordered}, and not {expected}")
    return islice(answer, most)


def _places(answer: Iterable[Any], names: Sequence[Element]) -> Places:
    left, order = {name: place for place, name in enumerate(names)}, []
    for name in answer:
        try:
            order.append(left.pop(name))
        except (KeyError, TypeError):
            if isinstance(name, Hashable) and name in names:
                raise Mistake(f"returned an order that repeats the element {brief(name)}") from None
            raise Mistake(f"returned an order with {brief(name)}, which is not in the ground set") from None
    if left:
        raise Mistake(f"returned {len(order):,} of {len(names):,} elements: it lacks {brief(list(left))}")
    return tuple(order)


def _fraction(value: Exact) -> Exact:
    return Fraction(value) if type(value) is int else value
