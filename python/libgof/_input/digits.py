"""Leading digits, read from each number's shortest decimal form."""

from __future__ import annotations

from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from .._errors import plural, warn
from .data import Array, Data
from .draws import as_column, count_distinct, count_numbers, present_numbers, warn_of_missing

_CHUNK = 1 << 16
# Powers of ten over this range, and their reciprocals, are normal doubles.
_MAX_EXPONENT = 280


def _leading(value: Any, digits: int) -> int:
    """The first digits of one number, or 0 for zero. str gives the shortest decimal form."""
    try:
        number = Decimal(value if type(value) is int else str(value))
    except InvalidOperation:
        raise ValueError(f"draws has {value!r}, but Benford's law needs numbers") from None
    if not number.is_finite():
        raise ValueError(f"draws has {value}, which has no leading digit; leave it out")
    return int("".join(map(str, number.as_tuple().digits[:digits])).ljust(digits, "0"))


def _count_clear_cases(numbers: Array, digits: int, counts: Array) -> Array:
    """Count the numbers whose digits survive rounding error, and return the others.

    A number is within half a unit in the last place of its shortest decimal form, and scaling
    adds a few roundings of a double. So only one that scales to nearly a whole number, or lies
    outside the normal range, can have other digits than the floor of the scaled value.
    """
    limits = np.finfo(numbers.dtype if numbers.dtype.kind == "f" else np.float64)
    tolerance = float(limits.eps) + 1e-14
    powers = 10.0 ** (digits - 1 - np.arange(-_MAX_EXPONENT, _MAX_EXPONENT + 1))
    smallest = max(float(limits.tiny), 10.0 ** (1 - _MAX_EXPONENT))
    unclear = [numbers[:0]]
    for start in range(0, numbers.size, _CHUNK):
        chunk = numbers[start : start + _CHUNK]
        with np.errstate(over="ignore"):
            size = np.abs(chunk.astype(np.float64))
        # What is out of range becomes 1, which is never clear.
        size[~((size >= smallest) & (size < 10.0**_MAX_EXPONENT))] = 1
        scaled = size * powers[np.floor(np.log10(size)).astype(np.intp) + _MAX_EXPONENT]
        clear = np.abs(scaled - np.rint(scaled)) > tolerance * scaled
        clear &= (scaled > 10 ** (digits - 1)) & (scaled < 10**digits)
        np.add.at(counts, scaled[clear].astype(np.intp), 1)
        unclear.append(chunk[~clear])
    return np.concatenate(unclear)


def tally_digits(draws: object, digits: int) -> Data:
    column = as_column(draws)
    if isinstance(column, list) and set(map(type, column)) == {float}:
        column = np.array(column)
    counts = np.zeros(10**digits, np.int64)
    numbers = present_numbers(column)
    values: Any
    if numbers is None:
        (values, _), repeats = count_distinct(column)
    else:
        unclear = _count_clear_cases(numbers, digits, counts)
        values, repeats = count_numbers(unclear)
        values = values.astype(unclear.dtype)
    for value, repeat in zip(values, repeats.tolist(), strict=True):
        counts[_leading(value, digits)] += repeat
    kept = counts[10 ** (digits - 1) :]
    if not kept.any():
        raise ValueError("draws has no number with a leading digit; a test needs one that is not 0")
    warn_of_missing(len(column) - int(counts.sum()))
    if counts[0]:
        warn(f"draws: dropped {plural(int(counts[0]), 'zero')}, since 0 has no leading digit")
    return Data("draws", kept, (None,))
