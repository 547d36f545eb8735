"""`order` on public data files, and on random files of the same shape."""

import json
import random
import statistics
import warnings
from pathlib import Path

from common import DATA, command, report, timed

from clevergreedy.core import Coverage, order
from clevergreedy.core.optima.coverage_program import CoverageProgram
from clevergreedy.instances import Notice, load_coverage


def public_data():
    if not DATA.is_dir():
        report("skipped", "there is no ../shared/data")
        return
    seconds = command("order", DATA / "sf_stores_5km.csv")[0]
    report("San Francisco, whole command", f"{seconds:.1f} s", "3 s", seconds < 3)
    seconds, megabytes, output = command("order", DATA / "scp41.txt", "--timeout", 30, "--json")
    still_open = sum(low != high for low, high in json.loads(output)["optima_intervals"])
    figure = f"{seconds:.1f} s, {megabytes:.0f} MB, {still_open} optima open"
    report("scp41 with --timeout 30", figure, "about 30 s", seconds < 33)
    warnings.simplefilter("ignore", Notice)
    compare("San Francisco", [load_coverage(DATA / "sf_stores_5km.csv")])
    compare("scpe1", [load_coverage(DATA / "scpe1.txt")])
    compare("scp41 to k = 17", [load_coverage(DATA / "scp41.txt")], 17)


def scattered(sets, items, seed):
    """As in scp41.txt, a set has four items on average."""
    generator = random.Random(seed)
    return {str(name): generator.sample(range(items), generator.randint(1, 7)) for name in range(sets)}


def solve_all(coverage, last):
    """One integer program for each k, with no bounds, until everything is covered."""
    number = {item: i for i, item in enumerate(coverage.weights)}
    weights = list(coverage.weights.values())
    program = CoverageProgram([[number[item] for item in items] for items in coverage.sets.values()], weights)
    for k in range(1, last + 1):
        if program.solve(k, float("inf")).upper >= sum(weights):
            break
    return k


def compare(name, instances, last=None):
    """Seconds and integer programs: for every k, with bounds, and for the order and ratios only."""
    solve, calls = CoverageProgram.solve, []
    CoverageProgram.solve = lambda *arguments: calls.append(1) or solve(*arguments)
    ways = {
        "every k": lambda coverage: solve_all(coverage, last or len(coverage.sets)),
        "default": lambda coverage: order(coverage, max_k=last),
        "--only-needed": lambda coverage: order(coverage, max_k=last, only_needed=True),
    }
    figures = []
    for way, run in ways.items():
        calls.clear()
        seconds = statistics.median(timed(run, coverage)[0] for coverage in instances)
        figures.append(f"{way} {seconds:.2f} s ({len(calls) / len(instances):.0f} solves)")
    CoverageProgram.solve = solve
    report(name, ", ".join(figures))


def random_data():
    compare("120 sets on 70 items", [Coverage(scattered(120, 70, seed)) for seed in range(5)])
    for scale in (1, 10, 100):
        sets = scattered(1000 * scale, 200 * scale, 0)
        Path("sets.json").write_text(json.dumps({"sets": sets}))
        seconds, megabytes, _ = command("order", "sets.json", "--timeout", 30, "--json")
        report(
            f"{sum(map(len, sets.values())):,} pairs with --timeout 30",
            f"{megabytes:.0f} MB, {seconds:.1f} s",
        )


BENCHMARKS = {"public-data": public_data, "random-data": random_data}
