"""Rows and columns of totals, which are checked and then left out."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._errors import warn
from .data import Array, Data
from .tables import labelled_by_pairs, pivoted
from .values import numeric

_TOTALS = {"total", "totals", "sum", "grand total"}
# "All" is also an answer in a survey, so its name alone does not make it a total.
_PERHAPS_TOTALS = _TOTALS | {"all"}
# Sums of probabilities are rounded. Counts that differ do so by at least 1.
_TOLERANCE = 1e-6
KEEP_AS_BIN = "if it is a bin, such as a word, rename it or pass the counts without labels"


class AllBins(dict[Any, Any]):
    """Labelled values of which none is a total, whatever it is called."""


def _is_named(label: Any, names: set[str]) -> bool:
    return isinstance(label, str) and label.strip().lower() in names


def _sums(data: Data, axis: int, at: int) -> tuple[Array, Array]:
    """An entry of an axis and the sum of the others, each with a row for each table."""
    values = numeric(data).reshape(-1, *data.shape)
    totals = values.take(at, axis + 1).astype(np.float64)
    sums = np.delete(values, at, axis + 1).sum(axis + 1, dtype=np.float64)
    return totals.reshape(len(values), -1), sums.reshape(len(values), -1)


def _refuse_wrong(data: Data, label: Any, totals: Array, sums: Array) -> None:
    # Stacking gives totals of 0 to a table that came without any.
    wrong = (np.abs(totals - sums) > _TOLERANCE) & totals.any(axis=1, keepdims=True)
    for table in np.flatnonzero(wrong.any(axis=1)).tolist():
        line = wrong[table].argmax()
        data.refuse_table(
            table,
            f"{data.name} has {totals[table, line]:.15g} under {label!r}, but the others add up "
            f"to {sums[table, line]:.15g}; correct it or leave it out, or {KEEP_AS_BIN}",
        )


def _without_total(data: Data, axis: int) -> Data:
    labels = data.labels(axis) or ()
    if len(labels) < 3:
        return data
    last = len(labels) - 1
    # One sum that comes out right may be chance, so only the last entry can rest on it.
    lone = data.values.ndim == 1
    for at in [last] if lone else range(last, -1, -1):
        if not _is_named(labels[at], _PERHAPS_TOTALS):
            continue
        with np.errstate(invalid="ignore"):
            totals, sums = _sums(data, axis, at)
            gaps = np.abs(totals - sums)[totals > 0]
            right = np.count_nonzero(gaps <= _TOLERANCE)
            adds_up = right >= max(np.count_nonzero(gaps > _TOLERANCE), 1 if at == last else 2)
            if adds_up or (at == last and _is_named(labels[at], _TOTALS)):
                _refuse_wrong(data, labels[at], totals, sums)
                warn(
                    f"{data.name}: left out {labels[at]!r}, which is the total of the others; "
                    + KEEP_AS_BIN
                )
                return data.taken(axis, [*range(at), *range(at + 1, last + 1)])
    return data


def without_totals(data: Data) -> Data:
    """Drop the totals of each axis. In a batch, a wrong total spoils only its own table."""
    if len(data.axes) == 1 and labelled_by_pairs(data):
        pairs = data.labels() or ()
        if not all(_is_named(label, _PERHAPS_TOTALS) for label in pairs[-1]):
            return data
        table = without_totals(pivoted(data))
        if data.errors:
            data.values[list(data.errors)] = 0
        rows, columns = (set(table.labels(axis) or ()) for axis in (0, 1))
        return data.taken(0, [at for at, (r, c) in enumerate(pairs) if r in rows and c in columns])
    for axis in range(len(data.axes)):
        data = _without_total(data, axis)
    return data
