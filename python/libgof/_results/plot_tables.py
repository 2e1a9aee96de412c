"""Tables and genotypes, shaded by their residuals: as a heat map, or as a mosaic.

The axes of a table go down and across by turns. A mosaic's sides name the first two, and its tiles
the rest.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, to_rgba

from .._input.data import Array
from .plot_axes import OFF, PLAIN, cell_labels, label_bins
from .report import label_text

if TYPE_CHECKING:
    from .single import GofResult

_SHADES = "RdBu_r"
_MOST_NUMBERED = 12  # rows or columns of cells that show their counts
_MOST_PIXELS = 400
_MOST_OUTLINED = 500
_THIN = 0.015  # as a share of a mosaic's side
_GAPS = 0.06  # the share of each side of a mosaic that lies between its tiles


def _reach(residuals: Array) -> float:
    return max(3.0, float(np.abs(residuals[np.isfinite(residuals)]).max(initial=0)))


def _boxes(x: Any, y: Any, width: Any, height: Any) -> Any:
    """The corners of rectangles, by rectangle, corner and axis."""
    x, y, width, height = (v.ravel() for v in np.broadcast_arrays(x, y, width, height))
    return np.array([[x, x + width, x + width, x], [y, y, y + height, y + height]]).T


def _outline_off(ax: Axes, boxes: Any, colour: str = "black", width: float = 2) -> None:
    if 0 < len(boxes) <= _MOST_OUTLINED:
        outlines = PolyCollection(
            boxes, facecolors="none", edgecolors=colour, linewidths=width, clip_on=False
        )
        ax.add_collection(outlines, autolim=False)
        ax.set_xlabel("outlined: further off than chance explains", fontsize="small")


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


def _flat(table: Array) -> Array:
    order = [*range(0, table.ndim, 2), *range(1, table.ndim, 2)]
    return table.transpose(order).reshape(math.prod(table.shape[::2]), -1)


def plot_residuals(result: GofResult, ax: Axes) -> None:
    residuals, observed, off = result.residuals, result.observed, result._off
    rows: Sequence[Any]
    columns: Sequence[Any]
    if result.layout == "genotypes":
        residuals, observed, off = _triangle(residuals), _triangle(observed), _triangle(off) == 1
        # The homozygote "A/A" ends each row of the triangle.
        names = [result._axes[0][j * (j + 3) // 2] for j in range(len(residuals))]
        rows = columns = [name[: len(name) // 2] for name in names]
    else:
        residuals, observed, off = map(_flat, (residuals, observed, off))
        rows, columns = (cell_labels(result._axes[first::2]) for first in (0, 1))
    reach = _reach(residuals)
    image = ax.imshow(
        _strongest(np.clip(residuals, -reach, reach)),
        cmap=_SHADES,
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
    down, across = np.nonzero(off)
    _outline_off(ax, _boxes(across - 0.5, down - 0.5, 1, 1))
    label_bins(ax.xaxis, columns)
    label_bins(ax.yaxis, rows)


def _divide(counts: Array, gaps: float) -> tuple[Array, Array]:
    """Cut the unit interval in proportion to the last axis, and return the starts and lengths."""
    parts = counts.shape[-1]
    gap = gaps / max(parts - 1, 3)
    lengths = (1 - gap * (parts - 1)) * counts / np.maximum(counts.sum(-1, keepdims=True), 1)
    return np.cumsum(lengths + gap, -1) - lengths - gap, lengths


def _label_tiles(axis: Any, labels: Sequence[Any], starts: Array, lengths: Array) -> None:
    """Label the tiles from the largest down, leaving out a label that has no room."""
    centres = starts + lengths / 2
    across = axis.axis_name == "x"
    inches = axis.axes.bbox.size[0 if across else 1] / axis.figure.dpi
    kept: list[int] = []
    for at in np.argsort(-lengths, kind="stable").tolist():
        if all(abs(centres[at] - centres[other]) * inches > 0.22 for other in kept):
            kept.append(at)
    kept.sort()
    texts = [label_text(labels[at], 18) for at in kept]
    nearest = np.diff(centres[kept]).min(initial=1) * inches
    crowded = across and max(map(len, texts)) > 11 * nearest
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(centres[kept], texts, **PLAIN, **slant)


def _tiles(observed: Array) -> tuple[list[Array], list[Array]]:
    """Where each cell's tile starts, and its size, down and then across."""
    starts, sizes = [np.zeros(observed.shape)] * 2, [np.ones(observed.shape)] * 2
    for axis in range(observed.ndim):
        later, side = tuple(range(axis + 1, observed.ndim)), axis % 2
        parts = _divide(observed.sum(later), _GAPS / (1 + axis // 2))
        start, length = (np.expand_dims(part, later) for part in parts)
        starts[side], sizes[side] = starts[side] + sizes[side] * start, sizes[side] * length
    return starts, sizes


def _name_tiles(ax: Axes, axes: Sequence[Sequence[Any]], boxes: Any, dark: Array) -> None:
    """Write in each tile its labels but the row's, or else those past the column's, if they fit."""
    # Each tile's room in characters and in lines, once the key has taken its share.
    room = np.ptp(boxes, axis=1) * ax.bbox.size / ax.figure.dpi * (14, 9)
    for at in np.flatnonzero((room >= 1).all(1)).tolist():
        place = map(int, np.unravel_index(at, tuple(map(len, axes))))
        names = [label_text(axis[level], 18) for axis, level in zip(axes, place, strict=True)]
        forms = (form for some in (names[1:], names[2:]) for form in ([", ".join(some)], some))
        fitting = (x for x in forms if (room[at] >= (max(map(len, x)) + 1, len(x))).all())
        if text := "\n".join(next(fitting, ())):
            colour = "white" if dark[at] else "black"
            x, y = boxes[at].mean(0)
            ax.text(x, y, text, ha="center", va="center", color=colour, size=8, **PLAIN)


def plot_mosaic(result: GofResult, ax: Axes) -> None:
    """A strip for each row, cut by its columns and so on: a tile's area follows its count."""
    observed, reach = result.observed, _reach(result.residuals)
    (y, x), (heights, widths) = _tiles(observed)
    boxes = _boxes(x, y, widths, heights)
    shades = np.clip(result.residuals.ravel(), -reach, reach)
    style: dict[str, Any] = {
        "cmap": _SHADES,
        "norm": Normalize(-reach, reach),
        "edgecolors": "0.35",
    }
    few = max(observed.shape) <= _MOST_NUMBERED
    tiles = PolyCollection(boxes, array=shades, linewidths=0.6 if few else 0.1, **style)
    ax.add_collection(tiles)
    # An empty cell has no area to shade, so a dot stands for it.
    empty = (observed.ravel() == 0) & (np.abs(shades) > (0 if few else 2))
    dots = boxes[empty].mean(1)
    ax.scatter(dots[:, 0], dots[:, 1], c=shades[empty], s=30, zorder=3, clip_on=False, **style)
    # A tile is drawn again over its outline, and a thin one has no border to hide its colour.
    off = result._off.ravel()
    _outline_off(ax, boxes[off], OFF, 4)
    fills = tiles.to_rgba(shades[off])
    thin = np.ptp(boxes[off], axis=1).min(1, keepdims=True) < _THIN
    edges = np.where(thin, fills, to_rgba(style["edgecolors"]))
    again = PolyCollection(boxes[off], facecolors=fills, edgecolors=edges, linewidths=0.8)
    ax.add_collection(again, autolim=False)
    ax.figure.colorbar(tiles, ax=ax, label="residual")
    ax.set(xlim=(-0.01, 1.01), ylim=(1.01, -0.01), frame_on=False)
    ax.tick_params(length=0)
    if observed.ndim > 2:
        _name_tiles(ax, result._axes, boxes, np.abs(shades) > 0.6 * reach)
    # Labels go with the tiles that they touch: the last of each column, and the first of each row.
    (y, x), (heights, widths) = _tiles(observed.sum(tuple(range(2, observed.ndim))))
    lowest = len(y) - 1 - (heights[::-1] > 0).argmax(0), np.arange(y.shape[1])
    _label_tiles(ax.xaxis, result._axes[1], x[lowest], widths[lowest])
    _label_tiles(ax.yaxis, result._axes[0], y[:, 0], heights[:, 0])
