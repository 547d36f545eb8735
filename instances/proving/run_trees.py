"""Growing and replaying the tree of an algorithm's runs: on several processes, and from a checkpoint."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.bounds.small_sizes.bound import Tree
from clevergreedy.core.bounds.small_sizes.bounding import Standing, WorstRun
from clevergreedy.core.bounds.small_sizes.exploring import Explored, explore
from clevergreedy.core.bounds.small_sizes.following import require_followable
from clevergreedy.core.bounds.small_sizes.library import Library
from clevergreedy.core.bounds.small_sizes.paths import BestSet, Inequality, Path
from clevergreedy.core.bounds.small_sizes.quantities import read_quantity
from clevergreedy.core.bounds.small_sizes.replaying import replay_runs
from clevergreedy.core.bounds.small_sizes.steps import read_steps, runs_of, write_steps
from clevergreedy.core.running.pool import Pool

from .checkpoints import Checkpoint, PartKey
from .outcomes import Progress

T = TypeVar("T")

# A part takes a few seconds.
PART_RUNS, _REPLAY_RUNS = 500, 2000

FLOATS_CAVEAT = (
    "The code computes with floats. The proof reads each as the fraction that it stands for, such as 4/5 for "
    "0.8, and ignores rounding. With Fraction(4, 5) it would cover the code exactly."
)

# Where a part stands among the others: these sort in the tree's order.
_Place = tuple[int, ...]


class CodeRunner:
    """Calls an algorithm's code where it can be stopped. Each piece of work gets the algorithm first."""

    def __init__(self, algorithm: Algorithm, jobs: int) -> None:
        require_followable(algorithm)
        self.algorithm, self._pool = algorithm, Pool(jobs, inherited=algorithm)
        # Code that is tied to this process cannot leave it, and our own code need not.
        self._stays = algorithm.code.tied if algorithm.code else jobs == 1

    def call(self, work: Callable[..., T], *arguments: Any) -> T:
        call = partial(work, self.algorithm, *arguments)
        return call() if self._stays else self._pool.call(call)

    def each(self, next_work: Callable[[], tuple[Any, Callable[..., T]] | None]) -> Iterator[tuple[Any, T]]:
        """Labels with their results, as they come. `next_work` is asked only when a worker is free."""
        running: dict[Future[T], Any] = {}
        while True:
            while len(running) < self._pool.jobs and (labelled := next_work()):
                label, work = labelled
                if self._stays:
                    yield label, self.call(work)
                else:
                    running[self._pool.submit(work, self.algorithm)] = label
            if not running:
                return
            for future in wait(running, 0.5, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()

    def close(self) -> None:
        self._pool.close()


def grow_tree(
    runner: CodeRunner, n: int, standing: Standing, checkpoint: Checkpoint, watch: Callable[[int, int], None]
) -> Tree:
    """All runs on `n` elements, each bounded. `watch` is told the runs so far, and roughly their bytes."""
    algorithm, library = runner.algorithm, Library()
    waiting: list[tuple[_Place, Sequence[Path]]] = [((), [()])]
    done: dict[_Place, Explored] = {}
    runs = size = measured = 0

    def key(paths: Sequence[Path]) -> PartKey:
        share = str(standing.share) if standing.fixed else None
        return PartKey(
            f"runs-{n}",
            [algorithm.name, algorithm.code and algorithm.code.digest, share, list(map(_write_path, paths))],
        )

    def tree() -> Tree:
        return write_steps(step for place in sorted(done) for step in done[place].steps)

    def take(place: _Place, part: Explored) -> None:
        nonlocal runs, size, measured
        standing.take_in(part.standing.worst)
        library.take_in(part.library)
        done[place], runs = dataclasses.replace(part, library=Library()), runs + part.runs
        # The last path that is left hangs highest in the tree, and has about as many runs as the others.
        halves = [paths for paths in (part.left[:-1], part.left[-1:]) if paths]
        waiting.extend(((*place, number), paths) for number, paths in enumerate(halves))
        if runs > measured * 1.3:
            size, measured = tree().bytes, runs
        watch(runs, size * runs // max(measured, 1))

    def next_work() -> tuple[Any, Callable[..., Explored]] | None:
        while waiting:
            place, paths = waiting.pop(0)
            if (stored := checkpoint.get(key(paths))) is None:
                so_far = dataclasses.replace(standing)
                work = partial(explore, n=n, paths=paths, standing=so_far, library=library, most=PART_RUNS)
                return (place, paths), work
            take(place, _read_part(stored, standing))
        return None

    for (place, paths), part in runner.each(next_work):
        if place or part.left:
            checkpoint.put(key(paths), _write_part(part))
        take(place, part)
    return tree()


def replay_tree(runner: CodeRunner, n: int, tree: Tree, progress: Progress) -> bool:
    """`replay_runs` on all runs of the tree."""
    runs, done, total, met_floats = runs_of(read_steps(tree), n), 0, tree.runs, False

    def next_work() -> tuple[int, Callable[..., bool]] | None:
        some = list(islice(runs, _REPLAY_RUNS))
        return (len(some), partial(replay_runs, n=n, runs=some)) if some else None

    for count, floats in runner.each(next_work):
        done, met_floats = done + count, met_floats or floats
        progress(f"{n} elements: replayed {done:,} of {total:,} runs", done, total)
    return met_floats


def _write_path(path: Path) -> list[Any]:
    return [
        answer.chosen
        if isinstance(answer, BestSet)
        else [str(answer.upper), str(answer.lower), answer.strict]
        for answer in path
    ]


def _read_path(stored: list[Any]) -> Path:
    return tuple(
        BestSet(answer)
        if isinstance(answer, int)
        else Inequality(read_quantity(answer[0]), read_quantity(answer[1]), answer[2])
        for answer in stored
    )


def _write_part(part: Explored) -> dict[str, object]:
    """The worst run is kept too, since the part's lemmas may rest on its ratio."""
    run = part.standing.worst
    worst = run and [str(run.share), _write_path(run.path), run.order, run.rival, list(map(str, run.limit))]
    return {"tree": vars(write_steps(part.steps)), "left": list(map(_write_path, part.left)), "worst": worst}


def _read_part(stored: dict[str, Any], standing: Standing) -> Explored:
    tree, worst = Tree(**stored["tree"]), None
    if stored["worst"]:
        share, path, order, rival, limit = stored["worst"]
        worst = WorstRun(Fraction(share), _read_path(path), tuple(order), rival, list(map(Fraction, limit)))
    left = list(map(_read_path, stored["left"]))
    return Explored(read_steps(tree), left, tree.runs, dataclasses.replace(standing, worst=worst))
