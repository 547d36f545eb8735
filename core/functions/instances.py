"""The three kinds of instance that a file can hold, and all the values of one."""

from clevergreedy.core.errors import InputError

from .box import Box
from .coverage import Coverage
from .lattice import MAX_BRUTE_FORCE_ELEMENTS
from .table import Table, tabulate, tabulate_coverage

Instance = Box | Table | Coverage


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
