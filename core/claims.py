"""What an instance proves: claims, and the exact computation of the strongest claim for each problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from .box import Box
from .box_run import run_box
from .coverage import Coverage
from .errors import InputError
from .exact import brief, to_fraction
from .optima import MAX_BRUTE_FORCE_ELEMENTS
from .orderings import best_ordering
from .table import Table, tabulate, tabulate_coverage

Instance = Box | Table | Coverage

PROBLEMS = ("clever-greedy", "any-order", "randomized")


@dataclass(frozen=True)
class Claim:
    """The instance's ratio for `problem` is at least `ratio`. It is a bound once the referee accepts it."""

    problem: str
    ratio: Fraction
    phases: tuple[int, ...] | None = None
    tie_proof: bool = False
    weights: Mapping[int, Fraction] | None = None

    def __post_init__(self) -> None:
        require_problem(self.problem)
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


def require_problem(problem: object) -> None:
    if problem not in PROBLEMS:
        raise InputError(f"the problem must be one of {', '.join(PROBLEMS)}, but is {brief(problem)}")


def to_table(instance: Instance) -> Table:
    """All values of an instance, if its lattice is within the limit."""
    if isinstance(instance, Box):
        return tabulate(instance)
    if isinstance(instance, Table):
        return instance
    if len(instance.sets) > MAX_BRUTE_FORCE_ELEMENTS:
        raise InputError(
            f"trying every subset is limited to {MAX_BRUTE_FORCE_ELEMENTS} sets, but there are "
            f"{len(instance.sets):,}; `order` runs Clever-Greedy and plain greedy on larger instances"
        )
    return tabulate_coverage(instance)


def certify(instance: Instance, problem: str = "clever-greedy") -> Certificate:
    """Compute the exact ratio of `instance` for `problem`, and state it as a claim."""
    require_problem(problem)
    if problem == "any-order":
        return Certificate(instance, Claim(problem, best_ordering(to_table(instance)).ratio))
    if problem == "randomized":
        from .flow import randomized_bound  # SciPy is slow to import.

        bound = randomized_bound(to_table(instance))
        return Certificate(instance, Claim(problem, bound.ratio, weights=bound.weights))
    if not isinstance(instance, Box):
        raise InputError("a clever-greedy claim needs a box instance")
    run = run_box(instance)
    return Certificate(instance, Claim(problem, run.ratio, run.phases, run.tie_proof))
