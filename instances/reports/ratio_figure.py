"""A table of ratios as a figure. Floats place the marks."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import cycle, pairwise
from typing import Any

from matplotlib.axes import Axes

from clevergreedy.instances.formats.files import PathLike

from .canvas import BLUE, COLOURS, canvas, plain_label

_MARKERS = "osD^vPX"
_ROW_INCHES = 0.24


def draw_ratios(
    heading: str,
    labels: Sequence[str],
    columns: Mapping[str, Sequence[Fraction | None]],
    positions: Sequence[Fraction] | None,
    marked: str | None,
    out: PathLike,
) -> None:
    """Labels that are numbers lie along an axis, at their `positions`. Other labels get a row each."""
    height = 3.3 if positions else 1.2 + _ROW_INCHES * len(labels)
    with canvas(out, None, 1, height) as figure:
        [axes] = figure.axes
        places = [float(each) for each in positions or range(len(labels))]
        styles = zip(columns.items(), cycle((BLUE, *COLOURS)), cycle(_MARKERS))
        for number, ((name, ratios), colour, marker) in enumerate(styles):
            heights = [math.nan if ratio is None else float(ratio) for ratio in ratios]
            # Equal ratios in one row would hide each other.
            shift = 0 if positions else 0.5 * ((number + 0.5) / len(columns) - 0.5)
            points = [(place + shift, ratio) for place, ratio in zip(places, heights, strict=True)]
            _mark(axes, points, bool(positions), color=colour, marker=marker, ms=4.5, label=plain_label(name))
            if marked is not None and not number:
                best = f"lowest: {plain_label(f'{heading}={marked}')}"
                ring = {"color": "black", "marker": "o", "ms": 11, "mfc": "none", "label": best}
                _mark(axes, [points[labels.index(marked)]], bool(positions), **ring)
        if positions:
            axes.set(xlabel=plain_label(heading), ylabel="ratio")
            axes.margins(0.08)
            if min(places) > 0 and max(places) > 100 * min(places):
                axes.set_xscale("log")
            elif all(
                right - left > (max(places) - min(places)) / 15 for left, right in pairwise(sorted(places))
            ):
                axes.set_xticks(places, [plain_label(label) for label in labels])
        else:
            axes.set_yticks(places, [plain_label(label) for label in labels])
            axes.set(xlabel="ratio", ylabel=plain_label(heading), ylim=(len(labels) - 0.5, -0.5))
            axes.grid(axis="y", color="0.9")


def _mark(axes: Axes, points: list[tuple[float, float]], upright: bool, **style: Any) -> None:
    """No line joins them, since nothing is known of the values in between."""
    places, ratios = zip(*points, strict=True)
    axes.plot(*((places, ratios) if upright else (ratios, places)), linestyle="none", **style)
