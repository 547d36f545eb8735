"""Annealing an order toward target values for its prefixes. Floats search here, and the caller judges."""

import math

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.compiled import compiled
from clevergreedy.core.optima.incidence import Incidence, Integers

Floats = NDArray[np.float64]


def anneal(
    incidence: Incidence,
    order: list[int],
    optima: list[float],
    aim: float,
    heat: float,
    effort: int,
    seed: int,
) -> list[int]:
    """The start, as long as `optima`, of the best order seen on the way to the ratio `aim`.

    `optima` are shares of the total weight, from `k = 1`. `heat` is in units of an item's mean weight.
    """
    weights, horizon = incidence.coarse_weights, len(optima)
    coarse = Incidence(incidence.starts, incidence.items, weights)
    current, best = np.array(order), np.array(order[:horizon])
    wanted = np.array(optima) * coarse.total
    _anneal(
        incidence.starts,
        incidence.items,
        *incidence.owners,
        weights,
        current,
        best,
        np.array(coarse.prefix_values(best), float),
        wanted,
        np.ceil(wanted / aim - 1e-9),
        np.argsort(current),
        np.zeros(len(incidence.items), np.int64),
        np.zeros((3, len(weights)), np.int64),
        np.zeros(horizon + 1),
        heat * coarse.total / len(weights),
        effort,
        seed + 1,
    )
    return list(best.tolist())


@compiled
def _anneal(
    starts: Integers,
    items: Integers,
    owner_starts: Integers,
    owners: Integers,
    weights: Integers,
    order: Integers,
    best: Integers,
    values: Floats,
    optima: Floats,
    targets: Floats,
    places: Integers,
    holders: Integers,
    by_item: Integers,
    changes: Floats,
    heat: float,
    effort: int,
    random: int,
) -> None:
    """A move swaps two sets, of which the later may lie past the horizon. Its cost is the total shortfall.

    An item's `holders` are those of its owners within the horizon. `by_item` has their count, the place of
    the first of them, and a mark.
    """
    horizon, counts, firsts, marks = len(values), by_item[0], by_item[1], by_item[2]
    for item in range(len(weights)):
        firsts[item] = horizon
        for slot in range(owner_starts[item], owner_starts[item + 1]):
            if places[owners[slot]] < horizon:
                holders[owner_starts[item] + counts[item]] = owners[slot]
                counts[item] += 1
                firsts[item] = min(firsts[item], places[owners[slot]])
    shortfall, least, record, step = 0.0, 1.0, 1e300, 0
    while effort > 0:
        if shortfall < least:
            least, ratio = shortfall, 1.0
            for k in range(horizon):
                ratio = max(ratio, optima[k] / max(values[k], 1e-9))
            if ratio < record:
                record = ratio
                for k in range(horizon):
                    best[k] = order[k]
        step += 1
        effort -= 20
        random = random * 48271 % 2147483647
        early, kind = random // 4 % horizon, random % 4
        random = random * 48271 % 2147483647
        if kind == 0:
            late = early + 1 + random % (1 + random // 1024 % 8)
        else:
            # A set that shares an item with this one, or with one further on.
            near = order[early if kind == 1 else early + random // 1024 % (horizon - early)]
            item = random % len(weights)
            if kind < 3 and starts[near] < starts[near + 1]:
                item = items[starts[near] + random % (starts[near + 1] - starts[near])]
            random = random * 48271 % 2147483647
            late = places[owners[owner_starts[item] + random % (owner_starts[item + 1] - owner_starts[item])]]
        early, late = min(early, late), max(early, late)
        if early == late or late >= len(order):
            continue
        leaving, entering, end = order[early], order[late], min(late, horizon)

        for place in range(starts[entering], starts[entering + 1]):
            item = items[place]
            marks[item] = step
            if firsts[item] > early:
                changes[early] += weights[item]
                changes[firsts[item]] -= weights[item]
        for place in range(starts[leaving], starts[leaving + 1]):
            item = items[place]
            if firsts[item] == early and marks[item] != step:
                second = end
                for slot in range(owner_starts[item], owner_starts[item] + counts[item]):
                    if holders[slot] != leaving:
                        second = min(second, places[holders[slot]])
                changes[early] -= weights[item]
                changes[second] += weights[item]
        cost, change = 0.0, 0.0
        for k in range(early, end):
            change += changes[k]
            cost += max(targets[k] - values[k] - change, 0.0) - max(targets[k] - values[k], 0.0)
        random = random * 48271 % 2147483647
        accepted = cost <= 0 or (cost < 20 * heat and random < 2147483647 * math.exp(-cost / heat))
        change = 0.0
        for k in range(early, end):
            change += changes[k]
            changes[k] = 0.0
            values[k] += change * accepted
        changes[end] = 0.0
        effort -= (
            end
            - early
            + 2 * (starts[entering + 1] - starts[entering] + starts[leaving + 1] - starts[leaving])
        )
        if not accepted:
            continue

        shortfall += cost
        order[early], order[late], places[entering], places[leaving] = entering, leaving, early, late
        for j in (leaving, entering):
            for place in range(starts[j], starts[j + 1]):
                item = items[place]
                base, kept, firsts[item] = owner_starts[item], 0, horizon
                if j == entering and late >= horizon:
                    holders[base + counts[item]] = j
                    counts[item] += 1
                for slot in range(base, base + counts[item]):
                    if places[holders[slot]] < horizon:
                        firsts[item] = min(firsts[item], places[holders[slot]])
                        holders[base + kept] = holders[slot]
                        kept += 1
                counts[item] = kept
