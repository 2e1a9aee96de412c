"""Counts or probabilities with the labels that they came with."""

from __future__ import annotations

import sys
from collections.abc import Collection, Sequence
from decimal import Decimal
from enum import Enum, auto
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._arguments import MAX_BINS

Array: TypeAlias = NDArray[Any]
Labels: TypeAlias = Sequence[Any]


class Origin(Enum):
    """Where labels came from, which decides what their order is worth."""

    GIVEN = auto()  # written by the caller, or a categorical's levels
    FOUND = auto()  # found in draws, and sorted
    FREQUENCY = auto()  # value_counts(), in order of the counts themselves
    ROW_NUMBERS = auto()  # pandas' default index, which may or may not be meant as labels


class Axis(NamedTuple):
    labels: Labels
    origin: Origin = Origin.GIVEN
    # For labels that are tuples: the levels of each part, if it came from a categorical.
    levels: tuple[Labels | None, ...] = ()
    # For an index that may be a subset's row numbers: the name of its Series.
    column: str | None = None
    # Whether the values were tallied from a sample, as value_counts() does.
    tallied: bool = False
    # What it is an axis of, such as a column. For labels that are tuples, a name for each part.
    name: Any = None


class Data(NamedTuple):
    """Values with one entry of `axes` for each of their last dimensions.

    One more dimension in front, if there is one, runs over the tables of a batch.
    """

    name: str  # of the argument, for messages
    values: Array
    axes: tuple[Axis | None, ...]
    errors: dict[int, str] | None = None  # in a batch, what is wrong with each bad table
    named: bool = False  # whether the caller said what each column is
    all_bins: bool = False  # whether the caller said that there are no totals

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of one table."""
        return self.values.shape[self.values.ndim - len(self.axes) :]

    def labels(self, axis: int = 0) -> Labels | None:
        """The labels of an axis, unless it has none or only row numbers."""
        found = self.axes[axis]
        return None if found is None or found.origin is Origin.ROW_NUMBERS else found.labels

    def occupied(self) -> Array:
        """Which entries of a vector are other than 0, in any table."""
        return np.asarray(self.values.reshape(-1, self.shape[0]).any(axis=0))

    def refuse(self, entry: int, message: str) -> None:
        """Refuse a vector that has this entry. In a batch, empty only the tables that do."""
        if self.errors is None:
            raise ValueError(message)
        tables = np.flatnonzero(self.values[:, entry])
        self.errors.update(dict.fromkeys(tables.tolist(), message))
        self.values[tables] = 0

    def refuse_table(self, table: int, message: str) -> None:
        """Refuse the data. In a batch, empty only this table."""
        if self.errors is None:
            raise ValueError(message)
        self.errors.setdefault(table, message)
        self.values[table] = 0

    def taken(self, axis: int, indices: Sequence[int], origin: Origin | None = None) -> Data:
        """Keep the entries of one axis that are at `indices`, in that order."""
        axes = list(self.axes)
        if old := axes[axis]:
            labels = [old.labels[at] for at in indices]
            axes[axis] = old._replace(labels=labels, origin=origin or old.origin)
        values = self.values.take(np.array(indices, np.intp), axis - len(axes))
        return self._replace(values=values, axes=tuple(axes))

    def bin_name(self, index: int) -> str:
        """Name an entry of one table, by position from 1 and by label."""
        return bin_name(index, self.shape, [self.labels(axis) for axis in range(len(self.axes))])

    def gathered(self, positions: Array | Sequence[int], bins: int) -> Array:
        """Add each entry of a vector into the bin at its position; -1 leaves it out."""
        check_bins(bins, self.name)
        positions = np.asarray(positions, np.intp)
        kept = np.flatnonzero(positions >= 0)
        out = np.zeros((*self.values.shape[:-1], bins), self.values.dtype)
        np.add.at(out.T, positions[kept], self.values.T[kept])
        return out


def axis_nouns(ways: int) -> Sequence[str]:
    """What an entry of each axis is called."""
    # Ordinals read the same whether a language numbers its axes from 0 or from 1.
    endings = {21: "st", 22: "nd", 23: "rd", 31: "st", 32: "nd"}
    later = (f"{axis}{endings.get(axis, 'th')}-axis level" for axis in range(4, ways + 1))
    return ("bin",) if ways == 1 else ("row", "column", "layer", *later)[:ways]


def bin_name(index: int, shape: Sequence[int], labels: Sequence[Labels | None]) -> str:
    nouns = axis_nouns(len(shape))
    place = map(int, np.unravel_index(index, shape))
    return ", ".join(
        f"{noun} {at + 1}" + ("" if names is None else f" ({names[at]!r})")
        for noun, at, names in zip(nouns, place, labels, strict=True)
    )


def check_bins(bins: int, name: str) -> None:
    if bins > MAX_BINS:
        raise ValueError(
            f"{name} needs {bins:,} bins, past the limit of 2^25 = {MAX_BINS:,}; merge some bins"
        )


def is_a(value: object, module: str, *names: str) -> bool:
    """isinstance for the classes of an optional library, without importing it."""
    library = sys.modules.get(module)
    return library is not None and isinstance(value, tuple(getattr(library, n) for n in names))


def is_missing(value: Any) -> bool:
    if value is None or value is np.ma.masked:
        return True
    try:
        return bool(value != value)
    except TypeError:  # pandas.NA has no truth value
        return True


def plain(label: Any) -> Any:
    """Replace NumPy's scalars with Python's, which print and serialise as they read."""
    if isinstance(label, tuple):
        return tuple(map(plain, label))
    if isinstance(label, Decimal) and label.is_finite() and abs(label.adjusted()) < 19:
        return int(label) if label == int(label) else label
    return label.item() if isinstance(label, np.number | np.str_ | np.bool_) else label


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
