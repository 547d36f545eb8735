"""Running jobs in workers until none is left or the time is up.

Without a deadline, one worker takes them in a fixed order, so the result is repeatable. With one, the sources
of jobs share two workers.
"""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from clevergreedy.core.errors import notify
from clevergreedy.core.optima.workers import Worker, WorkerError

# A source is given up after so many of its jobs have crashed.
_CRASHES = 3
_TICK_SECONDS = 0.2


@dataclass(frozen=True)
class Job:
    """`work` runs in a worker, which is killed after `seconds`. `done` gets its result, or else None."""

    work: Callable[[], Any]
    done: Callable[[Any], None]
    k: int
    seconds: float = math.inf


@dataclass(eq=False)
class Source:
    """`next_job(seconds left)` may have none for now. Under a deadline, sources get time by their `share`."""

    name: str
    next_job: Callable[[float], Job | None]
    share: float = 1.0
    spent: float = 0.0
    crashes: int = 0


class _Lane:
    """A worker that serves the first of its `groups` of sources that has a job."""

    def __init__(self, *groups: Sequence[Source], opens: float = 0.0) -> None:
        self.groups, self.opens, self.worker = groups, opens, Worker()
        self.running: tuple[Source, Job, Future[Any], float] | None = None

    def start(self, deadline: float) -> Job | None:
        for group in self.groups:
            for source in sorted(group, key=lambda each: each.spent / each.share):
                left = deadline - time.monotonic()
                if left > 0 and source.crashes < _CRASHES and (job := source.next_job(left)):
                    self.running = source, job, self.worker.submit(job.work), time.monotonic()
                    return job
        return None

    def collect(self) -> None:
        if self.running is None:
            return
        source, job, future, started = self.running
        spent, result = time.monotonic() - started, None
        if not future.done() and spent < job.seconds:
            return
        try:
            result = future.result(0)
        except TimeoutError:
            self.worker.release()
        except WorkerError as error:
            self.worker.release()
            source.crashes += 1
            if source.crashes == 1:
                notify(f"{source.name} failed at k = {job.k}: {error}. The result holds, but may be weaker")
        self.running = None
        source.spent += spent
        job.done(result)


def work_through(
    searches: Sequence[Source],
    solves: Sequence[Source],
    tunings: Sequence[Source],
    deadline: float,
    report: Callable[[int], None],
) -> None:
    """`report` is told the size that is being worked on."""
    if deadline == math.inf:
        lanes = [_Lane(*([source] for source in (*searches, *solves, *tunings)))]
    else:
        # What HiGHS settles within a moment needs no second process.
        opens = 0.0 if searches or tunings else time.monotonic() + 1
        lanes = [_Lane(solves), _Lane([*searches, *tunings], solves, opens=opens)]
    with ExitStack() as stack:
        for lane in lanes:
            stack.callback(lane.worker.release)
        while time.monotonic() < deadline:
            for lane in lanes:
                if not lane.running and time.monotonic() >= lane.opens and (job := lane.start(deadline)):
                    report(job.k)
            if not (running := [lane.running[2] for lane in lanes if lane.running]):
                return
            wait(running, max(min(_TICK_SECONDS, deadline - time.monotonic()), 0), FIRST_COMPLETED)
            for lane in lanes:
                lane.collect()
