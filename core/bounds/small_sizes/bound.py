"""The certificate of an algorithm's ratio on all functions of a few elements."""

from dataclasses import dataclass, field
from fractions import Fraction

from clevergreedy.core.bounds.claims import Certificate
from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.table import Table

MAX_ELEMENTS = 8


@dataclass(frozen=True)
class Tree:
    """The runs on one number of elements, in the words of docs/small-sizes.md."""

    quantities: tuple[str, ...]
    lemmas: tuple[str, ...]
    covers: tuple[str, ...]
    steps: tuple[str, ...]

    @property
    def runs(self) -> int:
        return sum(step.startswith("run") for step in self.steps)

    @property
    def bytes(self) -> int:
        """In a file, each entry also has quotes, a comma and a blank."""
        return sum(len(text) + 4 for texts in vars(self).values() for text in texts)


@dataclass(frozen=True)
class SmallSizesBound:
    """The runs in `trees` have a ratio of at most `rho` on every function of up to `elements` elements.

    It is a bound once the referee accepts it. `worst` is empty, or shows that no smaller `rho` holds.

    The last two fields come from the algorithm's code, so a file does not hold them. `certificate` states its
    run on `instance`, and `caveats` are sentences that limit what was proved.
    """

    rho: Fraction
    elements: int
    trees: tuple[Tree, ...] = field(repr=False)
    worst: tuple[tuple[Exact, ...], ...] = field(default=(), repr=False)
    certificate: Certificate | None = field(default=None, repr=False, compare=False)
    caveats: tuple[str, ...] = field(default=(), compare=False)

    @property
    def runs(self) -> int:
        return sum(tree.runs for tree in self.trees)

    @property
    def asks_for_optima(self) -> bool:
        return any(step.startswith("best") for tree in self.trees for step in tree.steps)

    @property
    def instance(self) -> Table | None:
        """A function on which the ratio is at or near `rho`, if `rho` is the least."""
        if not self.worst:
            return None
        values = self.worst[0]
        table = Table([1] * (len(values).bit_length() - 1), values)
        table.require_submodular()
        return table
