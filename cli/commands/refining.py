"""The commands that make an instance harder or simpler."""

from typing import Annotated

from typer import Argument, Option

import clevergreedy.instances as instances
import clevergreedy.search as searches
from clevergreedy.cli.algorithm_options import Algorithm
from clevergreedy.cli.instance_options import InstanceFile, OutFile, Sizes, Volumes, given_subject
from clevergreedy.cli.instance_text import written
from clevergreedy.cli.options import AsJson
from clevergreedy.cli.simplified_report import simplified_fields, simplified_lines
from clevergreedy.cli.terminal import emit, progress_bar, ratio_text, say
from clevergreedy.core import InputError, best_ordering, certify
from clevergreedy.core.bounds.claims import ANY_ORDER_CLAIM, CLAIMS, CLEVER_GREEDY_CLAIM
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.instances.loading.algorithms import algorithm_provenance, load_algorithm
from clevergreedy.instances.reports.judged_runs import judge
from clevergreedy.search.refining.simplify import simplified
from clevergreedy.search.refining.small_tables import MAX_COVERAGE_SETS


def improve(
    out: OutFile,
    source: InstanceFile = None,
    sizes: Sizes = None,
    volumes: Volumes = None,
    tries: Annotated[int, Option(metavar="N", help="How many blocking sets to try.")] = 1000,
    seed: Annotated[int, Option(metavar="S", help="The seed of the local search.")] = 0,
    as_json: AsJson = False,
) -> None:
    instance = given_subject(source, sizes, volumes, out).content
    if isinstance(instance, Coverage):
        raise InputError("only a box or a table can be improved")
    with progress_bar() as update:
        table = searches.improve_table(
            instance,
            tries=tries,
            seed=seed,
            progress=lambda done: update(f"{done}/{tries} tries", done, tries),
        )
    certificate = certify(table, ANY_ORDER_CLAIM.name)
    instances.save(certificate, out, provenance={"seed": seed, "tries": tries})
    ratio = certificate.claim.ratio
    gained = "harder than" if ratio > best_ordering(instance).ratio else "as hard as"
    if as_json:
        return emit({"ratio": ratio, "file": out})
    return say(
        f"The best table found is {gained} the instance given.",
        f"Every ordering has a ratio of at least {ratio_text(ratio)}.",
        *written(out),
    )


def simplify(
    source: Annotated[str, Argument(metavar="FILE", help="An instance, or a name from the catalogue.")],
    out: OutFile,
    ratio: Annotated[
        str | None, Option(metavar="R", help="The ratio to keep. By default, four decimals.")
    ] = None,
    problem: Annotated[
        str | None, Option(metavar="NAME", help=f"Whose ratio: {CLAIMS.names}. By default the file's own.")
    ] = None,
    algorithm: Algorithm = None,
    coverage: Annotated[
        bool, Option("--coverage", help="Write sets and items: a coverage function.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    subject = given_subject(source, None, None, out)
    chosen = None if algorithm is None else load_algorithm(algorithm)
    claim = subject.claim
    # A claim on Clever-Greedy needs a box, so explicit sets do not inherit it.
    if (
        claim
        and problem is None
        and chosen is None
        and not (coverage and claim.problem == CLEVER_GREEDY_CLAIM.name)
    ):
        problem = claim.problem
    with progress_bar() as update:
        update("trying shorter versions", 0, None)
        result = simplified(
            subject.content, ratio, problem, chosen, bool(claim and claim.tie_proof), coverage=coverage
        )
    if (certificate := result.coverage if coverage else result.certificate) is None:
        raise InputError(
            f"no coverage function was found that keeps this ratio (they are sought on up to "
            f"{MAX_COVERAGE_SETS} elements); lower --ratio, or leave out --coverage"
        )
    if result.coverage is not None:
        judge(result.coverage.instance, result.coverage.claim)
    instances.save(certificate, out, provenance=algorithm_provenance(chosen, certificate.claim))
    if as_json:
        return emit({**simplified_fields(result, certificate), "file": out})
    return say(*simplified_lines(subject.content, result, certificate, chosen), *written(out))
