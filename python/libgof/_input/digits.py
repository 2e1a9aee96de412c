"""Leading digits, read from each number's shortest decimal form.

The core reads doubles. What is left to this file is text, and numbers of other types.
"""

from __future__ import annotations

from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from .._arguments import MAX_COUNT
from .._errors import plural, warn
from .._gof import lib
from .._native.calls import call, pointer
from .data import Array, Data
from .draws import as_column, count_distinct, count_numbers, present_numbers, warn_of_missing

# So many numbers stay in the cache from one pass over them to the next.
_CHUNK = 1 << 13


def _of_text(value: Any, digits: int) -> int:
    """The first digits of one number, or 0 for zero. str gives the shortest decimal form."""
    try:
        number = Decimal(value if type(value) is int else str(value))
    except InvalidOperation:
        raise ValueError(f"draws has {value!r}, but Benford's law needs numbers") from None
    if not number.is_finite():
        raise ValueError(f"draws has {value}, which has no leading digit; leave it out")
    return int("".join(map(str, number.as_tuple().digits[:digits])).ljust(digits, "0"))


def _of_doubles(numbers: Array, digits: int) -> Array:
    leading = np.empty(numbers.size, np.int64)
    call(lib.gof_leading_digits, pointer(numbers), numbers.size, digits, pointer(leading))
    return leading


def _of_numbers(numbers: Array, digits: int) -> Array:
    """The first digits of each number, or -1 where only its text can tell."""
    doubles = np.asarray(numbers, np.float64)
    floats = numbers.dtype.kind == "f"
    if numbers.itemsize == 8 if floats else np.abs(doubles).max() <= MAX_COUNT:
        return _of_doubles(doubles, digits)
    # Another type's shortest form lies within that type's spacing of the double.
    spacing = np.finfo(numbers.dtype if numbers.itemsize < 8 else np.float64)
    size = np.abs(doubles)
    margin = size * float(spacing.eps) + float(spacing.smallest_subnormal)
    below, above = (_of_doubles(end, digits) for end in (size - margin, size + margin))
    return np.where((below == above) & (size > margin), below, -1)


def _count_clear_cases(numbers: Array, digits: int, counts: Array) -> Array:
    """Count the numbers whose digits the core can tell, and return the others."""
    unclear = [numbers[:0]]
    for start in range(0, numbers.size, _CHUNK):
        chunk = numbers[start : start + _CHUNK]
        with np.errstate(all="ignore"):
            leading = _of_numbers(chunk, digits)
        if leading.min() < 0:
            unclear.append(chunk[leading < 0])
            leading = leading[leading >= 0]
        np.add.at(counts, leading, 1)
    return np.concatenate(unclear)


def tally_digits(draws: object, digits: int) -> Data:
    column = as_column(draws)
    if isinstance(column, list) and set(map(type, column)) == {float}:
        column = np.array(column)
    counts = np.zeros(10**digits, np.int64)
    numbers = present_numbers(column)
    values: Any
    if numbers is None:
        axis, repeats = count_distinct(column)
        values = axis.labels
    else:
        unclear = _count_clear_cases(numbers, digits, counts)
        values, repeats = count_numbers(unclear)
        values = values.astype(unclear.dtype)
    for value, repeat in zip(values, repeats.tolist(), strict=True):
        counts[_of_text(value, digits)] += repeat
    kept = counts[10 ** (digits - 1) :]
    if not kept.any():
        raise ValueError("draws has no number with a leading digit; a test needs one that is not 0")
    warn_of_missing(len(column) - int(counts.sum()))
    if counts[0]:
        warn(f"draws: dropped {plural(int(counts[0]), 'zero')}, since 0 has no leading digit")
    return Data("draws", kept, (None,))
