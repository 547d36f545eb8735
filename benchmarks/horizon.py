"""Proofs that every function has an order within 1.28997, up to a horizon."""

import json
from pathlib import Path

from common import command, report


def horizons():
    for horizon, limit in ((9, 20), (14, 600), (20, None)):
        file = Path(f"horizon-{horizon}.json")
        words = "--horizon", horizon, "--rho", "1.28997", "--jobs", 2, "--out", file, "--json"
        seconds, _, output = command("prove", *words)
        proof, checking = json.loads(output), command("verify", file)[0]
        figure = (
            f"{seconds:.1f} s with the referee; {proof['steps']:,} steps, {proof['leaves']:,} leaves, "
            f"{file.stat().st_size / 2**20:.2f} MB; verify alone {checking:.1f} s"
        )
        report(f"horizon {horizon}, 2 jobs", figure, *((f"{limit} s", seconds < limit) if limit else ()))


BENCHMARKS = {"horizon": horizons}
