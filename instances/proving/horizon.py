"""Running the search for a bound up to a horizon: on several processes, and from a checkpoint."""

from collections.abc import Generator, Sequence
from concurrent.futures import as_completed
from contextlib import closing
from fractions import Fraction

from clevergreedy.core.bounds.horizon import HorizonBound
from clevergreedy.core.bounds.horizon.curves import defeating_box
from clevergreedy.core.bounds.horizon.tree import Case, Refutation, Unrefuted, join, parts, refute
from clevergreedy.core.errors import InputError
from clevergreedy.core.functions.box import Box
from clevergreedy.core.running.pool import Pool
from clevergreedy.instances.referee import MAX_BYTES

from .checkpoints import Checkpoint, PartKey
from .outcomes import Progress

# Raise this when the rows of `Facts` are numbered anew, since a stored part names its conditions by number.
_NUMBERING = 1
# What a file spends on a step beside its text, and on its other fields.
_STEP_BYTES, _HEAD_BYTES = 4, 4096


def search_horizon(
    rho: Fraction, horizon: int, jobs: int, checkpoint: Checkpoint, progress: Progress
) -> HorizonBound | Box:
    """A certificate that the referee has yet to judge, or a box on which every plan misses `rho`.

    The certificate depends neither on `jobs` nor on where an earlier run was stopped.
    """
    refutations, room = [], MAX_BYTES - _HEAD_BYTES
    pool = Pool(jobs)
    try:
        for n in range(2, horizon + 1):
            progress(f"size {n} of {horizon}", 0, None)
            steps = _refuted(Case(n, rho), f"size {n} of {horizon}", pool, checkpoint, progress, room)
            room -= _bytes(steps)
            _require_room(room, n)
            refutations.append(steps)
    except Unrefuted as found:
        progress(f"simplifying a curve that defeats all plans by size {found.case.n}", 0, None)
        return defeating_box(found.case, found.curve)
    finally:
        pool.close()
    return HorizonBound(rho, horizon, refutations)


def _refuted(
    case: Case, label: str, pool: Pool, checkpoint: Checkpoint, progress: Progress, room: int
) -> tuple[str, ...]:
    every = parts(case)
    if every == [case]:
        return refute(case).steps
    done = {
        part: Refutation(tuple(stored["steps"]), int(stored["needs"], 16))
        for part in every
        if (stored := checkpoint.get(_key(part)))
    }
    kept = f" ({len(done):,} from the checkpoint)" if done else ""
    used = sum(_bytes(refutation.steps) for refutation in done.values())
    with closing(_solved([part for part in every if part not in done], pool)) as solved:
        for part, refutation in solved:
            checkpoint.put(_key(part), {"needs": hex(refutation.needs), "steps": refutation.steps})
            done[part], used = refutation, used + _bytes(refutation.steps)
            progress(f"{label}: {len(done):,} of {len(every):,} parts{kept}", len(done), len(every))
            # Joining drops a few idle parts, so only a clear excess ends the work early.
            _require_room(room - used * 9 // 10, case.n)
    return join(case, lambda part: done.get(part) or refute(part)).steps


def _key(case: Case) -> PartKey:
    return PartKey(f"size-{case.n}", [_NUMBERING, case.n, str(case.rho), case.conditions])


def _solved(cases: Sequence[Case], pool: Pool) -> Generator[tuple[Case, Refutation], None, None]:
    if pool.jobs == 1:
        yield from map(_solve, cases)
    else:
        yield from (future.result() for future in as_completed([pool.submit(_solve, case) for case in cases]))


def _solve(case: Case) -> tuple[Case, Refutation]:
    return case, refute(case)


def _bytes(steps: Sequence[str]) -> int:
    return sum(map(len, steps)) + _STEP_BYTES * len(steps)


def _require_room(room: int, n: int) -> None:
    if room < 0:
        raise InputError(
            f"at size {n} the proof grows past the {MAX_BYTES // 2**20} MB that the referee reads; "
            f"choose a horizon of {n - 1}, or a larger rho"
        )
