"""Paced-Greedy's certificate, and Best-Phases' plans and hardest curves."""

import math
import sys
from fractions import Fraction

from common import command, fresh_name, report, timed
from optuna.samplers import RandomSampler

from clevergreedy.core import Box, certify, decimal_down
from clevergreedy.core.algorithms.best_phases import best_box_plan, best_plan
from clevergreedy.instances import load
from clevergreedy.search import run_study

CURVES = {
    "square root": lambda k: math.isqrt(k * 10**12),
    "logarithm": lambda k: Fraction(math.log1p(k)),
    "1 - 0.9^k": lambda k: 1 - Fraction(9, 10) ** k,
}


def paced_certificate():
    for rho in ("1.3491", "1.349099143"):
        seconds = command("prove", "--algorithm", "paced", "--rho", rho, "--out", "paced.json")[0]
        report(f"rho = {rho}, whole command with the referee", f"{seconds:.1f} s", "10 s", seconds < 10)


def best_phases_plans():
    loaded = "numba" in sys.modules
    seconds = timed(best_plan, [CURVES["square root"](k) for k in range(201)])[0]
    report(f"200 sizes, first call, {'after' if loaded else 'with'} Numba's import", f"{seconds:.2f} s")
    for name, curve in CURVES.items():
        seconds = timed(best_plan, [curve(k) for k in range(1001)])[0]
        report(f"1,000 sizes, {name}", f"{seconds:.2f} s", "2 s", seconds < 2)
    seconds = timed(best_plan, [CURVES["square root"](k) for k in range(20_001)])[0]
    report("20,000 sizes, square root", f"{seconds:.0f} s")
    for groups in (8, 20):
        sizes = [10**6 * 3**i for i in range(groups)]
        seconds = timed(best_box_plan, Box(sizes, [round(size**0.7) for size in sizes]))[0]
        report(f"a box of {groups} groups and {sum(sizes):.0e} elements", f"{seconds:.2f} s")


def hardest_curves():
    record = load("any-order").claim.ratio
    options = {"study": fresh_name(), "trials": 100, "sampler": RandomSampler()}
    seconds, status = timed(run_study, "hardest-curves", **options)
    box, ratio = status.instance, status.ratio
    report("100 random trials", f"{decimal_down(ratio)} on the sizes {box.sizes}, in {seconds:.0f} s")
    if ratio > record + Fraction(1, 10**9):
        report(
            "above the conjectured ratio; its best order", decimal_down(certify(box, "any-order").claim.ratio)
        )


BENCHMARKS = {"paced": paced_certificate, "best-phases": best_phases_plans, "hardest-curves": hardest_curves}
