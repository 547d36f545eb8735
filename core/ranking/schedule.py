"""Running errands in workers until none is left or the time is up. An errand is one solve or local search.

Without a deadline, one worker takes them in a fixed order, so the result is repeatable. With one, the
supplies share two workers.
"""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from clevergreedy.core.errors import notify
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.core.running.pool import Pool

# A supply is given up after so many of its errands have crashed.
_CRASHES = 3
_TICK_SECONDS = 0.2


@dataclass(frozen=True)
class Errand:
    """`work` runs in a worker, which is killed after `seconds`. `done` gets its result, or else None."""

    work: Callable[[], Any]
    done: Callable[[Any], None]
    k: int
    seconds: float = math.inf


@dataclass(eq=False)
class Supply:
    """`next_errand(seconds left)` may have none for now. Under a deadline, it gets its `share` of time."""

    name: str
    next_errand: Callable[[float], Errand | None]
    share: float = 1.0
    spent: float = 0.0
    crashes: int = 0


class _Lane:
    """A worker that serves the first of its `groups` of supplies that has a errand."""

    def __init__(self, *groups: Sequence[Supply], opens: float = 0.0) -> None:
        self.groups, self.opens, self.worker = groups, opens, Pool()
        self.running: tuple[Supply, Errand, Future[Any], float] | None = None

    def start(self, deadline: Deadline) -> Errand | None:
        for group in self.groups:
            for supply in sorted(group, key=lambda each: each.spent / each.share):
                left = deadline.left
                if left > 0 and supply.crashes < _CRASHES and (errand := supply.next_errand(left)):
                    self.running = supply, errand, self.worker.submit(errand.work), time.monotonic()
                    return errand
        return None

    def collect(self) -> None:
        if self.running is None:
            return
        supply, errand, future, started = self.running
        spent, result = time.monotonic() - started, None
        if not future.done() and spent < errand.seconds:
            return
        try:
            result = future.result(0)
        except TimeoutError:
            self.worker.close()
        except Exception as error:
            self.worker.close()
            supply.crashes += 1
            if supply.crashes == 1:
                notify(
                    f"{supply.name} failed at k = {errand.k}: {error}. The result holds, but may be weaker"
                )
        self.running = None
        supply.spent += spent
        errand.done(result)


def work_through(
    searches: Sequence[Supply],
    solves: Sequence[Supply],
    tunings: Sequence[Supply],
    deadline: Deadline,
    report: Callable[[int], None],
) -> None:
    """`report` is told the size that is being worked on."""
    if not deadline.is_set:
        lanes = [_Lane(*([supply] for supply in (*searches, *solves, *tunings)))]
    else:
        # What HiGHS settles within a moment needs no second process.
        opens = 0.0 if searches or tunings else time.monotonic() + 1
        lanes = [_Lane(solves), _Lane([*searches, *tunings], solves, opens=opens)]
    with ExitStack() as stack:
        for lane in lanes:
            stack.callback(lane.worker.close)
        while not deadline.passed:
            for lane in lanes:
                if not lane.running and time.monotonic() >= lane.opens and (errand := lane.start(deadline)):
                    report(errand.k)
            if not (running := [lane.running[2] for lane in lanes if lane.running]):
                return
            wait(running, min(_TICK_SECONDS, deadline.left), FIRST_COMPLETED)
            for lane in lanes:
                lane.collect()
