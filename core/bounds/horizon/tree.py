"""Searching for a proof that a given size is not the first at which every order misses `rho`.

Such a proof, a refutation, is a tree of cases whose leaves are infeasible linear programs. `facts` has their
inequalities, and says when a phase is blocked.

A node finds the lowest curve that meets its facts, takes a phase that does better on that curve than the
facts admit, and branches on where that phase is first blocked. A step records the conditions that it really
needs. So a split that turns out idle is dropped, and a step serves again wherever its needs are met.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from clevergreedy.core.errors import InputError

from .facts import BLOCKED, OPEN, REACH, Facts
from .kernels import FEASIBLE, STUCK, Floats, Indices, choose, solve

# Steps that serve twice nearly always lie close together in the tree.
_REMEMBERED = 60


@dataclass(frozen=True)
class Case:
    """`n` is the first size at which all orders miss `rho`, and `conditions`, rows of `Facts`, hold."""

    n: int
    rho: Fraction
    conditions: tuple[int, ...] = ()


@dataclass(frozen=True)
class Refutation:
    """The certificate's steps for a case. `needs` has a bit for each condition that the last step needs."""

    steps: tuple[str, ...]
    needs: int


class Unrefuted(Exception):
    """In this `case`, no plan seems to beat the target on the `curve` `OPT(1), ..., OPT(n)`."""

    def __init__(self, case: Case, curve: list[float]) -> None:
        super().__init__(case, curve)
        self.case, self.curve = case, curve


class Undecided(InputError):
    def __init__(self, *_: object) -> None:
        super().__init__(
            "floats cannot tell rho from the least ratio that plans guarantee up to this horizon; "
            "move it by 1e-9 or more"
        )


@dataclass(frozen=True, eq=False, slots=True)
class _Step:
    """A split on the phase `name` into two `branches`, or else some finished `lines`."""

    needs: int
    lines: tuple[str, ...] = ()
    name: str = ""
    branches: tuple["_Step", ...] = ()


def refute(case: Case) -> Refutation:
    """Refute a case in this process, or raise `Unrefuted`."""
    return _Search(case).run()


def parts(case: Case) -> list[Case]:
    """The independent parts of a case, for `join`. A small case is its own only part."""
    found = []

    def note(part: Case) -> Refutation:
        found.append(part)
        return Refutation(("",), sum(1 << row for row in part.conditions))

    join(case, note)
    return found


def join(case: Case, refuted: Callable[[Case], Refutation]) -> Refutation:
    """Refute a case by the top of its tree, and by `refuted` for each of its `parts`."""
    return _Search(case, refuted).run()


_facts = lru_cache(maxsize=1)(Facts)


class _Search:
    def __init__(self, case: Case, refuted: Callable[[Case], Refutation] | None = None) -> None:
        self.case, self.refuted = case, refuted
        self.facts = facts = _facts(case.n, case.rho)
        self.part_depth = 0 if case.n < 14 else 2 if case.n < 19 else 3 if case.n < 23 else 4
        self.active = np.zeros(len(facts.rows), np.int64)
        self.count = len(facts.unconditional)
        self.active[: self.count] = facts.unconditional
        # For each run, its first phase that is not known to be open. A blocked run has none left.
        self.undecided = facts.first.copy()
        self.conditions: list[int] = []
        self.held = 0
        self.recent: defaultdict[int, deque[_Step]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))
        for row in case.conditions:
            self._assume(row)

    def run(self) -> Refutation:
        last = self._node(*self._origin(), 0)
        return Refutation(tuple(_written(last)), last.needs)

    def _origin(self) -> tuple[Floats, Indices]:
        """The vertex where all free unknowns are 0. It minimises `t_n`, and the others with small weights."""
        free = 2 * self.case.n - 1
        tableau = np.eye(free + 1, free + 2)
        tableau[:free, -1] = 1e-4 * (1 + np.arange(free) ** 0.5 / 100)
        tableau[self.case.n - 1, -1] = 1
        return tableau, np.full(free, -1, np.int64)

    def _assume(self, row: int) -> None:
        phase, kind = divmod(row, 3)
        run = self.facts.run(*self.facts.phases[phase][:2])
        self.undecided[run] = phase + 1 if kind == OPEN else self.facts.last[run]
        for implied in (row, 3 * phase + 3 + REACH) if kind == OPEN else (row,):
            self.active[self.count] = implied
            self.count += 1
        self.conditions.append(row)
        self.held |= 1 << row

    def _retract(self) -> None:
        row = self.conditions.pop()
        phase, kind = divmod(row, 3)
        self.undecided[self.facts.run(*self.facts.phases[phase][:2])] = phase
        self.count -= 2 if kind == OPEN else 1
        self.held ^= 1 << row

    def _node(self, tableau: Floats, basis: Indices, depth: int, *, warm: bool = True) -> _Step:
        facts, n = self.facts, self.case.n
        if self.refuted is not None and depth == self.part_depth:
            part = self.refuted(Case(n, facts.rho, tuple(self.conditions)))
            return _Step(part.needs, part.steps)
        tableau, basis = tableau.copy(), basis.copy()
        unmet = solve(facts.columns, facts.weights, self.active[: self.count], tableau, basis)
        if unmet != FEASIBLE:
            if unmet != STUCK and (leaf := self._leaf(tableau, basis, unmet)):
                return leaf
            if not warm:
                raise Undecided
            return self._node(*self._origin(), depth, warm=False)  # Rounding errors have piled up.
        if self.conditions or n < 10:
            program = facts.columns, facts.weights, self.active, self.count
            run, stop = choose(*program, tableau, basis, self.undecided, facts.last, float(facts.rho))
        else:
            # The smallest trees found begin with a plan's last phase, from about here.
            run = facts.run(round(1.1 * n**0.5), n)
            stop = int(facts.last[run])
        if run < 0:
            raise Unrefuted(self.case, tableau[-1, n:-1].tolist())
        return self._branch(range(self.undecided[run], stop), tableau, basis, depth + 1)

    def _leaf(self, tableau: Floats, basis: Indices, unmet: int) -> _Step | None:
        *rates, value = (tableau[:, self.facts.columns[unmet]] @ self.facts.weights[unmet]).tolist()
        pairs = [(row, -rate) for row, rate in zip(basis.tolist(), rates, strict=True) if rate < -1e-13 < row]
        rows, multipliers = zip((unmet, 1.0), *pairs, strict=True)
        leaf = self.facts.leaf(rows, multipliers, -value)
        return leaf and _Step(leaf[1], (leaf[0],))

    def _branch(self, phases: range, tableau: Floats, basis: Indices, depth: int) -> _Step:
        """Refute that each of `phases` is the first to be blocked, and then that all are open."""
        opened = []
        for phase in phases:
            row = 3 * phase + BLOCKED
            self._assume(row)
            step = self._recalled(row)
            if step is None:
                step = self._node(tableau, basis, depth)
                self.recent[row].appendleft(step)
            self._retract()
            if not step.needs >> row & 1:
                break
            opened.append((phase, step))
            self._assume(3 * phase + OPEN)
        else:
            step = self._node(tableau, basis, depth)
        for phase, blocked in reversed(opened):
            self._retract()
            if step.needs >> 3 * phase + OPEN & 1:
                needs = (blocked.needs | step.needs) & ~(1 << 3 * phase + BLOCKED | 1 << 3 * phase + OPEN)
                step = _Step(
                    needs, name="{},{},{}".format(*self.facts.phases[phase]), branches=(blocked, step)
                )
        return step

    def _recalled(self, row: int) -> _Step | None:
        held = self.held
        for step in self.recent[row]:
            if step.needs & held == step.needs:
                return step
        return None


def _written(last: _Step) -> Iterator[str]:
    """The lines of `last` and of all that it rests on, each step once and after its branches."""
    places: dict[_Step, int] = {}
    count, stack = 0, [last]
    while stack:
        step = stack.pop()
        if step in places:
            continue
        if missing := [branch for branch in step.branches if branch not in places]:
            stack += [step, *reversed(missing)]
            continue
        lines = step.lines or (
            "split {} {} {}".format(step.name, *(count - places[b] for b in step.branches)),
        )
        yield from lines
        count += len(lines)
        places[step] = count - 1
