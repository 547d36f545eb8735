"""The stored proof that every function has an order within `rho` at all sizes up to a limit, the horizon."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Number, brief, to_fraction, to_integer, to_list

MAX_HORIZON = 40


@dataclass(frozen=True, init=False)
class HorizonBound:
    """Every monotone submodular function has an order within `rho` of `OPT(k)` for all `k <= horizon`.

    `refutations[n - 2]` holds the steps which show that `n` is not the first size at which all orders fail.
    It is a bound once the referee accepts it.
    """

    rho: Fraction
    horizon: int
    refutations: tuple[tuple[str, ...], ...] = field(repr=False)

    def __init__(self, rho: Number, horizon: Number, refutations: Iterable[Iterable[str]]) -> None:
        object.__setattr__(self, "rho", to_fraction(rho, "rho"))
        object.__setattr__(self, "horizon", to_integer(horizon, "the horizon", 1, MAX_HORIZON))
        lists = tuple(tuple(to_list(steps, "a refutation")) for steps in to_list(refutations, "refutations"))
        for steps in lists:
            for step in steps:
                if not isinstance(step, str):
                    raise InputError(f"a step of a refutation must be text, but is {brief(step)}")
        object.__setattr__(self, "refutations", lists)

    @property
    def steps(self) -> int:
        return sum(map(len, self.refutations))

    @property
    def leaves(self) -> int:
        """How many of the steps are infeasible linear programs. The others are splits."""
        return sum(not step.startswith("split") for steps in self.refutations for step in steps)
