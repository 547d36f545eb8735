"""The commands that evaluate an instance, or make it harder or simpler."""

from fractions import Fraction
from typing import Annotated, Any

from typer import Argument, Option

import clevergreedy.instances as instances
import clevergreedy.search as searches
from clevergreedy.core import Box, InputError, UpperBound, best_ordering, box_as_coverage, certify
from clevergreedy.core.bounds.claims import ANY_ORDER_CLAIM, CLAIMS
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances.formats.files import require_other_file, require_writable

from .evaluation_report import evaluation_fields, evaluation_lines
from .options import AsJson
from .reading import Decimal, Encoding
from .terminal import emit, progress_bar, ratio_text, say, texts, written

Source = Annotated[str | None, Argument(metavar="[FILE]", help="A file, or a name from the catalogue.")]
Sizes = Annotated[str | None, Option(metavar="S1,S2,...", help="A box's sizes, in place of a file.")]
Volumes = Annotated[str | None, Option(metavar="V1,V2,...", help="Its volumes, as decimals or quotients.")]
OutFile = Annotated[str, Option(metavar="FILE", help="Where to write the verified instance.")]


def _instance(
    source: str | None, sizes: str | None, volumes: str | None, out: str | None, **reading: str | None
) -> Instance:
    if source is not None and out is not None:
        require_other_file(out, source)
    if source is None and sizes is not None and volumes is not None:
        return Box(*(text.split(",") if text.strip() else [] for text in (sizes, volumes)))
    if source is None or sizes is not None or volumes is not None:
        raise InputError("give either a file or catalogue name, or both --sizes and --volumes")
    loaded = instances.load(source, **reading)
    if isinstance(loaded, UpperBound):
        raise InputError(f"{source} is an upper bound and not an instance; `verify` and `plot` take it")
    return loaded


def evaluate(
    source: Source = None,
    sizes: Sizes = None,
    volumes: Volumes = None,
    out: Annotated[
        str | None, Option(metavar="FILE", help="Write the instance with a verified claim.")
    ] = None,
    problem: Annotated[
        str, Option(metavar="NAME", help=f"The claim for --out: {CLAIMS.names}.")
    ] = CLAIMS.default.name,
    encoding: Encoding = None,
    decimal: Decimal = None,
    as_json: AsJson = False,
) -> None:
    """Compute an instance's ratios exactly."""
    CLAIMS[problem]
    instance = _instance(source, sizes, volumes, out, encoding=encoding, decimal=decimal)
    result = instances.evaluate(instance)
    if out is not None:
        instances.save(certify(instance, problem), out)
    if as_json:
        emit({**evaluation_fields(result), "file": out})
    else:
        say(*evaluation_lines(instance, result), *([] if out is None else written(out)))


def improve(
    out: OutFile,
    source: Source = None,
    sizes: Sizes = None,
    volumes: Volumes = None,
    tries: Annotated[int, Option(metavar="N", help="How many blocking sets to try.")] = 1000,
    seed: Annotated[int, Option(metavar="S", help="The seed of the local search.")] = 0,
    as_json: AsJson = False,
) -> None:
    """Make a box or table harder for every ordering, by linear programming over all tables."""
    instance = _instance(source, sizes, volumes, out)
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
    _report(ratio, out, as_json, f"The best table found is {gained} the instance given.", {})


def simplify(
    source: Annotated[str, Argument(metavar="FILE", help="A box file, or a name from the catalogue.")],
    out: OutFile,
    ratio: Annotated[
        str | None, Option(metavar="R", help="The ratio to keep. By default, four decimals.")
    ] = None,
    coverage: Annotated[bool, Option("--coverage", help="Write explicit sets and items.")] = False,
    as_json: AsJson = False,
) -> None:
    """Give a box that is hard for every ordering small whole volumes."""
    given = _instance(source, None, None, out)
    if not isinstance(given, Box):
        raise InputError("only a box instance can be simplified")
    box = searches.simplify_box(given, ratio)
    certificate = certify(box_as_coverage(box) if coverage else box, ANY_ORDER_CLAIM.name)
    instances.save(certificate, out)
    fields = {"sizes": texts(box.sizes), "volumes": texts(box.volumes)}
    line = f"Sizes {', '.join(fields['sizes'])} with volumes {', '.join(fields['volumes'])}."
    _report(certificate.claim.ratio, out, as_json, line, fields)


def _report(ratio: Fraction, out: str, as_json: bool, line: str, fields: dict[str, Any]) -> None:
    if as_json:
        emit({"ratio": ratio, "file": out, **fields})
    else:
        say(line, f"Every ordering has a ratio of at least {ratio_text(ratio)}.", *written(out))
