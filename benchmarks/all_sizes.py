"""Proofs that every function has an order within a ratio at all sizes."""

import json
from pathlib import Path

from common import command, report


def proved(rho, finding, checking):
    file = Path(f"all-sizes-{rho}.json")
    seconds, _, output = command("prove", "--rho", rho, "--jobs", 2, "--out", file, "--json")
    proof = json.loads(output)
    figure = (
        f"{seconds:.0f} s with the referee; {proof['cells']:,} cells, {proof['shaves']:,} shaves, "
        f"{file.stat().st_size / 2**20:.2f} MB"
    )
    report(f"prove --rho {rho}, 2 jobs", figure, f"{finding} s", seconds < finding)
    checked(file, checking)


def checked(source, limit):
    seconds = command("verify", source)[0]
    report(f"verify {source}", f"{seconds:.1f} s", f"{limit} s", seconds < limit)


def all_sizes():
    checked("all-sizes", 20)
    proved("1.33", 1800, 600)


def all_sizes_long():
    proved("1.324", 3600, 20)
    proved("1.32", 3600, 600)


BENCHMARKS = {"all-sizes": all_sizes, "all-sizes-long": all_sizes_long}
