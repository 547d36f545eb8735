"""Proving a ratio: which kind of proof the options ask for, and the two that need little work here."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from clevergreedy.core.algorithms.options import require_known_options, split_options
from clevergreedy.core.algorithms.paced import PACED, TARGET
from clevergreedy.core.algorithms.registry import AlgorithmLike
from clevergreedy.core.bounds.all_sizes import AllSizesBound
from clevergreedy.core.bounds.claims import RUN_CLAIM, Certificate, Claim
from clevergreedy.core.bounds.horizon import MAX_HORIZON, HorizonBound
from clevergreedy.core.bounds.paced import PacedBound, prove_paced
from clevergreedy.core.bounds.small_sizes import MAX_ELEMENTS, SmallSizesBound
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Number, brief, exact_text, to_fraction, to_integer, to_jobs
from clevergreedy.core.functions.box import Box
from clevergreedy.core.registry import Registry
from clevergreedy.core.running.pool import count_of_jobs
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.instances.formats.files import PathLike, require_writable
from clevergreedy.instances.judging.verification import refereed
from clevergreedy.instances.loading.algorithms import load_algorithm
from clevergreedy.instances.reports.text_outputs import is_json

from .checkpoints import checkpoint_for
from .outcomes import Defeated, Progress, above, defeat_by_box, publish

MAX_RHO, MAX_RHO_DIGITS = 100, 50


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
        f"{above(result.ratio, result.rho)} on this box, at k = {result.worst_k:,}. An exact replay gave "
        "its order, and the referee confirmed that order's ratio.",
        box,
        certificate,
    )


PROVERS = Registry("algorithm to prove", _Prover(PACED.name, "Paced-Greedy", TARGET, _paced))


def prove(
    rho: Number | None = None,
    out: PathLike | None = None,
    *,
    algorithm: AlgorithmLike | None = None,
    horizon: int | None = None,
    elements: int | None = None,
    jobs: int = 1,
    progress: Progress = lambda stage, done, total: None,
) -> PacedBound | HorizonBound | SmallSizesBound | AllSizesBound:
    """Prove the ratio `rho` for an `algorithm`, or for some order of every function.

    That order keeps `rho` at all sizes, or with a `horizon` at all `k <= horizon`.

    With `elements`, the algorithm may be your own. The proof is then for all functions of up to so many
    elements, and without `rho` it is for the least ratio that holds.

    The result has passed the referee and is written to `out`. If there is no proof, this raises `Defeated`.
    A long search keeps its finished parts in the folder `out` + ".checkpoint", and the same call resumes it.
    """
    if elements is not None and algorithm is None:
        raise InputError("--elements needs the --algorithm whose runs are to be followed")
    if algorithm is not None and horizon is not None:
        raise InputError("give either --algorithm, or --horizon K for the best order up to K, but not both")
    if algorithm is None and horizon is None and rho is None:
        raise InputError(
            f"give either --algorithm ({PROVERS.names} for all sizes, or any with --elements N), or --rho R "
            "for the best order, at all sizes or with --horizon K up to K"
        )
    jobs = count_of_jobs(to_jobs(jobs))
    if out is not None:
        if not is_json(out):
            raise InputError(f"cannot write {out}: the proof of an upper bound is a .json file")
        require_writable(out)
    if horizon is not None:
        if rho is None:
            raise InputError("a horizon needs the ratio to prove, such as --rho 1.3")
        return _up_to(to_integer(horizon, "the horizon", 1, MAX_HORIZON), _ratio(rho), out, jobs, progress)
    if algorithm is None and rho is not None:
        from .all_sizes import prove_all_sizes  # Numba is slow to import.

        return prove_all_sizes(_ratio(rho), out, jobs, progress)
    if elements is not None:
        from .small_sizes import prove_small_sizes  # HiGHS is slow to import.

        n = to_integer(elements, "elements", 1, MAX_ELEMENTS)
        target = None if rho is None else _ratio(rho)
        return prove_small_sizes(load_algorithm(algorithm), n, target, out, jobs, progress)
    return _for_algorithm(algorithm, rho, out)


def _for_algorithm(algorithm: AlgorithmLike | None, rho: Number | None, out: PathLike | None) -> PacedBound:
    name, options = split_options(algorithm) if isinstance(algorithm, str) else ("", {})
    if name not in PROVERS:
        raise InputError(
            f"at all sizes the algorithm to prove must be one of {PROVERS.names}, but is {brief(algorithm)}. "
            "With --elements N, others get a proof for up to N elements"
        )
    require_known_options(name, options, ["rho"])
    prover = PROVERS[name]
    target = to_fraction(options.get("rho", prover.rho if rho is None else rho), "rho")
    if rho is not None and to_fraction(rho, "rho") != target:
        raise InputError(f"the proof is that {name} keeps its own target, so --rho must equal the option rho")
    bound = prover.run(target)
    publish(bound, out)
    return bound


def _ratio(rho: Number) -> Fraction:
    target = to_fraction(rho, "rho")
    if not 1 <= target <= MAX_RHO:
        raise InputError(f"rho must be from 1 to {MAX_RHO}, but is {brief(rho)}")
    if target.denominator > 10**MAX_RHO_DIGITS:
        raise InputError(f"rho is {brief(rho)}, which is past the limit of {MAX_RHO_DIGITS} decimals")
    return target


def _up_to(horizon: int, rho: Fraction, out: PathLike | None, jobs: int, progress: Progress) -> HorizonBound:
    from .horizon import search_horizon  # Numba is slow to import.

    with checkpoint_for(out) as checkpoint:
        result = search_horizon(rho, horizon, jobs, checkpoint, progress)
        if isinstance(result, Box):
            raise defeat_by_box(result, rho)
        progress(f"referee, on {result.steps:,} steps", 0, None)
        publish(result, out)
    return result
