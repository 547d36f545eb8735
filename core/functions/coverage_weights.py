"""Matching a caller's weights to items, so that none is dropped or lands on another item."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from clevergreedy.core.errors import InputError, notify
from clevergreedy.core.exact import Exact, brief, to_exact, to_list

from .set_functions import Element


def is_frame(value: object) -> bool:
    """Told without importing pandas."""
    return hasattr(value, "iloc") and getattr(value, "ndim", 0) == 2


def is_series(value: object) -> bool:
    return hasattr(value, "iloc") and getattr(value, "ndim", 0) == 1


def require_distinct(labels: Sequence[Element], what: str) -> None:
    if len(set(labels)) < len(labels):
        raise InputError(
            f"the label {brief(Counter(labels).most_common(1)[0][0])} names more than one {what}"
        )


def require_present(items: Iterable[Element]) -> None:
    for item in items:
        if (isinstance(item, float) and item != item) or type(item).__name__ == "NAType":
            raise InputError(f"an item is the missing value {item}; drop it, or give it a name")


def labelled(series: Any, what: str) -> dict[Element, Any]:
    labels = series.index.tolist()
    require_distinct(labels, what)
    return dict(zip(labels, series.array, strict=True))


def to_weight(value: object, item: object) -> Exact:
    if type(value) is int and value >= 0:
        return value
    weight = to_exact(value, f"the weight of item {brief(item)}")
    if weight < 0:
        raise InputError(f"weights must not be negative, but item {brief(item)} has {brief(value)}")
    return weight


def weights_by_label(weights: Any, items: Collection[Element]) -> dict[Element, Exact]:
    """A key that is no item is an error. Only a table that weighs every item may list others too."""
    if weights is None:
        return {}
    weights = labelled(weights, "weight") if is_series(weights) else weights
    if not isinstance(weights, Mapping):
        raise InputError(f"weights must map items to numbers, but is {brief(weights)}")
    given = {item: to_weight(weight, item) for item, weight in weights.items()}
    if unknown := [key for key in given if key not in items]:
        alike = {str(item).strip().casefold(): item for item in items}
        for key in unknown:
            if (spelling := str(key).strip().casefold()) in alike:
                raise InputError(
                    f"there is a weight for {brief(key)}, but the item is {brief(alike[spelling])}"
                )
        if len(given) - len(unknown) < len(items):
            raise InputError(f"there is a weight for {brief(unknown[0])}, but no such item")
        notify(f"no set has these items, so their weights count for nothing: {brief(unknown)}")
    return {item: weight for item, weight in given.items() if item in items}


def column_weights(weights: Any, labels: Sequence[Element]) -> dict[Element, Exact]:
    """Labels are matched to the columns' labels. A list goes by position, and so do bare column numbers."""
    if weights is None:
        return {}
    columns = dict.fromkeys(labels)
    if is_series(weights):
        unlabelled = weights.index.tolist() == list(range(len(weights)))
        by_place = unlabelled and (
            len(weights) != len(labels) or not any(i in columns for i in weights.index)
        )
        weights = list(weights.array) if by_place else labelled(weights, "weight")
    if not isinstance(weights, Mapping):
        if len(listed := to_list(weights, "weights")) != len(labels):
            raise InputError(f"the matrix has {len(labels):,} columns, but there are {len(listed):,} weights")
        weights = dict(zip(labels, listed, strict=True))
    elif isinstance(labels, range) and (strays := [key for key in weights if key not in columns]):
        raise InputError(
            f"there is a weight for {brief(strays[0])}, but the matrix has no labels to match, only the "
            f"columns 0 to {len(labels) - 1:,}; pass a DataFrame, or the weights as a list"
        )
    elif all(type(key) is int and 0 <= key < len(labels) for key in weights) and all(
        isinstance(label, str) and not label.isdigit() for label in labels
    ):
        weights = {labels[place]: weight for place, weight in weights.items()}
    return weights_by_label(weights, columns)
