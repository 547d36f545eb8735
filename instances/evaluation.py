"""Everything that is known about one instance. Each lower bound in it has passed the referee."""

from dataclasses import dataclass
from fractions import Fraction

from clevergreedy.core.algorithms import clever_greedy, greedy, worst_ratio
from clevergreedy.core.box import Box
from clevergreedy.core.box_run import run_box
from clevergreedy.core.claims import Certificate, Claim, Instance, certify, to_table
from clevergreedy.core.coverage import Coverage
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.lattice import lattice_points
from clevergreedy.core.orderings import Ordering, best_ordering
from clevergreedy.core.ranking import order
from clevergreedy.core.table import Table

from .documents import to_document
from .exchange import refereed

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
        run, lemma = run_box(instance), instance.lemma_bound()
        # The lemma's value is shown as a bound too, so the referee judges the larger of the two.
        claim = Claim("clever-greedy", max(run.ratio, lemma or run.ratio), run.phases, run.tie_proof)
        _refereed_ratio(Certificate(instance, claim))
        box = instance.condition_holds(), run.tie_proof, instance.margins(), lemma
        if lattice_points(instance.sizes) > MAX_COMPARED_POINTS or instance.elements > MAX_COMPARED_ELEMENTS:
            return Evaluation(run.ratio, run.worst_k, run.phases, *box)
        return Evaluation(run.ratio, run.worst_k, run.phases, *box, *_others(instance, to_table(instance)))
    table = to_table(instance)
    if table.elements > MAX_COMPARED_ELEMENTS:
        raise InputError(f"evaluating a table is limited to {MAX_COMPARED_ELEMENTS:,} elements")
    others = _others(instance, table)
    if isinstance(instance, Coverage):
        ranking = order(instance)
        return Evaluation(ranking.ratio, ranking.worst_k, ranking.phases, None, None, None, None, *others)
    elementwise = clever_greedy(table, table.ground, table.optimum_set)
    ratio, worst_k = worst_ratio(table.optima, elementwise.values)
    return Evaluation(ratio, worst_k, elementwise.phases, None, None, None, None, *others)


def _others(instance: Instance, table: Table) -> tuple[Fraction, Ordering, Fraction | None]:
    best = best_ordering(table)
    _refereed_ratio(Certificate(instance, Claim("any-order", best.ratio)))
    randomized = None
    if len(table.values) <= MAX_FLOW_POINTS and table.elements <= MAX_FLOW_ELEMENTS:
        randomized = _refereed_ratio(Certificate(instance, certify(table, "randomized").claim))
    return worst_ratio(table.optima, greedy(table, table.ground).values)[0], best, randomized


def _refereed_ratio(certificate: Certificate) -> Fraction:
    refereed(to_document(certificate))
    return certificate.claim.ratio
