"""The three kinds of instance that a file can hold, and all the values of one."""

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief

from .box import Box
from .coverage import Coverage
from .lattice import MAX_BRUTE_FORCE_ELEMENTS
from .table import Table, tabulate_box, tabulate_coverage

Instance = Box | Table | Coverage


def instance_of(subject: object) -> Instance:
    """An instance, or that of a certificate."""
    instance = getattr(subject, "instance", subject)
    if not isinstance(instance, Box | Table | Coverage):
        hint = "; `load` reads one from a file or the catalogue" if isinstance(subject, str) else ""
        raise InputError(f"expected a Box, Table, Coverage or Certificate, but got {brief(subject)}{hint}")
    return instance


def to_table(subject: object) -> Table:
    """All values of an instance, if its lattice is within the limit."""
    instance = instance_of(subject)
    if isinstance(instance, Coverage):
        require_few_sets(instance)
        return tabulate_coverage(instance)
    return tabulate_box(instance) if isinstance(instance, Box) else instance


def require_few_sets(coverage: Coverage) -> None:
    if len(coverage.sets) > MAX_BRUTE_FORCE_ELEMENTS:
        raise InputError(
            f"trying every subset is limited to {MAX_BRUTE_FORCE_ELEMENTS} sets, but there are "
            f"{len(coverage.sets):,}; `order` runs the algorithms on larger instances"
        )


def tabulate(box: object) -> Table:
    """All values of a box, or of any other instance."""
    return to_table(box)
