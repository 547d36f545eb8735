"""The worst cases found for `--timeout` and for Ctrl-C. Those of `order` are in order-deadlines."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

from common import fresh_name, report, timed

CLI = [sys.executable, "-m", "clevergreedy.cli"]
HUGE = "--problem randomized --max-groups 8 --max-elements 1000"
SECONDS = 4


def write_inputs():
    sizes = [2**i for i in range(100)]
    Path("hundred.json").write_text(
        json.dumps({"sizes": sizes, "volumes": [round(1.9**i * 1000) for i in range(100)]})
    )
    Path("lattice.json").write_text(json.dumps({"sizes": [20, 60, 180], "volumes": [1, 2, 4]}))
    Path("slow.py").write_text(
        "import time\n\ndef mine(f, ground, optimum):\n"
        "    time.sleep(9 * (len(ground) > 6))\n    return ground\n"
    )


def run(line):
    return subprocess.run([*CLI, *line.split()], capture_output=True, check=False).returncode


def lost_workers():
    """A cluster on loopback whose only worker goes after the run has begun."""
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1, processes=False, host="127.0.0.1", protocol="tcp", dashboard_address=None
    ) as cluster:
        line = f"search --study {fresh_name()} --dask {cluster.scheduler_address} --timeout 8"
        process = subprocess.Popen(
            [*CLI, *line.split()], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        time.sleep(5)
        cluster.scale(0)
        return process.wait()


def interrupted(line):
    process = subprocess.Popen([*CLI, *line.split()], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    time.sleep(SECONDS)
    process.send_signal(signal.SIGINT)
    return timed(process.wait)


def deadlines():
    write_inputs()
    for line in (
        f"search {HUGE}",
        f"search {HUGE} --jobs 2 --seed 1",
        "search --problem any-order --tables",
        "search --algorithm greedy --max-elements 8",
        "search --algorithm slow.py:mine --max-elements 8",
        "plot hundred.json --out a.png",
        "plot lattice.json --out a.png",
        "plot randomized --algorithm best-phases,best --out a.png",
        "compare lattice.json hundred.json",
    ):
        seconds, status = timed(run, f"{line} --timeout {SECONDS}")
        report(
            line,
            f"{seconds - SECONDS:+.1f} s, exit status {status}",
            "at most 3 s over",
            seconds <= SECONDS + 3,
        )
    seconds, status = timed(lost_workers)
    report(
        "a Dask run that loses its workers",
        f"{seconds - 8:+.1f} s, exit status {status}",
        "at most 3 s over",
        seconds <= 11,
    )
    for line in (
        f"search {HUGE} --seed 2",
        f"search {HUGE} --seed 3 --jobs 2",
        "prove --horizon 22 --rho 1.28997 --jobs 2",
    ):
        seconds, status = interrupted(line)
        report(
            f"Ctrl-C in {line}",
            f"{seconds:.1f} s, exit status {status}",
            "under 2 s",
            seconds < 2 and status == 130,
        )


BENCHMARKS = {"deadlines": deadlines}
