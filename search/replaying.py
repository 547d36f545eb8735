"""Running the code at hand on stored results. Only this shows that they are that code's: no digest can."""

from collections.abc import Mapping
from functools import partial

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.execution import execute
from clevergreedy.core.bounds.claims import Certificate, run_claim
from clevergreedy.core.errors import AlgorithmError, NotDeterministic
from clevergreedy.core.functions.instances import instance_of
from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.instances.formats.documents import Document, from_document, to_document

from .errors import OtherAlgorithm


def require_replay(
    algorithm: Algorithm,
    study: str,
    results: Mapping[int, Document],
    deadline: Deadline = NEVER,
    enough: Deadline = NEVER,
) -> list[int]:
    """The trials whose `results` were replayed: the first, and the others until it is `enough`.

    One that comes out otherwise raises `OtherAlgorithm`.
    """
    return algorithm.host(partial(_replay, algorithm, study, results, enough), deadline)


def _replay(algorithm: Algorithm, study: str, results: Mapping[int, Document], enough: Deadline) -> list[int]:
    done: list[int] = []
    for number, document in results.items():
        if done and enough.passed:
            break
        instance = instance_of(from_document(document))
        try:
            claim = run_claim(execute(algorithm, instance, replay=not done))
        except NotDeterministic:
            raise
        except AlgorithmError as error:
            raise OtherAlgorithm(
                study, algorithm.title, f"fails on trial {number}'s instance ({error})"
            ) from None
        if to_document(Certificate(instance, claim))["claim"] != document["claim"]:
            raise OtherAlgorithm(study, algorithm.title, f"gives another order on trial {number}'s instance")
        done.append(number)
    return done
