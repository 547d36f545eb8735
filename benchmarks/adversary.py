"""The search against an algorithm in a file: how many seeds reach a known ratio, and how soon.

Times are CPU seconds of a study with one job, its worker included and the imports left out.
"""

import os
import statistics
import time
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import algorithms
import hard_instances as hard
import numpy as np
from common import fresh_name, report
from scipy.optimize import differential_evolution

from clevergreedy.core import Box
from clevergreedy.core.algorithms.execution import follow_plan_on_box
from clevergreedy.core.algorithms.plans import whole_phases
from clevergreedy.instances import evaluate
from clevergreedy.search import run_study

FILE = Path(algorithms.__file__).resolve()

# A known ratio counts as reached within this part of it.
NEAR = Fraction(1, 10**4)


class Row(NamedTuple):
    """`goal` is a ratio, or an instance that has it. It is due within so many `seconds` and `trials`."""

    name: str
    elements: int
    goal: object
    seconds: float = 60
    trials: int = 64
    groups: int = 5


TARGETS = [
    Row("greedy", 6, "1.42", 5),
    Row("greedy", 8, "1.46", 10),
    Row("greedy", 20, "1.535"),
    Row("threshold", 6, "1.519", 10),
    Row("clever", 100, "1.37", 40),
    Row("twice_the_value", 20, "1.8947", trials=16),
    Row("twice_the_value", 100, "1.978", 20),
    Row("more_than_twice", 20, "2.104", trials=16),
    Row("golden", 1000, "1.735", groups=8),
    Row("doubling", 200, "1.88235", 20),
    Row("tripling", 200, "1.69306", 20),
]

# A goal that is text is the best ratio that any search has found.
KINDS = [
    Row("lazy_greedy", 20, hard.textbook(10)),
    Row("greedy_on_roots", 8, hard.textbook(4)),
    Row("first_good_enough", 20, hard.textbook(10, 10, Fraction(1, 2))),
    Row("threshold", 20, hard.at_the_bars(10)),
    Row("stale_greedy", 20, hard.twins(10)),
    Row("by_single_value", 20, hard.copies(10)),
    Row("from_the_end", 20, hard.one_for_all(20)),
    Row("best_pairs", 8, hard.one_for_all(3)),
    Row("both_ends", 6, hard.half_but_unique()),
    Row("one_of_two", 6, hard.independent([Fraction(1, 2)], [hard.NUDGE])),
    Row("swapping", 6, "5"),
    Row("looking_ahead", 7, "1.3935"),
    Row("following_optima", 20, "1.66666"),
    Row("doubling", 20, hard.nested([1, 2, 4, 8], 5)),
    Row("clever", 100, hard.clever_ladder()),
    Row("more_than_twice", 20, hard.just_short_of(Fraction(5, 2), 20)),
    Row("twice_in_floats", 20, hard.just_short_of(2, 20)),
    Row("half_the_density", 100, "2"),
    Row("half_phases", 100, "1.6880"),
    Row("largest_square", 100, "1.7477"),
    Row("shifted_doubling", 30, "1.7401"),
]


def cpu_seconds():
    return sum(os.times()[:4])


def searched(row, target, seed):
    """The CPU seconds, the trials and the ratio of one study."""
    start = cpu_seconds()
    options = {"max_elements": row.elements, "max_groups": row.groups, "trials": row.trials, "seed": seed}
    found = run_study(algorithm=f"{FILE}:{row.name}", study=fresh_name(), target=target, **options)
    return cpu_seconds() - start, found.completed, found.ratio


def measured(row, target, seeds):
    """How many seeds reach the target in time, their median seconds, and a sentence on both."""
    seconds, trials, ratios = zip(*(searched(row, target, seed) for seed in seeds), strict=True)
    reached = sum(
        spent <= row.seconds and ratio >= target for spent, ratio in zip(seconds, ratios, strict=True)
    )
    median = statistics.median(seconds)
    figure = (
        f"{reached} of {len(seeds)} seeds, median {median:.1f} s, slowest {max(seconds):.1f} s, at most "
        f"{max(trials)} trials, ratios {float(min(ratios)):.6f} to {float(max(ratios)):.6f}"
    )
    return reached, median, figure


def on_coverage(code, elements):
    """The raw numbers are the weights of all kinds of item, which keeps the function submodular."""
    masks = np.arange(2**elements)
    meets = (masks[:, None] & masks[1:]) > 0
    return lambda weights: ratio_on_values(code, elements, meets @ weights), [(1e-9, 1)] * (2**elements - 1)


def on_two_groups(code, elements):
    """For many elements: the chances that an element of either half covers each of a dozen items."""
    half = np.arange(elements // 2 + 1)
    levels = np.add.outer(half, half)

    def ratio(x):
        first, second, weights = x.reshape(3, -1)
        values = weights.sum() - ((1 - first) ** half[:, None] * weights) @ ((1 - second) ** half[:, None]).T

        def f(chosen):
            return values[(low := sum(e < half[-1] for e in chosen)), len(chosen) - low]

        order = code(f, list(range(elements)), None)
        return max(values[levels == k].max() / f(order[:k]) for k in range(1, elements))

    return ratio, [(1e-9, 1)] * 36


def ratio_on_values(code, elements, values):
    order = code(lambda chosen: values[sum(1 << e for e in chosen)], list(range(elements)), None)
    levels = np.unpackbits(np.arange(len(values), dtype=np.uint8)[:, None], axis=1).sum(axis=1)
    prefixes = np.cumsum([1 << e for e in order])
    return max(values[levels == k].max() / values[mask] for k, mask in enumerate(prefixes, 1))


def on_boxes(code, elements):
    """The raw numbers are four sizes and four volumes."""

    def ratio(x):
        if sum(sizes := sorted(map(int, x[:4]))) > elements:
            return 1 - sum(sizes) / elements
        box = Box(sizes, sorted(round(volume * 10**6) for volume in x[4:]))
        return float(follow_plan_on_box(box, whole_phases(code([float(v) for v in box.curve()]))).ratio)

    return ratio, [(1, elements * 0.7)] * 4 + [(1e-3, 1)] * 4


def evolved(row, seconds):
    """The best ratio that differential evolution has after so many CPU seconds."""
    code = getattr(algorithms, row.name)
    space = (
        on_boxes if hasattr(code, "is_phase_rule") else on_coverage if row.elements <= 8 else on_two_groups
    )
    ratio, bounds = space(code, row.elements)
    end, best = time.process_time() + seconds, [1.0]

    def loss(x):
        if time.process_time() > end:
            raise TimeoutError
        best.append(max(best.pop(), found := ratio(x)))
        return -found

    with suppress(TimeoutError):
        for seed in range(1000):
            differential_evolution(loss, bounds, popsize=max(1, 120 // len(bounds)), rng=seed, polish=False)
    return best[0]


def any_algorithm(rows=TARGETS, seeds=range(10)):
    for row in rows:
        reached, median, figure = measured(row, Fraction(row.goal), seeds)
        due = f"within {row.seconds} s and {row.trials} trials"
        report(f"{row.name} on {row.elements} elements to {row.goal}", figure, due, reached == len(seeds))
        rival = evolved(row, 10 * median)
        report(
            "  differential evolution in 10 times the median",
            f"{rival:.4f}",
            "short of it",
            rival < float(row.goal),
        )


def kinds_of_algorithm(rows=KINDS, seeds=range(3), trials=16):
    total = 0
    for row in rows:
        by_hand = not isinstance(row.goal, str)
        known = evaluate(row.goal, algorithm=f"{FILE}:{row.name}").ratio if by_hand else Fraction(row.goal)
        reached, _, figure = measured(row._replace(trials=trials), known * (1 - NEAR), seeds)
        source = "by hand" if by_hand else "the best found"
        report(f"{row.name} on {row.elements} elements to {float(known):.4f}, {source}", figure)
        total += reached
    report(
        "known worst cases reached",
        f"{total} of {len(rows) * len(seeds)}",
        "all",
        total == len(rows) * len(seeds),
    )


BENCHMARKS = {"any-algorithm": any_algorithm, "kinds-of-algorithm": kinds_of_algorithm}
