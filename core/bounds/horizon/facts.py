"""The linear facts that would hold if `n` were the first size at which every order misses `rho`.

The unknowns are `v_k = OPT(k)`, scaled to `v_n = 1`, and `t_k`, the most that `k` elements can be worth in an
order that keeps the target so far (`t_n = v_n / rho`). The phase `(x, s, j)` adds `j` elements of an optimum
of size `s` to the best `x`, and reaches `t_x + (j / s) (v_s - t_x)`. It is open if that keeps the target at
`x + j`, and otherwise blocked.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from clevergreedy.core.exact import Exact

# Phase number `p` has the rows `3 p + BLOCKED`, `3 p + OPEN` and `3 p + REACH`. The first two are conditions.
BLOCKED, OPEN, REACH = range(3)

_FINEST_SCALE = 1e18


@dataclass(frozen=True)
class Fact:
    """The sum of `terms`, pairs of an unknown and its coefficient, is at least 0.

    The terms are those of the certificate's form, times the denominator of `rho`. `needs` has the bit of each
    condition's row. `unit` is the form's scale, by which the float row is divided.
    """

    name: str
    terms: tuple[tuple[int, int], ...]
    needs: int
    unit: int


class Facts:
    """All facts for one size, exact in `rows`, and as floats in `columns` and `weights`.

    The unknowns stand in the order `t_1 .. t_n, v_1 .. v_n`. A run is all the phases of one `x` and `s`, by
    increasing `j`: their numbers go from `first[run]` up to `last[run]`.
    """

    def __init__(self, n: int, rho: Fraction) -> None:
        self.n, self.rho = n, rho
        self.rows: list[Fact] = []
        self.phases: list[tuple[int, int, int]] = []
        first = []
        for x in range(n):
            for s in range(1, n + 1):
                first.append(len(self.phases))
                self._add_run(x, s)
        self.first, self.last = np.array(first), np.array([*first[1:], len(self.phases)]) - 1
        for k in range(1, n):
            self._add(f"G{k}", [(k, rho)], [(k, -1)])
            self._add(f"U{k}", [(k, -1)], [(k, 1)])
            self._add(f"M{k}", [], [(k + 1, 1), (k, -1)])
            self._add(f"D{k}", [], [(k, k + 1), (k + 1, -k)], unit=k + 1)
        # Nothing holds `t_n` up at `v_n / rho`: how far the other facts lift it measures a node's progress.
        self._add("F", [(n, -rho)], [(n, 1)])
        self.unconditional = [row for row, fact in enumerate(self.rows) if not fact.needs]
        self.columns = np.zeros((len(self.rows), 3), np.uint32)
        self.weights = np.zeros((len(self.rows), 3))
        for row, fact in enumerate(self.rows):
            for place, (unknown, coefficient) in enumerate(fact.terms):
                self.columns[row, place] = unknown
                self.weights[row, place] = coefficient / (fact.unit * rho.denominator)

    def run(self, x: int, s: int) -> int:
        return x * self.n + s - 1

    def leaf(self, rows: Sequence[int], multipliers: Sequence[float], gap: float) -> tuple[str, int] | None:
        """Round float multipliers to short whole ones that refute `rows` exactly: the step, and its needs.

        The float rows, times `multipliers`, add up to `-gap >= 0`. None means that floats were not enough.
        """
        facts = [self.rows[row] for row in rows]
        shares = [multiplier / fact.unit for fact, multiplier in zip(facts, multipliers, strict=True)]
        scale = sum(fact.unit for fact in facts) / (16 * gap)
        while scale < _FINEST_SCALE:
            used = [
                (m, fact) for fact, share in zip(facts, shares, strict=True) if (m := round(share * scale))
            ]
            total, needs = [0] * (2 * self.n), 0
            for m, fact in used:
                needs |= fact.needs
                for unknown, coefficient in fact.terms:
                    total[unknown] += m * coefficient
            # The last unknown is 1, and all others lie between 0 and 1.
            if total.pop() + sum([c for c in total if c > 0]) < 0:
                return " ".join([f"{m}*{fact.name}" for m, fact in used]), needs
            scale *= 2
        return None

    def _add_run(self, x: int, s: int) -> None:
        rho, earlier = self.rho, 0
        for j in range(1, min(s, self.n - x) + 1):
            row, name = len(self.rows), f"{x},{s},{j}"
            self.phases.append((x, s, j))
            for letter, kind, sign in ("B", BLOCKED, -1), ("O", OPEN, 1):
                v: list[tuple[int, Exact]] = [(s, sign * j * rho), (x + j, -sign * s)]
                self._add(letter + name, [(x, sign * (s - j) * rho)], v, 1 << row + kind, s)
            self._add("R" + name, [(x + j, s), (x, j - s)], [(s, -j)], earlier, s)
            earlier |= 1 << row + OPEN

    def _add(
        self,
        name: str,
        t: Sequence[tuple[int, Exact]],
        v: Sequence[tuple[int, Exact]],
        needs: int = 0,
        unit: int = 1,
    ) -> None:
        terms: Counter[int] = Counter()
        for offset, pairs in (-1, t), (self.n - 1, v):
            for k, coefficient in pairs:
                if k:
                    terms[offset + k] += coefficient.numerator * (
                        self.rho.denominator // coefficient.denominator
                    )
        self.rows.append(Fact(name, tuple(terms.items()), needs, unit))
