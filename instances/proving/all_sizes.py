"""Running the search for a bound at all sizes: on several processes, and from a checkpoint."""

from collections.abc import Generator, Sequence
from concurrent.futures import as_completed
from contextlib import closing, suppress
from dataclasses import astuple
from fractions import Fraction

import numpy as np

from clevergreedy.core.bounds.all_sizes.bound import MAX_RHO, AllSizesBound, Level
from clevergreedy.core.bounds.all_sizes.probe import Region, Stuck
from clevergreedy.core.bounds.all_sizes.regions import find_region
from clevergreedy.core.bounds.all_sizes.resolution import Resolution, attempts
from clevergreedy.core.bounds.all_sizes.strips import Part, cover, first_shaves, parts
from clevergreedy.core.bounds.horizon.tree import Undecided
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import exact_text
from clevergreedy.core.functions.box import Box
from clevergreedy.core.running.pool import Pool
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.referee import MAX_BYTES

from .checkpoints import Checkpoint, PartKey, checkpoint_for
from .horizon import search_horizon
from .outcomes import Defeated, Progress, defeat_by_box, publish

# The search counts in 64 bits, which leaves so much room for the denominator of rho.
_DECIMALS = 6
# When the search fails, it looks for a counterexample among the curves of up to this many sizes.
_SMALL_HORIZON = 10


def prove_all_sizes(rho: Fraction, out: PathLike | None, jobs: int, progress: Progress) -> AllSizesBound:
    """A bound that the referee has accepted, written to `out`. Raises `Defeated` if there is none."""
    if rho > MAX_RHO or rho.denominator > 10**_DECIMALS:
        raise InputError(
            f"for all sizes, rho must be at most {MAX_RHO} and have up to {_DECIMALS} decimals, but is "
            f"{exact_text(rho)}"
        )
    with checkpoint_for(out) as checkpoint:
        result = search_all_sizes(rho, jobs, checkpoint, progress)
        if isinstance(result, AllSizesBound):
            progress(f"referee, on {result.shaves:,} shaves", 0, None)
            publish(result, out)
            return result
    raise _defeat(result, rho, progress)


def search_all_sizes(
    rho: Fraction, jobs: int, checkpoint: Checkpoint, progress: Progress
) -> AllSizesBound | Stuck:
    """A certificate that the referee has yet to judge, or the state that stopped the most careful attempt.

    The certificate depends neither on `jobs` nor on where an earlier run was stopped.
    """
    for resolution in attempts(rho):
        try:
            region = _region(rho, resolution, checkpoint, progress)
            return _covered(region, resolution, jobs, checkpoint, progress)
        except Stuck as found:
            stuck = found
    return stuck


def _region(rho: Fraction, resolution: Resolution, checkpoint: Checkpoint, progress: Progress) -> Region:
    key, count = PartKey("region", [str(rho), astuple(resolution)]), len(resolution.sizes)
    if stored := checkpoint.get(key):
        return Region(rho, np.array(resolution.sizes, np.int64), np.array(stored["pieces"], np.int64))
    region = find_region(
        rho, resolution, lambda done: progress(f"region: {done} of {count} levels", done, count)
    )
    checkpoint.put(key, {"pieces": region.pieces.tolist()})
    return region


def _covered(
    region: Region, resolution: Resolution, jobs: int, checkpoint: Checkpoint, progress: Progress
) -> AllSizesBound:
    start, every, pieces = first_shaves(region, resolution.passes), parts(region), region.pieces.tolist()
    inputs = [str(region.rho), astuple(resolution), pieces]
    keys = {part: PartKey(f"size-{resolution.sizes[part.level]}", [*inputs, astuple(part)]) for part in every}
    done: dict[Part, list[str]] = {
        part: stored["strips"] for part in every if (stored := checkpoint.get(keys[part]))
    }
    kept = f" ({len(done):,} from the checkpoint)" if done else ""
    progress(f"cells: {len(done):,} of {len(every):,} parts{kept}", len(done), len(every))
    with closing(
        _solved(region, resolution.passes, [part for part in every if part not in done], jobs)
    ) as solved:
        for part, strips in solved:
            checkpoint.put(keys[part], {"strips": strips})
            done[part] = strips
            progress(f"cells: {len(done):,} of {len(every):,} parts{kept}", len(done), len(every))
            if sum(len(strip) for strips in done.values() for strip in strips) > MAX_BYTES:
                raise InputError(
                    f"the proof grows past the {MAX_BYTES // 2**20} MB that the referee reads; "
                    "choose a larger rho"
                )
    levels = (
        Level(
            size,
            tuple(c3 for _, _, c3 in pieces[level]),
            tuple(strip for part in every if part.level == level for strip in done[part]),
        )
        for level, size in enumerate(resolution.sizes)
    )
    return AllSizesBound(region.rho, tuple((c1, c2) for c1, c2, _ in pieces[0]), start, tuple(levels))


def _solved(
    region: Region, passes: int, wanted: Sequence[Part], jobs: int
) -> Generator[tuple[Part, list[str]], None, None]:
    if jobs == 1:
        yield from ((part, cover(region, passes, part)) for part in wanted)
        return
    with closing(Pool(jobs)) as pool:
        futures = {pool.submit(cover, region, passes, part): part for part in wanted}
        yield from ((futures[future], future.result()) for future in as_completed(futures))


def _defeat(stuck: Stuck, rho: Fraction, progress: Progress) -> Defeated:
    state = (
        f"The search stopped at an order that is about to run a phase of size S = {stuck.size}. It holds "
        f"{float(stuck.x):.4g} S elements and is worth {float(stuck.t):.4g} OPT(S). Past S the "
        f"optimum gains at most {float(stuck.d):.4g} OPT(S) / S with each element."
    )
    progress("looking for a small counterexample", 0, None)
    with suppress(Undecided):
        small = search_horizon(rho, _SMALL_HORIZON, 1, Checkpoint(None), lambda stage, done, total: None)
        if isinstance(small, Box) and (false := defeat_by_box(small, rho)).certificate is not None:
            return Defeated(f"{false}\n{state}", small, false.certificate)
    message = (
        f"This method cannot prove {exact_text(rho)}, which does not show the bound to be false.\n{state}\n"
        "On the curve of this box, it found no next phase that leads to a state from which it can go on."
    )
    return Defeated(message, stuck.box, None)
