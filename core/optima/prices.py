"""Upper bounds on `OPT(k)` of a coverage function, from prices on its items.

No `k` sets cover more than the weight above the prices, plus the prices of the `k` dearest sets. That holds
for any prices, so floats may choose them, and the bound is still exact.
"""

from itertools import accumulate

import numpy as np
import scipy
from numpy.typing import NDArray

from .incidence import MACHINE_TOTAL, Incidence

_FINE = 2**20
_DESCENT_STEPS = 250


def priced_bounds(incidence: Incidence, shares: NDArray[np.float64], last: int) -> list[int]:
    """Any `k` sets are worth at most the `k` highest price sums, plus all weight that has no price.

    An item's price is its share of its weight. The bounds run from `k = 1` to `last`.
    """
    whole = np.rint(np.clip(np.nan_to_num(shares), 0, 1) * _FINE).astype(np.int64)
    prices = whole * incidence.weights.astype(np.int64 if incidence.total * _FINE < MACHINE_TOTAL else object)
    unpriced = incidence.total * _FINE - int(prices.sum())
    highest = sorted(incidence.sums(prices).tolist(), reverse=True)[:last]
    return [(unpriced + priced) // _FINE for priced in accumulate(highest)]


def descended_prices(incidence: Incidence, k: int) -> NDArray[np.float64]:
    """Shares that nearly solve the relaxation for `k`, in linear time, where HiGHS would take minutes.

    An item gets cheaper while the `k` dearest sets cover it more than once on average, and dearer otherwise.
    """
    weights = incidence.coarse_weights.astype(float)
    shape = incidence.sets, len(weights)
    rows = scipy.sparse.csr_array((np.ones(len(incidence.items)), incidence.items, incidence.starts), shape)
    shares = best = np.full(len(weights), 0.5)
    least, covered = np.inf, np.ones(len(weights))
    for step in range(_DESCENT_STEPS):
        sums = rows @ (prices := shares * weights)
        dearest = np.argpartition(sums, -k)[-k:]
        if (bound := sums[dearest].sum() - prices.sum()) < least:
            least, best = bound, shares
        covered += (np.bincount(incidence.items_of(dearest)[0], minlength=len(weights)) - covered) / 2
        pace = 0.3 * 0.02 ** (step / _DESCENT_STEPS)
        shares = np.clip(shares + pace * (shares + 0.05) * np.maximum(1 - covered, -3), 0, 1)
    return best
