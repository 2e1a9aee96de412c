import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import libgof as g

matplotlib.use("agg")

# Mathtext would refuse the first, and typeset the second.
AWKWARD = ["$\\frac{$", "$5 to $10", "a_b^c %", "<b>&"]


def drawn(result):
    ax = Figure(dpi=40).add_subplot()
    assert result.plot(ax=ax) is ax
    ax.figure.draw_without_rendering()
    return ax


def tick_texts(axis):
    assert not any(label.get_parse_math() for label in axis.get_ticklabels())
    return [label.get_text() for label in axis.get_ticklabels()]


def test_counts_are_drawn_with_their_residuals(run):
    result = run([0.4, 0.3, 0.2, 0.1], counts=dict(zip(AWKWARD, [9, 2, 5, 4], strict=True)))
    upper, lower = drawn(result).figure.axes
    assert [bar.get_height() for bar in upper.patches] == [9, 2, 5, 4]
    assert [line[0, 1] for line in upper.collections[0].get_segments()] == list(result.expected)
    assert [bar.get_height() for bar in lower.patches] == list(result.residuals)
    assert tick_texts(lower.xaxis) == AWKWARD


def test_40000_bins_take_a_few_artists_and_ticks(run):
    counts = np.random.default_rng(1).poisson(5, 40_000)
    upper, lower = drawn(run("uniform", counts=counts, simulations=1)).figure.axes
    assert len(upper.get_children()) < 20
    assert len(tick_texts(lower.xaxis)) < 12
    assert upper.lines[0].get_ydata().tolist() == counts.tolist()
    np.testing.assert_allclose(upper.lines[1].get_ydata(), counts.reshape(100, -1).mean(axis=1))


def test_a_family_far_from_0_is_drawn_where_it_lives(run):
    low, high = drawn(run("poisson", draws=[9900, 10_000, 10_100], simulations=1)).get_xlim()
    assert 9000 < low < 9900 < 10_100 < high < 11_000


def test_ranks_are_drawn_on_log_axes(run):
    ax = drawn(run(g.Ranked(g.PowerLaw(1)), counts=[3, 40, 0, 11]))
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert ax.lines[0].get_xydata().tolist() == [[1, 40], [2, 11], [3, 3]]


def test_a_table_is_a_heat_map(run):
    result = run("independence", draws=list(zip(AWKWARD * 3, "xxyyyyyxxxxy", strict=True)))
    ax = drawn(result)
    np.testing.assert_array_equal(ax.images[0].get_array(), result.residuals)
    assert tick_texts(ax.yaxis) == sorted(AWKWARD)
    assert tick_texts(ax.xaxis) == ["x", "y"]


def test_genotypes_are_a_triangle(run):
    ax = drawn(run("hardy_weinberg", counts={"A1/A1": 5, "A1/B": 7, "B/B": 2}))
    assert ax.images[0].get_array().mask.tolist() == [[False, True], [False, False]]
    assert tick_texts(ax.xaxis) == ["A1", "B"]


def test_an_infinite_residual_is_marked(run):
    with pytest.warns(g.GofWarning):
        lower = drawn(run([0.5, 0.5, 0], counts=[8, 3, 5])).figure.axes[1]
    assert [line.get_xdata().tolist() for line in lower.lines if line.get_marker() == "^"] == [[2]]


def test_power_curves_and_sample_sizes():
    options = {"statistics": ["rms", "g2"], "simulations": 500, "seed": 1}
    curve = g.gof_power([0.5, 0.5], [0.7, 0.3], n=[300, 10, 30], **options)
    ax = drawn(curve)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["rms", "g2"]
    assert list(ax.lines[0].get_xdata()) == [10, 30, 300]
    assert list(ax.lines[0].get_ydata()) == list(curve.power[[1, 2, 0]])
    needed = g.gof_sample_size([0.5, 0.5], [0.7, 0.3], **options)
    assert [bar.get_width() for bar in drawn(needed).patches] == [needed.n, needed["g2"].n]


def test_without_ax_a_figure_is_made(run):
    ax = run("uniform", counts=[5]).plot()
    assert ax.figure is pyplot.gcf()
    pyplot.close(ax.figure)


@pytest.mark.parametrize(
    ("library", "call", "remedy"),
    [
        ("matplotlib", "gof_test('uniform', counts=[1, 2]).plot()", "[plot] extra"),
        ("pandas", "gof_test_many('uniform', counts=[[1, 2]]).to_frame()", "to_columns()"),
    ],
)
def test_a_missing_library_is_explained(library, call, remedy):
    script = f"import sys, libgof; sys.modules[{library!r}] = None; libgof.{call}"
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert remedy in ended.stderr.splitlines()[-1]
