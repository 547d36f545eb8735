"""The frame of every figure: its style, title, legend and file. Nothing needs a display."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from clevergreedy.core.errors import InputError
from clevergreedy.instances.formats.files import PathLike, require_writable, write_atomically

# Colours that differ for colour-blind readers. Line styles differ too, for print in grey.
BLUE, RED, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#666666"
COLOURS = RED, GREEN, "#CC79A7", "#E69F00", "#56B4E9", "black"

MAX_TITLE_LENGTH = 1000

# In inches, and the title's size in points.
_WIDTH, _HEIGHT, _LINE, _TITLE_SIZE = 7.2, 3.3, 0.17, 10

_STYLE: Any = {
    "font.family": "serif",
    "font.size": 9,
    "mathtext.fontset": "dejavuserif",
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "clevergreedy",
}
_NO_DATE: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


class _StyledFigure(Figure):
    """It keeps its style when a caller saves it again, and a notebook shows it without any set-up."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_STYLE):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=120)
        return image.getvalue()


def require_image(out: PathLike) -> str:
    kind = Path(out).suffix.lower().lstrip(".")
    if kind not in _NO_DATE:
        raise InputError(f"the image's name must end in .png, .svg or .pdf, but is {out}")
    require_writable(out)
    return kind


@contextmanager
def canvas(
    out: PathLike | None, title: str | None, panels: int = 2, height: float = _HEIGHT
) -> Iterator[Figure]:
    """A figure with its `axes`. When the block ends it gets its legend, and is written to `out`, if any."""
    kind = None if out is None else require_image(out)
    with matplotlib.rc_context(_STYLE):
        lines = _title_lines(title or "")
        height += _LINE * max(len(lines) - 1, 0)
        figure = _StyledFigure(figsize=(_WIDTH, height), layout="constrained")
        if lines:
            figure.suptitle("\n".join(lines), parse_math=False, fontsize=_TITLE_SIZE)
        figure.subplots(1, panels)
        yield figure
        keys = {
            label: mark
            for axes in figure.axes
            for mark, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        # Four columns hold about 130 letters.
        ncols = max(1, min(4 if len(keys) <= 4 else 3, 130 // max(map(len, keys), default=1)))
        figure.set_figheight(height + _LINE * max(len(keys) // ncols - 2, 0))
        figure.legend(keys.values(), keys, loc="outside lower center", ncols=ncols)
    if out is not None and kind is not None:
        image = io.BytesIO()
        figure.savefig(image, format=kind, dpi=300, metadata=_NO_DATE[kind])
        write_atomically(out, image.getvalue())


def plain_label(text: str) -> str:
    """A user's text in a legend, where $ would start a formula and a first _ would hide the entry."""
    # Algorithms often differ only in their options, which come last.
    short = _visible(text if len(text) <= 40 else f"{text[:15]}...{text[-22:]}")
    return (f" {short}" if short.startswith("_") else short).replace("$", r"\$")


def _visible(text: str) -> str:
    """A control character would make an SVG file malformed, so it is shown as its escape."""
    return "".join(" " if c.isspace() else c if c.isprintable() else repr(c)[1:-1] for c in text)


def _title_lines(title: str) -> list[str]:
    """Lines that fit the figure, broken between words where there are any."""
    if len(title) > MAX_TITLE_LENGTH:
        raise InputError(f"a title is limited to {MAX_TITLE_LENGTH:,} characters, but has {len(title):,}")
    font, lines = FontProperties(size=_TITLE_SIZE), []
    for paragraph in map(_visible, title.split("\n") if title else ()):
        widths = {c: text_to_path.get_text_width_height_descent(f"|{c}|", font, False)[0] for c in paragraph}
        bars = text_to_path.get_text_width_height_descent("||", font, False)[0]
        line = ""
        for letter in paragraph:
            line += letter
            if sum(widths[c] - bars for c in line) > 72 * (_WIDTH - 0.5):
                full, _, line = line.rpartition(" ") if " " in line else (line[:-1], "", letter)
                lines.append(full)
        lines.append(line)
    return lines


def count_axis(axes: Axes, *, logarithmic: bool) -> None:
    if logarithmic:
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
