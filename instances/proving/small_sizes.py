"""Proving an algorithm's ratio on all functions of a few elements, and replaying such a proof on its code."""

import dataclasses
import math
from contextlib import closing
from fractions import Fraction
from functools import partial

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.bounds.small_sizes.bound import SmallSizesBound, Tree
from clevergreedy.core.bounds.small_sizes.bounding import Exceeded, Standing, WorstRun
from clevergreedy.core.bounds.small_sizes.exploring import estimate_runs
from clevergreedy.core.bounds.small_sizes.following import CannotFollow
from clevergreedy.core.bounds.small_sizes.quantities import table_order
from clevergreedy.core.bounds.small_sizes.replaying import OtherRuns, spot_check
from clevergreedy.core.bounds.small_sizes.witness import find_witness
from clevergreedy.core.errors import NotDeterministic
from clevergreedy.core.exact import common_scale, exact_text
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.judging.verification import refereed
from clevergreedy.instances.referee import MAX_BYTES, FalseClaim

from .checkpoints import Checkpoint, checkpoint_for
from .outcomes import Defeated, Progress, above, publish
from .run_trees import PART_RUNS, Workers, grow_tree, replay_tree

# On one number of elements. That is about a quarter of an hour on one core, and most of a file's limit.
MAX_RUNS = 300_000

# How near a witness comes to a supremum that it does not attain, and what it shows of an infinite one.
_NEARNESS, _LARGE_RATIO = Fraction(1, 10**6), Fraction(1000)

_FLOATS = (
    "The code computes with floats. The proof reads each as the fraction that it stands for, such as 4/5 for "
    "0.8, and ignores rounding. With Fraction(4, 5) it would cover the code exactly."
)
_INSTEAD = "`clevergreedy search --algorithm` looks for its worst case without a proof"

# On one element, every order is the best.
_ONE_ELEMENT = WorstRun(Fraction(1), (), (0,), 1, (Fraction(0), Fraction(1), Fraction(1)))


def prove_small_sizes(
    algorithm: Algorithm,
    elements: int,
    rho: Fraction | None,
    out: PathLike | None,
    jobs: int,
    progress: Progress,
) -> SmallSizesBound:
    """The bound `rho`, or else the least one: replayed, refereed and written. Or this raises `Defeated`."""
    _require_followable(algorithm)
    standing = Standing(1 / (rho or Fraction(1)), fixed=rho is not None)
    with closing(Workers(algorithm, jobs)) as workers, checkpoint_for(out) as checkpoint:
        try:
            trees, met_floats = _trees(workers, elements, standing, checkpoint, progress)
            bound = SmallSizesBound(
                1 / standing.share, elements, trees, caveats=(_FLOATS,) if met_floats else ()
            )
            if rho is None:
                progress("finding a worst function", 0, None)
                bound = _with_worst(bound, workers, standing.worst or _ONE_ELEMENT)
        except Exceeded as found:
            checkpoint.discard()
            raise _defeat(workers, found.run, rho) from None
        except CannotFollow as refusal:
            checkpoint.discard()
            raise CannotFollow(f"there can be no proof: {refusal}. {_INSTEAD}") from None
        except OtherRuns as departure:
            checkpoint.discard()
            raise NotDeterministic(
                f"{algorithm.name} is not deterministic, or has changed since it was stopped, so no bound is "
                f"claimed for it. On a replay, {departure}"
            ) from None
        progress(f"referee, on {bound.runs:,} runs", 0, None)
        notes = {"algorithm": algorithm.name, "source": algorithm.source, "note": " ".join(bound.caveats)}
        publish(bound, out, {key: note for key, note in notes.items() if note})
    return bound


def replay_small_sizes(algorithm: Algorithm, bound: SmallSizesBound, progress: Progress) -> str:
    """Check that a bound which the referee accepted is about this code and say so, or raise `FalseClaim`."""
    _require_followable(algorithm)
    with closing(Workers(algorithm, 1)) as workers:
        try:
            floats = [_replay(workers, n, tree, progress) for n, tree in enumerate(bound.trees, 1)]
        except OtherRuns as departure:
            raise FalseClaim(f"its runs are not those of {algorithm.name}: {departure}") from None
        for n in range(1, bound.elements + 1):
            workers.call(spot_check, n)
    checked = f"A replay of each run showed that they are the runs of {algorithm.name}."
    return f"{checked} {_FLOATS}" if any(floats) else checked


def _require_followable(algorithm: Algorithm) -> None:
    if getattr(algorithm, "randomized", False):
        raise CannotFollow(
            f"{algorithm.name} is randomized, and a proof needs a deterministic algorithm. {_INSTEAD}"
        )
    if algorithm.coverage_only:
        raise CannotFollow(f"{algorithm.name} runs on coverage only, and a proof is about all functions")
    if algorithm.exhaustive:
        raise CannotFollow(f"{algorithm.name} tries every order; `prove --horizon K` bounds the best of them")


def _trees(
    workers: Workers, elements: int, standing: Standing, checkpoint: Checkpoint, progress: Progress
) -> tuple[tuple[Tree, ...], bool]:
    """The replayed trees from 1 element up, and whether the code computes with floats.

    Small trees come at once, as they may end the work. The others are all estimated before any is grown.
    """
    trees: list[Tree] = []
    estimates, met_floats = {}, False
    for n in range(1, elements + 1):
        progress(f"{n} elements: estimating the number of runs", 0, None)
        workers.call(spot_check, n)
        estimates[n] = workers.call(estimate_runs, n, MAX_RUNS)
        _require_room(workers.algorithm, n, estimates[n], 0)
        if estimates[n] <= PART_RUNS or n == elements:
            for size in range(len(trees) + 1, n + 1):
                used = sum(tree.bytes for tree in trees)
                watch = partial(_watch, workers.algorithm, size, estimates[size], used, standing, progress)
                trees.append(grow_tree(workers, size, standing, checkpoint, watch))
                met_floats |= _replay(workers, size, trees[-1], progress)
    return tuple(trees), met_floats


def _watch(
    algorithm: Algorithm,
    n: int,
    estimate: int,
    used: int,
    standing: Standing,
    progress: Progress,
    runs: int,
    size: int,
) -> None:
    _require_room(algorithm, n, runs, used + size)
    total = max(estimate, runs * 11 // 10)
    so_far = "" if standing.fixed else f", the worst so far {float(1 / standing.share):.6g}"
    progress(f"{n} elements: {runs:,} of about {_roughly(total):,} runs{so_far}", runs, total)


def _replay(workers: Workers, n: int, tree: Tree, progress: Progress) -> bool:
    runs = tree.runs
    return replay_tree(
        workers,
        n,
        tree,
        lambda done: progress(f"{n} elements: replayed {done:,} of {runs:,} runs", done, runs),
    )


def _require_room(algorithm: Algorithm, n: int, runs: int, size: int) -> None:
    if runs > MAX_RUNS:
        cause = f"has too many runs, by an estimate over the limit of {MAX_RUNS:,}"
    elif size > MAX_BYTES:
        cause = f"needs a proof past the {MAX_BYTES // 2**20} MB that the referee reads"
    else:
        return
    raise CannotFollow(f"on {n} elements {algorithm.title} {cause}. Try --elements {n - 1}")


def _roughly(count: int) -> int:
    return round(count, 1 - int(math.log10(max(count, 1))))


def _with_worst(bound: SmallSizesBound, workers: Workers, run: WorstRun) -> SmallSizesBound:
    witness = workers.call(find_witness, run, bound.rho - _NEARNESS)
    refereed(to_document(witness.certificate))
    limit = common_scale(witness.limit)[0]
    worst = witness.table.values, (*(limit[chosen] for chosen in table_order(len(run.order))), limit[-1])
    caveats = (*bound.caveats, witness.caveat) if witness.caveat else bound.caveats
    return dataclasses.replace(bound, worst=worst, certificate=witness.certificate, caveats=caveats)


def _defeat(workers: Workers, run: WorstRun, rho: Fraction | None) -> Defeated:
    witness = workers.call(find_witness, run, rho or _LARGE_RATIO)
    refereed(to_document(witness.certificate))
    title, n = workers.algorithm.title, len(run.order)
    opening = "There is no bound." if rho is None else f"The bound {exact_text(rho)} is false."
    if witness.worthless:
        finding = f"{title} starts with an element that is worth 0, so its ratio is infinite"
    else:
        finding = f"{title} has a ratio of at least {above(witness.claim.ratio, rho or _LARGE_RATIO)}"
    sentences = [
        opening,
        f"On this function of {n} elements, {finding}.",
        witness.caveat or "An exact replay gave its order.",
        "The referee confirmed that order's ratio.",
    ]
    if run.share == 0 and not witness.worthless:
        sentences.append("On other functions the same run has a ratio as large as one likes.")
    return Defeated(" ".join(sentences), None, witness.certificate)
