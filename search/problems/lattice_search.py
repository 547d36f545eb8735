"""What the searches share that look for instances hard for every algorithm, deterministic or randomized.

Optuna proposes the sizes. For fixed sizes the objective has plateaus and kinks, so differential evolution
finds the volumes, and a climb over neighbouring sizes follows. Floats, until `certify`.
"""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import accumulate
from operator import mul
from typing import TYPE_CHECKING, ClassVar, cast

import numpy as np
import scipy

from clevergreedy.core.bounds.claims import Certificate, certify
from clevergreedy.core.exact import common_scale, to_integer
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.lattice import lattice_points
from clevergreedy.core.functions.table import Table
from clevergreedy.search.refining.table_program import Floats

from .base import hardest, size_objection

if TYPE_CHECKING:
    from optuna.trial import BaseTrial

if TYPE_CHECKING:
    from clevergreedy.search.refining.box_scorer import BoxScorer

Sizes = tuple[int, ...]

# Proposed sizes shrink until their lattice is within this.
MAX_BOX_POINTS = 1_000_000

# A climb tries this many size vectors, or fewer if their lattices add up to this many points.
_CLIMB_SIZES, _CLIMB_POINTS = 30, 40_000


@dataclass(frozen=True)
class LatticeProblem:
    name: ClassVar[str]
    summary: ClassVar[str]
    # Coordinates for each group, beyond its volume.
    _weighted: ClassVar[bool] = False

    max_groups: int = 4
    max_elements: int = 60

    def __post_init__(self) -> None:
        object.__setattr__(self, "max_groups", to_integer(self.max_groups, "max-groups", 2, 8))
        object.__setattr__(self, "max_elements", to_integer(self.max_elements, "max-elements", 2, 1000))

    def propose(self, trial: "BaseTrial") -> tuple[Sizes, int]:
        """The sizes, and a seed for their polish."""
        most = min(self.max_groups, self.max_elements)
        groups = trial.suggest_int("groups", 2, most)
        first = trial.suggest_int("first_size", 1, max(1, self.max_elements // 8), log=True)
        growth = [trial.suggest_float(f"growth_{i}", 1, 6, log=True) for i in range(1, most)]
        wanted = np.array(list(accumulate(growth[: groups - 1], mul, initial=float(first))))
        while not self.allows(sizes := tuple(max(1, round(size)) for size in wanted.tolist())):
            wanted *= 0.95
        return sizes, zlib.crc32(repr(growth).encode())

    def allows(self, sizes: Sizes) -> bool:
        return sum(sizes) <= self.max_elements and lattice_points(sizes) <= MAX_BOX_POINTS

    def polish(self, point: tuple[Sizes, int]) -> Box | Table:
        sizes, seed = point
        return self.best_box(self._climb(sizes, seed), seed)

    def certify(self, candidate: Box | Table) -> Certificate:
        return certify(candidate, self.name)

    def objection_to(self, instance: Instance) -> str | None:
        objection = size_objection(instance, self.max_groups, self.max_elements, tables=True)
        if objection is None and not self.allows(cast(Box | Table, instance).sizes):
            return "its lattice is too large for this search"
        return objection

    def improve_start(self, instance: Instance) -> Certificate:
        given = cast(Box | Table, instance)
        return hardest(self.certify(given), self.certify(self.polish((tuple(sorted(given.sizes)), 0))))

    def best_box(self, sizes: Sizes, seed: int) -> Box:
        """The hardest volumes found for these sizes, as short whole numbers where that costs nothing."""
        scorer, score, best = self._evolve(sizes, seed, 1e-7 if self._weighted else 1e-11)
        found = _volumes(sizes, best[:, None])[:, 0].tolist()
        simple = sorted(Fraction(volume).limit_denominator(100) for volume in found)
        box = Box(sizes, [round(volume * 10**12) for volume in found])
        if self._score(scorer, np.array(simple, float)[:, None], best[:, None])[0] < score - 1e-6:
            return box
        return max(Box(sizes, common_scale(simple)[0]), box, key=lambda each: self.certify(each).claim.ratio)

    def _climb(self, sizes: Sizes, seed: int) -> Sizes:
        tried: list[Sizes] = []

        @cache
        def score(candidate: Sizes) -> float:
            tried.append(candidate)
            return self._evolve(candidate, seed, 3e-4)[1]

        steps = _neighbours(sizes)
        while (candidate := next(steps, None)) is not None:
            if len(tried) >= _CLIMB_SIZES or sum(map(lattice_points, [sizes, *tried])) > _CLIMB_POINTS:
                break
            if self.allows(candidate) and score(candidate) > score(sizes):
                sizes, steps = candidate, _neighbours(candidate)
        return sizes

    def _evolve(self, sizes: Sizes, seed: int, tolerance: float) -> tuple["BoxScorer", float, Floats]:
        from clevergreedy.search.refining.box_scorer import BoxScorer

        scorer = BoxScorer(sizes)
        coordinates = len(sizes) - 1 + self._weighted * len(sizes)
        solved = scipy.optimize.differential_evolution(
            lambda x: -self._score(scorer, _volumes(sizes, x), x),
            [(0, 1)] * coordinates,
            popsize=max(5, 32 // coordinates),
            maxiter=300,
            tol=tolerance,
            recombination=0.9,
            rng=seed,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        return scorer, -float(solved.fun), solved.x

    def _score(self, scorer: "BoxScorer", volumes: Floats, x: Floats) -> Floats:
        if self._weighted:
            return scorer.randomized(volumes, x[len(volumes) - 1 :] + 1e-9)
        return scorer.deterministic(volumes)


def _volumes(sizes: Sizes, x: Floats) -> Floats:
    """Each volume lies between the one before it and that one's density times the size.

    Nothing is lost: a denser group would make the one before it useless.
    """
    growth = np.array(sizes[1:]) / np.array(sizes[:-1])
    return np.vstack([np.ones(x.shape[1]), np.cumprod(growth[:, None] ** x[: len(growth)], axis=0)])


def _neighbours(sizes: Sizes) -> Iterator[Sizes]:
    for i, size in enumerate(sizes):
        for moved in (size - 1, size + 1) if size > 1 else (size + 1,):
            yield tuple(sorted([*sizes[:i], *(round(later * moved / size) for later in sizes[i:])]))
            yield tuple(sorted([*sizes[:i], moved, *sizes[i + 1 :]]))
