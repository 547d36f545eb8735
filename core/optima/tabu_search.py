"""Good sets of a given size, by tabu search: add the best set, and drop the cheapest. It proves nothing."""

from typing import NamedTuple

import numpy as np

from clevergreedy.core.compiled import compiled

from .incidence import Incidence, Integers

# A step looks at about this many sets to add, and at most as many to drop.
_WINDOW = 2000


class _State(NamedTuple):
    """`scores` is the gain of a set outside, and the loss of one inside.

    `counts` says how many chosen sets cover an item, and `sums` adds their numbers, which names a lone one.
    """

    starts: Integers
    items: Integers
    owner_starts: Integers
    owners: Integers
    weights: Integers
    scores: Integers
    counts: Integers
    sums: Integers


def improve_set(incidence: Incidence, start: list[int], reach: int, effort: int, seed: int) -> list[int]:
    """An order that begins with a good set of the size of `start`, and is good for `reach` sizes around it.

    `effort` counts the innermost steps, so the result does not depend on the machine.
    """
    weights = incidence.coarse_weights
    counts, sums = np.zeros((2, len(weights)), np.int64)
    scores = incidence.sums(weights)
    state = _State(incidence.starts, incidence.items, *incidence.owners, weights, scores, counts, sums)
    chosen, best = np.array(start), np.array(start)
    for j in start:
        _flip(state, j, 1)
    _walk(state, chosen, best, np.zeros(incidence.sets, np.int64), effort, seed + 1)
    for sign, sets in ((-1, np.setdiff1d(chosen, best)), (1, np.setdiff1d(best, chosen))):
        for j in sets.tolist():
            _flip(state, j, sign)
    return _order_around(state, best, reach)


def _order_around(state: _State, chosen: Integers, reach: int) -> list[int]:
    outside, later = np.ones(len(state.scores), np.int64), list[int]()
    outside[chosen] = 0
    while len(later) < reach and (gains := state.scores * outside).any():
        later.append(j := int(gains.argmax()))
        outside[j] = 0
        _flip(state, j, 1)
    for j in later:
        _flip(state, j, -1)
    for last in range(len(chosen) - 1, max(len(chosen) - 1 - reach, 0), -1):
        cheapest = int(state.scores[chosen[: last + 1]].argmin())
        chosen[[cheapest, last]] = chosen[[last, cheapest]]
        _flip(state, int(chosen[last]), -1)
    return [*chosen.tolist(), *later]


@compiled
def _flip(state: _State, j: int, sign: int) -> int:
    """Add set `j`, or drop it if `sign` is -1. The result is the work done."""
    starts, items, owner_starts, owners, weights, scores, counts, sums = state
    own, work = scores[j], starts[j + 1] - starts[j]
    for place in range(starts[j], starts[j + 1]):
        item = items[place]
        others, other = counts[item] - (sign < 0), sums[item] - j * (sign < 0)
        counts[item] += sign
        sums[item] += sign * j
        if others == 1:
            scores[other] -= sign * weights[item]
        elif others == 0:
            work += owner_starts[item + 1] - owner_starts[item]
            for slot in range(owner_starts[item], owner_starts[item + 1]):
                scores[owners[slot]] -= sign * weights[item]
    scores[j] = own
    return work  # type: ignore[no-any-return]


@compiled
def _walk(
    state: _State, chosen: Integers, best: Integers, frozen: Integers, effort: int, random: int
) -> None:
    """Leave the best set seen in `best`. Set `j` stays put until step `frozen[j]`. The oldest wins a tie."""
    _, _, owner_starts, owners, _, scores, counts, _ = state
    size, value, record, step = len(chosen), 0, 0, 0
    while effort > 0:
        step += 1
        random = random * 48271 % 2147483647
        item, entering, looked, gain = random % len(counts), -1, 0, 0
        for _ in range(len(counts)):
            item = item + 1 if item + 1 < len(counts) else 0
            effort -= 1
            if counts[item] == 0:
                looked += owner_starts[item + 1] - owner_starts[item]
                for slot in range(owner_starts[item], owner_starts[item + 1]):
                    j = owners[slot]
                    better = scores[j] > gain or (scores[j] == gain and frozen[j] < frozen[entering])
                    if better and frozen[j] < step:
                        entering, gain = j, scores[j]
                if looked > _WINDOW:
                    break
        if looked == 0:
            return
        if entering < 0:
            continue
        effort -= looked + _flip(state, entering, np.int64(1))  # type: ignore[arg-type]

        leaving = place = random // 64 % size
        for _ in range(size if size < _WINDOW else _WINDOW):
            place = place + 1 if place + 1 < size else 0
            effort -= 1
            j, rival = chosen[place], chosen[leaving]
            better = scores[j] < scores[rival] or (scores[j] == scores[rival] and frozen[j] < frozen[rival])
            if frozen[j] < step and (better or frozen[rival] >= step):
                leaving = place
        j = chosen[leaving]
        # Where a step sees few of all the sets, steps downhill would only drift away.
        if scores[j] > gain and len(scores) > _WINDOW < looked and value - scores[j] + gain < record - 1:
            j = entering
        else:
            chosen[leaving] = entering
        value += gain - scores[j]
        effort -= _flip(state, j, np.int64(-1))  # type: ignore[arg-type]
        frozen[entering], frozen[j] = step + random // 8 % 3, step + 1 + random % 7
        if value > record:
            record = value
            for place in range(size):
                best[place] = chosen[place]
