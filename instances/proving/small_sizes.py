"""Proving an algorithm's ratio on all functions of a few elements. docs/small-sizes.md has the method."""

import dataclasses
import math
from contextlib import closing
from fractions import Fraction
from functools import cache, partial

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
from clevergreedy.instances.referee import MAX_BYTES

from .checkpoints import Checkpoint, checkpoint_for
from .outcomes import Defeated, Progress, above, publish
from .run_trees import FLOATS_CAVEAT, CodeRunner, grow_tree, replay_tree

# On one number of elements. So many take about half an hour on one core.
MAX_RUNS = 300_000
# A tree of up to so many runs is grown before the largest one is known to fit.
_FEW_RUNS = 100

# How near a witness comes to a supremum that it does not attain, and what it shows of an infinite one.
_NEARNESS, _LARGE_RATIO = Fraction(1, 10**6), Fraction(1000)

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
    standing = Standing(1 / (rho or Fraction(1)), fixed=rho is not None)
    with closing(CodeRunner(algorithm, jobs)) as runner, checkpoint_for(out) as checkpoint:
        try:
            trees, met_floats = _trees(runner, elements, standing, checkpoint, progress)
            bound = SmallSizesBound(
                1 / standing.share, elements, trees, caveats=(FLOATS_CAVEAT,) if met_floats else ()
            )
            if rho is None:
                progress("finding a worst function", 0, None)
                bound = _with_worst(bound, runner, standing.worst or _ONE_ELEMENT)
        except Exceeded as found:
            checkpoint.discard()
            raise _defeat(runner, found.run, rho) from None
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
        source = algorithm.code and algorithm.code.source_digest
        notes = {"algorithm": algorithm.name, "source": source, "note": " ".join(bound.caveats)}
        publish(bound, out, {key: note for key, note in notes.items() if note})
    return bound


def _trees(
    runner: CodeRunner, elements: int, standing: Standing, checkpoint: Checkpoint, progress: Progress
) -> tuple[tuple[Tree, ...], bool]:
    """The replayed trees from 1 element up, and whether the code computes with floats.

    Small trees come at once, as they may end the work. Before a large one, the largest is estimated.
    """
    trees: list[Tree] = []
    met_floats = False

    @cache
    def estimate(n: int) -> int:
        progress(f"{n} elements: estimating the number of runs", 0, None)
        runner.call(spot_check, n)
        runs = runner.call(estimate_runs, n, MAX_RUNS)
        _require_room(runner.algorithm, n, runs, 0)
        return runs

    for n in range(1, elements + 1):
        if estimate(n) > _FEW_RUNS:
            estimate(elements)
        used = sum(tree.bytes for tree in trees)
        watch = partial(_watch, runner.algorithm, n, estimate(n), used, standing, progress)
        trees.append(grow_tree(runner, n, standing, checkpoint, watch))
        met_floats |= replay_tree(runner, n, trees[-1], progress)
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


def _require_room(algorithm: Algorithm, n: int, runs: int, size: int) -> None:
    if runs > MAX_RUNS:
        cause = f"has too many runs: by a sample of them, over the limit of {MAX_RUNS:,}"
    elif size > MAX_BYTES:
        cause = f"needs a proof past the {MAX_BYTES // 2**20} MB that the referee reads"
    else:
        return
    raise CannotFollow(f"on {n} elements {algorithm.title} {cause}. Try fewer elements")


def _roughly(count: int) -> int:
    return round(count, 1 - int(math.log10(max(count, 1))))


def _with_worst(bound: SmallSizesBound, runner: CodeRunner, run: WorstRun) -> SmallSizesBound:
    witness = runner.call(find_witness, run, bound.rho - _NEARNESS)
    refereed(to_document(witness.certificate))
    limit = common_scale(witness.limit)[0]
    worst = witness.table.values, (*(limit[chosen] for chosen in table_order(len(run.order))), limit[-1])
    caveats = (*bound.caveats, witness.caveat) if witness.caveat else bound.caveats
    return dataclasses.replace(bound, worst=worst, certificate=witness.certificate, caveats=caveats)


def _defeat(runner: CodeRunner, run: WorstRun, rho: Fraction | None) -> Defeated:
    witness = runner.call(find_witness, run, rho or _LARGE_RATIO)
    refereed(to_document(witness.certificate))
    title, n = runner.algorithm.title, len(run.order)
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
    if 0 < witness.table.optima[0] < Fraction(1, 1000):
        sentences.append(
            "Its values are tiny because the code compares with a constant, such as a tolerance."
        )
    return Defeated(" ".join(sentences), None, witness.certificate)
