"""An undirected graph's edges. Each node covers itself and its neighbours, as in a dominating set."""

import numpy as np

from clevergreedy.core.errors import InputError
from clevergreedy.core.functions.coverage import Coverage, coverage_of
from clevergreedy.core.functions.coverage_pairs import Pairs, renumbered
from clevergreedy.instances.formats.grid import Codes

from .base import DataFile, Layout
from .tables.columns import columns_of
from .tables.numbers import rows_within
from .tables.rows import check_names, data_rows, note_counts, require_width


def _read(file: DataFile) -> Coverage:
    body = data_rows(file)
    require_width(file, body)
    columns = columns_of(file, body, weighted=False)
    file.sheet.require_sure()
    ends = np.column_stack((body.column(columns.sets), body.column(columns.items)))
    if not ends[:, 0].all():
        raise InputError(f"{body.at(ends[:, 0].argmin())}: the row has no first node")
    ends[:, 1] = np.where(ends[:, 1], ends[:, 1], ends[:, 0])  # A node alone on its row has no neighbour.
    numbers, used = renumbered(ends.ravel(), len(body.words))
    check_names(file, body, names := body.texts(used), ())
    note_counts(file, body)
    return neighbourhoods(file, names, numbers.reshape(-1, 2)[rows_within(file, body)])


def neighbourhoods(file: DataFile, names: list[str], edges: Codes) -> Coverage:
    """Each row of `edges` has the places in `names` of two nodes."""
    file.details.insert(0, "each node covers itself and its neighbours, both ways, and counts 1")
    nodes = np.arange(len(names))
    rows, items = (np.concatenate((nodes, each.ravel())) for each in (edges, edges[:, ::-1]))
    return coverage_of(Pairs(names, names, rows, items))


EDGES = Layout(
    "edges",
    "pairs of nodes, where a node covers itself and its neighbours",
    lambda file: False,
    _read,
    ("transpose", "set_column", "item_column", "within", "header", "ignore_column"),
    marked=False,
)
