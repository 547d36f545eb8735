"""A task is what an algorithm is given: a function, its elements and its best sets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from clevergreedy.core.exact import Exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, require_few_sets, to_table
from clevergreedy.core.functions.set_functions import Element, SetFunction, value_of
from clevergreedy.core.functions.table import Table, tabulate_subsets
from clevergreedy.core.optima.coverage_intervals import CoverageOptima, settled_optima
from clevergreedy.core.optima.numbering import incidence_of

# An order, as places in the ground set.
Places = tuple[int, ...]


@dataclass(frozen=True)
class Task:
    """What an algorithm is given. Prefixes count up to the size `last`, and `optimum(k)` is a best set.

    `known_optima` spares evaluating those sets. `call_seconds` replaces the usual limit for one call of a
    user's code.
    """

    function: SetFunction
    ground: tuple[Element, ...]
    optimum: Callable[[int], frozenset[Element]]
    last: int
    known_optima: Sequence[Exact] | None = None
    call_seconds: float | None = None

    @cached_property
    def optima(self) -> Sequence[Exact]:
        """`OPT(k)` for `k` from 0 to `last`."""
        return self.known_optima or [value_of(self.function, self.optimum(k)) for k in range(self.last + 1)]

    @cached_property
    def table(self) -> Table:
        """All values. Its groups are those of a box or table, and otherwise the single elements."""
        if isinstance(self.function, Box | Table | Coverage):
            return to_table(self.function)
        return tabulate_subsets(self.function, self.ground)


def instance_task(instance: Instance) -> Task:
    """With all of the instance's own optima."""
    if isinstance(instance, Coverage):
        require_few_sets(instance)
        return coverage_task(instance, settled_optima(incidence_of(instance)), len(instance.sets))
    optima = instance.curve() if isinstance(instance, Box) else (instance.values[0], *instance.optima)
    return Task(
        instance, instance.ground, lambda k: frozenset(instance.optimum_set(k)), instance.elements, optima
    )


def coverage_task(coverage: Coverage, optima: CoverageOptima, last: int) -> Task:
    """With the best sets found so far."""
    names, curve = coverage.ground, optima.incidence.in_weights(optima.curve(last))
    return Task(coverage, names, lambda k: frozenset(map(names.__getitem__, optima.best_set(k))), last, curve)
