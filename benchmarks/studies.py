"""The study runner: the default search, two jobs against one, and long studies."""

import json
import statistics
import time
from dataclasses import dataclass
from fractions import Fraction

from common import command, fresh_name, report, timed

from clevergreedy.core import decimal_down
from clevergreedy.search import resume_study, run_study, study_status
from clevergreedy.search.problems.clever_greedy import CleverGreedy


def default():
    runs = [command("search", "--seed", seed, "--json") for seed in range(20)]
    worst = min(Fraction(json.loads(output)["ratio"]) for _, _, output in runs)
    seconds, megabytes = (max(run[i] for run in runs) for i in (0, 1))
    report("worst ratio of 20 seeds", decimal_down(worst), "1.37261", worst >= Fraction("1.37261"))
    report("slowest whole command", f"{seconds:.1f} s", "15 s", seconds < 15)
    report("its peak memory", f"{megabytes:.0f} MB", "400 MB", megabytes < 400)


@dataclass(frozen=True)
class Busy(CleverGreedy):
    """The default problem, with each trial topped up to 50 ms of computing."""

    def polish(self, point):
        until, sizes = time.thread_time() + 0.05, super().polish(point)
        while time.thread_time() < until:
            sum(range(1000))
        return sizes


def jobs():
    def seconds(count, seed):
        return timed(run_study, Busy(), study=fresh_name(), seed=seed, trials=192, jobs=count)[0]

    run_study(Busy(), study=fresh_name(), trials=64, jobs=2)  # The workers do their imports.
    gain = statistics.median(seconds(1, seed) / seconds(2, seed) for seed in range(3))
    report("throughput of two jobs over one", f"{gain:.2f} times", "1.6 times", gain >= 1.6)


def long_study():
    costs, openings = [], []
    for seed in range(3):
        clock, name = {}, fresh_name()

        def note(status, clock=clock):
            clock[status.completed] = time.perf_counter()

        run_study(study=name, seed=seed, trials=10_000, progress=note)
        costs.append([(clock[count] - clock[count - 500]) / 500 for count in (1000, 10_000)])
        openings.append(max(timed(study_status, name)[0], timed(resume_study, name, trials=10_001)[0]))
    early, late = map(statistics.median, zip(*costs, strict=True))
    figure = f"{1000 * early:.1f} ms and {1000 * late:.1f} ms"
    report("a trial at 1,000 and at 10,000 trials", figure, "at most double", late <= 2 * early)
    opening = statistics.median(openings)
    report("opening 10,000 trials", f"{opening:.2f} s", "5 s", opening < 5)


BENCHMARKS = {"default": default, "jobs": jobs, "long-study": long_study}
