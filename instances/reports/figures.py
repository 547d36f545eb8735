"""Figures for a paper, drawn without a display. Floats place the marks, and labels are rounded exactly."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import cycle, repeat
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from clevergreedy.core.bounds.claims import UpperBound
from clevergreedy.core.bounds.cubic import PAPER_CUBIC
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, decimal_down, decimal_up
from clevergreedy.instances.formats.files import PathLike

from .canvas import BLUE, COLOURS, GREY, RED, canvas, count_axis, plain_label
from .curves import Curves

_DASHES = ("--", "-.", (0, (1, 1)), (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)))


def draw_curves(curves: Curves, out: PathLike | None, title: str | None) -> Figure:
    least, most = (Fraction(curves.optima[end], curves.unit) for end in (0, -1))
    if max(Fraction(curves.ks[-1]), most) > 10**250 or 0 < least < Fraction(1, 10**250):
        raise InputError("a plot takes sizes and values from 1e-250 to 1e250")
    span = curves.ks[-1] / curves.ks[0]
    with canvas(out, title) as figure:
        (left, right) = figure.axes
        _draw_panels(curves, left, right)
        for axes in (left, right):
            axes.set_xlabel("$k$")
            count_axis(axes, logarithmic=span > 200)
        left.set(
            ylabel="value" if curves.unit == 1 else "value, scaled", yscale="log" if span > 200 else "linear"
        )
        right.set_ylabel("OPT / value")
        # Over this many decades the last phases, where the ratio arises, are too narrow to see.
        if span > 10**4:
            insets = left.inset_axes((0.05, 0.6, 0.4, 0.38)), right.inset_axes((0.05, 0.48, 0.52, 0.5))
            _draw_panels(curves, *insets)
            for inset in insets:
                inset.set(xticks=[], yticks=[])
                inset.spines[:].set(visible=True, color=GREY)
                inset.text(0.62, 0.04, "linear axes", fontsize=7, ha="center", transform=inset.transAxes)
    return figure


def _draw_panels(curves: Curves, left: Axes, right: Axes) -> None:
    ks, is_open = np.array(curves.ks, float), curves.upper is not None
    optima, first = _quotients(curves.optima, repeat(curves.unit)), curves.series[0]
    dots: dict[str, Any] = {"marker": "o", "markersize": 2.5} if len(ks) <= 40 else {}
    left.plot(ks, optima, color=BLUE, label="OPT, best found" if is_open else "OPT", **dots)
    for series, colour, dashes in zip(curves.series, cycle(COLOURS), cycle(_DASHES)):
        label = f"{plain_label(series.name)}: ratio {'≥ ' if is_open else ''}{decimal_down(series.ratio, 6)}"
        style = {"color": colour, "linestyle": dashes, **dots}
        left.plot(ks, _quotients(series.values, repeat(curves.unit)), label=label, **style)
        right.plot(ks, _quotients(curves.optima, series.values), **style)
    if curves.upper is not None:
        band: dict[str, Any] = {"color": BLUE, "alpha": 0.2, "linewidth": 0, "label": "still open"}
        left.fill_between(ks, optima, _quotients(curves.upper, repeat(curves.unit)), **band)
        least, most = (_quotients(each, first.values) for each in (curves.optima, curves.upper))
        right.fill_between(ks, least, most, **band)
    # Among several algorithms, the phases of one would only confuse.
    for axes in (left, right) if curves.phase_ends and len(curves.series) <= 2 else ():
        lines: dict[str, Any] = {"color": GREY, "ls": ":", "lw": 0.8, "transform": axes.get_xaxis_transform()}
        axes.vlines([float(end) for end in curves.phase_ends], 0, 1, label="end of a phase", **lines)
    at = f"= {curves.worst_k:,}" if curves.worst_k < 10**7 else f"≈ {curves.worst_k:.3g}"
    worst = f"worst {'known ' if is_open else ''}point, $k$ {at}"
    right.plot(float(curves.worst_k), float(first.ratio), "o", color="black", markersize=4, label=worst)


def _quotients(tops: Sequence[Exact], bottoms: Iterable[Exact]) -> list[float]:
    """Python divides whole numbers of any length correctly, and no common factor has to be found."""
    return [
        top.numerator * bottom.denominator / (top.denominator * bottom.numerator) if bottom else 1
        for top, bottom in zip(tops, bottoms, strict=False)
    ]


def draw_upper_bound(bound: UpperBound, out: PathLike | None, title: str | None) -> Figure:
    qs, heights = np.array(bound.knots, float).T
    grid = np.union1d(np.linspace(0, 1, 400), qs)
    ours, paper = np.interp(grid, qs, heights), np.polyval(np.array(PAPER_CUBIC[::-1], float), grid)
    with canvas(out, title) as figure:
        (left, right) = figure.axes
        label = f"{len(qs):,} knots: $\\rho$ = {decimal_up(bound.rho, 10)}"
        left.plot(qs, heights, color=BLUE, label=label)
        left.plot(grid, paper, "--", color=RED, label="the paper's cubic: $\\rho$ = 1.3729")
        left.set(xlabel="$q$", ylabel="$H(q)$", ylim=(0, None))
        right.axhline(0, color=RED, ls="--")
        right.plot(grid, ours - paper, color=BLUE)
        foot: dict[str, Any] = {"transform": right.get_xaxis_transform(), "color": "black", "mew": 0.4}
        right.plot(qs, np.full(len(qs), 0.02), "|", label="knots", **foot)
        right.set(xlabel="$q$", ylabel="$H(q)$ minus the paper's")
    return figure
