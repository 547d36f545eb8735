"""The one way to ask an algorithm for its answer. A user's code runs in a worker, and is replayed."""

from collections.abc import Callable, Sequence
from functools import cache, partial

from clevergreedy.core.errors import InputError, NotDeterministic
from clevergreedy.core.exact import Exact, brief, exact_text
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table
from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.core.running.guard import given, the_instance

from .base import CERTAIN, Algorithm, Answer, Mixture
from .own.reach import Reach
from .tasks import Task, instance_task

# Without a closed form, a phase rule is handed the whole curve, and any other algorithm every element.
MAX_CURVE_ELEMENTS, MAX_RUN_ELEMENTS = 100_000, 1000

# Code is replayed at least once, and up to this often while that takes no longer than this.
_REPLAYS, _REPLAY_SECONDS = 12, 0.02


def ask(
    algorithm: Algorithm, subject: Task | Box | Table, deadline: Deadline = NEVER, *, replay: bool = True
) -> Mixture[Answer]:
    """A mistake in a user's code raises `AlgorithmError`, and the deadline `TimeoutError`."""
    function = subject.function if isinstance(subject, Task) else subject
    if algorithm.coverage_only and not isinstance(function, Coverage):
        raise InputError(f"the algorithm {algorithm.name} runs on coverage only")
    work = partial(_replayed if replay and algorithm.own else _asked, algorithm, subject)
    # A set function of the user's is called too, and may be unable to leave this process.
    if algorithm.own and not isinstance(function, Instance) and Reach(function).tied:
        return work()
    return algorithm.host(work, deadline)


def _asked(algorithm: Algorithm, subject: Task | Box | Table) -> Mixture[Answer]:
    with given(cache(partial(_described, subject))):
        return _question(algorithm, subject)()


def _replayed(algorithm: Algorithm, subject: Task | Box | Table) -> Mixture[Answer]:
    with given(cache(partial(_described, subject))):
        question = _question(algorithm, subject)
        first, enough = question(), Deadline.after(_REPLAY_SECONDS)
        for _ in range(_REPLAYS):
            if (again := question()) != first:
                raise NotDeterministic(
                    f"{algorithm.name} is not deterministic, so no bound is claimed for it: it answered "
                    f"{_shown(first, subject)}, and on a replay {_shown(again, subject)}. Keep no state, and "
                    f"seed any randomness inside the function or take a parameter `random`{the_instance()}"
                )
            if enough.passed:
                break
        return first


def _question(algorithm: Algorithm, subject: Task | Box | Table) -> Callable[[], Mixture[Answer]]:
    """On a box, a phase rule needs no list of the elements, and a built-in one not even the curve."""
    if isinstance(subject, Box) and (box_rule := algorithm.box_rule) is not None:
        return lambda: [(CERTAIN, Answer(box_rule(subject)))]
    if isinstance(subject, Box) and algorithm.rule is not None:
        _require_elements(algorithm, subject.elements, MAX_CURVE_ELEMENTS)
        curve = subject.curve()
        return lambda: [(chance, Answer(plan)) for chance, plan in algorithm.plans(curve)]
    if not isinstance(subject, Task):
        _require_elements(algorithm, subject.elements, MAX_RUN_ELEMENTS)
    return partial(algorithm.answers, subject if isinstance(subject, Task) else instance_task(subject))


def _require_elements(algorithm: Algorithm, elements: int, limit: int) -> None:
    if elements > limit:
        raise InputError(f"{algorithm.title} runs on at most {limit:,} elements, and the instance has more")


def _shown(mixture: Mixture[Answer], subject: Task | Box | Table) -> str:
    def one(answer: Answer) -> list[object]:
        if answer.places is None:
            return [size if size == steps else (size, steps) for size, steps in answer.plan]
        if isinstance(subject, Task) and not isinstance(subject.function, Box | Table):
            return [subject.ground[place] for place in answer.places]
        return list(answer.places)

    return brief(one(mixture[0][1]) if len(mixture) == 1 else [one(answer) for _, answer in mixture])


def _described(subject: Task | Box | Table) -> str:
    def listed(numbers: Sequence[Exact]) -> str:
        return ",".join(map(exact_text, numbers[:16])) + (",..." if len(numbers) > 16 else "")

    function = subject.function if isinstance(subject, Task) else subject
    if isinstance(function, Box):
        return f"a box with sizes {listed(function.sizes)} and volumes {listed(function.volumes)}"
    if isinstance(function, Table):
        return f"a table with sizes {listed(function.sizes)} and values {listed(function.values)}"
    ground = subject.ground
    first = ", ".join(map(brief, ground[:5])) + (", ..." if len(ground) > 5 else "")
    if isinstance(function, Coverage):
        return f"coverage by the {len(ground):,} sets {first}"
    return f"a function of the {len(ground):,} elements {first}"
