"""The smallest whole numbers that keep a table hard, by integer programming in floats.

The unknowns are a table's values, or the weights of a coverage function's items.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from string import ascii_lowercase
from typing import Any, Generic, TypeVar

import numpy as np
import scipy

from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.lattice import Lattice
from clevergreedy.core.functions.table import Table

from .conditions import Condition, Reasons
from .table_program import Floats, repaired, shape_rows

T = TypeVar("T", Table, Coverage)

# The solver is quick on small numbers only. Its clock is a safeguard: the nodes run out first.
MAX_TOTAL, _NODES, _SECONDS = 2000, 200, 10


@dataclass(frozen=True)
class Unknowns(Generic[T]):
    """`values @ x` is the table, `shape @ x <= 0` keeps it monotone and submodular, and `build` makes it."""

    values: Floats
    shape: Any
    build: Callable[[list[int]], T]


def table_values(sizes: Sequence[int]) -> Unknowns[Table]:
    lattice = Lattice(sizes)
    values = np.eye(lattice.points)[:, 1:]
    return Unknowns(values, shape_rows(lattice)[:, 1:-1], lambda x: repaired(sizes, [0, *x]))


def item_weights(sizes: Sequence[int]) -> Unknowns[Coverage]:
    """An item is known by the sets that cover it. Those with equal counts from each group weigh the same."""
    counts = list(product(*(range(size + 1) for size in sizes)))

    def missed(held: Sequence[int], kind: Sequence[int]) -> int:
        return math.prod(math.comb(s - h, t) for s, h, t in zip(sizes, held, kind, strict=True))

    values = np.array(
        [[missed(counts[0], kind) - missed(held, kind) for kind in counts[1:]] for held in counts]
    )
    return Unknowns(
        values.astype(float), None, lambda x: _coverage(sizes, dict(zip(counts[1:], x, strict=True)))
    )


def _coverage(sizes: Sequence[int], weights: dict[tuple[int, ...], int]) -> Coverage:
    """The sets are named 0, 1, 2 and so on, in text as a file has them, and the items a, b, c."""
    groups = [range(sum(sizes[:group]), sum(sizes[: group + 1])) for group in range(len(sizes))]
    items = sorted(
        (sum(owners, ()), weight)
        for kind, weight in weights.items()
        if weight
        for owners in product(*map(combinations, groups, kind))
    )
    names = ascii_lowercase if len(items) <= 26 else [f"i{place}" for place in range(len(items))]
    named = dict(zip(names, items, strict=False))
    return Coverage(
        {str(e): [name for name, (owners, _) in named.items() if e in owners] for e in range(sum(sizes))},
        {name: weight for name, (_, weight) in named.items()},
    )


def smallest(
    unknowns: Unknowns[T], reasons: Reasons, most: int, keeps: Callable[[T], bool], *, lean: bool = False
) -> T | None:
    """The function with the least total, of at most `most`, that is found to pass `keeps`.

    With `lean` it is the one with the least sum of all values, whose items few sets share.
    Many of an algorithm's choices do not matter. So they are imposed only when a function fails, the
    earliest that it breaks first.
    """
    imposed: list[Condition] = []
    cost = unknowns.values.sum(axis=0) if lean else unknowns.values[-1]
    while (x := _solve(unknowns, cost, reasons.demands + imposed, min(most, MAX_TOTAL))) is not None:
        if keeps(found := unknowns.build(x)):
            return found
        values = unknowns.values @ x
        if not (broken := [each for each in reasons.choices if each.form @ values < each.least - 1e-5]):
            break
        imposed += broken[: max(8, len(imposed))]
    return None


def _solve(
    unknowns: Unknowns[T], cost: Floats, conditions: Sequence[Condition], most: int
) -> list[int] | None:
    total, within = unknowns.values[-1], scipy.optimize.LinearConstraint
    forms = np.array([each.form for each in conditions]) @ unknowns.values
    rows = [within(forms, [each.least for each in conditions]), within(total, 1, most)]
    if unknowns.shape is not None:
        rows.append(within(unknowns.shape, ub=0))
    solved = scipy.optimize.milp(
        cost,
        integrality=1,
        bounds=scipy.optimize.Bounds(0, most),
        constraints=rows,
        options={"node_limit": _NODES, "time_limit": _SECONDS},
    )
    return None if solved.x is None else [round(number) for number in solved.x.tolist()]


def rounded(unknowns: Unknowns[T], reasons: Reasons) -> Iterator[T]:
    """Where no small numbers do: the function that meets every condition with the most room, ever finer."""
    forms = np.array([each.form for each in reasons.demands + reasons.choices]) @ unknowns.values
    # The last unknown is the room.
    rows = np.column_stack([-forms, np.abs(forms).max(axis=1)])
    if unknowns.shape is not None:
        rows = np.vstack([rows, np.pad(unknowns.shape.toarray(), ((0, 0), (0, 1)))])
    goal, total = np.append(np.zeros(forms.shape[1]), -1), [np.append(unknowns.values[-1], 0)]
    solved = scipy.optimize.linprog(goal, rows, np.zeros(len(rows)), total, [1])
    for places, digit in product(range(3, 12), range(1, 10)) if solved.success else ():
        yield unknowns.build([max(0, round(x * digit * 10**places)) for x in solved.x[:-1].tolist()])
