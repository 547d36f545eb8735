"""A version of a hard instance with fewer groups and shorter numbers, which a reader can check by hand.

Shorter versions are proposed, and the exact ratio accepts one. It is the shortest found, and
not always the shortest there is.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import cast

import numpy as np

from clevergreedy.core.algorithms.execution import execute
from clevergreedy.core.algorithms.registry import AlgorithmLike, as_algorithm
from clevergreedy.core.bounds.claims import ANY_ORDER_CLAIM, RUN_CLAIM, Certificate, certify, claim_kind
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import Number, decimal_down, round_down, to_fraction
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage, box_as_coverage
from clevergreedy.core.functions.instances import Instance, instance_of, require_few_sets, to_table
from clevergreedy.core.functions.lattice import require_lattice
from clevergreedy.core.functions.table import Table

from .roundings import MAX_PLACES, box_roundings, boxed, length, one_shorter, without_group
from .small_tables import Goal, small_coverage, small_table

MAX_VOLUME = 10_000
MAX_POINTS = 20_000

# With a larger group than this, a box is easier to read than any table.
_LISTED_GROUP = 3

Keeps = Callable[[Box | Table], bool]


@dataclass(frozen=True)
class Simplified:
    """`dropped` are the groups (from 0) of the given instance that were not needed.

    `coverage` is a coverage function that keeps the ratio too, if one was sought and found.
    """

    instance: Box | Table
    certificate: Certificate
    dropped: tuple[int, ...]
    coverage: Certificate | None


def simplify_box(
    box: Box | Certificate,
    ratio: Number | None = None,
    *,
    problem: str | None = None,
    algorithm: AlgorithmLike | None = None,
) -> Box:
    """The shortest version found of `box` that keeps `ratio`, by default four decimals of its own.

    The ratio is that of `algorithm`, or for `problem`: a certificate's, or else "any-order".
    """
    if not isinstance(instance_of(box), Box):
        raise InputError("only a box instance can be simplified; `clevergreedy simplify` takes tables too")
    claim = box.claim if isinstance(box, Certificate) else None
    result = simplified(
        box,
        ratio,
        problem or (claim.problem if claim and algorithm is None else None),
        algorithm,
        bool(claim and claim.tie_proof),
    )
    if result.dropped:
        notify(dropped_text(result.dropped))
    return cast(Box, result.instance)


def dropped_text(dropped: tuple[int, ...]) -> str:
    groups = ", ".join(str(group + 1) for group in dropped)
    return f"dropped {'groups' if len(dropped) > 1 else 'group'} {groups}, which this ratio does not need"


def simplified(
    subject: object,
    ratio: Number | None,
    problem: str | None,
    algorithm: AlgorithmLike | None,
    tie_proof: bool = False,
    *,
    coverage: bool = False,
) -> Simplified:
    """With `tie_proof`, an instance on which every choice is forced stays so.

    Sets and items are sought for a small table, and with `coverage` for a box too.
    """
    given = instance_of(subject)
    if isinstance(given, Coverage):
        if 2 ** len(given.sets) > MAX_POINTS:
            raise InputError(f"coverage of at most {MAX_POINTS.bit_length() - 1} sets can be simplified")
        given = to_table(given)
    kind = ANY_ORDER_CLAIM if problem is None and algorithm is None else claim_kind(problem, algorithm)
    if kind is RUN_CLAIM and algorithm is None:
        raise InputError("this claim is about one algorithm's run, so give that algorithm with --algorithm")
    chosen = None if algorithm is None else as_algorithm(algorithm)
    if isinstance(given, Table) or (chosen or kind.shown_by).exhaustive:
        require_lattice(given.sizes, MAX_POINTS)

    def certified(instance: Instance) -> Certificate:
        return certify(instance, kind.name, algorithm=chosen)

    own = certified(given).claim
    wanted = round_down(own.ratio, 4) if ratio is None else to_fraction(ratio, "the ratio")
    if wanted > own.ratio:
        what = "box" if isinstance(given, Box) else "table"
        raise InputError(f"the ratio to keep must be at most the {what}'s own, {decimal_down(own.ratio)}")

    def keeps(instance: Instance) -> bool:
        try:
            if chosen is not None:  # Only what is kept in the end is replayed.
                return execute(chosen, instance, replay=False).ratio >= wanted
            claim = certified(instance).claim
        except InputError:  # It is past a limit, or too small for the user's code.
            return False
        return claim.ratio >= wanted and claim.tie_proof >= (tie_proof and own.tie_proof)

    goal, sets = Goal(wanted, chosen, keeps), None
    kept, fewer = _fewer_groups(given, keeps)
    if chosen is not None and isinstance(fewer, Table) and max(fewer.sizes) > _LISTED_GROUP:
        fewer = next(filter(keeps, boxed(fewer)), fewer)
    best: Box | Table
    if isinstance(fewer, Table):
        best = small_table(fewer, goal)
        if found := small_coverage([best, fewer], goal):
            sets, values = found
            best = values if values.scaled[-1] <= best.scaled[-1] and keeps(values) else best
    else:
        small = _whole_volumes(fewer, wanted, keeps) if kind is ANY_ORDER_CLAIM else None
        best = small or _short_decimals(fewer, keeps)
        sets = _box_sets(best, goal) if coverage else None
    dropped = tuple(group for group in range(len(given.sizes)) if group not in kept)
    return Simplified(best, certified(best), dropped, None if sets is None else certified(sets))


def _box_sets(box: Box, goal: Goal) -> Coverage | None:
    """A box is a coverage function. But there an algorithm sees other names, and may break ties otherwise."""
    require_few_sets(sets := box_as_coverage(box))
    if goal.algorithm is None or goal.keeps(sets):
        return sets
    return found[0] if (found := small_coverage([to_table(box)], goal)) else None


def _fewer_groups(given: Box | Table, keeps: Keeps) -> tuple[list[int], Box | Table]:
    """The groups that are needed, and the instance that they form."""
    kept = list(range(len(given.sizes)))
    for place in [*reversed(kept), *[0] * len(kept)]:
        if len(kept) > max(place, 1) and (fewer := next(filter(keeps, without_group(given, place)), None)):
            given = fewer
            del kept[place]
    return kept, given


def _short_decimals(box: Box, keeps: Keeps) -> Box:
    best = box
    for places in range(MAX_PLACES + 1):
        # A further decimal in each volume can pay for itself only in shorter sizes.
        shorter = [each for each in box_roundings(box, places) if best is box or length(each) < length(best)]
        if best is not box and not shorter:
            break
        best = next(filter(keeps, shorter), best)
    while trimmed := next(filter(keeps, one_shorter(best)), None):
        best = trimmed
    return best


def _whole_volumes(box: Box, wanted: Fraction, keeps: Keeps) -> Box | None:
    """The smallest whole volumes near the box's on which every order is bad. Floats pick the candidates."""
    from .box_scorer import BoxScorer  # Numba is slow to import.

    scorer = BoxScorer(box.sizes)
    shares = np.array([float(volume / box.volumes[-1]) for volume in box.volumes])
    roundings = np.array([(*steps, 0) for steps in product((0, 1), repeat=len(shares) - 1)]).T
    for top in range(1, MAX_VOLUME + 1):
        volumes = np.sort(np.clip(np.floor(shares * top)[:, None] + roundings, 1, top), axis=0)
        scores = scorer.deterministic(volumes)
        if scores.max() >= wanted - 1e-12:
            candidate = Box(box.sizes, volumes[:, scores.argmax()].astype(int).tolist())
            if keeps(candidate):
                return candidate
    return None
