"""Measuring and reporting, for all the benchmarks."""

import os
import subprocess
import sys
import time
from pathlib import Path

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

missed = []


def report(what, figure, target="", met=True):
    verdict = f"  [{target}: {'met' if met else 'MISSED'}]" if target else ""
    print(f"  {what}: {figure}{verdict}", flush=True)
    if not met:
        missed.append(what)


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def command(*words):
    """Seconds, peak megabytes and output of a whole `clevergreedy` process, imports included."""
    line = [sys.executable, "-S", "-c", _MEASURE, sys.executable, "-m", "clevergreedy.cli", *map(str, words)]
    seconds, output = timed(subprocess.check_output, line, text=True)
    *lines, peak = output.splitlines()
    return seconds, int(peak) / (2**20 if sys.platform == "darwin" else 2**10), "\n".join(lines)


def fresh_name():
    return os.urandom(6).hex()
