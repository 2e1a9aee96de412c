"""Checking that values are counts, or probabilities."""

from __future__ import annotations

import math
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from .._arguments import MAX_COUNT
from .._errors import or_draws
from .data import Array, Data, is_missing


def _number(value: Any) -> float | None:
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        try:
            return float(value)
        except OverflowError:
            return math.inf
    return math.nan if np.ndim(value) == 0 and is_missing(value) else None


def numeric(data: Data) -> Array:
    """Return the values as integers or floats, with NaN for those that are missing."""
    values = data.values
    if values.dtype.kind in "iuf":
        return values
    items = values.ravel().tolist()
    numbers = [_number(item) for item in items]
    if None in numbers:
        index = numbers.index(None)
        remedy = "; pass observations as draws=, or labels and counts as a dict"
        raise TypeError(
            f"{data.name} must be numbers, but {data.bin_name(index)} is {items[index]!r:.60}"
            + remedy * (data.name == "counts")
        )
    return np.array(numbers, np.float64).reshape(values.shape)


def row_sums(values: Array) -> Array:
    """The total of each table of a stack. For small tables, `sum` takes several times as long."""
    return np.asarray(np.einsum("ij->i", values.reshape(len(values), -1)))


def not_counts(values: Array) -> Array:
    """Mark the values that are not whole numbers from 0 to the limit."""
    if values.dtype.kind == "f":
        values = values.astype(np.promote_types(values.dtype, np.float64), copy=False)
        return np.asarray(~((values >= 0) & (values <= MAX_COUNT) & (values == np.floor(values))))
    # A negative number wraps round to one past the limit.
    return values.astype(np.uint64) > np.uint64(MAX_COUNT)


def _complaint(value: float, total: float) -> str:
    if math.isnan(value):
        return "is missing (NaN); write 0 for an empty bin"
    if value < 0:
        return f"is {value}, but a count cannot be negative" + or_draws("counts")
    if value > MAX_COUNT:
        return f"is {value}, past the limit of 2^53 - 1 draws"
    if math.isclose(total, 1, rel_tol=0.01) or math.isclose(total, 100, rel_tol=0.001):
        return (
            f"is {value}, not a whole number, and the sum is {total:.6g}; "
            "give the counts themselves, since fractions and percentages lose the sample size"
        )
    return f"is {value}, not a whole number; give the number of draws in each bin" + or_draws(
        "counts"
    )


def checked_counts(data: Data) -> Data:
    """Return one table as int64, or raise an error that names the first bad bin."""
    values = numeric(data)
    if (
        values.dtype.kind == "i"
        and (most := int(values.max())) > 0
        and values.min() >= 0
        and most * values.size <= MAX_COUNT
    ):
        return data._replace(values=values.astype(np.int64, copy=False))
    bad = not_counts(values)
    if bad.any():
        index = int(bad.argmax())
        complaint = _complaint(values.flat[index].item(), sum(values.ravel().tolist()))
        raise ValueError(f"{data.name}: {data.bin_name(index)} {complaint}")
    total = values.sum(dtype=np.float64)
    if total > MAX_COUNT:
        raise ValueError(f"{data.name} add up to {total:.4g}, past the limit of 2^53 - 1 draws")
    if total == 0:
        raise ValueError(f"{data.name} are all zero: every bin is empty, and a test needs a draw")
    return data._replace(values=values.astype(np.int64, copy=False))


def checked_probabilities(data: Data) -> Data:
    """Return finite values of at least 0 as float64. The core checks their sum."""
    values = numeric(data).astype(np.float64)
    if not (values.min() >= 0 and values.max() < math.inf):
        index = int((np.isfinite(values) & (values >= 0)).argmin())
        raise ValueError(
            f"{data.name}: {data.bin_name(index)} is {values.flat[index]}, "
            "but must be finite and not negative"
        )
    return Data(data.name, values, data.axes)
