"""Reading a stack of tables, in which a bad table spoils no other."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._arguments import MAX_COUNT
from ..datasets import Dataset
from .counts import as_array, has_labels, index_axis, read_with_totals, tidied
from .data import (
    Array,
    Axis,
    Data,
    Labels,
    Origin,
    frame_columns,
    is_a,
    is_frame,
    is_missing,
    plain,
)
from .frames import is_text, warn_if_labels_are_counted
from .subsets import warn_if_parts_of_a_column
from .tables import labelled_by_pairs, pivoted
from .totals import without_totals
from .values import checked_counts, not_counts


class Batch(NamedTuple):
    data: Data  # int64, with a bad table's counts all 0
    errors: dict[int, str]
    names: Labels | None


def _from_array(values: Array, axes: tuple[Axis | None, ...], index: Labels | None) -> Batch:
    if values.dtype.kind in "iuf":
        flat = values.reshape(len(values), -1)
        bad = not_counts(flat)
        totals = np.where(bad, 0, flat).sum(axis=1, dtype=np.float64)
        doubtful = bad.any(axis=1) | (totals > MAX_COUNT) | (totals == 0)
    else:
        doubtful = np.ones(len(values), bool)
    counts, errors = np.zeros(values.shape, np.int64), {}
    counts[~doubtful] = values[~doubtful]
    for at in np.flatnonzero(doubtful).tolist():
        try:
            counts[at] = checked_counts(Data("counts", values[at], axes)).values
        except (TypeError, ValueError) as error:
            errors[at] = str(error)
    return Batch(Data("counts", counts, axes), errors, index)


def _from_frame(frame: Any) -> Batch:
    columns = frame_columns(frame)
    rows, header = None, Axis(list(frame.columns))
    if is_a(frame, "pandas", "DataFrame"):
        rows, header = index_axis(frame.index), index_axis(frame.columns)
    index = rows.labels if rows and rows.origin is not Origin.ROW_NUMBERS else None
    if len(columns) > 1 and is_text(columns[0]):
        index, header = columns.pop(0).to_list(), Axis(header.labels[1:], header.origin)
        if any(type(name) in (int, float) and not is_missing(name) for name in index):
            raise ValueError(
                f"counts has both numbers and text in its first column, {frame.columns[0]!r}; "
                "make it the index if it names the tables, or else correct its counts"
            )
    if not columns or len(frame) == 0:
        raise ValueError("counts is empty; give a row for each table")
    warn_if_labels_are_counted(frame, "counts")
    # A column that is not numeric makes the whole array one of objects.
    values = np.column_stack([column.to_numpy() for column in columns])
    data = tidied(Data("counts", values, (None, header)), 1)
    return _from_array(data.values, data.axes[1:], index)


def _from_rows(rows: list[Any], index: Labels | None, two_way: bool, pad: bool) -> Batch:
    """Read the tables one at a time: they have labels of their own, or differ in shape."""
    warn_if_parts_of_a_column(rows, "counts")
    tables, errors = {}, {}
    for at, row in enumerate(rows):
        try:
            tables[at] = checked_counts(read_with_totals(row, "counts", two_way))
        except (TypeError, ValueError) as error:
            errors[at] = str(error)
    if not tables:
        raise ValueError(f"counts has no table that can be read; the first: {errors[0]}")

    def form(table: Data) -> tuple[str, ...]:
        return tuple(
            "labelled" if table.labels(axis) is not None else "any" if pad else str(size)
            for axis, size in enumerate(table.shape)
        )

    usual = Counter(map(form, tables.values())).most_common(1)[0][0]
    for at in [at for at, table in tables.items() if form(table) != usual]:
        errors[at] = (
            f"counts has the shape ({' x '.join(form(tables.pop(at)))}), "
            f"and most tables have ({' x '.join(usual)})"
        )
    # Each axis has every table's labels, or positions, in order of first appearance.
    places: list[dict[Any, int]] = [{} for _ in usual]
    cells = {
        at: [
            [
                place.setdefault(x, len(place))
                for x in table.labels(axis) or range(table.shape[axis])
            ]
            for axis, place in enumerate(places)
        ]
        for at, table in tables.items()
    }
    counts = np.zeros((len(rows), *map(len, places)), np.int64)
    for at, table in tables.items():
        counts[at][np.ix_(*cells[at])] = table.values
    axes = tuple(
        Axis(list(place)) if kind == "labelled" else None
        for place, kind in zip(places, usual, strict=True)
    )
    return Batch(Data("counts", counts, axes), errors, index)


def _read(source: Any, two_way: bool, pad: bool) -> Batch:
    if is_frame(source):
        return _from_frame(source)
    index = None
    if isinstance(source, Mapping):
        index, source = [plain(name) for name in source], source.values()
    if isinstance(source, str | bytes) or not isinstance(source, Iterable):
        raise TypeError(f"counts must be a stack of tables, not {type(source).__name__}")
    if isinstance(source, np.ndarray) and (source.dtype != object or source.ndim != 1):
        values = as_array(source, "counts")
    else:
        rows = list(source)
        if any(
            isinstance(row, Dataset) or has_labels(row) or is_frame(row)
            for row in rows
            if type(row) is not list
        ):
            return _from_rows(rows, index, two_way, pad)
        try:
            values = as_array(rows, "counts")
        except ValueError:
            return _from_rows(rows, index, two_way, pad)
    if values.size == 0:
        raise ValueError("counts is empty; give a row for each table")
    if values.ndim not in (2, 3):
        raise ValueError(
            f"counts must be a stack of vectors or of tables, not of shape {values.shape}; "
            "gof_test takes a single one"
        )
    return _from_array(values, (None,) * (values.ndim - 1), index)


def read_batch(source: Any, two_way: bool, pad: bool) -> Batch:
    """Read a table from each row. With `pad`, short vectors are filled out with zeros."""
    data, errors, index = _read(source, two_way, pad)
    data = data._replace(errors=errors)
    if two_way and labelled_by_pairs(data):
        data = pivoted(data)
    return Batch(without_totals(data), errors, index)
