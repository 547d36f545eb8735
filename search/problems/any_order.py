"""The search for instances on which every order is bad."""

from dataclasses import dataclass
from typing import ClassVar

from clevergreedy.core.bounds.claims import ANY_ORDER_CLAIM
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import lattice_points
from clevergreedy.core.functions.table import Table
from clevergreedy.search.refining.improve import improve_table

from .lattice_search import LatticeProblem, Sizes

# With `tables`, proposed sizes shrink until their lattice is within this.
MAX_TABLE_POINTS = 400
_TABLE_TRIES = 100


@dataclass(frozen=True)
class AnyOrder(LatticeProblem):
    """With `tables`, each box is the start of a search over all monotone submodular tables."""

    name: ClassVar[str] = ANY_ORDER_CLAIM.name
    summary: ClassVar[str] = "hard for every deterministic algorithm"

    tables: bool = False

    def allows(self, sizes: Sizes) -> bool:
        return super().allows(sizes) and (not self.tables or lattice_points(sizes) <= MAX_TABLE_POINTS)

    def polish(self, point: tuple[Sizes, int]) -> Box | Table:
        if not self.tables:
            return super().polish(point)
        # The sizes that suit boxes need not suit tables, so there is no climb.
        return improve_table(self.best_box(*point), tries=_TABLE_TRIES, seed=point[1])
