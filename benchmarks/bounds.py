"""Exact evaluation, the bracket, the referee and the lattice searches."""

import json
import statistics
from fractions import Fraction
from itertools import product

import numpy as np
from common import command, report, timed

from clevergreedy.core import Box, run_box, tight_box
from clevergreedy.instances import bracket, referee
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.search.refining.box_scorer import BoxScorer


def closed_form():
    box = tight_box([round(10 ** (25 * i / 13)) for i in range(14)], 10**30)

    def everything():
        fresh = Box(box.sizes, box.volumes)
        return run_box(fresh), fresh.margins(), fresh.lemma_bound(), fresh.optimum(fresh.elements // 2)

    seconds = statistics.median(timed(everything)[0] for _ in range(21))
    report("14 groups, 10^25 elements", f"{1000 * seconds:.1f} ms", "20 ms", seconds < 0.02)


def brackets():
    for digits, limit in ((12, 5), (30, 30), (50, None), (100, None)):
        seconds = command("bracket", "--digits", digits, "--out", "pair")[0]
        target = (f"{limit} s", seconds < limit) if limit else ()
        report(f"{digits} digits, whole command with the referee", f"{seconds:.1f} s", *target)
    # More knots on the same pieces: the numbers keep their length, so only the count changes.
    upper = bracket(20).upper
    for parts in (1, 10, 100):
        pieces = zip(upper.knots, upper.knots[1:], strict=False)
        knots = [
            [str(a + (b - a) * Fraction(i, parts)) for a, b in zip(left, right, strict=True)]
            for left, right in pieces
            for i in range(parts)
        ]
        seconds = timed(referee.check, {**to_document(upper), "knots": [*knots, ["1", "1"]]})[0]
        report(
            f"referee on {len(knots) + 1:,} knots", f"{1e6 * seconds / len(knots):.0f} microseconds a knot"
        )


def plain_loop(sizes, volumes):
    """The same bottleneck path over the same points, in floats and plain Python."""
    strides = [int(np.prod([size + 1 for size in sizes[i + 1 :]])) for i in range(len(sizes))]
    points, optima = [], [0.0] * (sizes[-1] + 1)
    for index, counts in enumerate(product(*(range(size + 1) for size in sizes))):
        if (k := sum(counts)) <= sizes[-1]:
            value = 0.0
            for count, size, volume in zip(counts, sizes, volumes, strict=True):
                value += count / size * (volume - value)
            points.append((index, counts, k, value))
            optima[k] = max(optima[k], value)
    best = {0: 1.0}
    for index, counts, k, value in points[1:]:
        before = max([best[index - stride] for count, stride in zip(counts, strides, strict=True) if count])
        best[index] = min(before, value / optima[k])
    return 1 / max(best[index] for index, _, k, _ in points if k == sizes[-1])


def lattice():
    sizes, scorer = [2, 6, 15, 40], BoxScorer([2, 6, 15, 40])
    volumes = np.sort(np.random.default_rng(0).uniform(1, 10, (4, 32)), axis=0)
    np.testing.assert_allclose(scorer.deterministic(volumes)[0], plain_loop(sizes, volumes[:, 0].tolist()))
    plain = statistics.median(timed(plain_loop, sizes, column)[0] for column in volumes.T.tolist())
    fast = statistics.median(timed(scorer.deterministic, volumes)[0] for _ in range(101)) / 32
    rates = f"{scorer.points / fast / 1e6:.0f} million against {scorer.points / plain / 1e6:.2f} million"
    report("lattice points a second", f"{rates}, {plain / fast:.0f} times", "30 times", plain >= 30 * fast)


def every_algorithm():
    for problem, target in (("any-order", "1.2899"), ("randomized", "1.15")):
        words = "search", "--problem", problem, "--target", target, "--timeout", 40, "--jobs", 2, "--json"
        runs = [command(*words, "--seed", seed) for seed in range(10)]
        good = sum(
            seconds < 40 and Fraction(json.loads(out)["ratio"]) >= Fraction(target)
            for seconds, _, out in runs
        )
        figure = f"{good} of 10 seeds, the slowest whole command in {max(run[0] for run in runs):.1f} s"
        report(f"{problem} to {target}", figure, "9 within 40 s", good >= 9)


BENCHMARKS = {
    "closed-form": closed_form,
    "bracket": brackets,
    "lattice": lattice,
    "every-algorithm": every_algorithm,
}
