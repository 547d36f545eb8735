"""The table of layouts. The first is the default, which reads what no other one fits."""

from clevergreedy.core.registry import Registry

from .challenge_graphs import GRAPH, HYPERGRAPH
from .edges import EDGES
from .gmt import GMT
from .lists import LISTS
from .matrix import MATRIX
from .matrix_market import MATRIX_MARKET
from .orlib import ORLIB
from .orlib_columns import ORLIB_COLUMNS
from .pairs import PAIRS

LAYOUTS = Registry(
    "layout",
    PAIRS,
    EDGES,
    LISTS,
    MATRIX,
    MATRIX_MARKET,
    ORLIB,
    ORLIB_COLUMNS,
    GRAPH,
    HYPERGRAPH,
    GMT,
)
