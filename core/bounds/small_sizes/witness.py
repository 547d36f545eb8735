"""A function on which the real code shows the ratio of its worst run, or comes as near to it as is asked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, islice, permutations

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.bounds.claims import RUN_CLAIM, Certificate, Claim
from clevergreedy.core.errors import NotDeterministic
from clevergreedy.core.exact import common_scale
from clevergreedy.core.functions.table import Table

from .bounding import WorstRun
from .paths import BestSet, Inequality, Knowledge, facts_of
from .programs import Point, Programs
from .quantities import ONE, ZERO, Order, members, reordered, sets_of_size, value_of_set
from .replaying import followed_order, real_order, replay_runs, table_at
from .steps import Lemma

# All renamings of 6 elements.
_RENAMINGS = 720


@dataclass(frozen=True)
class Witness:
    """`limit` goes with `table` as docs/small-sizes.md says. `caveat` tells why `evaluate` would differ.

    If a prefix is `worthless` while its optimum is not, the claim states only the ratio that was asked for.
    """

    table: Table
    claim: Claim
    limit: Point
    worthless: bool
    caveat: str | None

    @property
    def certificate(self) -> Certificate:
        return Certificate(self.table, self.claim)


def find_witness(algorithm: Algorithm, run: WorstRun, above: Fraction) -> Witness:
    """A function with a ratio over `above`, which is less than the run's supremum."""
    limit: Point = [*common_scale(run.limit[:-1])[0], 1]
    if run.share and (attained := _renamed(algorithm, run.share, limit, limit, above)):
        return attained
    n = len(run.order)
    facts, best_sets = facts_of(run.path, n), Knowledge(n, run.path).best_sets
    points = []
    for inside in _points_on(run, facts):
        points.append(_toward_limit(run, facts, inside, above))
        if real_order(algorithm, table_at(points[-1]), again=True) == run.order:
            return _witness(run.order, run.limit, points[-1], above, None)
    if renamed := _renamed(algorithm, run.share, points[-1], run.limit, above):
        return renamed
    for point in points:
        if real_order(algorithm, table_at(point), best_sets, again=True) == run.order:
            chosen = (members(answer.chosen) for answer in run.path if isinstance(answer, BestSet))
            calls = " and ".join(f"optimum({len(each)}) is {set(each)}" for each in chosen)
            caveat = (
                f"On this function best sets tie. The run is that in which {calls}; `evaluate` takes others."
            )
            return _witness(run.order, run.limit, point, above, caveat)
    if replay_runs(algorithm, n, [(run.path, run.order)]):
        caveat = (
            "The run is that of the code with its floats read as fractions. On this function rounding "
            "breaks a tie the other way, so `evaluate` gives another order."
        )
        return _witness(run.order, run.limit, points[-1], above, caveat)
    raise NotDeterministic(
        f"{algorithm.title} does not repeat on fractions a run that it took on unknowns, so it depends "
        "on more than its comparisons"
    )


def _renamed(
    algorithm: Algorithm, share: Fraction, inside: Point, limit: Point, above: Fraction
) -> Witness | None:
    """A worst function has ties. With its elements renamed, the code may break them in the worst way."""
    n = len(inside).bit_length() - 1
    for names in islice(permutations(range(n)), _RENAMINGS):
        point, end = reordered(inside, names), reordered(limit, names)
        order = real_order(algorithm, table_at(point))
        found = _witness(order, end, point, above, None)
        if found.claim.ratio > above and _least_share(order, end) == share:
            followed, path, _ = followed_order(algorithm, point)
            if order == followed and all((a - b).at(end) >= 0 for a, b, _ in facts_of(path, n)):
                return found
    return None


def _least_share(order: Order, point: Point) -> Fraction:
    prefixes = list(accumulate((1 << element for element in order), initial=0))
    rivals = (rival for rival in range(1, len(point) - 1) if point[rival])
    return min(Fraction(point[prefixes[rival.bit_count()]], point[rival]) for rival in rivals)


def _points_on(run: WorstRun, facts: Sequence[Inequality]) -> Iterator[Point]:
    """Points on the run's path, the most welcome first. The last has no tie that the path does not force."""
    n, prefix, rival = len(run.order), value_of_set(run.prefix), value_of_set(run.rival)
    attained = [Inequality(rival * run.share, prefix)]
    useful = [Inequality(value_of_set(1 << run.order[0]), ZERO, True)]
    # Of tied best sets, a table's `optimum` gives the first.
    first_of_ties = [
        Inequality(value_of_set(answer.chosen), value_of_set(earlier), True)
        for answer in run.path
        if isinstance(answer, BestSet)
        for sets in [sets_of_size(n, answer.chosen.bit_count())]
        for earlier in sets[: sets.index(answer.chosen)]
    ]
    programs = Programs(n)
    for wishes in ([*useful, *first_of_ties, *attained], [*useful, *first_of_ties], first_of_ties):
        if not isinstance(point := programs.exact_point([*facts, *wishes]), Lemma):
            yield point
    total: Point = [0] * len(run.limit)
    for upper, lower, _ in (Inequality(ONE, ZERO), *useful, *facts):
        if (upper - lower).at(total) == 0:
            point = programs.exact_point([*facts, Inequality(upper, lower, True)])
            total = total if isinstance(point, Lemma) else [a + b for a, b in zip(total, point, strict=True)]
    yield total


def _toward_limit(run: WorstRun, facts: Sequence[Inequality], inside: Point, above: Fraction) -> Point:
    """A point stays on the path when a multiple of the limit is added, and nears the limit's ratio."""
    start, limit = common_scale(inside)[0], common_scale(run.limit)[0]
    point, multiple = start, 1
    while point[run.rival] <= above * point[run.prefix]:
        point, multiple = [a + multiple * b for a, b in zip(start, limit, strict=True)], multiple * 10
    whole = [*point[:-1], 1]  # The scale matters only where the code compares with constants.
    gaps = (((upper - lower).at(whole), strict) for upper, lower, strict in facts)
    return whole if all(gap > 0 if strict else gap >= 0 for gap, strict in gaps) else point


def _witness(order: Order, limit: Point, point: Point, above: Fraction, caveat: str | None) -> Witness:
    table = table_at(point)
    values = [Fraction(point[prefix], point[-1]) for prefix in accumulate(1 << each for each in order)]
    worthless = values[0] == 0
    ratio = (
        above if worthless else max(best / value for best, value in zip(table.optima, values, strict=True))
    )
    claim = Claim(RUN_CLAIM.name, ratio, order=tuple((element, 1) for element in order))
    return Witness(table, claim, limit, worthless, caveat)
