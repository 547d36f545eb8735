"""A pandas DataFrame as coverage: a 0/1 matrix with its labels, or a long table of pairs."""

import re
from typing import Any

import numpy as np

from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import Exact, brief

from .coverage_pairs import Pairs, matrix_pairs
from .coverage_weights import require_distinct, to_weight, weights_by_label
from .set_functions import Element

_ROLES = ("set", "item", "weight")
_ENDS_OF_AN_EDGE = re.compile(r"source|target|from|to|src|dst|(node|id)_?\d|.*_id", re.IGNORECASE)
_CHOOSE = (
    "for pairs, name the columns set, item and perhaps weight; "
    "for a matrix, keep only 0 and 1 in the columns, and the sets' names in the index"
)


def frame_pairs(frame: Any, names: Any, weights: Any) -> Pairs:
    if 0 in frame.shape:
        raise InputError("the DataFrame is empty")
    labels = frame.columns.tolist()
    require_distinct(labels, "column")
    roles = [str(label).strip().lower().removesuffix("s") for label in labels]
    if {"set", "item"} <= set(roles):
        require_distinct([role for role in roles if role in _ROLES], "column")
        return _long(frame, [roles.index(role) for role in _ROLES if role in roles], names, weights)
    binary = [_is_binary(column) for _, column in frame.items()]
    if all(binary):
        return _matrix(frame, names, weights)
    textual = [dtype.kind == "O" for dtype in frame.dtypes]
    if len(labels) > 2 and all(binary[1:]) and textual[0] and frame.iloc[:, 0].is_unique:
        return _matrix(frame.set_index(labels[0]), names, weights)
    ends = [place for place, role in enumerate(roles) if role != "weight"]
    if len(ends) == 2 and not any(binary[place] for place in ends):
        edges = all(_ENDS_OF_AN_EDGE.fullmatch(str(labels[place])) for place in ends)
        if edges or any(textual[place] for place in ends):
            ends = ends[::-1] if roles[ends[0]] == "item" or roles[ends[1]] == "set" else ends
            return _long(frame, ends + [p for p in range(len(roles)) if p not in ends], names, weights)
    raise InputError(f"the column {brief(labels[binary.index(False)])} does not hold only 0 and 1: {_CHOOSE}")


def _is_binary(column: Any) -> bool:
    values = column.dropna()
    values = values.unique() if values.dtype.kind != "O" else values
    return all(isinstance(value, int | float | np.number | np.bool_) and value in (0, 1) for value in values)


def _matrix(frame: Any, names: Any, weights: Any) -> Pairs:
    missing = np.argwhere(frame.isna().to_numpy(bool))
    index, labels = frame.index.tolist(), frame.columns.tolist()
    if len(missing):
        row, column = missing[0]
        raise InputError(
            f"row {brief(index[row])} has no value in the column {brief(labels[column])}; "
            "if that means 0, pass frame.fillna(0)"
        )
    if names is None:
        require_distinct(index, "row")
    return matrix_pairs(frame.to_numpy(bool), index if names is None else names, weights, labels)


def _long(frame: Any, places: list[int], names: Any, weights: Any) -> Pairs:
    """`places` are those of the columns of set, item and perhaps weight."""
    if names is not None:
        raise InputError("a table of pairs names its sets itself, so give no ground set")
    if others := [label for place, label in enumerate(frame.columns) if place not in places]:
        numeric = [label for label in others if frame[label].dtype.kind in "biuf"]
        if numeric and len(places) == 2 and weights is None:
            raise InputError(f"is the column {brief(numeric[0])} the weight? Name it weight, or drop it")
        notify(f"these columns are ignored: {brief(others)}")
    table = frame.iloc[:, places].set_axis(_ROLES[: len(places)], axis=1)
    table = table.explode("item") if table["item"].dtype == object else table
    try:
        (rows, sets), (columns, items) = table["set"].factorize(), table["item"].factorize()
    except TypeError:
        raise InputError("the names of sets and items must be hashable, such as text") from None
    if (rows < 0).any():
        raise InputError(f"row {brief(table.index.tolist()[rows.argmin()])} has no set")
    known = dict.fromkeys(items.tolist())
    for item in known:
        parts = re.split(r"\s*[,;|]\s*", item) if isinstance(item, str) else []
        if len(parts) > 1 and len(sets) == len(rows) and any(part in known for part in parts):
            raise InputError(
                f"{brief(item)} may be one item or several; make each cell a list, as .str.split(', ') "
                "does, or pass a mapping of sets"
            )
    if "weight" in table and weights is not None:
        raise InputError("the DataFrame has a column of weights, so give no others")
    filled = columns >= 0  # A set without an item covers nothing.
    given = _weights(table[filled], known) if "weight" in table else weights_by_label(weights, known)
    return Pairs(sets.tolist(), list(known), rows[filled], columns[filled], given)


def _weights(table: Any, items: dict[Element, None]) -> dict[Element, Exact]:
    stated = table[["item", "weight"]].dropna().drop_duplicates()
    weights: dict[Element, Exact] = {}
    for item, value in zip(stated["item"].tolist(), stated["weight"].array, strict=True):
        if weights.setdefault(item, weight := to_weight(value, item)) != weight:
            raise InputError(f"item {brief(item)} has the two weights {weights[item]} and {weight}")
    if items and not weights:
        raise InputError("the column of weights is empty; fill it, or drop it so that each item counts 1")
    if lacking := [item for item in items if item not in weights]:
        raise InputError(f"item {brief(lacking[0])} has no weight on any row, while others have one")
    return weights
