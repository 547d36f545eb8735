"""Figures for a paper, drawn without a display. Floats place the marks, and labels are rounded exactly."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from clevergreedy.core.bounds.claims import UpperBound
from clevergreedy.core.bounds.cubic import PAPER_CUBIC
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Exact, decimal_down, decimal_up, exact_text
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.records.published import published

from .canvas import BLUE, GREEN, GREY, RED, canvas, count_axis, require_image  # noqa: F401
from .curves import Curves, Series


def draw_curves(curves: Curves, out: PathLike, title: str | None) -> None:
    if max(curves.ks[-1], curves.optima[-1]) > 10**250 or 0 < curves.optima[0] < Fraction(1, 10**250):
        raise InputError("a plot takes sizes and values from 1e-250 to 1e250")
    span = curves.ks[-1] / curves.ks[0]
    with canvas(out, title) as figure:
        (left, right) = figure.axes
        _draw_panels(curves, left, right)
        for axes in (left, right):
            axes.set_xlabel("$k$")
            count_axis(axes, logarithmic=span > 200)
        left.set(ylabel="value", yscale="log" if span > 200 else "linear")
        right.set_ylabel("OPT / value")
        # Over this many decades the last phases, where the ratio arises, are too narrow to see.
        if span > 10**4:
            insets = left.inset_axes((0.05, 0.6, 0.4, 0.38)), right.inset_axes((0.05, 0.48, 0.52, 0.5))
            _draw_panels(curves, *insets)
            for inset in insets:
                inset.set(xticks=[], yticks=[])
                inset.spines[:].set(visible=True, color=GREY)
                inset.text(0.62, 0.04, "linear axes", fontsize=7, ha="center", transform=inset.transAxes)


def _draw_panels(curves: Curves, left: Axes, right: Axes) -> None:
    ks, optima = np.array(curves.ks, float), np.array(curves.optima, float)
    dots: dict[str, Any] = {"marker": "o", "markersize": 2.5} if len(ks) <= 40 else {}
    left.plot(ks, optima, color=BLUE, label="OPT" if curves.upper is None else "OPT, best found", **dots)
    for series, colour, line in ((curves.run, RED, "--"), (curves.rival, GREEN, "-.")):
        if series is not None:
            label = f"{series.name}: ratio {'≥ ' * (curves.upper is not None)}{decimal_down(series.ratio, 6)}"
            left.plot(ks, np.array(series.values, float), line, color=colour, label=label, **dots)
            right.plot(ks, _ratios(curves.optima, series), line, color=colour, **dots)
    if curves.upper is not None:
        band: dict[str, Any] = {"color": BLUE, "alpha": 0.2, "linewidth": 0, "label": "still open"}
        left.fill_between(ks, optima, np.array(curves.upper, float), **band)
        right.fill_between(ks, _ratios(curves.optima, curves.run), _ratios(curves.upper, curves.run), **band)
    for axes in (left, right):
        for end in curves.phase_ends:
            axes.axvline(float(end), color=GREY, ls=":", lw=0.8, label="end of a phase")
    at = f"= {curves.worst_k:,}" if curves.worst_k < 10**7 else f"≈ {curves.worst_k:.3g}"
    worst = f"worst {'known ' * (curves.upper is not None)}point, $k$ {at}"
    right.plot(float(curves.worst_k), float(curves.run.ratio), "o", color="black", markersize=4, label=worst)


def _ratios(optima: Sequence[Exact], series: Series) -> list[float]:
    return [
        float(Fraction(best, value)) if value else 1
        for best, value in zip(optima, series.values, strict=True)
    ]


def draw_upper_bound(bound: UpperBound, out: PathLike, title: str | None) -> None:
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


def draw_progress(
    records: Sequence[tuple[int, Fraction]], trials: int, problem: str, out: PathLike, title: str | None
) -> None:
    """The best ratio against trials. `records` pair trial numbers, from 0, with their ratios."""
    xs = [*(number + 1 for number, _ in records), trials]
    ys = [*(float(ratio) for _, ratio in records), float(records[-1][1])]
    lower, upper = published(problem)
    with canvas(out, title, 1) as figure:
        (axes,) = figure.axes
        best = f"best so far: {decimal_down(records[-1][1], 9)}"
        axes.step(xs, ys, where="post", color=BLUE, marker="o", ms=3, markevery=slice(-1), label=best)
        for bound, side, colour, line in ((lower, "lower", GREEN, "-."), (upper, "upper", RED, "--")):
            if bound is not None:
                label = f"published {side} bound: {exact_text(bound)}"
                axes.axhline(float(bound), color=colour, ls=line, lw=1, label=label)
        axes.set(xlabel="trials", ylabel="ratio")
        count_axis(axes, logarithmic=trials > 200)
        # A poor first trial must not squeeze the published bounds into one line.
        if lower and upper and ys[-1] > lower and ys[0] < (floor := float(3 * lower - 2 * upper)):
            axes.set_ylim(floor, float(upper + (upper - lower) / 5))
