"""The search against an algorithm in a file, beside differential evolution on the raw numbers."""

import json
import statistics
import time
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import algorithms
import numpy as np
from common import command, fresh_name, report
from scipy.optimize import differential_evolution

from clevergreedy.core import Box
from clevergreedy.core.algorithms.execution import follow_plan_on_box
from clevergreedy.core.algorithms.plans import whole_phases

FILE = Path(algorithms.__file__).resolve()
SEEDS = range(10)

# The algorithm, its elements, the target and the seconds allowed.
ROWS = [("greedy", 6, "1.42", 5), ("greedy", 8, "1.46", 10), ("clever", 100, "1.37", 40)]
OPEN_ROWS, OPEN_SEEDS, OPEN_SECONDS = ["doubling", "tripling"], range(3), 20


def search(name, elements, seed, *budget):
    options = "--max-elements", elements, "--seed", seed, "--jobs", 2, "--study", fresh_name(), "--json"
    seconds, _, output = command("search", "--algorithm", f"{FILE}:{name}", *options, *budget)
    return seconds, Fraction(json.loads(output)["ratio"] or 1)


def on_coverage(code, elements):
    """The raw numbers are the weights of all kinds of item, which keeps the function submodular."""
    masks = np.arange(2**elements)
    meets, levels = (masks[:, None] & masks[1:]) > 0, np.array([bin(mask).count("1") for mask in masks])

    def ratio(weights):
        values = meets @ weights
        order = code(lambda chosen: values[sum(1 << e for e in chosen)], list(range(elements)), None)
        prefixes = np.cumsum([1 << e for e in order])
        return max(values[levels == k].max() / values[mask] for k, mask in enumerate(prefixes, 1))

    return ratio, [(1e-9, 1)] * (2**elements - 1)


def on_boxes(code, elements):
    """The raw numbers are four sizes and four volumes."""

    def ratio(x):
        if sum(sizes := sorted(map(int, x[:4]))) > elements:
            return 1 - sum(sizes) / elements
        box = Box(sizes, sorted(round(volume * 10**6) for volume in x[4:]))
        return float(follow_plan_on_box(box, whole_phases(code([float(v) for v in box.curve()]))).ratio)

    return ratio, [(1, elements * 0.7)] * 4 + [(1e-3, 1)] * 4


def evolved(name, elements, seconds):
    code = getattr(algorithms, name)
    ratio, bounds = (on_boxes if hasattr(code, "is_phase_rule") else on_coverage)(code, elements)
    end, best = time.monotonic() + seconds, [1.0]

    def loss(x):
        if time.monotonic() > end:
            raise TimeoutError
        best.append(max(best.pop(), found := ratio(x)))
        return -found

    with suppress(TimeoutError):
        for seed in range(1000):
            differential_evolution(loss, bounds, popsize=max(1, 120 // len(bounds)), rng=seed, polish=False)
    return f"differential evolution has {best[0]:.4f} after {seconds} s"


def any_algorithm():
    for name, elements, target, seconds in ROWS:
        runs = [search(name, elements, seed, "--target", target, "--timeout", seconds) for seed in SEEDS]
        times = [spent for spent, ratio in runs if ratio >= Fraction(target)]
        figure = f"{len(times)} of {len(runs)} seeds"
        figure += f", median {statistics.median(times):.1f} s, slowest {max(times):.1f} s" if times else ""
        met = len(times) == len(runs) and max(times) <= seconds
        figure += f"; {evolved(name, elements, seconds)}"
        report(f"{name} on {elements} elements to {target}", figure, f"within {seconds} s", met)
    for name in OPEN_ROWS:
        ratios = [float(search(name, 200, seed, "--timeout", OPEN_SECONDS)[1]) for seed in OPEN_SEEDS]
        figure = f"{min(ratios):.6f} to {max(ratios):.6f} in {OPEN_SECONDS} s"
        report(f"{name} on 200 elements", f"{figure}; {evolved(name, 200, OPEN_SECONDS)}")


BENCHMARKS = {"any-algorithm": any_algorithm}
