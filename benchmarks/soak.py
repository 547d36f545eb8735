"""Kill a study again and again at random moments, and report what was lost. Any loss gives exit status 1.

A trial counts as finished once the running process has announced it, or a reader has seen it.
"""

import argparse
import contextlib
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter

import optuna
import psutil

from clevergreedy.search import StudyError, run_study, study_status

CHILD = """
import sys
from clevergreedy.search import run_study
print(0, flush=True)
announce = lambda status: print(status.completed, flush=True)
run_study(study="soak", trials=10**6, jobs=int(sys.argv[1]), progress=announce)
"""


def finished_trials(name):
    """Read by unmodified Optuna, which owes nothing to the code under test."""
    storage = optuna.storages.JournalStorage(
        optuna.storages.journal.JournalFileBackend(f"outputs/{name}.journal")
    )
    trials = optuna.load_study(study_name=name, storage=storage).get_trials(deepcopy=False)
    return {trial.number: (trial.params, trial.user_attrs) for trial in trials if trial.state.is_finished()}


def kill_once(generator):
    """Returns the signal, the count of trials announced, and the workers left behind."""
    jobs, ending = (
        generator.choice([1, 1, 2]),
        generator.choice([signal.SIGKILL] * 8 + [signal.SIGTERM, signal.SIGINT]),
    )
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    child = psutil.Popen([sys.executable, "-c", CHILD, str(jobs)], text=True, **streams)
    child.stdout.readline()
    # The kill may come while the study opens, while workers start, or among the trials.
    time.sleep(generator.uniform(0, 0.9 if jobs == 1 else 2.5))
    workers = child.children(recursive=True)
    child.send_signal(ending)
    announced = max(map(int, ["0", *child.communicate(timeout=60)[0].split()]))
    left = []
    for worker in psutil.wait_procs(workers, timeout=0)[1]:
        with contextlib.suppress(psutil.NoSuchProcess):
            time.sleep(0.2)
            left += [worker] if worker.status() != psutil.STATUS_ZOMBIE else []
    return ending.name, announced, len(left)


def soak(kills, seed):
    generator, signals, seen = random.Random(seed), Counter(), {}
    lost = orphans = slowest = 0
    for kill in range(1, kills + 1):
        ending, announced, left = kill_once(generator)
        signals[ending] += 1
        orphans += left
        start = time.perf_counter()
        try:
            study_status("soak")
        except StudyError:
            if seen or announced:
                raise
            continue  # The first kill came before the study was created.
        slowest = max(slowest, time.perf_counter() - start)
        now = finished_trials("soak")
        lost += max(0, announced - len(now)) + sum(now.get(number) != trial for number, trial in seen.items())
        seen = now
        print(f"kill {kill}: {len(seen)} trials finished, {lost} lost", end="\r", file=sys.stderr)
    total = max(seen, default=0) + 40
    for name in ("soak", "undisturbed"):
        run_study(study=name, trials=total)
    expected, found = finished_trials("undisturbed"), finished_trials("soak")
    different = sum(found.get(number) != expected[number] for number in range(total))
    print(f"\n{kills} kills {dict(signals)} over {total} trials; the slowest opening took {slowest:.2f} s")
    print(f"lost: {lost}; workers left behind: {orphans}; trials unlike an undisturbed study's: {different}")
    return lost + orphans + different


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        sys.exit(1 if soak(arguments.kills, arguments.seed) else 0)
