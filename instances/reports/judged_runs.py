"""An algorithm's run on an instance, with the claims that the referee has accepted for it."""

import dataclasses
from dataclasses import dataclass
from functools import partial

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import Execution, execute
from clevergreedy.core.bounds.claims import (
    ANY_ORDER_CLAIM,
    CLEVER_GREEDY_CLAIM,
    Certificate,
    Claim,
    certify,
    run_claim,
)
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.lattice import lattice_points
from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.instances.judging.verification import refereed

# Within these limits a box's best ordering takes a few seconds at most, and is shown unasked.
MAX_COMPARED_POINTS, MAX_COMPARED_ELEMENTS = 250_000, 1000


@dataclass(frozen=True)
class JudgedRun:
    """The referee has accepted the first of the `claims`, which has the ratio of all of them."""

    algorithm: Algorithm
    run: Execution
    claims: tuple[Claim, ...]


def judged_run(instance: Instance, algorithm: Algorithm, deadline: Deadline = NEVER) -> JudgedRun:
    """At the deadline this raises `TimeoutError`."""
    if deadline.passed:
        raise TimeoutError
    work = partial(_judged, instance, algorithm)
    return JudgedRun(algorithm, *(algorithm.host(work, deadline) if deadline.is_set else work()))


def _judged(instance: Instance, algorithm: Algorithm) -> tuple[Execution, tuple[Claim, ...]]:
    run = execute(algorithm, instance)
    claims = [run_claim(run)]
    # These two runs prove more than their own ratio.
    if algorithm is ANY_ORDER_CLAIM.shown_by:
        claims.insert(0, Claim(ANY_ORDER_CLAIM.name, run.ratio))
    if algorithm is CLEVER_GREEDY_CLAIM.shown_by and isinstance(instance, Box):
        claims.insert(0, dataclasses.replace(certify(instance).claim, ratio=run.ratio))
    judge(instance, claims[0])
    return run, tuple(claims)


def judge(instance: Instance, claim: Claim) -> Claim:
    if isinstance(instance, Coverage):  # No file shows these names, so look-alikes among them do no harm.
        number = {item: place for place, item in enumerate(instance.weights)}
        sets = ([number[item] for item in items] for items in instance.sets.values())
        instance = Coverage(dict(enumerate(sets)), dict(enumerate(instance.weights.values())))
    refereed(to_document(Certificate(instance, claim)))
    return claim


def is_comparable(instance: Instance) -> bool:
    """A table or a few sets have a lattice at hand. A box's may be too large to build unasked."""
    return not isinstance(instance, Box) or (
        lattice_points(instance.sizes) <= MAX_COMPARED_POINTS and instance.elements <= MAX_COMPARED_ELEMENTS
    )
