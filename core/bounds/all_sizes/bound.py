"""The certificate of a bound for all sizes, as docs/all-sizes.md defines it."""

from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

# The certificate's numbers count units of `1 / UNIT`.
UNIT = 4096
SHAVE_CHARACTERS = 8
MAX_RHO = 2
# No number of a piece is further from 0.
MAX_PIECE = 16 * UNIT


@dataclass(frozen=True)
class Level:
    """The states whose phase has a size from `size` up to the next level's, and their proofs."""

    size: int
    offsets: tuple[int, ...]
    strips: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True)
class AllSizesBound:
    """Every monotone submodular function has an order within `rho` of `OPT(k)` for all `k`.

    It is a bound once the referee accepts it.
    """

    rho: Fraction
    directions: tuple[tuple[int, int], ...] = field(repr=False)
    start: str = field(repr=False)
    levels: tuple[Level, ...] = field(repr=False)

    @property
    def cells(self) -> int:
        return 1 + sum(strip.count(":") for level in self.levels for strip in level.strips)

    @property
    def shaves(self) -> int:
        cells = (cell for level in self.levels for strip in level.strips for cell in strip.split()[1:])
        return (len(self.start) + sum(len(cell.partition(":")[2]) for cell in cells)) // SHAVE_CHARACTERS


def shaves_text(shaves: Iterable[Iterable[int]]) -> str:
    """Each shave's four numbers of 12 bits, in Base64."""
    digits = "".join(f"{number:03x}" for shave in shaves for number in shave)
    return b64encode(bytes.fromhex(digits)).decode()
