"""What `--out` writes for a paper: a booktabs table of an instance, or its curves for pgfplots."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from clevergreedy.core.algorithms.execution import Execution, execute, follow_orders
from clevergreedy.core.algorithms.plans import value_at
from clevergreedy.core.bounds.claims import CLAIMS
from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import Exact, decimal_down, significant, to_fraction
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, to_table
from clevergreedy.core.functions.table import Table
from clevergreedy.instances.formats.documents import from_document
from clevergreedy.instances.formats.files import PathLike, require_writable
from clevergreedy.instances.judging.verification import stated_orders

from .description import sizes_to_show
from .instance_tex import instance_tex
from .prefixes import as_orders

# A longer curve is sampled.
MAX_CSV_ROWS = 2000

# The claim of a document that the referee has accepted, as the file has it.
ClaimFields = Mapping[str, Any] | None


def _tex(instance: Instance, claim: ClaimFields) -> str:
    if claim is None:
        return instance_tex(instance, (), [])
    ratio = decimal_down(to_fraction(claim["ratio"], "the ratio"))
    note = f"Verified: {CLAIMS[claim['problem']].bounded} is at least {ratio} on this instance."
    return instance_tex(instance, as_orders(*stated_orders(claim)), [note])


def _csv(instance: Instance, claim: ClaimFields) -> str:
    """The order is the claim's own, or else that of the algorithm that goes with the claim.

    For a mixture of orders, `value` is the expected one.
    """
    function = to_table(instance) if isinstance(instance, Coverage) else instance
    run = _run(function, claim)
    ks: Sequence[int] = range(1, function.elements + 1)
    if isinstance(function, Box):
        ks = sizes_to_show(function, (k for k, _ in run.corners), function.elements, MAX_CSV_ROWS)
        optima: Sequence[Exact] = [function.optimum(k) for k in ks]
    else:
        optima = function.optima
    lines = ["k,OPT,value,ratio"]
    for k, optimum in zip(ks, optima, strict=True):
        value = value_at(run.corners, k)
        numbers = (significant(each, 17).replace("...", "") for each in (optimum, value))
        lines.append(",".join([str(k), *numbers, decimal_down(Fraction(optimum, value) if value else 1, 15)]))
    return "\n".join([*lines, ""])


def _run(function: Box | Table, claim: ClaimFields) -> Execution:
    if claim is not None and (orders := as_orders(*stated_orders(claim))):
        return follow_orders(function, orders)
    return execute((CLAIMS.default if claim is None else CLAIMS[claim["problem"]]).shown_by, function)


RENDERERS: dict[str, Callable[[Instance, ClaimFields], str]] = {".tex": _tex, ".csv": _csv}


def is_json(path: PathLike) -> bool:
    return Path(path).suffix.lower() not in RENDERERS


def require_output(path: PathLike, suffixes: Sequence[str] = tuple(RENDERERS)) -> None:
    """Fail before a long computation, not after it. Any suffix but these gets JSON, and a notice says so."""
    require_writable(path)
    if (suffix := Path(path).suffix.lower()) not in ("", ".json", *suffixes):
        notify(f"the suffix {suffix} is none of .json, {', '.join(suffixes)}, so {path} gets JSON")


def rendered(document: Mapping[str, Any], path: PathLike) -> str | None:
    """The text for a file of this name, or None where that is the document itself."""
    if is_json(path):
        return None
    if not isinstance(instance := from_document(document), Box | Table | Coverage):
        raise InputError(f"cannot write {path}: the proof of an upper bound is a .json file")
    return RENDERERS[Path(path).suffix.lower()](instance, document.get("claim"))
