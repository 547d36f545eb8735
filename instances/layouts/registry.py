"""The table of layouts. The first is the default, which reads what no other one fits."""

from clevergreedy.core.registry import Registry

from .base import Layout, Source
from .orlib import ORLIB
from .pairs import PAIRS

LAYOUTS = Registry(
    "layout",
    PAIRS,
    ORLIB,
)


def layout_of(source: Source) -> Layout:
    return next(layout for layout in reversed(list(LAYOUTS)) if layout.fits(source))
