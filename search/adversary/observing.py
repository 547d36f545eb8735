"""What one call of an algorithm shows: its order, its ratio, and the walls within which it runs so. Floats.

A wall is a linear inequality in the function's values, such as the outcome of one comparison.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from clevergreedy.core.algorithms.execution import Blocks
from clevergreedy.core.algorithms.plans import Plan
from clevergreedy.core.algorithms.recording import Recorded
from clevergreedy.core.functions.lattice import Indices
from clevergreedy.search.refining.table_program import Floats

from .boxes import Boxes
from .families import Counts, Family
from .tape import Tape


@dataclass
class Choices:
    """What was decided for the algorithm: which best set it got, and which element a phase added.

    Each key is the chosen counts with their rivals, and its value the least number of elements that the order
    held then. The rivals of a best set are given by its size.
    """

    made: dict[tuple[Counts, int | tuple[Counts, ...]], int] = field(default_factory=dict)

    def note(self, held: int, chosen: Counts, rivals: int | tuple[Counts, ...]) -> None:
        self.made[chosen, rivals] = min(held, self.made.get((chosen, rivals), held))

    def walls(self, family: Family, k: int) -> Floats:
        """Those that keep the choices of the first `k` elements."""
        winners: list[Counts] = []
        losers: list[Any] = []
        for (chosen, rivals), held in self.made.items():
            if held < k:
                losers += family.options(rivals).tolist() if isinstance(rivals, int) else rivals
                winners += [chosen] * (len(losers) - len(winners))
        if not winners:
            return family.walls[:0]
        forms = family.forms(np.array([winners, losers]))
        return np.asarray(forms[0] - forms[1])


class Observation:
    """`orders` has each order with its probability, and `plans` those of a phase rule.

    `ks` are the sizes at which the ratio can peak. Without a `tape`, the comparisons are unknown.
    """

    def __init__(
        self,
        family: Family,
        point: Floats,
        orders: dict[Blocks, float],
        plans: list[Plan],
        choices: Choices,
        tape: Tape | None,
    ) -> None:
        self.family, self.point, self.orders, self.plans = family, point, orders, plans
        self._choices, self.tape = choices, tape
        if isinstance(family, Boxes):
            ends = (end for blocks in orders for end in accumulate(count for _, count in blocks))
            self.ks = sorted({*family.sizes, *(k for k in ends if k < family.sizes[-1])})
        else:
            self.ks = list(range(1, family.elements))
        ks = np.array(self.ks)
        optima = family.forms(family.best_sets(point, ks)) @ point
        ratios = optima / np.maximum(self._prefixes(ks) @ point, 1e-300)
        self.ratio, self.worst_k = float(ratios.max()), self.ks[ratios.argmax()]

    @property
    def numeric(self) -> bool:
        """Whether the walls are approximate or unknown."""
        return self.tape is None or not self.tape.linear

    @property
    def blind(self) -> bool:
        """Whether the algorithm may have made comparisons that the tape lacks."""
        return self.tape is None or not self.tape.complete

    @cached_property
    def _counts(self) -> list[tuple[float, Indices, Indices, Indices]]:
        """Each order's probability, and the start, the length and the group (as a row) of its blocks."""
        rows, found = np.eye(len(self.family.sizes), dtype=np.int64), []
        for blocks, probability in self.orders.items():
            groups, lengths = np.array(blocks).T
            found.append((probability, lengths.cumsum() - lengths, lengths, rows[groups]))
        return found

    def _taken(self, ks: Indices) -> Iterator[tuple[float, Indices]]:
        for probability, starts, lengths, groups in self._counts:
            yield probability, np.minimum(np.maximum(ks[:, None] - starts, 0), lengths) @ groups

    def _prefixes(self, ks: Indices) -> Floats:
        return np.asarray(sum(chance * self.family.forms(counts) for chance, counts in self._taken(ks)))

    def prefix(self, k: int) -> Floats:
        """The form of the expected value of the first `k` elements."""
        return np.asarray(self._prefixes(np.array([k]))[0])

    def shares(self, k: int) -> Floats:
        """The expected part of each group that lies among the first `k` elements."""
        taken = sum(chance * counts[0] for chance, counts in self._taken(np.array([k])))
        return np.asarray(taken / np.array(self.family.sizes))

    def optimum(self, k: int) -> Counts:
        return tuple(self.family.best_sets(self.point, np.array([k]))[0].tolist())

    def phases(self, k: int) -> list[int]:
        """The sizes of the phases that begin within `k` elements, if no two of their optima share any."""
        starts = (
            zip(plan, accumulate((steps for _, steps in plan), initial=0), strict=False)
            for plan in self.plans
        )
        return sorted({size for plan in starts for (size, steps), start in plan if start < k and steps})

    def outline(self, k: int) -> list[list[int]]:
        """The groups that each order visits within `k` elements. It can be compared across sizes."""
        return sorted(groups[starts < k].argmax(axis=1).tolist() for _, starts, _, groups in self._counts)

    def walls(self, k: int, *, literal: bool) -> Floats:
        """Those that keep the first `k` elements: every comparison, or else those that seem to decide.

        They come in the order of the run, and each is positive here.
        """
        tape, parts = self.tape, [self._choices.walls(self.family, k)]
        if tape is not None:
            parts.insert(0, self._differences(tape.comparisons if literal else tape.decisive(k)))
        if self.blind and not self.plans:
            # For want of the comparisons, each element keeps its rank against the other candidates.
            parts.append((leads := self._leads(k)) * np.sign(leads @ self.point)[:, None])
        walls = np.concatenate(parts)
        slacks = walls @ self.point
        # Where no two values are equal by chance, walls of equal slack are one wall.
        kept = np.sort(np.unique(slacks, return_index=True)[1])
        return np.asarray(walls[kept[slacks[kept] > (0 if self.plans else 1e-13)]])

    def greedy_walls(self, k: int) -> Floats:
        """Those within which each of the first `k` elements has the largest gain. They need not hold here."""
        leads = self._leads(k)
        return np.asarray(leads[leads.any(axis=1)])

    def parting(self, other: "Observation") -> Floats:
        """The wall, if there is one, at which the `other` run left this one, as it lies near that run."""
        if self.tape is not None and other.tape is not None:
            both = zip(self.tape.outcomes, other.tape.outcomes, other.tape.comparisons, strict=False)
            for mine, theirs, pair in both:
                if mine != theirs:
                    wall = -other._differences([pair])
                    return np.asarray(wall[wall @ self.point > 0])
        return self.family.walls[:0]

    def _differences(self, pairs: Iterable[tuple[Any, Any]]) -> Floats:
        """The form of each greater side less its lesser side. A constant is a multiple of the unit."""
        nothing, forms = np.zeros(self.family.dimension), {}
        for greater, lesser in pairs:
            high, top = (greater.value, greater.form) if type(greater) is Recorded else (greater, nothing)
            low, bottom = (lesser.value, lesser.form) if type(lesser) is Recorded else (lesser, nothing)
            forms[high - low] = top, bottom
        if not forms:
            return self.family.walls[:0]
        sides = np.array(list(forms.values()))
        walls = sides[:, 0] - sides[:, 1]
        constants = np.array(list(forms), float) - walls @ self.point
        constants[np.abs(constants) < 1e-13 * self.point.sum()] = 0
        return np.asarray(walls + constants[:, None] * self.family.unit(self.point))

    def _leads(self, k: int) -> Floats:
        """By how much each of the first `k` elements beats each other candidate for its place."""
        family, steps = self.family, np.eye(len(self.family.sizes), dtype=np.int64)
        paths = [counts for _, counts in self._taken(np.arange(k + 1))]
        moves = np.concatenate([np.hstack([path[:-1], path[1:]]) for path in paths])
        before, after = np.hsplit(np.unique(moves, axis=0) if len(paths) > 1 else moves, 2)
        places, groups = np.nonzero((before < family.sizes) & (before == after))
        return np.asarray(family.forms(after[places]) - family.forms(before[places] + steps[groups]))
