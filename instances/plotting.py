"""Choosing the figure for an instance, a ranking or an upper bound."""

from clevergreedy.core.box import Box
from clevergreedy.core.claims import Instance, UpperBound
from clevergreedy.core.coverage import Coverage
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.ranking import Ranking, order
from clevergreedy.core.table import Table

from .curves import box_curves, ranking_curves, table_curves
from .documents import to_document
from .exchange import refereed
from .files import PathLike


def plot(subject: Instance | Ranking | UpperBound, out: PathLike, *, title: str | None = None) -> None:
    """Write a PNG, SVG or PDF file, by the name's ending. Pass `order(...)` to limit a coverage's solve."""
    from . import figures  # Matplotlib is slow to import.

    figures.require_image(out)
    if isinstance(subject, UpperBound):
        refereed(to_document(subject))
        figures.draw_upper_bound(subject, out, title)
    elif isinstance(subject, Box):
        figures.draw_curves(box_curves(subject), out, title)
    elif isinstance(subject, Table):
        figures.draw_curves(table_curves(subject), out, title)
    elif isinstance(subject, Coverage | Ranking):
        figures.draw_curves(
            ranking_curves(subject if isinstance(subject, Ranking) else order(subject)), out, title
        )
    else:
        raise InputError(f"expected an instance, a Ranking or an UpperBound, but got {brief(subject)}")
