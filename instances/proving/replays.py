"""Checking that a stored proof for small sizes is about the code at hand, which the referee cannot."""

from contextlib import closing

from clevergreedy.core.algorithms.registry import AlgorithmLike
from clevergreedy.core.bounds.small_sizes import SmallSizesBound
from clevergreedy.core.bounds.small_sizes.replaying import OtherRuns, spot_check
from clevergreedy.core.errors import InputError
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.judging.verdicts import Verdict
from clevergreedy.instances.judging.verification import file_of, verify
from clevergreedy.instances.loading.algorithms import load_algorithm
from clevergreedy.instances.loading.data import load

from .outcomes import Progress
from .run_trees import FLOATS_CAVEAT, CodeRunner, replay_tree


def replay(
    proof: PathLike | SmallSizesBound,
    algorithm: AlgorithmLike,
    *,
    progress: Progress = lambda stage, done, total: None,
) -> Verdict:
    """Like `verify`, for a proof of `prove(elements=...)`, whose runs must also be those of `algorithm`."""
    file, code = file_of(proof), load_algorithm(algorithm)
    bound = proof if file is None else load(file)
    if not isinstance(bound, SmallSizesBound):
        raise InputError(
            f"{file or 'this'} is no proof of `prove --elements`, so it has no runs to replay; "
            "`evaluate --algorithm` runs an algorithm on an instance"
        )
    name, verdict = str(file or "<SmallSizesBound>"), verify(bound)
    if not verdict.verified:
        return Verdict(name, False, verdict.message)
    with closing(CodeRunner(code, 1)) as runner:
        try:
            floats = [replay_tree(runner, n, tree, progress) for n, tree in enumerate(bound.trees, 1)]
        except OtherRuns as departure:
            return Verdict(name, False, f"its runs are not those of {code.name}: {departure}")
        for n in range(1, bound.elements + 1):
            runner.call(spot_check, n)
    message = f"{verdict.message} A replay of each showed that they are the runs of {code.name}."
    return Verdict(name, True, f"{message} {FLOATS_CAVEAT}" if any(floats) else message)
