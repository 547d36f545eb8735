"""The search for boxes on which every random order is bad."""

from dataclasses import dataclass
from typing import ClassVar

from clevergreedy.core.bounds.claims import RANDOMIZED_CLAIM

from .lattice_search import LatticeProblem


@dataclass(frozen=True)
class Randomized(LatticeProblem):
    """The polish puts weights on the group sizes only. `certify` solves the flow program for all `k`."""

    name: ClassVar[str] = RANDOMIZED_CLAIM.name
    summary: ClassVar[str] = "hard for every randomized algorithm"
    _weighted: ClassVar[bool] = True
