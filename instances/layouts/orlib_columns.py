"""OR-Library set-cover files by column, as the railways' are: for each set a cost, a count and its items."""

from array import array

import numpy as np

from clevergreedy.core.functions.coverage_pairs import Pairs

from .base import numbered
from .orlib import Words, library_layout


def _parse(words: Words) -> Pairs:
    items, sets = words.sizes()
    counts, members = [], array("q")
    for number in range(1, sets + 1):
        words.skip_cost(number)
        counts += words.take(1, f"the number of items of set {number}", 0, items)
        members.extend(words.take(counts[-1], f"an item of set {number}", 1, items))
    words.require_end("set")
    rows = np.repeat(np.arange(sets), counts)
    return Pairs(numbered(sets), numbered(items), rows, np.array(members, np.int64) - 1)


ORLIB_COLUMNS = library_layout("orlib-columns", "the same, set by set", _parse)
