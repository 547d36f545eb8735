"""Random proposals for the groups of a coverage function, near given ones. No algorithm is called here."""

import numpy as np
from numpy.random import Generator

from .families import Counts, pick
from .items import Items


def other_sizes(random: Generator, old: Counts, elements: int) -> list[int]:
    """For the same groups. The caller refuses those that are out of bounds."""
    sizes = np.array(old)
    draw, spare = random.random(), elements - sum(old)
    one, other = random.permutation(len(sizes))[:2]
    if draw < 0.15:
        sizes[one] += min(spare, 4 * sum(old))
    elif draw < 0.4:
        growing = sizes > 1 if sizes.max() > 1 else random.random(len(sizes)) < 0.5
        sizes[growing] += min(spare // max(1, growing.sum()), pick(random, (1, 1, sizes.max())))
    elif draw < 0.6 and spare:
        sizes[one] += 1
    elif draw < 0.8:
        sizes[one] -= 1
    else:
        moved = max(1, int(sizes[other] * random.random() ** 3))
        sizes[one] += moved
        sizes[other] -= moved
    return list(sizes.tolist())


def other_groups(random: Generator, items: Items, elements: int) -> Items:
    """With a group split, merged, moved or dropped, or with a new element."""
    groups = list(range(len(items.sizes)))
    draw, group = random.random(), pick(random, groups)
    if draw < 0.2 and items.sizes[group] > 1:
        return items.split(group, random.random() < 0.5)
    if 0.2 <= draw < 0.35:
        return items.merged(min(group, len(groups) - 2))
    if draw < 0.5:
        groups.insert(pick(random, groups), groups.pop(group))
        return items.of_groups(groups)
    if draw < 0.6:
        return items.of_groups(groups[:group] + groups[group + 1 :])
    # A new element, in place of another if there is no room.
    if sum(items.sizes) == elements:
        sizes = [size - (each == group) for each, size in enumerate(items.sizes)]
        items = items.resized(sizes).of_groups([each for each in groups if sizes[each]])
    place = int(random.integers(len(items.sizes) + 1))
    if draw < 0.7:
        return items.with_element(place, random.random(len(items.weights)) ** 2 * random.random(), 1)
    # It is a decoy: a little better than an element of the witness, which the order may then pass over.
    model = int((items.wanted + random.random(len(items.sizes)) / 2).argmax())
    chances = items.kinds[:, model] / items.sizes[model]
    return items.with_element(place, chances + pick(random, (1e-4, 0.05)) * (1 - chances), 0)
