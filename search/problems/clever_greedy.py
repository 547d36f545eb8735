"""The search for boxes on which Clever-Greedy does worst.

The paper has a condition under which Clever-Greedy takes a box's groups in turn. Where it holds with
equality, the sizes fix the volumes. So a point is just the growth from each group to the next, every point is
feasible, and the objective is smooth. Floats, until `certify`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise
from typing import TYPE_CHECKING, ClassVar

import numpy as np
import scipy

from clevergreedy.core.bounds.claims import CLEVER_GREEDY_CLAIM, Certificate, certify
from clevergreedy.core.exact import to_integer
from clevergreedy.core.functions.box import box_of, tight_box
from clevergreedy.core.functions.instances import Instance

from .base import hardest, size_objection

if TYPE_CHECKING:
    from optuna.trial import BaseTrial

# Bounds on log(growth - 1), wide enough never to bind at an optimum that doubles can resolve.
_LIMITS = (math.log(0.1), math.log(1e6))

# Rounding a size costs the square of its relative error and rounding a volume costs the error itself, so
# at these scales both are below the resolution of a double.
_FIRST_SIZE, _FIRST_VOLUME = 10**8, 10**18
_MAX_CLIMB = 100


@dataclass(frozen=True)
class CleverGreedy:
    name: ClassVar[str] = CLEVER_GREEDY_CLAIM.name
    summary: ClassVar[str] = "boxes that are hard for Clever-Greedy"

    max_groups: int = 8
    max_elements: int | None = None
    tie_proof: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "max_groups", to_integer(self.max_groups, "max-groups", 2, 16))
        if self.max_elements is not None:
            object.__setattr__(self, "max_elements", to_integer(self.max_elements, "max-elements", 3, 10**15))

    def propose(self, trial: "BaseTrial") -> tuple[int, list[float]]:
        """The first size and the growth factors. They are named from the last group backwards."""
        room = self.max_elements or math.inf
        most = max(q for q in range(2, self.max_groups + 1) if q * (q + 1) // 2 <= room)
        groups = trial.suggest_int("groups", 2, most)
        growth = [trial.suggest_float(f"growth_{i}", 1.1, 100, log=True) for i in range(1, most)]
        if self.tie_proof:
            first = 1
        elif self.max_elements is None:
            first = _FIRST_SIZE
        else:
            first = trial.suggest_int("first_size", 1, self.max_elements // 3, log=True)
            first = min(first, max(1, self.max_elements // 2**groups))
        return first, growth[groups - 2 :: -1]

    def polish(self, point: tuple[int, list[float]]) -> list[int]:
        first, growth = point
        start = np.log(np.array(growth) - 1).clip(*_LIMITS)
        bounds = [_LIMITS] * len(start)
        if self.max_elements is None:
            options = {"ftol": 0, "gtol": 1e-17, "maxiter": 300, "maxcor": 20}
            solved = scipy.optimize.minimize(
                _loss_and_gradient, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
            )
        else:
            room = math.log(self.max_elements / first)
            fits = {"type": "ineq", "fun": lambda x: room - math.log(1 + np.cumprod(1 + np.exp(x)).sum())}
            solved = scipy.optimize.minimize(
                _loss_and_gradient,
                start,
                jac=True,
                method="SLSQP",
                bounds=bounds,
                constraints=fits,
                tol=1e-13,
            )
        sizes = self._rounded(first, (1 + np.exp(solved.x)).tolist())
        return sizes if first == _FIRST_SIZE else self._climb(sizes)

    def certify(self, candidate: list[int]) -> Certificate:
        # A small witness gets shorter volumes.
        first_volume = 10**9 if sum(candidate) <= 1000 else _FIRST_VOLUME
        return certify(tight_box(candidate, first_volume, strict=self.tie_proof))

    def objection_to(self, instance: Instance) -> str | None:
        return size_objection(instance, self.max_groups, self.max_elements, tables=False)

    def improve_start(self, instance: Instance) -> Certificate:
        sizes, own = box_of(instance).sizes, certify(instance)
        first = 1 if self.tie_proof else _FIRST_SIZE if self.max_elements is None else sizes[0]
        found = self.certify(
            self.polish((first, [max(1.1, min(b, 10**6 * a) / a) for a, b in pairwise(sizes)]))
        )
        return hardest(own, found) if own.claim.tie_proof >= self.tie_proof else found

    def _rounded(self, first: int, growth: list[float]) -> list[int]:
        """Increasing whole sizes within the element limit, which the solver may have broken."""
        sizes = list(accumulate(growth, lambda size, g: max(size + 1, round(size * g)), initial=first))
        while self.max_elements is not None and (total := sum(sizes)) > self.max_elements:
            shrunk = [max(i, size * self.max_elements // total) for i, size in enumerate(sizes, 1)]
            sizes = list(accumulate(shrunk, lambda size, following: max(size + 1, following)))
            if sum(sizes) == total:
                return list(range(1, len(sizes) + 1))
        return sizes

    def _climb(self, sizes: list[int]) -> list[int]:
        for _ in range(_MAX_CLIMB):
            better = min((sizes, *filter(self._allowed, _neighbours(sizes))), key=_loss_of_sizes)
            if better is sizes:
                break
            sizes = better
        return sizes

    def _allowed(self, sizes: list[int]) -> bool:
        return (
            all(size < following for size, following in pairwise([0, *sizes]))
            and sum(sizes) <= (self.max_elements or math.inf)
            and (sizes[0] == 1 or not self.tie_proof)
        )


def _neighbours(sizes: list[int]) -> Iterator[list[int]]:
    for step in (1, -1):
        for i, size in enumerate(sizes):
            yield [*sizes[:i], size + step, *sizes[i + 1 :]]
            yield [*sizes[:i], *(round(later * (size + step) / size) for later in sizes[i:])]
        for i, j in combinations(range(len(sizes)), 2):
            for other in (1, -1):
                yield [size + step * (k == i) + other * (k == j) for k, size in enumerate(sizes)]


def _states(excess: Sequence[float]) -> list[tuple[float, float]]:
    """The paper's normalized density `q_j` and overhead `c_j` in each phase, for growth `1 + excess`."""
    states = [(1.0, 1.0)]
    for x in excess:
        q, c = states[-1]
        states.append((x * q / (1 + x * q), 1 + c / (1 + x)))
    return states


def _loss_of_sizes(sizes: list[int]) -> float:
    q, c = _states([following / size - 1 for size, following in pairwise(sizes)])[-1]
    return -(c - 1) * q


def _loss_and_gradient(logs: np.ndarray) -> tuple[float, np.ndarray]:
    """Minus the share `(c - 1) q` of `OPT(s_q)` that Clever-Greedy misses, as a function of log(excess)."""
    excess = np.exp(logs).tolist()
    *earlier, (last_q, last_c) = _states(excess)
    by_q, by_c, gradient = last_c - 1, last_q, []
    for x, (q, c) in zip(excess[::-1], earlier[::-1], strict=True):
        gradient.append(x * (by_c * c / (1 + x) ** 2 - by_q * q / (1 + x * q) ** 2))
        by_q, by_c = by_q * x / (1 + x * q) ** 2, by_c / (1 + x)
    return -(last_c - 1) * last_q, np.array(gradient[::-1])
