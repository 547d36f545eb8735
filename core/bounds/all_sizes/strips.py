"""Covering a level's states with cells, each as large as a short list of shaves allows."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from .bound import UNIT
from .probe import Probe, Region, Stuck

# The slopes at which a level is cut into parts, which can be covered apart from each other.
PART_ENDS = (0, 2048, 2304, 2560, 2816, 3072, 3328, 3584, UNIT)

# A state's room is how many more elements it could hold and still be settled. A strip's width may use up a
# share of the room of its typical and of its tightest state, and a cell's height a share of what is left.
_TYPICAL_SHARE, _TIGHTEST_SHARE, _HEIGHT_SHARE = 0.5, 0.75, 0.85
# How many attempts in a row to drop a shave may fail.
_TRIES = 48

# The route of each cell of a strip, by the cell's least t.
Routes = dict[int, list[float]]


@dataclass(frozen=True)
class Part:
    """The strips of one level whose slopes lie between `low` and `high`."""

    level: int
    low: int
    high: int


def parts(region: Region) -> list[Part]:
    return [Part(level, low, high) for level in range(len(region.sizes)) for low, high in pairwise(PART_ENDS)]


def first_shaves(region: Region, passes: int) -> str:
    """The proof for the first state. Raises `Stuck`."""
    probe = Probe(region, 1, True, passes)
    cell = probe.cell(0, 0, UNIT, UNIT)
    if (found := probe.shaves(cell, [], _TRIES)) is None:
        raise probe.stuck(cell)
    return found[0]


def cover(region: Region, passes: int, part: Part) -> list[str]:
    """The part's strips, as a file has them. Raises `Stuck`."""
    sizes = region.sizes.tolist()
    size = sizes[part.level]
    probe = Probe(region, size, size + 1 in sizes, passes)
    pieces = region.pieces[part.level].tolist()
    strips, d0, width = [], part.low, part.high - part.low
    routes: Routes = {}
    while d0 < part.high:
        left = part.high - d0
        width = -(-left // max(1, round(left / width)))
        strip = _Strip(probe, pieces, d0, d0 + width)
        cuts, rooms = strip.cuts()
        room = min(_TYPICAL_SHARE * (median(rooms) + width), _TIGHTEST_SHARE * (min(rooms) + width))
        wanted = max(1, int(room))
        if (min(rooms) < 0 or 3 * wanted < 2 * width) and width > 1:
            width = max(wanted, width // 4, 1) if min(rooms) >= 0 else width // 2
            continue
        try:
            text, routes = strip.proved(cuts, routes)
        except Stuck:
            if width == 1:
                raise
            width //= 2
            continue
        strips.append(text)
        d0, width = d0 + width, min(wanted, 2 * width)
    return strips


@dataclass(frozen=True)
class _Strip:
    probe: Probe
    pieces: list[list[int]]
    d0: int
    d1: int

    def most(self, t1: int) -> int:
        """The bound `X` on the elements that a state holds, in a cell that ends at `t1`."""
        over, under = self.probe.region.rho.as_integer_ratio()
        size = self.probe.size
        x = min(UNIT, -(-(over * t1 * size + (over - under) * UNIT) // (under * size)))
        if t1 < UNIT:
            x = min(x, -((under - over) * UNIT * UNIT // (over * (UNIT - t1))))
        if self.d0:
            ends = self.d0, self.d1
            x = min(x, max(c1 - -(c2 * t1 + c3 * UNIT) // d for c1, c2, c3 in self.pieces for d in ends))
        return -(-(x * size // UNIT) * UNIT // size) if self.probe.exact else x

    def end(self, t0: int, allowed: float) -> int:
        """The end of the tallest cell from `t0` on whose bound `X` is `allowed`, or else of the flattest."""
        return t0 + max(1, bisect_right(range(t0 + 1, UNIT - self.d0 + 1), allowed, key=self.most))

    def cuts(self) -> tuple[list[int], list[int]]:
        """Where the cells end, and the room in `x` that each has at its start, which may be negative."""
        cuts, rooms, t0, room = [], [], 0, UNIT // 64
        while t0 < UNIT - self.d0:
            x = self.most(t0 + 1)
            cell = self.probe.cell(x, t0, self.d0, self.d1)
            room = self.probe.reach(cell, x + room, x + UNIT // 4, 0.2) - x
            if room < 0 and self.d1 > self.d0 + 1 and not self.probe.settles_at_all(cell):
                return [], [room]
            room = max(room, 0)
            t0 = self.end(t0, x + room * _HEIGHT_SHARE)
            cuts.append(t0)
            rooms.append(room)
        return cuts, rooms

    def proved(self, cuts: list[int], before: Routes) -> tuple[str, Routes]:
        """The strip's text and its cells' routes, given those of the strip `before`. Raises `Stuck`."""
        words, routes, route = [str(self.d1)], {}, list[float]()
        t0, waiting = 0, cuts[::-1]
        while waiting:
            if before and (self.probe.exact or not route):
                route = before[min((abs(t - t0), t) for t in before)[1]]
            cell = self.probe.cell(self.most(waiting[-1]), t0, self.d0, self.d1)
            if found := self.probe.shaves(cell, route, _TRIES):
                text, route = found
                routes[t0], t0 = route, waiting.pop()
                words.append(f"{t0}:{text}")
            elif (least := self.most(t0 + 1)) < cell.x:
                waiting.append(self.end(t0, (least + cell.x) / 2))
            else:
                raise self.probe.stuck(cell)
        return " ".join(words), routes
