"""Tables of three or more ways: reading one, and finding its axes by name or number."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from numbers import Integral
from typing import Any

import numpy as np

from .._errors import first_few
from .columns import as_frame, index_axis
from .counts import as_array, has_labels, read_source, read_with_totals
from .data import Array, Axis, Data, Labels, is_a, is_missing
from .labels import near_match
from .tables import unpacked

AxisKey = int | str


class ShownFrom1(int):
    """An axis from 0 that is written as the command's user gave it, from 1."""

    def __repr__(self) -> str:
        return str(self + 1)


def _is_table(source: object) -> bool:
    return as_frame(source) is not None or is_a(source, "xarray", "DataArray")


def _nesting(source: Any) -> tuple[int, bool]:
    """How many ways lists and mappings have, and whether any below the first has labels."""
    ways, labelled = 0, False
    while isinstance(source, list | tuple | Mapping) and source:
        source = next(iter(source.values() if isinstance(source, Mapping) else source))
        ways, labelled = ways + 1, labelled or has_labels(source) or _is_table(source)
    return ways + (2 if as_frame(source) is not None else getattr(source, "ndim", 0)), labelled


def _cells(source: Any, name: str) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """The labels and the value of each cell. What has no labels is numbered from 1."""
    if isinstance(source, list | tuple | Mapping):
        for key, part in source.items() if isinstance(source, Mapping) else enumerate(source, 1):
            yield from (((key, *labels), value) for labels, value in _cells(part, name))
    elif _is_table(source) or np.ndim(source):
        data = unpacked(read_with_totals(source, name, two_way=True, any_ways=True))
        axes = (data.labels(at) or range(1, size + 1) for at, size in enumerate(data.shape))
        yield from zip(product(*axes), data.values.flat, strict=True)
    else:
        yield (), source


def flattened(source: Any, name: str) -> Any:
    """Key the cells by tuples if labelled tables lie within lists or mappings, to align them."""
    ways, labelled = _nesting(source) if isinstance(source, list | tuple | Mapping) else (0, False)
    return dict(_cells(source, name)) if ways > 2 and labelled else source


def tables_of(counts: Any, always: bool) -> tuple[list[Any], Labels | None] | None:
    """The tables of a batch and their names, if they have three or more ways, or `always`."""
    if is_a(counts, "xarray", "DataArray"):
        first = counts.dims[0]
        names = counts.indexes[first].tolist() if first in counts.indexes else None
        return (list(counts), names) if always or counts.ndim > 3 else None
    if isinstance(counts, Mapping):
        tables, names = list(counts.values()), list(counts)
    elif isinstance(counts, list | tuple) or (isinstance(counts, np.ndarray) and counts.ndim > 2):
        if isinstance(counts, np.ndarray) and counts.ndim == 3 and not always:
            return None
        tables, names = list(counts), None
    else:
        return None
    return (tables, names) if tables and (always or _has_many_ways(tables[0])) else None


def _has_many_ways(table: Any) -> bool:
    labelled = isinstance(table, Mapping) or is_a(table, "pandas", "Series")
    key = next(iter(table.keys()), None) if labelled else None
    return (isinstance(key, tuple) and len(key) > 2) or _nesting(table)[0] > 2


def axis_keys(axes: object, name: str) -> tuple[AxisKey, ...]:
    """Check an argument that is one axis, or several."""
    listed: list[Any]
    listed = list(axes) if isinstance(axes, Iterable) and not isinstance(axes, str) else [axes]
    for axis in listed:
        if not isinstance(axis, str | Integral) or isinstance(axis, bool):
            raise TypeError(f"{name} takes axes by name or by number from 0, not {axis!r:.60}")
    return tuple(
        axis if isinstance(axis, ShownFrom1) else str(axis) if isinstance(axis, str) else int(axis)
        for axis in listed
    )


def find_axis(key: AxisKey, data: Data, name: str) -> int:
    ways = len(data.axes)
    if isinstance(key, int):
        if not -ways <= key < ways:
            raise ValueError(
                f"{name} has the axis {key}, but {data.name} has {ways} axes, numbered from 0"
            )
        return key % ways
    names = [axis and axis.name for axis in data.axes]
    if names.count(key) == 1:
        return names.index(key)
    known = [found for found in names if found is not None]
    if key in known or not known:
        problem = "several axes of that name" if known else "no names for its axes"
        remedy = "give the axis by number, or name the columns with data="
    else:
        near = near_match(key, known)
        problem = "no such axis"
        remedy = f"its axes are {first_few(map(repr, known), len(known), 12)}"
        remedy = remedy if near is None else f"did you mean {near!r}?"
    raise ValueError(f"{name} has the axis {key!r}, but {data.name} has {problem}; {remedy}")


def axis_set(keys: Sequence[AxisKey], data: Data, name: str) -> int:
    """The axes as the bits of a number."""
    axes = [find_axis(key, data, name) for key in keys]
    if len(set(axes)) < len(axes):
        raise ValueError(f"{name} has an axis twice in {list(keys)}; give each once")
    return sum(1 << axis for axis in axes)


def read_mask(zeros: object) -> Data:
    """Read a table of truth values."""
    frame = as_frame(zeros)
    if frame is not None and frame.index is not None and frame.header is not None:
        # The reader of counts would take a first column of truth values for labels.
        axes = index_axis(frame.index), index_axis(frame.header)
        data = Data("zeros", as_array(zeros, "zeros"), axes)
    else:
        data = read_source(flattened(zeros, "zeros"), "zeros", two_way=True, any_ways=True)
    items = data.values.ravel().tolist()
    if not items or not all(not is_missing(item) and item in (0, 1) for item in items):
        raise ValueError("zeros must be a table that is True for impossible cells, and else False")
    return data._replace(values=np.array(items, np.int64).reshape(data.values.shape))


def _level(label: Any, data: Data, axis: int) -> int:
    labels = data.labels(axis) or range(1, data.shape[axis] + 1)
    if label not in labels:
        raise ValueError(
            f"zeros has the label {label!r}, which {data.name} lacks on that axis; its labels are "
            f"{first_few(map(repr, labels), len(labels))}"
        )
    return labels.index(label)


def mask_of_cells(cells: Iterable[Iterable[tuple[AxisKey, Any]]], data: Data) -> Array:
    """Mark every cell that has all the labels of some entry."""
    mask = np.zeros(data.shape, np.bool_)
    for entry in cells:
        place: list[int | slice] = [slice(None)] * mask.ndim
        for key, label in entry:
            axis = find_axis(key, data, "zeros")
            place[axis] = _level(label, data, axis)
        mask[tuple(place)] = True
    return mask


def matched_mask(mask: Data, data: Data) -> Array:
    """Lay a mask over the data: by names and labels where both have them, or else by position."""
    values, axes = mask.values, list(mask.axes)
    if axes == [None] and values.size == np.prod(data.shape):
        return values.reshape(data.shape).astype(np.bool_)
    own, names = ([axis and axis.name for axis in each] for each in (axes, data.axes))
    if None not in own and len(set(own)) == len(own) == len(names) and set(own) == set(names):
        order = [own.index(name) for name in names]
        values, axes = values.transpose(order), [axes[at] for at in order]
    mask = Data("zeros", values, tuple(axes))
    labelled = [bool(mask.labels(at) and data.labels(at)) for at in range(len(axes))[: len(names)]]
    if len(axes) != len(names) or any(
        a != b and not both for a, b, both in zip(mask.shape, data.shape, labelled, strict=True)
    ):
        raise ValueError(
            f"zeros has the shape {mask.shape}, but {data.name} has {data.shape}; give it an entry "
            "for each cell"
        )
    marked = np.zeros(data.shape, np.bool_)
    places = list(np.nonzero(values))
    for at in np.flatnonzero(labelled).tolist():
        used, inverse = np.unique(places[at], return_inverse=True)
        labels = (mask.axes[at] or Axis(())).labels
        places[at] = np.array([_level(labels[i], data, at) for i in used], np.intp)[inverse]
    marked[tuple(places)] = True
    return marked
