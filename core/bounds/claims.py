"""What an instance proves: claims, and the exact computation of the strongest claim for each problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from clevergreedy.core.algorithms.best import best_ordering
from clevergreedy.core.algorithms.clever_greedy import run_box
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import to_fraction
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.instances import Instance, to_table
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
    """`bounded` is what such a claim bounds, as the subject of a sentence. `strongest` computes one."""

    name: str
    summary: str
    bounded: str
    strongest: Callable[[Instance, str], Claim]


def _clever_greedy(instance: Instance, name: str) -> Claim:
    if not isinstance(instance, Box):
        raise InputError(f"a {name} claim needs a box instance")
    run = run_box(instance)
    return Claim(name, run.ratio, run.phases, run.tie_proof)


def _any_order(instance: Instance, name: str) -> Claim:
    return Claim(name, best_ordering(to_table(instance)).ratio)


def _randomized(instance: Instance, name: str) -> Claim:
    bound = randomized_bound(to_table(instance))
    return Claim(name, bound.ratio, weights=bound.weights)


CLEVER_GREEDY_CLAIM = ClaimKind("clever-greedy", "on a box", "Clever-Greedy's ratio", _clever_greedy)
ANY_ORDER_CLAIM = ClaimKind("any-order", "every order", "Every deterministic algorithm's ratio", _any_order)
RANDOMIZED_CLAIM = ClaimKind(
    "randomized", "every random order", "Every randomized algorithm's ratio", _randomized
)

CLAIMS = Registry("problem", CLEVER_GREEDY_CLAIM, ANY_ORDER_CLAIM, RANDOMIZED_CLAIM)


def certify(instance: Instance, problem: str = CLAIMS.default.name) -> Certificate:
    """Compute the exact ratio of `instance` for `problem`, and state it as a claim."""
    return Certificate(instance, CLAIMS[problem].strongest(instance, problem))
