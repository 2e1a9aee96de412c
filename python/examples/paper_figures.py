"""The figures of paper.py."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator
from paper_common import Curve, Fit, Results, with_even_tail
from PIL import Image

Panel = TypeVar("Panel", Curve, Fit)

# Okabe and Ito's colours, with markers that tell the lines apart in grey.
STYLES = {
    "rms": ("#D55E00", "o"),
    "chi2": ("#0072B2", "s"),
    "g2": ("#009E73", "^"),
    "ft": ("#777777", "x"),
}
DPI = 100


def new_figure(height: float, above: float) -> Figure:
    """Two columns of panels, with margins in inches: an automatic layout triples the time."""
    figure = Figure(figsize=(9, height))
    figure.subplots_adjust(0.1, 0.5 / height, 0.97, 1 - above / height, wspace=0.26, hspace=0.45)
    return figure


def save(figure: Figure, path: Path) -> None:
    """Write a PNG with a palette, which is a third of the size."""
    figure.savefig(path, dpi=DPI)
    with Image.open(path) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    small.save(path, optimize=True)


def set_title(axes: Axes, panel: Curve | Fit) -> None:
    title = re.sub(r"\^([\w.]+)", r"$^{\\mathrm{\1}}$", panel.title)
    axes.set_title(f"{panel.section}  {title}", loc="left", y=1, fontsize="medium")
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)


def draw_fit(axes: Axes, fit: Fit) -> None:
    ranked = fit.variable == "rank"
    x = np.arange(len(fit.observed)) + ranked
    axes.plot(x, fit.observed, "k.", markersize=3 if ranked else 7, label="observed")
    axes.plot(x, fit.expected, color=STYLES["rms"][0], linewidth=1.2, label="fitted")
    axes.set(xlabel=fit.variable, ylabel="count")
    if fit.exponent is not None:
        axes.set_xscale("log")
        axes.set_yscale("log", nonpositive="mask")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:,g}")
            axis.set_minor_locator(NullLocator())
    set_title(axes, fit)


def draw_curve(axes: Axes, curve: Curve) -> None:
    for name, y in curve.y.items():
        colour, marker = STYLES[name]
        order = 3 if name == "rms" else 2
        axes.plot(curve.x, y, color=colour, marker=marker, markersize=4, label=name, zorder=order)
    set_title(axes, curve)
    axes.set_xlabel("number of bins, m" if curve.variable == "m" else curve.variable)
    axes.set_ylabel(curve.quantity)
    if curve.variable == "m" and curve.x[-1] >= 8 * curve.x[0]:
        axes.set_xscale("log", base=2)
    elif curve.variable == "m":
        axes.locator_params("x", nbins=5, integer=True)
    if curve.variable == "m":
        axes.xaxis.set_major_formatter("{x:,.0f}")
    if curve.quantity == "draws needed":
        axes.set_yscale("log")
        low, high = axes.get_ylim()
        steps = (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 4, 5, 7)
        axes.yaxis.set_major_locator(LogLocator(subs=steps, numticks=20))
        axes.yaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_major_formatter("{x:,g}")
    else:
        axes.set_ylim(-0.04, 1.04)


def draw_panels(draw: Callable[[Axes, Panel], None], panels: Sequence[Panel], path: Path) -> None:
    rows = math.ceil(len(panels) / 2)
    figure = new_figure(0.3 + 2.7 * rows, above=0.65)
    for place, panel in enumerate(panels, start=1):
        draw(figure.add_subplot(rows, 2, place), panel)
    handles, names = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, names, loc="upper center", ncols=len(names), frameon=False)
    save(figure, path)


def draw_why(curve: Curve, path: Path) -> None:
    """The paper's first example: data that is plainly wrong, and who notices."""
    figure = new_figure(3.2, above=0.35)
    data, tests = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)

    m = 64
    expected = 20 * with_even_tail([1 / 4, 1 / 4], m)
    data.bar([1, 2], [15, 5], color="0.7", label="observed: 15, 5, and no other draw")
    label = "expected: 5, 5, and 10 over the rest"
    data.plot(np.arange(1, m + 1), expected, "k.", markersize=4, label=label)
    data.set(xlabel=f"bin (here m = {m})", ylabel="draws", xticks=[1, 16, 32, 48, 64])
    data.set(ylim=(0, 15.5), yticks=[0, 5, 10, 15])
    data.set_title("20 draws that plainly miss the model", loc="left", fontsize=11)
    data.spines[["top", "right"]].set_visible(False)
    data.legend(frameon=False)

    draw_curve(tests, curve)
    tests.set_title("With many bins, chi2 sees nothing; rms does", loc="left", fontsize=11)
    tests.legend(frameon=False, loc="center right")
    save(figure, path)


def draw_all(results: Results, output: Path) -> None:
    output.mkdir(exist_ok=True)
    draw_why(results.find("4.1", "P-value")[0], output / "why.png")
    draw_panels(draw_fit, results.fits, output / "paper-data.png")
    for section in ("4", "5.1", "5.2"):
        chosen = [curve for curve in results.curves if curve.section.startswith(f"{section}.")]
        draw_panels(draw_curve, chosen, output / f"paper-{section.replace('.', '-')}.png")
