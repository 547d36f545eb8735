"""What an instance proves: claims, and the exact computation of the strongest claim for each problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.best import BEST, best_ordering
from clevergreedy.core.algorithms.clever_greedy import CLEVER_GREEDY, run_box
from clevergreedy.core.algorithms.execution import Blocks, Execution, execute
from clevergreedy.core.algorithms.registry import AlgorithmLike, as_algorithm
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import to_fraction
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance, instance_of, to_table
from clevergreedy.core.registry import Registry

from .randomized import randomized_bound


@dataclass(frozen=True)
class Claim:
    """The instance's ratio for `problem` is at least `ratio`. It is a bound once the referee accepts it."""

    problem: str
    ratio: Fraction
    phases: tuple[int, ...] | None = None
    tie_proof: bool = False
    weights: Mapping[int, Fraction] | None = None
    # For a run: so many elements of a group (from 0), then so many of another. Each set is a group of one.
    order: Blocks | None = None
    # For a randomized algorithm's run: each order that it may give, after its probability.
    orders: tuple[tuple[Fraction, Blocks], ...] | None = None

    def __post_init__(self) -> None:
        CLAIMS[self.problem]
        object.__setattr__(self, "ratio", to_fraction(self.ratio, "the ratio"))


@dataclass(frozen=True)
class Certificate:
    instance: Instance
    claim: Claim


@dataclass(frozen=True)
class UpperBound:
    """Clever-Greedy's ratio is at most `rho`, by the piecewise-linear `H` through the `knots` `(q, H)`."""

    rho: Fraction
    knots: tuple[tuple[Fraction, Fraction], ...]


@dataclass(frozen=True)
class ClaimKind:
    """`bounded` is what such a claim bounds, as the subject of a sentence. `strongest` computes one.

    `shown_by` is the algorithm whose order goes with the claim in a figure, unless the claim has its own.
    """

    name: str
    summary: str
    bounded: str
    strongest: Callable[[Instance, str, Algorithm], Claim]
    shown_by: Algorithm = BEST


def _clever_greedy(instance: Instance, name: str, _: Algorithm) -> Claim:
    if not isinstance(instance, Box):
        raise InputError(f"a {name} claim needs a box instance")
    run = run_box(instance)
    return Claim(name, run.ratio, run.phases, run.tie_proof)


def _any_order(instance: Instance, name: str, _: Algorithm) -> Claim:
    return Claim(name, best_ordering(to_table(instance)).ratio)


def _randomized(instance: Instance, name: str, _: Algorithm) -> Claim:
    bound = randomized_bound(to_table(instance))
    return Claim(name, bound.ratio, weights=bound.weights)


def _run(instance: Instance, _: str, algorithm: Algorithm) -> Claim:
    return run_claim(execute(algorithm, instance))


def run_claim(run: Execution) -> Claim:
    """The claim on one order, or for a randomized algorithm on its mixture of orders."""
    if run.orders is None:
        return Claim(RUN_CLAIM.name, run.ratio, order=run.blocks)
    return Claim(MIXTURE_CLAIM.name, run.ratio, orders=run.orders)


CLEVER_GREEDY_CLAIM = ClaimKind(
    "clever-greedy", "on a box", "Clever-Greedy's ratio", _clever_greedy, CLEVER_GREEDY
)
ANY_ORDER_CLAIM = ClaimKind("any-order", "every order", "Every deterministic algorithm's ratio", _any_order)
RANDOMIZED_CLAIM = ClaimKind(
    "randomized", "every random order", "Every randomized algorithm's ratio", _randomized
)
RUN_CLAIM = ClaimKind("run", "one algorithm's order", "The algorithm's ratio", _run)
MIXTURE_CLAIM = ClaimKind("mixture", "one randomized algorithm's orders", "The algorithm's ratio", _run)

CLAIMS = Registry("problem", CLEVER_GREEDY_CLAIM, ANY_ORDER_CLAIM, RANDOMIZED_CLAIM, RUN_CLAIM, MIXTURE_CLAIM)


def certify(
    instance: Instance | Certificate, problem: str | None = None, *, algorithm: AlgorithmLike | None = None
) -> Certificate:
    """Compute the exact ratio of `instance` for `problem`, and state it as a claim.

    The default problem is "clever-greedy", or with an `algorithm` "run": the order that it gives.
    """
    instance, kind = instance_of(instance), claim_kind(problem, algorithm)
    return Certificate(instance, kind.strongest(instance, kind.name, as_algorithm(algorithm)))


def claim_kind(problem: str | None, algorithm: object) -> ClaimKind:
    """Which of `run` and `mixture` a claim is follows from the algorithm, so `run` stands for both."""
    if problem is None:
        return CLAIMS.default if algorithm is None else RUN_CLAIM
    if CLAIMS[problem] is MIXTURE_CLAIM:
        return RUN_CLAIM
    if CLAIMS[problem] is not RUN_CLAIM and algorithm is not None:
        raise InputError(f"an algorithm goes with the problem {RUN_CLAIM.name}, not with {problem}")
    return CLAIMS[problem]
