"""Proving a ratio: for an algorithm at all sizes, or for the best order up to a horizon."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from clevergreedy.core.algorithms.paced import PACED, TARGET
from clevergreedy.core.bounds.claims import ANY_ORDER_CLAIM, RUN_CLAIM, Certificate, Claim, certify
from clevergreedy.core.bounds.horizon import MAX_HORIZON, HorizonBound
from clevergreedy.core.bounds.paced import PacedBound, prove_paced
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Number, brief, decimal_down, exact_text, to_fraction, to_integer, to_jobs
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import MAX_LATTICE_POINTS, lattice_points
from clevergreedy.core.registry import Registry
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.instances.formats.files import PathLike, require_writable
from clevergreedy.instances.judging.verification import refereed
from clevergreedy.instances.referee import FalseClaim
from clevergreedy.instances.reports.saving import save

from .checkpoints import checkpoint_for

MAX_HORIZON_RHO, MAX_HORIZON_RHO_DIGITS = 100, 50

# A description, the parts of the present size that are done, and their number if it is known.
Progress = Callable[[str, int, int | None], None]


class Defeated(FalseClaim):
    """There is no proof, because of the curve of optima of `box`. The message says what that shows.

    `certificate` is the referee's confirmation that the bound is false. It is None where the box defeats only
    the method of proof.
    """

    def __init__(self, message: str, box: Box, certificate: Certificate | None) -> None:
        super().__init__(message, box, certificate)
        self.box, self.certificate = box, certificate

    def __str__(self) -> str:
        return str(self.args[0])


@dataclass(frozen=True)
class _Prover:
    """`run` gives a bound for all sizes, or raises `Defeated`. `rho` is its default."""

    name: str
    summary: str
    rho: Fraction
    run: Callable[[Number], PacedBound]


def _paced(rho: Number) -> PacedBound:
    result = prove_paced(rho)
    if isinstance(result, PacedBound):
        return result
    box = result.box
    sizes = [*result.phases, *(size for size in box.sizes if size not in result.phases)]
    order = tuple((box.sizes.index(size), size) for size in sizes)
    certificate = Certificate(box, Claim(RUN_CLAIM.name, result.ratio, order=order))
    refereed(to_document(certificate))
    raise Defeated(
        f"The bound is false. With the target {exact_text(result.rho)}, Paced-Greedy has a ratio of at least "
        f"{_above(result.ratio, result.rho)} on this box, at k = {result.worst_k:,}. An exact replay gave "
        "its order, and the referee confirmed that order's ratio.",
        box,
        certificate,
    )


PROVERS = Registry("algorithm to prove", _Prover(PACED.name, "Paced-Greedy", TARGET, _paced))


def prove(
    rho: Number | None = None,
    out: PathLike | None = None,
    *,
    algorithm: str | None = None,
    horizon: int | None = None,
    jobs: int = 1,
    progress: Progress = lambda stage, done, total: None,
) -> PacedBound | HorizonBound:
    """Prove the ratio `rho` for an `algorithm`, or for some order of every function at all `k <= horizon`.

    The result has passed the referee and is written to `out`. If there is no proof, this raises `Defeated`.
    A long search keeps its finished parts in the folder `out` + ".checkpoint", and the same call resumes it.
    """
    if (algorithm is None) == (horizon is None):
        raise InputError(
            f"give either --algorithm ({PROVERS.names}) for all sizes, or --horizon K for the best order "
            f"up to K{'' if algorithm is None else ', but not both'}"
        )
    jobs = to_jobs(jobs)
    if out is not None:
        if Path(out).suffix.lower() not in ("", ".json"):
            raise InputError(f"cannot write {out}: the proof of an upper bound is a .json file")
        require_writable(out)
    if horizon is not None:
        return _up_to(
            to_integer(horizon, "the horizon", 1, MAX_HORIZON), _horizon_rho(rho), out, jobs, progress
        )
    prover = PROVERS[algorithm]
    bound = prover.run(prover.rho if rho is None else rho)
    _publish(bound, out)
    return bound


def _horizon_rho(rho: Number | None) -> Fraction:
    if rho is None:
        raise InputError("a horizon needs the ratio to prove, such as --rho 1.3")
    target = to_fraction(rho, "rho")
    if not 1 <= target <= MAX_HORIZON_RHO:
        raise InputError(f"rho must be from 1 to {MAX_HORIZON_RHO}, but is {brief(rho)}")
    if target.denominator > 10**MAX_HORIZON_RHO_DIGITS:
        raise InputError(f"rho is {brief(rho)}, which is past the limit of {MAX_HORIZON_RHO_DIGITS} decimals")
    return target


def _up_to(horizon: int, rho: Fraction, out: PathLike | None, jobs: int, progress: Progress) -> HorizonBound:
    from .horizon import search_horizon  # Numba is slow to import.

    with checkpoint_for(out) as checkpoint:
        result = search_horizon(rho, horizon, jobs, checkpoint, progress)
        if isinstance(result, Box):
            raise _defeat(result, rho)
        progress(f"referee, on {result.steps:,} steps", 0, None)
        _publish(result, out)
    return result


def _defeat(box: Box, rho: Fraction) -> Defeated:
    """A box's optima are level past its largest size, so an order that fails has failed by then."""
    last = box.sizes[-1]
    if lattice_points(box.sizes) <= MAX_LATTICE_POINTS:
        certificate = certify(box, ANY_ORDER_CLAIM.name)
        if certificate.claim.ratio > rho:
            refereed(to_document(certificate))
            message = (
                f"The bound is false. Every order of this box has a ratio of at least "
                f"{_above(certificate.claim.ratio, rho)} at some k <= {last}, as the referee confirmed."
            )
            return Defeated(message, box, certificate)
    message = (
        f"This method cannot prove the bound. On this box, every plan's guarantee misses {exact_text(rho)} "
        f"at some k <= {last}. That does not show the bound to be false, as an order need not follow a plan."
    )
    return Defeated(message, box, None)


def _above(ratio: Fraction, rho: Fraction) -> str:
    """`ratio` rounded down, to enough places to show that it is above `rho`."""
    places = 6
    while Fraction(text := decimal_down(ratio, places)) <= rho:
        places += 1
    return text


def _publish(bound: PacedBound | HorizonBound, out: PathLike | None) -> None:
    if out is None:
        refereed(to_document(bound))
    else:
        save(bound, out)
