"""The two-sided bound on Clever-Greedy, refereed and written out."""

from collections.abc import Callable
from pathlib import Path

from clevergreedy.core.bounds.bracket import MAX_BRACKET_DIGITS, Bracket, build_bracket
from clevergreedy.core.exact import to_integer
from clevergreedy.core.functions.box import Box, box_of
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.instances.formats.files import PathLike, require_writable
from clevergreedy.instances.judging.verification import refereed
from clevergreedy.instances.reports.saving import LOWER_FILE, UPPER_FILE, save_bracket

__all__ = ["LOWER_FILE", "UPPER_FILE", "bracket"]


def bracket(
    digits: int = 12,
    out: PathLike | None = None,
    *,
    start: Box | None = None,
    progress: Callable[[str], None] = lambda stage: None,
) -> Bracket:
    """Prove bounds on Clever-Greedy's ratio that differ by at most 10^-digits, from scratch or from `start`.

    Both have passed the referee. They are written to `lower.json` and `upper.json` in the folder `out`.
    """
    digits = to_integer(digits, "digits", 1, MAX_BRACKET_DIGITS)
    start = None if start is None else box_of(start)
    files = [] if out is None else [Path(out, LOWER_FILE), Path(out, UPPER_FILE)]
    for file in files:
        require_writable(file)
    result = build_bracket(digits, start=start, progress=progress)
    progress(f"referee, on {len(result.upper.knots):,} knots")
    for bound in result.lower, result.upper:
        refereed(to_document(bound))
    if out is not None:
        save_bracket(result, Path(out), {"digits": digits})
    return result
