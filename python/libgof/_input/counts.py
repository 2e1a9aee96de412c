"""Reading a value for each bin from sequences, mappings, Series and data frames."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._errors import plural, warn
from ..datasets import Dataset
from .data import (
    Array,
    Axis,
    Data,
    Origin,
    check_bins,
    frame_columns,
    is_a,
    is_frame,
    is_missing,
)
from .values import numeric

_ONLY_COUNTS = {"count", "counts", "freq", "frequency", "proportion"}
_COUNT_COLUMNS = _ONLY_COUNTS | {"n", "len", "size"}
_MARGINS = {"all", "total", "totals", "sum", "grand total"}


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


def plain(label: Any) -> Any:
    """Replace NumPy's scalars with Python's, which print and serialise as they read."""
    if isinstance(label, tuple):
        return tuple(map(plain, label))
    return label.item() if isinstance(label, np.number | np.str_ | np.bool_) else label


def index_axis(index: Any) -> Axis:
    """The labels of a pandas index."""
    if is_a(index, "pandas", "RangeIndex") and index.name is None:
        numbers = range(index.start, index.stop, index.step)
        if numbers == range(len(index)):
            return Axis(numbers, Origin.ROW_NUMBERS)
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
    return _take(data, axis, order, Origin.GIVEN)


def _take(data: Data, axis: int, indices: Sequence[int], origin: Origin | None = None) -> Data:
    axes = list(data.axes)
    if old := axes[axis]:
        axes[axis] = Axis([old.labels[at] for at in indices], origin or old.origin)
    return Data(data.name, data.values.take(np.array(indices, np.intp), axis), tuple(axes))


def has_labels(row: Any) -> bool:
    return isinstance(row, Mapping) or (
        is_a(row, "pandas", "Series") and index_axis(row.index).origin is not Origin.ROW_NUMBERS
    )


def _from_labelled_rows(rows: Sequence[Any], axis: Axis | None, name: str) -> Data:
    """Align rows that each have their own labels, such as the tallies of two samples."""
    if not all(isinstance(row, Mapping) or is_a(row, "pandas", "Series") for row in rows):
        raise ValueError(f"{name} has labels in only some of its rows; label all of them, or none")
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
    if column.name in ("count", "proportion") and axis.origin is Origin.GIVEN:
        # pandas sorts value_counts() by frequency, and Polars leaves them in no order.
        by_frequency = values.dtype.kind in "iuf" and (values[:-1] >= values[1:]).all()
        if by_frequency or is_a(column, "polars", "Series"):
            axis = Axis(axis.labels, Origin.FREQUENCY)
    return _in_level_order(Data(name, values, (axis,)), 0, labels)


def is_text(column: Any) -> bool:
    if is_a(column, "polars", "Series"):
        return not column.dtype.is_numeric()
    kind = column.infer_objects().dtype.kind
    return kind not in "iuf" and not all(
        is_missing(item) or (isinstance(item, int | float) and not isinstance(item, bool))
        for item in (column if column.dtype == object else ["text"])
    )


def _names_its_rows(frame: Any) -> bool:
    """Whether a frame is indexed as a crosstab is, not by what sorting left of its row numbers."""
    return is_a(frame, "pandas", "DataFrame") and (
        frame.index.name is not None or frame.index.dtype.kind not in "iu"
    )


def _from_two_columns(first: Any, second: Any, name: str) -> Data:
    names = str(first.name).lower(), str(second.name).lower()
    if is_text(second) and not is_text(first):
        first, second = second, first
    elif names[0] in _ONLY_COUNTS and names[1] not in _COUNT_COLUMNS:
        raise ValueError(
            f"{name} has the columns {first.name!r} and {second.name!r}, and either could be the "
            "counts; pass dict(zip(labels, counts))"
        )
    return _labelled_column(first, Axis(first.to_list()), second, name)


def _from_frame(frame: Any, name: str, two_way: bool) -> Data:
    """Read a column, label and count columns, two label columns and counts, or a table."""
    columns = frame_columns(frame)
    pandas = is_a(frame, "pandas", "DataFrame")
    rows = index_axis(frame.index) if pandas else None
    if not columns:
        raise ValueError(f"{name} is a data frame without columns")
    if len(columns) == 1 and not two_way:
        return _read(columns[0], name, two_way)
    # The last column of a crosstab may happen to be a category such as "N".
    indexed = _names_its_rows(frame)
    named = str(columns[-1].name).lower() in _COUNT_COLUMNS and not (two_way and indexed)
    bare = len(frame) > 1 and not (two_way or indexed)
    if len(columns) == 2 and (named or bare or is_text(columns[0])):
        return _from_two_columns(columns[0], columns[1], name)
    if len(columns) == 3 and (named or is_text(columns[1])):
        pairs = list(zip(columns[0].to_list(), columns[1].to_list(), strict=True))
        return Data(name, as_array(columns[2].to_numpy(), name), (Axis(pairs),))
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
        return _labelled_column(source.index, index_axis(source.index), source, name)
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
    return _take(data, axis, kept)


def _without_margin(data: Data, axis: int) -> Data:
    """Drop a last row or column that is both named as a total and equal to one."""
    labels = data.labels(axis)
    if labels is None or len(labels) < 3 or str(labels[-1]).strip().lower() not in _MARGINS:
        return data
    values = np.moveaxis(numeric(data), axis, 0)
    totals = values[:-1].sum(axis=0)
    if not np.all((totals == values[-1]) | np.isnan(totals)):
        return data
    warn(f"{data.name}: left out {labels[-1]!r}, which is the total of the others")
    return _take(data, axis, range(len(labels) - 1))


def check_distinct(labels: Sequence[Any], name: str) -> None:
    if len(set(labels)) < len(labels):
        seen: set[Any] = set()
        for label in labels:
            if label in seen:
                raise ValueError(f"{name} has the label {label!r} twice; give each bin once")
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
    """Rid an axis of missing labels and of a margin, and check that its labels are distinct."""
    if data.labels(axis) is not None:
        data = _without_margin(_without_missing_labels(data, axis), axis)
        check_distinct(data.labels(axis) or (), data.name)
    return data


def read_counts(source: object, name: str, two_way: bool) -> Data:
    """Read as `read_values` does, less missing labels and margins."""
    data = read_values(source, name, two_way)
    for axis in range(len(data.axes)):
        data = tidied(data, axis)
    return data
