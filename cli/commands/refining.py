"""The commands that make an instance harder or simpler."""

from typing import Annotated, Any

from typer import Argument, Option

import clevergreedy.instances as instances
import clevergreedy.search as searches
from clevergreedy.cli.algorithm_options import Algorithm
from clevergreedy.cli.instance_options import InstanceFile, OutFile, Sizes, Volumes, given_subject
from clevergreedy.cli.instance_text import instance_lines, written
from clevergreedy.cli.options import AsJson
from clevergreedy.cli.terminal import emit, progress_bar, ratio_text, say
from clevergreedy.core import Box, InputError, best_ordering, box_as_coverage, certify
from clevergreedy.core.bounds.claims import ANY_ORDER_CLAIM, CLAIMS, CLEVER_GREEDY_CLAIM
from clevergreedy.core.exact import exact_text
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.instances.formats.files import require_writable
from clevergreedy.instances.loading.algorithms import algorithm_provenance, load_algorithm
from clevergreedy.search.refining.simplify import dropped_text, simplified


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
    require_writable(out)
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
    source: Annotated[str, Argument(metavar="FILE", help="A box or table, or a name from the catalogue.")],
    out: OutFile,
    ratio: Annotated[
        str | None, Option(metavar="R", help="The ratio to keep. By default, four decimals.")
    ] = None,
    problem: Annotated[
        str | None, Option(metavar="NAME", help=f"Whose ratio: {CLAIMS.names}. By default the file's own.")
    ] = None,
    algorithm: Algorithm = None,
    coverage: Annotated[bool, Option("--coverage", help="Write explicit sets and items.")] = False,
    as_json: AsJson = False,
) -> None:
    subject = given_subject(source, None, None, out)
    require_writable(out)
    chosen = None if algorithm is None else load_algorithm(algorithm)
    if coverage and not (isinstance(subject.content, Box) and chosen is None):
        raise InputError("--coverage takes a box, and no algorithm: its run on explicit sets may differ")
    claim = subject.claim
    # A claim on Clever-Greedy needs a box, so explicit sets do not inherit it.
    if (
        claim
        and problem is None
        and chosen is None
        and not (coverage and claim.problem == CLEVER_GREEDY_CLAIM.name)
    ):
        problem = claim.problem
    result = simplified(subject.content, ratio, problem, chosen, tie_proof=bool(claim and claim.tie_proof))
    short, certificate = result.instance, result.certificate
    if coverage and isinstance(short, Box):
        certificate = certify(box_as_coverage(short), certificate.claim.problem)
    instances.save(certificate, out, provenance=algorithm_provenance(chosen, certificate.claim))
    kept = certificate.claim.ratio
    if as_json:
        numbers: dict[str, Any] = (
            {"volumes": short.volumes} if isinstance(short, Box) else {"values": short.values}
        )
        fields = {key: list(map(exact_text, each)) for key, each in {"sizes": short.sizes, **numbers}.items()}
        dropped = [group + 1 for group in result.dropped]
        return emit(
            {"ratio": kept, "file": out, "problem": certificate.claim.problem, **fields, "dropped": dropped}
        )
    bounded = f"The ratio of {chosen.title}" if chosen else CLAIMS[certificate.claim.problem].bounded
    return say(
        *instance_lines(short),
        *([f"This has {dropped_text(result.dropped)}."] if result.dropped else []),
        f"{bounded} is at least {ratio_text(kept)}.",
        *written(out),
    )
