"""Reading a stack of tables, in which a bad table spoils no other."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._arguments import MAX_COUNT
from .._errors import note
from ..datasets import Dataset
from .columns import Column, Frame, as_column, as_frame, index_axis
from .counts import as_array, coordinates, has_labels, read_with_totals, tidied, wide_table
from .data import Array, Axis, Data, Labels, Origin, is_a, is_missing, plain
from .frames import names_lines
from .subsets import warn_if_parts_of_a_column
from .tables import labelled_by_pairs, pivoted
from .totals import AllBins, without_totals
from .values import checked_counts, not_counts, row_sums


class Batch(NamedTuple):
    data: Data  # int64, with a bad table's counts all 0
    errors: dict[int, str]
    names: Labels | None


def _from_array(values: Array, axes: tuple[Axis | None, ...], index: Labels | None) -> Batch:
    if values.dtype.kind in "iuf":
        totals = row_sums(np.where(not_counts(values), np.float64(np.inf), values))
        doubtful = (totals > MAX_COUNT) | (totals == 0)
    else:
        doubtful = np.ones(len(values), bool)
    counts, errors = np.zeros(values.shape, np.int64), {}
    clear = ~doubtful if doubtful.any() else slice(None)
    counts[clear] = values[clear]
    for at in np.flatnonzero(doubtful).tolist():
        try:
            counts[at] = checked_counts(Data("counts", values[at], axes)).values
        except (TypeError, ValueError) as error:
            errors[at] = str(error)
    return Batch(Data("counts", counts, axes), errors, index)


def _names(axis: Axis | None) -> Labels | None:
    return axis.labels if axis and axis.origin is not Origin.ROW_NUMBERS else None


def _from_table(data: Data, each: str | None) -> Batch:
    """Read a table that has the counts of a test in each row, or else in each column."""
    if each == "column":
        data = data._replace(values=data.values.T, axes=data.axes[::-1])
    data = tidied(data, 1)
    batch = _from_array(data.values, data.axes[1:], _names(data.axes[0]))
    return batch._replace(data=batch.data._replace(named=data.named))


def _from_frame(frame: Frame, each: str | None) -> Batch:
    if len(frame) == 0:
        raise ValueError("counts is empty; give a row for each table")
    first = frame.columns[0]
    if first.is_text and any(type(x) in (int, float) and not is_missing(x) for x in first.items()):
        raise ValueError(
            f"counts has both numbers and text in its first column, {first.name!r}; "
            "make it the index if it names the tables, or else correct its counts"
        )
    note(f"counts: a test for each {each or 'row'} of the frame")
    return _from_table(wide_table(frame, "counts"), each)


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


def _read(source: Any, two_way: bool, pad: bool, each: str | None) -> Batch:
    if isinstance(source, Data):
        return _from_table(source, each)
    if (frame := as_frame(source)) is not None:
        return _from_frame(frame, each)
    if is_a(source, "xarray", "DataArray") and source.ndim in (2, 3):
        axes = coordinates(source)
        if source.ndim == 2:
            return _from_table(Data("counts", source.to_numpy(), axes), each)
        return _from_array(source.to_numpy(), axes[1:], _names(axes[0]))
    if is_a(source, "scipy.sparse", "sparray", "spmatrix"):
        source = as_array(source, "counts")
    if each == "column" and not isinstance(source, Mapping):
        if (source := as_array(source, "counts")).ndim != 2:
            raise ValueError(
                f"each='column' needs a matrix, but counts has the shape {source.shape}"
            )
        source = source.T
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
            isinstance(row, Dataset) or has_labels(row) or as_frame(row) is not None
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


def read_batch(source: Any, two_way: bool, pad: bool, each: str | None) -> Batch:
    """Read a table from each row. With `pad`, short vectors are filled out with zeros."""
    all_bins = isinstance(source, AllBins)
    data, errors, index = _read(source.counts if all_bins else source, two_way, pad, each)
    data = data._replace(errors=errors, all_bins=all_bins)
    if two_way and labelled_by_pairs(data):
        data = pivoted(data)
    return Batch(without_totals(data), errors, index)


class Entries(NamedTuple):
    """The draws of each test: a list, or the rows of a matrix."""

    draws: Sequence[Any] | Array
    names: Labels | None


def side_by_side(columns: Sequence[Column]) -> Array:
    """Join columns into a matrix, which is of objects unless they are all numbers."""
    if all(column.is_numeric for column in columns):
        masked = any(np.ma.is_masked(column.values) for column in columns)
        if len({column.values.dtype for column in columns}) == 1 or not any(
            column.values.dtype in (np.float16, np.float32) for column in columns
        ):
            return (np.ma if masked else np).column_stack([column.values for column in columns])  # type: ignore[no-any-return]
    return np.column_stack([column.array().astype(object) for column in columns])


def _frame_entries(frame: Frame, each: str | None) -> Entries:
    note(f"draws: a test for each {each or 'column'} of the frame")
    if each != "row":
        return Entries(frame.columns, frame.names)
    if names_lines(frame):
        note(f"draws: the column {frame.columns[0].name!r} names the tests")
        return Entries(side_by_side(frame.columns[1:]), frame.columns[0].labels())
    names = None if frame.index is None else _names(index_axis(frame.index))
    return Entries(side_by_side(frame.columns), names)


def read_entries(draws: Any, each: str | None) -> Entries:
    """Split the draws of a batch by entry, row or column."""
    if isinstance(draws, Entries):
        return draws
    if (frame := as_frame(draws)) is not None and frame.columns:
        return _frame_entries(frame, each)
    if isinstance(draws, Mapping):
        if each == "row":
            raise ValueError("a mapping has a test for each entry; leave out each='row'")
        return Entries(list(draws.values()), [plain(name) for name in draws])
    if getattr(draws, "ndim", None) == 2:
        by_row = each == "row"
        axes = coordinates(draws) if is_a(draws, "xarray", "DataArray") else (None, None)
        if is_a(draws, "scipy.sparse", "sparray", "spmatrix"):
            draws = as_array(draws, "draws")
        matrix = draws if np.ma.isMaskedArray(draws) else np.asarray(draws)
        matrix = matrix if by_row else matrix.T
        note(
            f"draws: a test for each of the array's {len(matrix):,} {each or 'column'}s"
            + "; each='row' tests each row" * (each is None)
        )
        return Entries(matrix, _names(axes[not by_row]))
    entries = list(draws) if getattr(draws, "ndim", 1) > 2 else as_column(draws).items()
    if not any(
        isinstance(x, Column) or (np.iterable(x) and not isinstance(x, str)) for x in entries
    ):
        raise ValueError(
            "draws must have the draws of each test, as a list or a mapping of samples, a data "
            "frame or a matrix, or come with by=; gof_test takes a single sample"
        )
    if each == "column":
        rows = [as_column(entry).items() for entry in entries]
        if len(set(map(len, rows))) > 1:
            raise ValueError("draws has rows of different lengths, so each='column' cannot apply")
        entries = [list(column) for column in zip(*rows, strict=True)]
    return Entries(entries, None)
