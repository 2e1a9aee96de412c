"""Tallying raw observations."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from itertools import repeat
from numbers import Real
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
    plain,
)

# So many numbers stay in the cache from one pass over them to the next.
_CHUNK = 1 << 16


def _sort_key(label: Any) -> tuple[int, Any]:
    if isinstance(label, Real | Decimal):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, [_sort_key(part) for part in label]
    return 3, repr(label)


def sort_labels(labels: Collection[Any]) -> list[Any]:
    """Sort numbers by value, then text by code point."""
    try:
        return sorted(labels)
    except TypeError:
        return sorted(labels, key=_sort_key)


def warn_of_missing(missing: int) -> None:
    if missing:
        warn(f"draws: dropped {plural(missing, 'missing value')}")


def as_column(draws: Any) -> Any:
    """Return draws as an array, a Series or a list, with one item for each observation."""
    if isinstance(draws, Mapping | Dataset):
        raise TypeError("draws must have one item per observation; pass tallies as counts=")
    if isinstance(draws, str | bytes | set | frozenset) or not isinstance(draws, Iterable):
        raise TypeError(f"draws must be a sequence of observations, not {type(draws).__name__}")
    if is_frame(draws):
        columns = frame_columns(draws)
        if len(columns) != 1:
            raise ValueError(f"draws has {len(columns)} columns; pick the one to test")
        return columns[0]
    if is_a(draws, "pandas", "Series") or is_a(draws, "polars", "Series"):
        return draws
    if is_a(draws, "pandas", "Index", "Categorical") or hasattr(draws, "isna"):
        import pandas

        return pandas.Series(draws)
    if not hasattr(draws, "__array__"):
        return draws if isinstance(draws, list) else list(draws)
    array = np.asanyarray(draws)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array.reshape(-1) if np.ma.isMaskedArray(array) else np.ravel(array)
    if array.ndim != 1:
        raise ValueError(
            f"draws must be one-dimensional for this model, not of shape {array.shape}; "
            "flatten it, or pass a table as counts="
        )
    return array


def present_numbers(column: Any) -> Array | None:
    """Return a numeric column as an array, less its nulls but not its NaNs; else None."""
    if is_a(column, "polars", "Series"):
        numeric = column.dtype.is_integer() or column.dtype.is_float()
        return np.asarray(column.drop_nulls().to_numpy()) if numeric else None
    if isinstance(column, list) or column.dtype.kind not in "iuf":
        return None
    if isinstance(column, np.ndarray):
        return np.ma.compressed(column) if type(column) is not np.ndarray else column
    if isinstance(column.dtype, np.dtype):
        return np.asarray(column)
    return np.asarray(column.dropna().to_numpy(getattr(column.dtype, "numpy_dtype", None)))


def _categorical(column: Any) -> tuple[Array, list[Any]] | None:
    """Return the codes (-1 where missing) and levels of a pandas categorical or Polars Enum."""
    if is_a(column, "pandas", "Series") and column.dtype.name == "category":
        return column.cat.codes.to_numpy(), column.cat.categories.tolist()
    if is_a(column, "polars", "Series") and is_a(column.dtype, "polars", "Enum"):
        codes = column.to_physical().cast(int).fill_null(-1).to_numpy()
        return codes, column.dtype.categories.to_list()
    return None


def _count_dense(chunk: Array) -> tuple[Array, Array] | None:
    """Count whole numbers of a short span without a sort; return None for any others."""
    floats = chunk.dtype.kind == "f"
    if floats and (nan := np.isnan(chunk)).any():
        chunk = chunk[~nan]
    low, high = (chunk.min().item(), chunk.max().item()) if chunk.size else (0, 0)
    if not (low > -(2**62) and high < 2**62 and high - low <= _CHUNK // 4):
        return None
    integers = chunk.astype(np.intp, copy=False)
    if floats and not np.array_equal(integers, chunk):
        return None
    base = 0 if 0 <= low <= 1024 else int(low)
    counts = np.bincount(integers - base if base else integers)
    seen = np.flatnonzero(counts)
    return seen + base, counts[seen]


def count_numbers(numbers: Array) -> tuple[Array, Array]:
    """Return the distinct numbers in order and their counts, leaving out NaN."""
    parts = []
    for start in range(0, max(1, numbers.size), _CHUNK):
        if (part := _count_dense(numbers[start : start + _CHUNK])) is None:
            values, counts = np.unique(numbers, return_counts=True)
            return values[values == values], counts[values == values]
        parts.append(part)
    if len(parts) == 1:
        return parts[0]
    seen, repeats = map(np.concatenate, zip(*parts, strict=True))
    values, positions = np.unique(seen, return_inverse=True)
    return values, np.bincount(positions, repeats).astype(np.int64)


def _items(column: Any) -> list[Any]:
    if isinstance(column, list):
        return column
    if isinstance(column, np.ndarray):
        # tolist would turn the finer units of time into integers.
        return list(column) if column.dtype.kind in "mM" else list(column.tolist())
    return list(column.to_list())


def _count_items(column: Any) -> Mapping[Any, int]:
    try:
        if is_a(column, "polars", "Series"):
            return dict(column.rename("value").value_counts().iter_rows())
        if is_a(column, "pandas", "Series") and column.dtype != object:
            return dict(column.value_counts(sort=False).items())
        if type(column) is np.ndarray and column.dtype.kind == "b":
            values, counts = count_numbers(column.view(np.uint8))
            return dict(zip(map(bool, values), counts, strict=True))
        if type(column) is np.ndarray and column.dtype.kind == "U":
            return dict(zip(*np.unique(column, return_counts=True), strict=True))
        return Counter(_items(column))
    except TypeError as error:
        raise TypeError(
            f"draws must be numbers or labels ({error}); pass a table as counts="
        ) from None


def count_distinct(column: Any) -> tuple[Axis, Array]:
    """Count each label of a column, leaving out what is missing."""
    if categorical := _categorical(column):
        codes, levels = categorical
        seen, repeats = count_numbers(codes)
        counts = np.zeros(len(levels), np.int64)
        counts[seen[seen >= 0]] = repeats[seen >= 0]
        return Axis(levels), counts
    numbers = present_numbers(column)
    if numbers is not None:
        values, counts = count_numbers(numbers)
        return Axis(values.tolist(), Origin.FOUND), counts
    found = {plain(k): count for k, count in _count_items(column).items() if not is_missing(k)}
    labels = sort_labels(found)
    return Axis(labels, Origin.FOUND), np.array([found[label] for label in labels], np.int64)


def tallied(counts: Array, axes: tuple[Axis | None, ...], draws: int) -> Data:
    """Finish a tally of `draws` observations, of which those not counted were missing."""
    counted = int(counts.sum())
    if counted == 0:
        raise ValueError(f"draws {'are all missing' if draws else 'is empty'}; a test needs a draw")
    warn_of_missing(draws - counted)
    return Data("draws", counts.astype(np.int64, copy=False), axes)


def tally(draws: object) -> Data:
    column = as_column(draws)
    axis, counts = count_distinct(column)
    return tallied(counts, (axis,), len(column))


def _encode_numbers(numbers: Array) -> tuple[Array, Axis]:
    numbers = np.ascontiguousarray(numbers)
    values, _ = count_numbers(numbers)
    axis = Axis(values.tolist(), Origin.FOUND)
    if numbers.dtype.kind == "i" and 0 < values.size == axis.labels[-1] - axis.labels[0] + 1:
        return np.subtract(numbers, values[0], dtype=np.intp), axis
    positions = np.searchsorted(values.astype(numbers.dtype), numbers)
    return np.where(numbers == numbers, positions, -1), axis


def _encode(column: Any) -> tuple[Array, Axis]:
    """Return each observation's position among the labels, or -1 where it is missing."""
    if categorical := _categorical(column):
        return categorical[0].astype(np.intp), Axis(categorical[1])
    numbers = present_numbers(column)
    if numbers is not None and len(numbers) == len(column):
        return _encode_numbers(numbers)
    if is_a(column, "pandas", "Series"):
        codes, distinct = column.factorize()
        positions, axis = _encode(distinct.tolist())
        return np.append(positions, -1)[codes], axis
    axis, _ = count_distinct(column)
    if is_a(column, "polars", "Series") and is_a(column.dtype, "polars", "String", "Categorical"):
        levels = sys.modules["polars"].Enum(axis.labels)
        return _encode(column.cast(str).cast(levels))[0], axis
    position = {label: at for at, label in enumerate(axis.labels)}
    found = map(position.get, _items(column), repeat(-1))
    return np.fromiter(found, np.intp, len(column)), axis


def _is_vector(item: object) -> bool:
    return isinstance(item, Collection) and not isinstance(item, str | bytes | Mapping)


def two_columns(draws: Any) -> list[Any] | None:
    """Split draws that are pairs into their two columns; return None if they are not."""
    if is_frame(draws):
        columns = frame_columns(draws)
        return columns if len(columns) == 2 else None
    if isinstance(draws, np.ndarray) and draws.ndim == 2:
        array = draws if np.ma.isMaskedArray(draws) else np.asarray(draws)
        return [array[:, 0], array[:, 1]] if array.shape[1] == 2 else None
    column = as_column(draws)
    if not _is_vector(next((x for x in column if _is_vector(x) or not is_missing(x)), None)):
        return None
    pairs = [x if _is_vector(x) or not is_missing(x) else (None, None) for x in _items(column)]
    for at, pair in enumerate(pairs):
        if not (_is_vector(pair) and len(pair) == 2):
            raise ValueError(
                f"draws must be pairs, but item {at + 1} is not one; join two columns with "
                "zip(first, second), or pass a table as counts="
            )
    return [list(column) for column in zip(*pairs, strict=True)]


def reiterable(draws: Any) -> Any:
    """Read an iterator, such as a zip of two columns, once and for all."""
    return list(draws) if hasattr(draws, "__next__") else draws


def cross_tally(columns: list[Any]) -> Data:
    (rows, row_axis), (across, column_axis) = map(_encode, columns)
    shape = len(row_axis.labels), len(column_axis.labels)
    check_bins(shape[0] * shape[1], "draws")
    cells = rows * shape[1]
    cells += across
    if cells.size and min(rows.min(), across.min()) < 0:
        cells = cells[(rows >= 0) & (across >= 0)]
    counts = np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)
    return tallied(counts, (row_axis, column_axis), len(rows))


def tally_pairs(draws: object) -> Data:
    columns = two_columns(reiterable(draws))
    if columns is None:
        raise ValueError(
            "draws must be (row, column) pairs for this model, or two columns of a data frame "
            "or an array; pass a table as counts="
        )
    return cross_tally(columns)
