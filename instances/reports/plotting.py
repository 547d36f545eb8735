"""Choosing the figure for an instance, a ranking or an upper bound."""

from clevergreedy.core.bounds.claims import UpperBound
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table
from clevergreedy.core.ranking.order import Ranking, order
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.verification import refereed

from .curves import box_curves, ranking_curves, table_curves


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
