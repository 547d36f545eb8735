"""The figure of a study: each trial's ratio, and the best so far."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from clevergreedy.core.exact import decimal_down, exact_text
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.records.published import published

from .canvas import BLUE, GREEN, GREY, RED, canvas, count_axis

# More dots than this become one picture inside an SVG or PDF file.
_VECTOR_DOTS = 5000


def draw_progress(
    ratios: Mapping[int, Fraction], trials: int, problem: str, out: PathLike | None, title: str | None
) -> Figure:
    """`ratios` are those of the completed trials, by their numbers from 0.

    Where the last gains and the published bounds would be squeezed into one line, a second panel shows them.
    """
    xs, exact = zip(*((number + 1, ratio) for number, ratio in sorted(ratios.items())), strict=True)
    ys, best = [float(ratio) for ratio in exact], max(exact)
    lower, upper = published(problem)
    marks = [float(mark) for mark in (best, lower, upper) if mark is not None]
    span = max(marks) - min(marks)
    magnified = 0 < 20 * span < max(marks) - min(ys)
    with canvas(out, title, 1 + magnified) as figure:
        for axes in figure.axes:
            (dots,) = axes.plot(xs, ys, "o", color=GREY, alpha=0.7, mew=0, label="trial")
            dots.set(ms=3.5 if len(xs) <= 500 else 1.5, rasterized=len(xs) > _VECTOR_DOTS)
            label = f"best so far: {decimal_down(best, 9)}"
            axes.step([*xs, trials], [*accumulate(ys, max), max(ys)], where="post", color=BLUE, label=label)
            _draw_published(axes, lower, upper)
            axes.set_xlabel("trials")
            count_axis(axes, logarithmic=trials > 200)
        figure.axes[0].set_ylabel("ratio")
        if magnified:
            figure.axes[1].set(ylabel="ratio, magnified", ylim=(min(marks) - span, max(marks) + span / 5))
    return figure


def _draw_published(axes: Axes, lower: Fraction | None, upper: Fraction | None) -> None:
    for bound, side, colour, line in ((lower, "lower", GREEN, "-."), (upper, "upper", RED, "--")):
        if bound is not None:
            label = f"published {side} bound: {exact_text(bound)}"
            axes.axhline(float(bound), color=colour, ls=line, lw=1, label=label)
