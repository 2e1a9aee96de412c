"""Plots of results. Only this module needs Matplotlib."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._input.data import Array
from .report import label_text, statistic_text, with_error

try:
    import matplotlib
    from matplotlib.axes import Axes
    from matplotlib.ticker import LogFormatter, MaxNLocator, NullFormatter, StrMethodFormatter
except ImportError as error:
    raise ImportError(
        "plotting needs Matplotlib; run pip install matplotlib, or install libgof's [plot] extra"
    ) from error

if TYPE_CHECKING:
    from .power import PowerResult, SampleSizeResult
    from .single import GofResult

_OBSERVED, _EXPECTED = "#6baed6", "#b2331b"
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
# Past these many bins, empty ends are left out, bars become dots, and dots get a local mean.
_MOST_UNTRIMMED, _MOST_BARS, _MOST_DOTS = 30, 120, 1000
_MOST_NUMBERED = 12  # rows or columns of cells that show their counts
_MOST_PIXELS = 400


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=(7, 5), layout="constrained").add_subplot()


def _split(ax: Axes) -> Axes:
    """Give the lower part of an Axes' place to a new one."""
    if (place := ax.get_subplotspec()) is not None:
        grid = place.subgridspec(2, 1, height_ratios=(3, 1), hspace=0.06)
        ax.set_subplotspec(grid[0])
        lower = ax.figure.add_subplot(grid[1], sharex=ax)
    else:
        x, y, width, height = ax.get_position().bounds
        ax.set_position((x, y + 0.28 * height, width, 0.72 * height))
        lower = ax.figure.add_axes((x, y, width, 0.24 * height), sharex=ax)
    ax.tick_params(labelbottom=False)
    return lower


def _tick(axis: Any, labels: Sequence[Any], first: int = 0, stop: int | None = None) -> None:
    """Label bins `first` to `stop` as plain text, thinning the labels if they are many."""
    stop = len(labels) if stop is None else stop
    at: Sequence[int] = range(first, stop)
    across = axis.axis_name == "x"
    # The length of the axis in characters, or in lines of text.
    inches = axis.axes.bbox.size[0 if across else 1] / axis.figure.dpi
    room = inches * (12 if across else 6)
    numbered = isinstance(labels[0], int) and labels[stop - 2] == labels[0] + stop - 2
    each = 1 if not across else len(str(labels[stop - 1])) + 1 if numbered else 2.5
    if len(at) * each > room:
        shift = labels[0] if numbered else 0
        most = max(2, int(room / (each + 2 * numbered)))
        locator = MaxNLocator(most, integer=True, steps=[1, 2, 5, 10])
        ticks = locator.tick_values(first + shift, stop - 1 + shift)
        at = [int(tick) - shift for tick in ticks if first <= tick - shift < stop]
    texts = [label_text(labels[index], 18) for index in at]
    crowded = across and len(texts) * (max(map(len, texts), default=0) + 1) > room
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(at, texts, **_PLAIN, **slant)


def _live_range(result: GofResult) -> tuple[int, int]:
    """Leave out the long empty ends of a family on the integers."""
    bins = result.observed.size
    if result.layout != "integers" or bins <= _MOST_UNTRIMMED:
        return 0, bins
    live = np.flatnonzero((result.observed > 0) | (result.expected > 1e-4 * result.expected.max()))
    return max(0, int(live[0]) - 1), min(bins, int(live[-1]) + 2)


def _plot_counts(result: GofResult, ax: Axes) -> None:
    first, stop = _live_range(result)
    x = np.arange(first, stop)
    observed, expected = result.observed[first:stop], result.expected[first:stop]
    residuals = result.residuals[first:stop]
    infinite = np.isinf(residuals)
    reach = 1.15 * max(2.5, np.abs(residuals[~infinite]).max(initial=0))
    lower = _split(ax)
    if len(x) <= _MOST_BARS:
        ax.bar(x, observed, color=_OBSERVED, label="observed")
        ax.hlines(expected, x - 0.45, x + 0.45, color=_EXPECTED, linewidth=2, label="expected")
        lower.bar(x[~infinite], residuals[~infinite], color="0.45")
    else:
        dots: dict[str, Any] = {"markersize": 3 if len(x) < 3000 else 1.5, "rasterized": True}
        ax.plot(x, observed, ".", color=_OBSERVED, label="observed", **dots)
        if len(x) > _MOST_DOTS:
            # Small counts make stripes, which do not show where their mean lies.
            starts = np.linspace(0, len(x), 100, endpoint=False).astype(int)
            means = [
                np.add.reduceat(v, starts) / np.diff(starts, append=len(x)) for v in (x, observed)
            ]
            ax.plot(*means, color="#08306b", linewidth=2.2, label="local mean")
        ax.plot(x, expected, color=_EXPECTED, linewidth=1.2, label="expected")
        lower.plot(x[~infinite], residuals[~infinite], ".", color="0.45", **dots)
        if observed.max() > 100 * max(1.0, float(np.median(expected))):
            ax.set_yscale("symlog", linthresh=1, linscale=0.4)
    if infinite.any():
        lower.plot(x[infinite], np.full(infinite.sum(), 0.85 * reach), "^", color=_EXPECTED)
    lower.axhline(0, color="black", linewidth=0.8)
    for level in (-2, 2):
        lower.axhline(level, color="black", linewidth=0.6, linestyle=":")
    lower.set(ylabel="residual", ylim=(-reach, reach))
    ax.set_ylabel("count")
    ax.margins(y=0.2)  # for the legend
    ax.set_ylim(bottom=0)
    if ax.get_yscale() == "linear":
        ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    if reach < 4:
        lower.set_yticks([-2, 0, 2])
    _legend(ax, len(x))
    _tick(lower.xaxis, result._axes[0], first, stop)


def _legend(ax: Axes, points: int) -> None:
    # Finding the best place takes seconds when there are many points.
    many = points > 3000
    place: Any = "upper right" if many else "best"
    ax.legend(loc=place, ncols=3, fontsize="small", markerscale=3 if many else 1, framealpha=0.9)


def _plot_ranks(result: GofResult, ax: Axes) -> None:
    ranks = np.arange(1, result.observed.size + 1)
    seen, possible = result.observed > 0, result.expected > 0
    dots: dict[str, Any] = {"markersize": 6 if len(ranks) < 200 else 3, "rasterized": True}
    ax.loglog(ranks[seen], result.observed[seen], "o", color=_OBSERVED, label="observed", **dots)
    ax.loglog(ranks[possible], result.expected[possible], color=_EXPECTED, label="expected")
    ax.set(xlabel="rank", ylabel="count")
    ax.set_ylim(bottom=max(ax.get_ylim()[0], 0.01))
    _plain_log_ticks(ax.xaxis)
    _plain_log_ticks(ax.yaxis)
    ax.legend(loc="upper right")


def _plain_log_ticks(axis: Any) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    few = high / low < 100
    axis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.6)) if few else NullFormatter())


def _triangle(values: Array) -> Array:
    alleles = math.isqrt(2 * values.size)
    square = np.full((alleles, alleles), np.nan)
    square[np.tril_indices(alleles)] = values
    return square


def _strongest(grid: Array) -> Array:
    """Shrink a grid to fit the pixels, keeping each block's largest residual in sight."""
    for axis in (0, 1):
        starts = np.arange(0, grid.shape[axis], math.ceil(grid.shape[axis] / _MOST_PIXELS))
        high, low = np.fmax.reduceat(grid, starts, axis), np.fmin.reduceat(grid, starts, axis)
        grid = np.where(high >= -low, high, low)
    return grid


def _plot_table(result: GofResult, ax: Axes) -> None:
    residuals, observed = result.residuals, result.observed
    if result.layout == "genotypes":
        residuals, observed = _triangle(residuals), _triangle(observed)
        # The homozygote "A/A" ends each row of the triangle.
        names = [result._axes[0][j * (j + 3) // 2] for j in range(len(residuals))]
        rows = columns = [name[: len(name) // 2] for name in names]
    else:
        rows, columns = map(list, result._axes)
    reach = max(3.0, np.abs(residuals[np.isfinite(residuals)]).max(initial=0))
    image = ax.imshow(
        _strongest(np.clip(residuals, -reach, reach)),
        cmap=matplotlib.colormaps["RdBu_r"],
        vmin=-reach,
        vmax=reach,
        aspect="auto",
        interpolation="nearest",
        extent=(-0.5, len(columns) - 0.5, len(rows) - 0.5, -0.5),
    )
    ax.figure.colorbar(image, ax=ax, label="residual")
    if max(residuals.shape) <= _MOST_NUMBERED and np.nanmax(observed) < 10 ** (48 // len(columns)):
        for (row, column), residual in np.ndenumerate(residuals):
            if not np.isnan(residual):
                colour = "white" if abs(residual) > 0.6 * reach else "black"
                count = f"{observed[row, column]:.0f}"
                ax.text(column, row, count, ha="center", va="center", color=colour, size="small")
    _tick(ax.xaxis, columns)
    _tick(ax.yaxis, rows)


def plot_test(result: GofResult, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    if result.layout == "ranks":
        _plot_ranks(result, ax)
    elif result.layout == "genotypes" or result.observed.ndim == 2:
        _plot_table(result, ax)
    else:
        _plot_counts(result, ax)
    name = result.statistics[0]
    test = result[name]
    pvalue = test._bound() or f"= {with_error(test.pvalue, test.stderr)[0]}"
    _title(ax, result.model, f"n = {result.n:,}, {statistic_text(name)} P {pvalue}")
    return ax


def _title(ax: Axes, model: str, detail: str) -> None:
    ax.set_title(f"{label_text(model, 64)}\n{detail}", fontsize="medium", **_PLAIN)


def plot_power(result: PowerResult, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    n = np.atleast_1d(result.n)
    order = np.argsort(n)
    for at, (name, test) in enumerate(result.tests.items()):
        power, stderr = np.atleast_1d(test.power)[order], np.atleast_1d(test.stderr)[order]
        marker = "osD^vP"[at % 6]
        ax.errorbar(n[order], power, 2 * stderr, marker=marker, ms=4, label=statistic_text(name))
    ax.axhline(result.alpha, color="0.5", linewidth=0.8, linestyle=":")
    if n.max() >= 20 * n.min():
        ax.set_xscale("log")
        _plain_log_ticks(ax.xaxis)
    ax.set(xlabel="number of draws", ylabel="power", ylim=(0, 1.02))
    ax.legend()
    _title(ax, result.model, f"alpha = {result.alpha:g}")
    return ax


def plot_sample_size(result: SampleSizeResult, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    tests = result.tests.values()
    names = [statistic_text(name) for name in result.tests]
    bars = ax.barh(range(len(names)), [t.n or 0 for t in tests], color=_OBSERVED, tick_label=names)
    ax.bar_label(bars, [result._n_text(test) for test in tests], padding=4)
    ax.invert_yaxis()
    ax.set(xlabel="number of draws", xlim=(0, 1.2 * max(test.n or 1 for test in tests)))
    _title(ax, result.model, f"alpha = {result.alpha:g}, power = {result.target_power:g}")
    return ax
