"""A version of a hard box with small whole volumes, which a reader can check by hand.

Floats pick the candidates, and the exact ratio accepts one.
"""

from fractions import Fraction
from itertools import product

import numpy as np

from clevergreedy.core.algorithms.best import best_ordering
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Number, decimal_down, round_down, to_fraction
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import require_lattice

MAX_VOLUME = 10_000
MAX_POINTS = 20_000


def simplify_box(box: Box, ratio: Number | None = None) -> Box:
    """The smallest rounding of `box` on which every ordering still has `ratio`, without spare groups.

    The default keeps four decimals of the box's own ratio.
    """
    from .box_scorer import BoxScorer  # Numba is slow to import.

    if not isinstance(box, Box):
        raise InputError("only a box instance can be simplified")
    require_lattice(box.sizes, MAX_POINTS)
    own = best_ordering(box).ratio
    wanted = round_down(own, 4) if ratio is None else to_fraction(ratio, "the ratio")
    if wanted > own:
        raise InputError(f"the ratio to keep must be at most the box's own, {decimal_down(own)}")
    box = _fewer_groups(box, wanted)
    scorer = BoxScorer(box.sizes)
    shares = np.array([float(volume / box.volumes[-1]) for volume in box.volumes])
    roundings = np.array([(*steps, 0) for steps in product((0, 1), repeat=len(shares) - 1)]).T
    for top in range(1, MAX_VOLUME + 1):
        volumes = np.sort(np.clip(np.floor(shares * top)[:, None] + roundings, 1, top), axis=0)
        scores = scorer.deterministic(volumes)
        if scores.max() >= wanted - 1e-12:
            candidate = Box(box.sizes, volumes[:, scores.argmax()].astype(int).tolist())
            if best_ordering(candidate).ratio >= wanted:
                return candidate
    raise InputError(
        f"no volumes up to {MAX_VOLUME:,} keep the ratio {decimal_down(wanted)}; ask for a lower one"
    )


def _fewer_groups(box: Box, wanted: Fraction) -> Box:
    for group in reversed(range(len(box.sizes) if len(box.sizes) > 1 else 0)):
        kept = [i for i in range(len(box.sizes)) if i != group]
        smaller = Box([box.sizes[i] for i in kept], [box.volumes[i] for i in kept])
        if best_ordering(smaller).ratio >= wanted:
            return _fewer_groups(smaller, wanted)
    return box
