"""The search for functions on which the algorithm Best-Phases guarantees least.

Its guarantee depends only on the curve, the list of the optima `OPT(k)`, and every curve is that of a box.
Optuna proposes the sizes roughly, and differential evolution moves them together with the volumes. Floats,
until `certify`.
"""

import zlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np
import scipy
from numpy.typing import NDArray

from clevergreedy.core.algorithms.best_phases import BEST_PHASES
from clevergreedy.core.bounds.claims import Certificate, certify
from clevergreedy.core.exact import to_integer
from clevergreedy.core.functions.box import Box

if TYPE_CHECKING:
    from optuna.trial import BaseTrial

Floats = NDArray[np.float64]

# The polish may change the logarithm of the first size, and of each growth factor, by this much.
_LEEWAY = 0.4


@dataclass(frozen=True)
class HardestCurves:
    name: ClassVar[str] = "hardest-curves"
    summary: ClassVar[str] = f"hard for {BEST_PHASES.title}"

    max_groups: int = 8
    max_elements: int = 1000

    def __post_init__(self) -> None:
        object.__setattr__(self, "max_groups", to_integer(self.max_groups, "max-groups", 2, 10))
        object.__setattr__(self, "max_elements", to_integer(self.max_elements, "max-elements", 3, 10**9))

    def propose(self, trial: "BaseTrial") -> list[float]:
        """The first size, and the factor by which each further size grows."""
        most = max(q for q in range(2, self.max_groups + 1) if q * (q + 1) // 2 <= self.max_elements)
        groups = trial.suggest_int("groups", 2, most)
        first = trial.suggest_int("first_size", 1, max(1, self.max_elements // 30), log=True)
        growth = [trial.suggest_float(f"growth_{i}", 1.1, 6, log=True) for i in range(1, most)]
        return [first, *growth[: groups - 1]]

    def polish(self, factors: list[float]) -> Box:
        from .hardest_curves_kernel import best_phases_ratios  # Numba is slow to import.

        moves = [(max(0, log - _LEEWAY), log + _LEEWAY) for log in np.log(factors)]
        solved = scipy.optimize.differential_evolution(
            lambda points: -best_phases_ratios(*self._boxes(points.T)),
            moves + [(0.05, 1)] * (len(factors) - 1),
            popsize=max(4, 40 // len(moves)),
            maxiter=250,
            tol=1e-9,
            recombination=0.9,
            rng=zlib.crc32(repr(factors).encode()),
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        sizes, volumes = (rows[0].tolist() for rows in self._boxes(solved.x[None]))
        return Box(map(int, sizes), [round(volume * 10**12) for volume in volumes])

    def certify(self, candidate: Box) -> Certificate:
        return certify(candidate, algorithm=BEST_PHASES)

    def _boxes(self, points: Floats) -> tuple[Floats, Floats]:
        """Sizes and volumes, a row for each point.

        A point has the logarithms of the factors, then the power of each factor by which the volume grows.
        """
        groups = (points.shape[1] + 1) // 2
        least = np.arange(1, groups + 1)
        # What each size has above the least that keeps them all different, shrunk to fit.
        extra = np.round(np.exp(points[:, :groups].cumsum(axis=1))) - least
        extra = np.maximum.accumulate(extra, axis=1)
        room = (self.max_elements - least.sum()) / np.maximum(extra.sum(axis=1, keepdims=True), 1)
        sizes = least + np.floor(extra * np.minimum(room, 1))
        growth = (sizes[:, 1:] / sizes[:, :-1]) ** points[:, groups:]
        return sizes, np.hstack([np.ones((len(points), 1)), growth.cumprod(axis=1)])
