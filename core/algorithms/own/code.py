"""A user's function, and the process in which it runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from clevergreedy.core.algorithms.plans import Plan
from clevergreedy.core.algorithms.tasks import Places, Task
from clevergreedy.core.errors import AlgorithmError, OutcomeLimit
from clevergreedy.core.exact import Exact
from clevergreedy.core.running import serving
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.core.running.guard import Guard
from clevergreedy.core.running.pool import Pool, isolated

from .adapter import Code, call_for_order, call_for_plan
from .draws import Draws, TooManyOutcomes, enumerated
from .traits import Traits

T = TypeVar("T")
A = TypeVar("A", Plan, Places)


@dataclass(eq=False)
class OwnCode:
    """`load` gives the function, with its options bound.

    A study stores `source_digest`, and is named after `digest`, which also covers what the code refers to.
    Neither sees everything, so only a replay shows that a stored result is this code's. Code that is `tied`
    holds something of the caller's process, such as a lock or a connection, and so runs there.
    """

    load: Callable[[], Code]
    traits: Traits
    guard: Guard
    source_digest: str
    digest: str
    tied: bool = False
    # What a stored study may call it, beside its title.
    earlier_titles: tuple[str, ...] = ()

    def plans(self, optima: Sequence[Exact]) -> list[tuple[Fraction, Plan]]:
        return self._outcomes(call_for_plan(optima), None)

    def orders(self, task: Task) -> list[tuple[Fraction, Places]]:
        return self._outcomes(call_for_order(task), task.call_seconds)

    def _outcomes(self, call: Callable[[Code], A], seconds: float | None) -> list[tuple[Fraction, A]]:
        function = self.load()
        if not self.traits.randomized:
            return [(Fraction(1), self.guard.call(partial(call, function), seconds))]

        def once(draws: Draws) -> A:
            def drawing(*arguments: Any) -> Any:
                if self.traits.random_by_place:
                    return function(*arguments, draws)
                return function(*arguments, random=draws)

            return self.guard.call(lambda: draws.through(partial(call, drawing)), seconds)

        try:
            return enumerated(once)
        except AlgorithmError as error:
            if isinstance(error.__cause__, TooManyOutcomes):
                raise OutcomeLimit(str(error)) from None
            raise

    def host(self, work: Callable[[], T], deadline: Deadline) -> T:
        """`work` calls this code, and so runs in a worker process. Its result is pickled."""
        if self.tied or (self.runs_here() and not deadline.is_set):
            return work()
        result, self.guard.told = self.in_worker(partial(_and_whether_told, work, self.guard), deadline)
        return result

    def runs_here(self) -> bool:
        return serving.current is not None and serving.current.quiet

    def in_worker(self, work: Callable[[], T], deadline: Deadline) -> T:
        """A new worker each time, which sees the script's variables as they are now."""
        return isolated(work, deadline)

    def own_pool(self) -> Pool | None:
        """The one worker that has the code loaded, if there is such a thing. Closing it forgets all state."""
        return None


def _and_whether_told(work: Callable[[], T], guard: Guard) -> tuple[T, bool]:
    return work(), guard.told
