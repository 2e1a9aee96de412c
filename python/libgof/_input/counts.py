"""Reading a value for each bin from sequences, mappings, Series and data frames."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._errors import or_draws, plural, warn
from ..datasets import Dataset
from .data import Array, Axis, Data, Origin, check_bins, is_a, is_frame, is_missing, plain
from .frames import Form, is_text, read_form, warn_if_labels_are_counted
from .subsets import TALLY_NAMES, may_number_rows, warn_if_parts_of_a_column
from .tables import labelled_by_pairs, pivoted
from .totals import AllBins, without_totals
from .values import numeric


def as_array(values: Any, name: str) -> Array:
    """Convert without changing any value: what is not plainly numeric stays as objects."""
    if isinstance(values, np.ndarray):
        check_bins(values.shape[-1] if values.ndim else 0, name)
        if type(values) is not np.ndarray and np.ma.is_masked(values):
            return np.where(np.ma.getmaskarray(values), None, np.asarray(values))  # type: ignore[call-overload,no-any-return]
        return np.asarray(values)
    if isinstance(values, (list, tuple, range)):
        check_bins(len(values), name)
    elif isinstance(values, str | bytes | set | frozenset) or not (
        isinstance(values, Iterable) or hasattr(values, "__array__")
    ):
        raise TypeError(
            f"{name} must be a sequence, an array or a mapping, not {type(values).__name__}"
        )
    elif not hasattr(values, "__array__"):
        values = list(values)
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; fill them out with 0") from None
    return np.array(values, object) if array.dtype.kind in "US" else array


def index_axis(index: Any) -> Axis:
    """The labels of a pandas index."""
    if is_a(index, "pandas", "RangeIndex") and index.name is None:
        numbers = range(index.start, index.stop, index.step)
        if numbers == range(len(index)):
            return Axis(numbers, Origin.ROW_NUMBERS)
    if index.nlevels == 2:
        return Axis(index.tolist(), levels=tuple(map(_levels, index.levels)))
    # value_counts() of a data frame has levels even for a single column.
    return Axis((index.get_level_values(0) if index.nlevels == 1 else index).tolist())


def _levels(labels: Any) -> list[Any] | None:
    """The levels of a pandas categorical or a Polars Enum."""
    categories = getattr(labels.dtype, "categories", None)
    return categories.to_list() if hasattr(categories, "to_list") else None  # type: ignore[union-attr]


def _in_level_order(data: Data, axis: int, source: Any) -> Data:
    """Put an axis in the order of its categorical's levels, if it has them."""
    levels, labels = _levels(source), data.labels(axis)
    if levels is None or labels is None:
        return data
    rank = {level: at for at, level in enumerate(levels)}
    order = sorted(range(len(labels)), key=lambda at: rank.get(labels[at], len(rank)))
    return data.taken(axis, order, Origin.GIVEN)


def has_labels(row: Any) -> bool:
    return isinstance(row, Mapping) or (
        is_a(row, "pandas", "Series") and index_axis(row.index).origin is not Origin.ROW_NUMBERS
    )


def _from_labelled_rows(rows: Sequence[Any], axis: Axis | None, name: str) -> Data:
    """Align rows that each have their own labels, such as the tallies of two samples."""
    if not all(isinstance(row, Mapping) or is_a(row, "pandas", "Series") for row in rows):
        raise ValueError(f"{name} has labels in only some of its rows; label all of them, or none")
    warn_if_parts_of_a_column(rows, name)
    for row in rows:
        check_distinct(list(row.keys()), name)
    rows = [dict(row.items()) for row in rows]
    columns = list(dict.fromkeys(plain(label) for row in rows for label in row))
    check_bins(len(rows) * len(columns), name)
    cells = [[row.get(label, 0) for label in columns] for row in rows]
    return Data(name, as_array(cells, name), (axis, Axis(columns)))


def _from_items(items: Sequence[Any], axis: Axis | None, name: str) -> Data:
    """Read a sequence of values, or of rows."""
    if items and np.iterable(items[0]) and any(map(has_labels, items)):
        return _from_labelled_rows(items, axis, name)
    array = as_array(items, name)
    return Data(name, array, (axis, *[None] * (array.ndim - 1)))


def _labelled_column(labels: Any, axis: Axis, column: Any, name: str) -> Data:
    values = as_array(column.to_numpy(), name)
    if column.name in TALLY_NAMES and axis.origin is Origin.GIVEN:
        # pandas sorts value_counts() by frequency, and Polars leaves them in no order.
        by_frequency = values.dtype.kind in "iuf" and (values[:-1] >= values[1:]).all()
        if by_frequency or is_a(column, "polars", "Series"):
            axis = axis._replace(origin=Origin.FREQUENCY)
    return _in_level_order(Data(name, values, (axis,)), 0, labels)


def _from_frame(frame: Any, name: str, two_way: bool) -> Data:
    form, columns = read_form(frame, name, two_way)
    if form is Form.COLUMN:
        return _read(columns[0], name, two_way)
    if form is Form.LABELLED:
        return _labelled_column(columns[0], Axis(columns[0].to_list()), columns[1], name)
    if form is Form.LONG:
        pairs = list(zip(columns[0].to_list(), columns[1].to_list(), strict=True))
        axis = Axis(pairs, levels=tuple(map(_levels, columns[:2])))
        return Data(name, as_array(columns[2].to_numpy(), name), (axis,))
    warn_if_labels_are_counted(frame, name)
    pandas = is_a(frame, "pandas", "DataFrame")
    rows = index_axis(frame.index) if pandas else None
    row_source = frame.index if pandas else None
    header = index_axis(frame.columns) if pandas else Axis(frame.columns)
    if len(columns) > 1 and is_text(columns[0]):
        row_source, *columns = columns
        rows, header = Axis(row_source.to_list()), Axis(header.labels[1:], header.origin)
    data = Data(name, np.column_stack([column.to_numpy() for column in columns]), (rows, header))
    if row_source is not None:
        data = _in_level_order(data, 0, row_source)
    return _in_level_order(data, 1, frame.columns) if pandas else data


def _read(source: Any, name: str, two_way: bool) -> Data:
    if isinstance(source, (list, tuple)):
        return _from_items(source, None, name)
    if isinstance(source, Mapping):
        return _from_items(list(source.values()), Axis([plain(label) for label in source]), name)
    if isinstance(source, Dataset):
        axes = (source.labels,) if source.counts.ndim == 1 else source.labels
        return Data(name, source.counts, tuple(Axis(labels) for labels in axes))
    if is_a(source, "pandas", "Series"):
        axis = index_axis(source.index)
        if axis.origin is Origin.GIVEN and may_number_rows(source):
            axis = axis._replace(column=str(source.name))
        return _labelled_column(source.index, axis, source, name)
    if is_frame(source):
        return _from_frame(source, name, two_way)
    array = as_array(source, name)
    return Data(name, array, (None,) * array.ndim)


def _without_missing_labels(data: Data, axis: int) -> Data:
    labels = data.labels(axis) or ()
    kept = [
        at
        for at, label in enumerate(labels)
        if not (any(map(is_missing, label)) if isinstance(label, tuple) else is_missing(label))
    ]
    if len(kept) == len(labels):
        return data
    if dropped := np.nansum(np.delete(numeric(data), kept, axis)):
        warn(f"{data.name}: dropped {plural(int(dropped), 'draw')} with a missing label")
    return data.taken(axis, kept)


def check_distinct(labels: Sequence[Any], name: str) -> None:
    if len(set(labels)) < len(labels):
        seen: set[Any] = set()
        for label in labels:
            if label in seen:
                raise ValueError(
                    f"{name} has the label {label!r} twice; give each bin once" + or_draws(name)
                )
            seen.add(label)


def read_values(source: object, name: str, two_way: bool = False) -> Data:
    """Read a vector or a table. `two_way` settles whether a data frame is read as a table."""
    data = _read(source, name, two_way)
    if data.values.ndim not in (1, 2):
        remedy = "; gof_test_many takes a stack of tables" if name == "counts" else ""
        raise ValueError(
            f"{name} must be a vector or a table, not of shape {data.values.shape}{remedy}"
        )
    if data.values.size == 0:
        raise ValueError(f"{name} is empty; give a value for each bin")
    check_bins(data.values.size, name)
    return data


def tidied(data: Data, axis: int) -> Data:
    """Rid an axis of missing labels, and check that its labels are distinct."""
    if data.labels(axis) is not None:
        data = _without_missing_labels(data, axis)
        check_distinct(data.labels(axis) or (), data.name)
    return data


def read_with_totals(source: object, name: str, two_way: bool) -> Data:
    """Read as `read_values` does, less missing labels, and with pairs of labels as a table."""
    data = read_values(source, name, two_way)
    for axis in range(len(data.axes)):
        data = tidied(data, axis)
    return pivoted(data) if two_way and labelled_by_pairs(data) else data


def read_counts(source: object, name: str, two_way: bool) -> Data:
    data = read_with_totals(source, name, two_way)
    return data if isinstance(source, AllBins) else without_totals(data)
