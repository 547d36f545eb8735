"""`order` on public data files, beside a peer library, and on the worst cases for its deadline."""

import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from fractions import Fraction
from pathlib import Path
from unittest.mock import patch

import numpy as np
from common import DATA, command, report, timed
from scipy import sparse

from clevergreedy.core import Coverage, order
from clevergreedy.core.ranking.order import rank_all
from clevergreedy.instances import Notice, load_coverage

# For scp41 from k = 1: optima up to k = 17, and then what a plain tabu search finds in 5 s.
SCP41 = [11, 21, 30, 39, 48, 56, 63, 70, 77, 84, 91, 98, 105, 112, 118, 123, 129, 134, 139, 144, 148, 153]
SCP41 += [157, 161, 164, 168, 172, 176, 179, 182, 185, 188, 190, 193, 195, 197, 198, 200]


def ordered(*words):
    seconds, megabytes, output = command("order", *words, "--json")
    return seconds, megabytes, json.loads(output)


def state(fields):
    low, high = (float(Fraction(end)) for end in fields["ratio_interval"])
    still_open = sum(lower != upper for lower, upper in fields["optima_intervals"])
    return f"ratio {low:.4f} to {high:.4f}, {still_open:,} optima open"


def public_data():
    if not DATA.is_dir():
        report("skipped", "there is no ../shared/data")
        return
    seconds = ordered(DATA / "sf_stores_5km.csv")[0]
    report("San Francisco, whole command", f"{seconds:.1f} s", "3 s", seconds < 3)
    warnings.simplefilter("ignore", Notice)
    tuned, best = rank_all(load_coverage(DATA / "sf_stores_5km.csv"), ["tuned", "best"])
    report("San Francisco, tuned", f"{float(tuned.ratio):.4f}", "equal to best", tuned.ratio == best.ratio)

    with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        seconds, _, fields = ordered(DATA / "scp41.txt", "--timeout", 9)
    found = list(map(int, fields["optima"]))
    total, full = sum(found[: len(SCP41)]), found.index(200) + 1
    figure = f"{seconds:.1f} s, best sets {total:,} in all against {sum(SCP41):,}, 200 at k = {full}"
    met = seconds <= 10 and total >= 0.995 * sum(SCP41) and full <= 39
    report("scp41 with --timeout 9, nothing compiled yet", figure, "10 s, half a percent, k <= 39", met)

    seconds, megabytes, fields = ordered(DATA / "scp41.txt", "--algorithm", "tuned", "--timeout", 30)
    ratio = max(map(Fraction, map(max, SCP41, map(int, fields["optima"])), map(int, fields["values"])))
    figure = f"{float(ratio):.4f} against the best sets known; {state(fields)}; {seconds:.1f} s"
    report("scp41, tuned with --timeout 30", figure, "1.02", ratio <= Fraction("1.02"))
    for name in ("scp41.txt", "scpe1.txt"):
        seconds, megabytes, fields = ordered(DATA / name, "--timeout", 30)
        report(f"{name} with --timeout 30", f"{state(fields)}; {seconds:.1f} s, {megabytes:.0f} MB")


def scattered(sets, items, size, seed=0):
    generator = random.Random(seed)
    return {name: generator.sample(range(items), size) for name in range(sets)}


# Building its function and maximizing it, the best of three.
PEER = """
import json, time
from submodlib import SetCoverFunction
sets, times = [set(items) for items in json.load(open("sets.json")).values()], []
for _ in range(3):
    start = time.perf_counter()
    function = SetCoverFunction(n=len(sets), cover_set=sets, num_concepts=len(sets))
    built = time.perf_counter()
    picks = function.maximize(budget=1000, optimizer="LazyGreedy", show_progress=False)
    times.append((time.perf_counter() - start, time.perf_counter() - built))
print(json.dumps([*min(times), sum(gain for _, gain in picks)]))
"""


def greedy_speed():
    """submodlib may live in another environment, whose Python PEER_PYTHON names."""
    sets = scattered(50_000, 50_000, 20)
    Path("sets.json").write_text(json.dumps(sets))
    line = [os.environ.get("PEER_PYTHON", sys.executable), "-c", PEER]
    answer, peer = subprocess.run(line, capture_output=True, text=True), None
    if answer.returncode:
        report("submodlib", "skipped: pip install submodlib-py, here or for the Python in PEER_PYTHON")
    else:
        peer, picking, value = json.loads(answer.stdout.splitlines()[-1])
        report(
            "submodlib's first 1,000 picks", f"{peer:.2f} s ({picking:.2f} s once built), worth {value:,.0f}"
        )
    columns = np.array(list(sets.values())).ravel()
    matrix = sparse.csr_array((np.ones(len(columns)), columns, np.arange(0, len(columns) + 1, 20)))
    forms = {
        "a mapping": lambda: sets,
        "a sparse matrix": lambda: matrix,
        "a new Coverage": lambda: Coverage(sets),
    }
    for form, make in forms.items():
        seconds, run = min((timed(order, make(), first=1000) for _ in range(3)), key=lambda each: each[0])
        target = ("twice as fast as submodlib", 2 * seconds <= peer) if peer else ()
        report(f"first 1,000 picks from {form}", f"{seconds:.2f} s, worth {run.values[-1]:,}", *target)
    for size in (12_500, 50_000, 200_000):
        seconds = timed(order, Coverage(scattered(size, size, 20)), order_only=True)[0]
        report(f"the whole order of {size:,} sets with {20 * size:,} pairs", f"{seconds:.2f} s")


OWN_CODE = """
import time
from clevergreedy.core import phase_rule

def slow(f, ground, optimum):
    time.sleep(3)
    return ground

def endless(f, ground, optimum):
    while True:
        pass

@phase_rule
def endless_rule(optima):
    while True:
        pass
"""


def write_cases():
    generator = random.Random(0)

    def write(name, sets, digits=0):
        items = {item for members in sets.values() for item in members} if digits else ()
        weights = {item: str(generator.randrange(10**digits)) for item in items}
        Path(name).write_text(json.dumps({"sets": sets, "weights": weights}))

    write("dense.json", scattered(2000, 2000, 400))
    write("huge.json", scattered(50_000, 50_000, 20))
    write("long.json", scattered(300_000, 400_000, 3))
    write("digits.json", scattered(2000, 2000, 10), 1000)
    write("twenty.json", scattered(20, 300, 40))
    write("twenty-digits.json", scattered(20, 300, 40), 1000)
    write("plain.json", scattered(1000, 200, 4))
    Path("own.py").write_text(OWN_CODE)


def deadlines():
    write_cases()
    cases = [("dense.json", "clever-greedy", 5), ("huge.json", "tuned", 10), ("huge.json", "best-phases", 3)]
    cases += [("huge.json", "clever-greedy", 1), ("long.json", "paced", 8), ("digits.json", "tuned", 4)]
    cases += [("twenty.json", "best", 0.5), ("twenty-digits.json", "best", 2)]
    cases += [("plain.json", f"own.py:{name}", 4) for name in ("slow", "endless", "endless_rule")]
    cases += [(DATA / "rail507.txt", "tuned", 10)] * DATA.is_dir()
    for file, algorithm, limit in cases:
        line = [sys.executable, "-m", "clevergreedy.cli", "order", file, "--algorithm", algorithm]
        seconds, done = timed(subprocess.run, [*line, "--timeout", str(limit), "--json"], capture_output=True)
        fields, promised = json.loads(done.stdout), limit + max(3, limit / 10)
        result = fields["error"][:80] if done.returncode else f"{fields['algorithm']}, {state(fields)}"
        met = seconds <= promised and bool(done.returncode) == ("endless" in algorithm)
        what = f"{Path(file).name}, {algorithm}, --timeout {limit}"
        report(what, f"{seconds:.1f} s; {result}", f"{promised} s", met)

    script = "import json, clevergreedy.core as c; c.order(json.load(open('dense.json'))['sets'], max_k=3)"
    process = subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL)
    time.sleep(10)
    process.send_signal(signal.SIGINT)
    seconds = timed(process.wait)[0]
    report("Ctrl-C in Python during a solve", f"{seconds:.2f} s", "2 s", seconds < 2 and process.returncode)


BENCHMARKS = {"public-data": public_data, "greedy-speed": greedy_speed, "order-deadlines": deadlines}
