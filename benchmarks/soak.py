"""Kill studies again and again at random moments, and report what was lost. Any fault gives exit status 1.

The kills are spread over a journal, SQLite and, if $DATABASE_URL names a server on which databases may be
created, PostgreSQL. Each victim is forked from this process, which spares it the imports. A trial counts as
finished once the running process has announced it, or a reader has seen it.
"""

import argparse
import contextlib
import gc
import itertools
import os
import random
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter, defaultdict
from pathlib import Path

import optuna
import psutil
import sqlalchemy

from clevergreedy.instances.referee import check
from clevergreedy.search import run_study, study_status
from clevergreedy.search.errors import UnknownStudy

KILLS_PER_STUDY = 20
SIGNALS = [signal.SIGKILL] * 8 + [signal.SIGTERM, signal.SIGINT]
FAULTS = ["lost", "workers left behind", "runs that failed", "runs that hung", "wrong trials"]

# Workers cannot be forked, and their imports cost more than ten other kills. So only every fourth study has
# them, in a quarter of its runs.
WITH_WORKERS = 4


@contextlib.contextmanager
def fresh_storage(kind):
    """Nothing exists yet, so a kill may also come while the tables are created."""
    name = f"soak_{os.urandom(6).hex()}"
    if kind != "PostgreSQL":
        yield name if kind == "journal" else f"sqlite:///{name}.db"
        return
    server = sqlalchemy.make_url(os.environ["DATABASE_URL"]).set(drivername="postgresql+psycopg")
    engine = sqlalchemy.create_engine(server, isolation_level="AUTOCOMMIT", poolclass=sqlalchemy.NullPool)
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    try:
        yield server.set(database=name).render_as_string(hide_password=False)
    finally:
        with engine.connect() as connection:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


def finished_trials(storage):
    """Read by unmodified Optuna, which owes nothing to the code under test."""
    if "://" in storage:
        options = {"skip_compatibility_check": True, "skip_table_creation": True}
        stock = optuna.storages.RDBStorage(storage, {"poolclass": sqlalchemy.NullPool}, **options)
    else:
        backend = optuna.storages.journal.JournalFileBackend(f"{storage}/soak.journal")
        stock = optuna.storages.JournalStorage(backend)
    trials = stock.get_all_trials(stock.get_study_id_from_name("soak"), deepcopy=False)
    return {trial.number: (trial.params, trial.user_attrs) for trial in trials if trial.state.is_finished()}


def be_victim(storage, jobs):
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with open("announced", "a", buffering=1) as log:
            print(0, file=log)
            run_study(
                study="soak",
                trials=10**6,
                jobs=jobs,
                storage=storage,
                progress=lambda now: print(now.completed, file=log),
            )
    except KeyboardInterrupt:
        status = 0
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)


def announced():
    return [int(word) for word in Path("announced").read_text().split()]


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.01)
    return True


def kill_once(generator, storage, jobs, before, tally):
    """The moment is set by the victim's progress, not by the clock, so a busy machine does not shift it."""
    Path("announced").write_text("")
    if not (pid := os.fork()):
        be_victim(storage, jobs)
    victim, ending = psutil.Process(pid), generator.choice(SIGNALS)
    early, seconds = generator.random() < 0.25, generator.uniform(0, 0.1)

    def reach(condition):
        tally["runs that hung"] += not wait_until(lambda: is_gone(victim) or condition(), 600)

    reach(announced)
    if not early:
        reach(lambda: max(announced()) > before)
    elif jobs > 1:
        reach(victim.children)
        time.sleep(10 * seconds)
    start = sum(victim.cpu_times()[:2])
    reach(lambda: sum(victim.cpu_times()[:2]) >= start + seconds)
    time.sleep(generator.uniform(0, 0.01))
    workers = victim.children(recursive=True)
    victim.send_signal(ending)
    if not wait_until(lambda: is_gone(victim), 120):
        tally["runs that hung"] += 1
        victim.kill()
    tally["runs that failed"] += victim.wait() not in (0, -ending)
    wait_until(lambda: all(map(is_gone, workers)), 120)
    for worker in itertools.filterfalse(is_gone, workers):
        tally["workers left behind"] += 1
        worker.kill()
    tally.update(["kills", ending.name, *(["with workers"] if jobs > 1 else []), *["while starting"] * early])


def soak_study(generator, storage, kills, with_workers, tally):
    """Returns the trials, once a last run has finished the study."""
    seen, exists = {}, False
    for _ in range(kills):
        jobs = 2 if with_workers and generator.randrange(WITH_WORKERS) == 0 else 1
        kill_once(generator, storage, jobs, len(seen), tally)
        try:
            study_status("soak", storage=storage)
        except UnknownStudy:
            if exists or any(announced()):
                raise
            continue  # The kill came before the study was created.
        now, exists = finished_trials(storage), True
        tally["lost"] += max(0, max(announced(), default=0) - len(now))
        tally["lost"] += sum(now.get(number) != trial for number, trial in seen.items())
        seen = now
    total = max(seen, default=0) + 10
    run_study(study="soak", trials=total, storage=storage)
    found = finished_trials(storage)
    tally["lost"] += sum(found.get(number) != trial for number, trial in seen.items())
    tally.update({"studies": 1, "trials": total, "wrong trials": len(set(range(total)) - set(found))})
    return found


def count_wrong(found, *, repeatable):
    """Workers on a database make the trials depend on timing, so those need only be distinct and true."""
    if repeatable:
        run_study(study="soak", trials=max(found) + 1, storage="undisturbed")
        expected = finished_trials("undisturbed")
        return sum(trial != expected[number] for number, trial in found.items())
    points = {str(params) for params, notes in found.values() if check(notes["certificate"])}
    return len(found) - len(points)


def soak(kills, seed):
    kinds = ["journal", "SQLite", *(["PostgreSQL"] if "DATABASE_URL" in os.environ else [])]
    for kind in kinds:  # Whatever a run imports or compiles, the victims inherit.
        with fresh_storage(kind) as storage:
            run_study(study="soak", trials=12, storage=storage)
    gc.freeze()
    generator, tallies = random.Random(seed), defaultdict(Counter)
    for index, done in enumerate(range(0, kills, KILLS_PER_STUDY)):
        kind, with_workers = kinds[index % len(kinds)], index // len(kinds) % WITH_WORKERS == 0
        count, tally = min(KILLS_PER_STUDY, kills - done), tallies[kind]
        with fresh_storage(kind) as storage:
            found = soak_study(generator, storage, count, with_workers, tally)
        tally["wrong trials"] += count_wrong(found, repeatable=kind == "journal" or not with_workers)
        faults = sum(each[fault] for each in tallies.values() for fault in FAULTS)
        print(f"{done + count} kills, {faults} faults", file=sys.stderr, flush=True)
    counts = ["kills", "SIGKILL", "SIGTERM", "SIGINT", "while starting", "with workers", "studies", "trials"]
    print(" " * 20, *(f"{kind:>10}" for kind in tallies))
    for row in (*counts, *FAULTS):
        print(f"{row:20}", *(f"{tally[row]:10}" for tally in tallies.values()))
    seconds = sum(
        sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    print(f"{seconds:.0f} CPU-seconds, without the database server's and those of killed runs' workers")
    return faults


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        sys.exit(1 if soak(max(1, arguments.kills), arguments.seed) else 0)
