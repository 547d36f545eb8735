"""Exact worst ratios on a few elements, from the start of the command to the refereed file."""

import json
import os
from pathlib import Path

from common import command, report, timed

from clevergreedy.core import InputError
from clevergreedy.instances import prove

OWN = Path(__file__).resolve().parents[1] / "tests" / "provable.py"


def _cpu_seconds():
    return sum(os.times()[2:4])


def _prove(algorithm, elements, expected, limit):
    name, before = algorithm.replace("own ", f"{OWN}:"), _cpu_seconds()
    words = "--algorithm", name, "--elements", elements, "--jobs", 2, "--out", "proof.json", "--json"
    seconds, _, output = command("prove", *words)
    proof, cpu = json.loads(output), _cpu_seconds() - before
    figure = (
        f"{proof['rho']} from {proof['runs']:,} runs in {seconds:.1f} s ({cpu:.1f} s of CPU), "
        f"{Path('proof.json').stat().st_size / 2**20:.2f} MB"
    )
    met = proof["rho"] == expected and seconds < limit
    report(f"{algorithm}, {elements} elements, 2 jobs", figure, f"{expected} within {limit} s", met)


def small_sizes():
    for algorithm, on_four, on_five in (
        ("greedy", "4/3", "27/19"),
        ("own greedy", "4/3", "27/19"),
        ("own by_single_values", "2", "3"),
        ("own dropping", "3", "4"),
    ):
        _prove(algorithm, 4, on_four, 10)
        _prove(algorithm, 5, on_five, 300)
    seconds, refusal = timed(_refusal, f"{OWN}:greedy", 7)
    report("own greedy, 7 elements", f"{seconds:.1f} s", "refused for its runs", "too many runs" in refusal)


def _refusal(algorithm, elements):
    try:
        prove(algorithm=algorithm, elements=elements)
    except InputError as error:
        return str(error)
    return ""


def six_elements():
    for algorithm, expected in (("own by_single_values", "3"), ("own greedy", "27/19"), ("greedy", "27/19")):
        _prove(algorithm, 6, expected, 600)


BENCHMARKS = {"small-sizes": small_sizes, "six-elements": six_elements}
