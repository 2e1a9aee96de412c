"""Rows and columns of totals, which are checked and then left out."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np

from .._errors import warn
from .classes import RANGE
from .data import Array, Data, axis_nouns
from .integers import TAIL
from .tables import labelled_by_pairs, pivoted
from .values import numeric

TOTAL = re.compile(
    r"\W*(?:(?:grand |row |column |col |sub-? ?)?totals?"
    r"(?: result| général| general| geral| ?\(.*\))?"
    r"|sum|summe|gesamt(?:ergebnis|summe)?|insgesamt|somme|totaux|totale(?: complessivo)?"
    r"|(?:eind)?totaal|totalt|suma|summa|razem|celkem|toplam|итого|всего|合计|总计|合計|総計|합계)\W*",
    re.IGNORECASE,
)
# These name a total only where the numbers add up: "All" is also an answer in a survey.
PERHAPS_TOTAL = re.compile(
    rf"{TOTAL.pattern}|\W*(?:all|overall|ensemble|margin|soma|total .*|.* total|Σ)\W*",
    re.IGNORECASE,
)
# Sums of probabilities are rounded. Counts that differ do so by at least 1.
_TOLERANCE = 1e-6
KEEP_AS_BIN = (
    "if it is a bin, such as a word, rename it or pass the counts without labels, or name the "
    "columns with data="
)
COUNT_AS_BIN = "otherwise name the columns with data="


class AllBins(NamedTuple):
    """Counts of which none is a total, whatever it is called or adds up to."""

    counts: object


def _is_named(label: Any, names: re.Pattern[str]) -> bool:
    if isinstance(label, tuple):
        return any(_is_named(part, names) for part in label)
    return isinstance(label, str) and len(label) < 80 and bool(names.fullmatch(label))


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


def _warn_of_counted(data: Data, label: Any, terms: str) -> None:
    warn(
        f"{data.name}: {label!r} is the sum of {terms}, and is counted as a bin; if it is a "
        "total, leave it out of the data"
    )


def _without_total(data: Data, axis: int) -> Data:
    labels = data.labels(axis) or ()
    if len(labels) < 3:
        return data
    last = len(labels) - 1
    # One sum that comes out right may be chance, so only the last entry can rest on it.
    lone = data.values.ndim == 1 and not data.named
    for at in [last] if lone else range(last, -1, -1):
        if not _is_named(labels[at], PERHAPS_TOTAL):
            continue
        with np.errstate(invalid="ignore"):
            totals, sums = _sums(data, axis, at)
            gaps = np.abs(totals - sums)[totals > 0]
            right = np.count_nonzero(gaps <= _TOLERANCE)
            least = 1 if at == last or (data.named and _is_named(labels[at], TOTAL)) else 2
            adds_up = right >= max(int(np.count_nonzero(gaps > _TOLERANCE)), least)
            if data.named and adds_up:
                _warn_of_counted(data, labels[at], "the others")
            elif not data.named and (adds_up or (at == last and _is_named(labels[at], TOTAL))):
                _refuse_wrong(data, labels[at], totals, sums)
                warn(
                    f"{data.name}: left out {labels[at]!r}, which is the total of the others; "
                    + KEEP_AS_BIN
                )
                return data.taken(axis, [*range(at), *range(at + 1, last + 1)])
    return data


def without_totals(data: Data) -> Data:
    """Drop the totals of each axis. In a batch, a wrong total spoils only its own table."""
    if data.all_bins:
        return data
    if len(data.axes) == 1 and labelled_by_pairs(data):
        pairs = data.labels() or ()
        if not all(_is_named(label, PERHAPS_TOTAL) for label in pairs[-1]):
            return data
        table = without_totals(pivoted(data))
        if data.errors:
            data.values[list(data.errors)] = 0
        rows, columns = (set(table.labels(axis) or ()) for axis in (0, 1))
        return data.taken(0, [at for at, (r, c) in enumerate(pairs) if r in rows and c in columns])
    for axis in range(len(data.axes)):
        data = _without_total(data, axis)
    return data


def _is_sum(values: Array, at: int) -> bool:
    """Whether the first or last row is the sum of the others, and hardly by chance."""
    if len(values) < 3 or values[at].sum() < 20:
        return False
    others = values[:-1] if at else values[1:]
    return np.array_equal(others.sum(axis=0), values[at]) and int(np.count_nonzero(others)) > 2


def warn_of_counted_totals(data: Data) -> None:
    """For checked counts: what is named a total and adds up, but is not where one is left out."""
    if data.name != "counts" or data.all_bins:
        return
    for axis in range(-len(data.axes), 0):
        if len(labels := data.labels(axis) or ()) < 3:
            continue
        others = tuple(at for at in range(-data.values.ndim, 0) if at != axis)
        sizes = data.values.sum(others)
        before = sizes.cumsum() - sizes
        whole = 2 * sizes == sizes.sum()
        for at in np.flatnonzero((sizes > 0) & (whole | (sizes == before))).tolist():
            # With named columns, `_without_total` has told of the sum of all the others.
            if (not data.named if whole[at] else at > 1) and _is_named(labels[at], TOTAL):
                _warn_of_counted(data, labels[at], "the others" if whole[at] else "those before it")


def warn_of_unnamed_totals(data: Data, sized: bool) -> None:
    """For checked counts. With `sized`, the model has a number of bins that a total would upset."""
    if data.name != "counts" or data.all_bins:
        return
    values, places = data.values, []
    if max(data.shape) == np.prod(data.shape):
        size = max(data.shape)
        last = (data.labels(data.shape.index(size)) or ["none"])[-1]
        a_value = not isinstance(last, str) or last.isdecimal() or TAIL.fullmatch(last)
        a_value = a_value or RANGE.fullmatch(last)
        if not (sized or data.named or a_value) and _is_sum(values.reshape(-1, size).T, -1):
            places = ["last entry"]
    else:
        stack = values.reshape(-1, *data.shape)
        for axis, noun in enumerate(axis_nouns(len(data.axes))):
            lines = np.moveaxis(stack, axis + 1, 0)
            ends = [end for end, at in (("last", -1), ("first", 0)) if _is_sum(lines, at)]
            places += [f"{end} {noun}" for end in ends]
    if len(places) > data.named:
        warn(
            f"counts: the {' and the '.join(places)} {'each equal' if places[1:] else 'equals'} "
            "the sum of the others, and everything is counted; leave out what is a total"
            + f", and {COUNT_AS_BIN}"
            * (len(places) == 1)
        )
