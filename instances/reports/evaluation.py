"""Everything that is known about one instance. Each lower bound in it has passed the referee."""

from dataclasses import dataclass
from fractions import Fraction

from clevergreedy.core.algorithms.best import Ordering, best_ordering
from clevergreedy.core.algorithms.clever_greedy import BoxRun, clever_greedy, run_box
from clevergreedy.core.algorithms.greedy import greedy
from clevergreedy.core.algorithms.runs import worst_ratio
from clevergreedy.core.bounds.claims import (
    ANY_ORDER_CLAIM,
    CLEVER_GREEDY_CLAIM,
    RANDOMIZED_CLAIM,
    Certificate,
    Claim,
    certify,
)
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, to_table
from clevergreedy.core.functions.lattice import lattice_points
from clevergreedy.core.functions.table import Table
from clevergreedy.core.ranking.order import order
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.instances.verification import refereed

# A box within these limits is also compared with other orderings, which takes a few seconds at most.
MAX_COMPARED_POINTS, MAX_COMPARED_ELEMENTS = 250_000, 1000
MAX_FLOW_POINTS, MAX_FLOW_ELEMENTS = 70_000, 200


@dataclass(frozen=True)
class Evaluation:
    """`ratio`, `worst_k` and `phases` are Clever-Greedy's. What does not apply, or is too large, is None.

    Only on a box is Clever-Greedy's ratio a refereed claim. Elsewhere it is that of one way to break ties.
    """

    ratio: Fraction
    worst_k: int
    phases: tuple[int, ...]
    condition_holds: bool | None = None
    tie_proof: bool | None = None
    margins: tuple[Fraction, ...] | None = None
    lemma_bound: Fraction | None = None
    greedy_ratio: Fraction | None = None
    best: Ordering | None = None
    randomized_ratio: Fraction | None = None


def evaluate(instance: Instance) -> Evaluation:
    if not isinstance(instance, Box | Table | Coverage):
        raise InputError(f"expected a Box, Table or Coverage, as `load` returns, but got {brief(instance)}")
    if isinstance(instance, Box):
        run, lemma = refereed_run(instance), instance.lemma_bound()
        if lemma is not None and lemma > run.ratio:  # The lemma's value is shown as a bound too.
            _refereed_ratio(Certificate(instance, Claim(CLEVER_GREEDY_CLAIM.name, lemma)))
        box = instance.condition_holds(), run.tie_proof, instance.margins(), lemma
        if not is_comparable(instance):
            return Evaluation(run.ratio, run.worst_k, run.phases, *box)
        return Evaluation(run.ratio, run.worst_k, run.phases, *box, *_others(instance, to_table(instance)))
    table = to_table(instance)
    require_comparable(table)
    others = _others(instance, table)
    if isinstance(instance, Coverage):
        ranking = order(instance)
        return Evaluation(ranking.ratio, ranking.worst_k, ranking.phases, None, None, None, None, *others)
    elementwise = clever_greedy(table, table.ground, table.optimum_set)
    ratio, worst_k = worst_ratio(table.optima, elementwise.values)
    return Evaluation(ratio, worst_k, elementwise.phases, None, None, None, None, *others)


def _others(instance: Instance, table: Table) -> tuple[Fraction, Ordering, Fraction | None]:
    best = refereed_best(instance, table)
    randomized = None
    if len(table.values) <= MAX_FLOW_POINTS and table.elements <= MAX_FLOW_ELEMENTS:
        randomized = _refereed_ratio(Certificate(instance, certify(table, RANDOMIZED_CLAIM.name).claim))
    return worst_ratio(table.optima, greedy(table, table.ground).values)[0], best, randomized


def _refereed_ratio(certificate: Certificate) -> Fraction:
    refereed(to_document(certificate))
    return certificate.claim.ratio


def is_comparable(box: Box) -> bool:
    return lattice_points(box.sizes) <= MAX_COMPARED_POINTS and box.elements <= MAX_COMPARED_ELEMENTS


def require_comparable(table: Table) -> None:
    if table.elements > MAX_COMPARED_ELEMENTS:
        raise InputError(f"evaluating a table is limited to {MAX_COMPARED_ELEMENTS:,} elements")


def refereed_run(box: Box) -> BoxRun:
    run = run_box(box)
    _refereed_ratio(Certificate(box, Claim(CLEVER_GREEDY_CLAIM.name, run.ratio, run.phases, run.tie_proof)))
    return run


def refereed_best(instance: Instance, table: Table | None = None) -> Ordering:
    best = best_ordering(table or to_table(instance))
    _refereed_ratio(Certificate(instance, Claim(ANY_ORDER_CLAIM.name, best.ratio)))
    return best
