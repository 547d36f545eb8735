"""Seeded coverage functions for the tests of `order`."""

import random

from clevergreedy.core import Coverage

SETS = {"north": [1, 2, 3, 4], "left": [1, 2, 5], "right": [3, 4, 6], "spare": [1]}

WEIGHTS = {
    "whole": lambda generator: generator.randint(0, 9),
    "many digits": lambda generator: generator.random(),
    "near ties": lambda generator: 10**20 + generator.randint(0, 3),
}


def scattered(seed, sets=11, items=30, size=6, weight=lambda generator: generator.randint(1, 9)):
    generator = random.Random(seed)
    members = {f"s{j}": generator.sample(range(items), generator.randint(1, size)) for j in range(sets)}
    used = {item for each in members.values() for item in each}
    weights = {item: weight(generator) for item in range(items)}
    return Coverage(members, {item: weights[item] for item in used})
