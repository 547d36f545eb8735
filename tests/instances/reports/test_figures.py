from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest

from clevergreedy.core import Box, InputError, box_as_coverage, certify, order, tabulate
from clevergreedy.core.algorithms.registry import ALGORITHMS
from clevergreedy.instances import Notice, bracket, load, plot
from clevergreedy.instances.reports.curves import instance_curves
from clevergreedy.instances.reports.judged_runs import judged_run

GRID = Box([2, 5], [10, 20])


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_image_formats(ending, start):
    plot(GRID, f"grid.{ending}")
    assert Path(f"grid.{ending}").read_bytes().startswith(start)


def labels(subject, **options):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        plot(subject, "figure.svg", **options)
    texts = ElementTree.parse("figure.svg").iter("{http://www.w3.org/2000/svg}text")
    return "\n".join("".join(part.strip("\n ") or "" for part in text.itertext()) for text in texts).replace(
        "\xa0", " "
    )


@pytest.mark.slow
def test_figures_carry_their_facts_and_a_title_stays_text():
    title = r"cost $\frac{ & <b>$"
    assert {title, "end of a phase", "best ordering: ratio 1.25"} <= set(
        labels(tabulate(GRID), title=title).splitlines()
    )
    assert "1.372463" in labels(load("paper-corrected"))
    assert "1.3726" in labels(bracket(6).upper)
    assert "still open" in labels(order(box_as_coverage(Box([2, 5, 9], [4, 9, 12])), timeout=1e-9))


def test_sampled_curves_reach_the_true_worst_point():
    box = bracket(12).lower.instance
    curves = instance_curves(box, [judged_run(box, ALGORITHMS.default)])
    assert (
        max(best / value for best, value in zip(curves.optima, curves.series[0].values, strict=True))
        == curves.series[0].ratio
    )
    assert curves.series[0].ratio == certify(box).claim.ratio


def test_several_algorithms_in_one_figure():
    def _backwards(f, ground, optimum):
        return ground[::-1]

    figure = plot(Box([1, 4, 9], [1, 3, 5]), algorithm=["greedy", "best-phases", _backwards])
    legend = [text.get_text().strip() for text in figure.legends[0].get_texts()]
    assert {"OPT", "Best-Phases: ratio 1.285714", "_backwards: ratio 1.8"} <= set(legend)
    assert [max(line.get_ydata()) for line in figure.axes[1].lines[:3]] == pytest.approx([9 / 7, 9 / 7, 1.8])
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_control_character_leaves_the_file_well_formed():
    assert r"a\x01b c" in labels(GRID, title="a\x01b\x0cc")


@pytest.mark.parametrize("title", ["many words " * 40, "W" * 300])
def test_a_long_title_stays_inside_the_figure(title):
    figure = plot(GRID, title=title)
    figure.draw_without_rendering()
    (text,) = figure.texts
    assert "".join(text.get_text().split()) == "".join(title.split())
    assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())


@pytest.mark.slow
def test_what_misses_the_timeout_is_left_out():
    def slow(f, ground, optimum):
        while True:
            pass

    with pytest.raises(InputError, match="still running"):
        plot(GRID, algorithm=["greedy", slow], timeout=1)
    with pytest.warns(Notice, match="best ordering is not drawn"):
        figure = plot(Box([20, 60, 180], [1, 2, 4]), timeout=1e-9)
    assert len(figure.axes[0].lines) == 2


@pytest.mark.slow
def test_a_box_of_a_hundred_groups():
    box = Box([2**i for i in range(100)], [round(1.9**i * 1000) for i in range(100)])
    assert max(plot(box).axes[1].lines[0].get_ydata()) == pytest.approx(float(certify(box).claim.ratio))
