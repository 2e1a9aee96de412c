"""What the columns of a data frame mean, judged by their types and names."""

from __future__ import annotations

import re
from enum import Enum, auto
from itertools import pairwise
from typing import Any

from .._errors import first_few, warn
from .data import frame_columns, is_a, is_missing

_COUNTS = {"count", "counts", "freq", "frequency", "proportion"}
# These often name the counts, and sometimes a category or the value that is counted.
_PERHAPS_COUNTS = {"n", "len", "size"}
_LABELS = re.compile(
    r"(?:.*[ ._])?id|rows?|index|label|name|code|group|site|sample|subject|year|unnamed: 0"
)


class Form(Enum):
    COLUMN = auto()  # counts alone
    LABELLED = auto()  # labels and counts
    LONG = auto()  # row labels, column labels and counts
    WIDE = auto()  # a table


def is_text(column: Any) -> bool:
    if is_a(column, "polars", "Series"):
        return not column.dtype.is_numeric()
    kind = column.infer_objects().dtype.kind
    return kind not in "iuf" and not all(
        is_missing(item) or (isinstance(item, int | float) and not isinstance(item, bool))
        for item in (column if column.dtype == object else ["text"])
    )


def _is_named(column: Any, names: set[str]) -> bool:
    return str(column.name).lower() in names


def _repeats(column: Any) -> bool:
    return len(set(column.to_list())) < len(column)


def _increases(column: Any) -> bool:
    return all(a < b for a, b in pairwise(x for x in column.to_list() if not is_missing(x)))


def _names_its_rows(frame: Any) -> bool:
    """Whether a frame is indexed as a crosstab is, not by what sorting left of its row numbers."""
    return is_a(frame, "pandas", "DataFrame") and (
        any(name is not None for name in frame.index.names) or frame.index.dtype.kind not in "iu"
    )


def warn_if_labels_are_counted(frame: Any, name: str) -> None:
    """For a frame whose every column is taken as counts."""
    first, *others = frame_columns(frame)
    if not others or is_text(first):
        return
    # Rows that the index names need no other labels, so a run in them is chance.
    consecutive = (
        len(first) > 2
        and not _names_its_rows(frame)
        and not any(map(is_missing, values := first.to_list()))
        and all(a % 1 == 0 and b == a + 1 for a, b in pairwise(values))
    )
    if consecutive or _LABELS.fullmatch(str(first.name).lower()):
        warn(
            f"{name}: the first column, {first.name!r}, looks like labels but is taken as data; "
            "if it labels the rows, make it the index or convert it to text, and otherwise pass "
            ".to_numpy()"
        )


def _check_row_numbers(frame: Any, name: str) -> None:
    if not is_a(frame, "pandas", "DataFrame") or _names_its_rows(frame):
        return
    rows = frame.index.tolist()
    if rows != list(range(len(rows))) and min(rows) >= 0:
        raise ValueError(
            f"{name} has the index {first_few(map(str, rows), len(rows))}, which may be labels or "
            "only row numbers; keep it with .rename_axis('label'), or drop it with "
            ".reset_index(drop=True)"
        )


def _check_counts_last(columns: list[Any], suspects: set[str], name: str) -> None:
    """Refuse a column of numbers that is named like the counts, and is not last."""
    *others, last = columns
    if _is_named(last, _COUNTS):
        return
    for column in others:
        if _is_named(column, suspects) and not is_text(column):
            # Grouping by a variable such as `size` sorts it, and adds `n`.
            if _is_named(last, _PERHAPS_COUNTS) and _increases(column):
                continue
            raise ValueError(
                f"{name} has the columns {column.name!r} and {last.name!r}, and either could be "
                "the counts; put the counts last, in a column named 'count'"
            )


def _table_or_list(last: Any, name: str) -> ValueError:
    return ValueError(
        f"{name} could be a table with a column {last.name!r}, or have labels and then a count in "
        "each row; for a table, put the rows' labels in a named index or pass the numbers as an "
        "array, and otherwise name that column 'count'"
    )


def _form(frame: Any, columns: list[Any], name: str, two_way: bool) -> Form:
    text = [is_text(column) for column in columns]
    if len(columns) == 2 and any(text):
        return Form.LABELLED
    if len(columns) == 3 and text[1]:
        return Form.LONG
    indexed = _names_its_rows(frame)
    if len(columns) not in (2, 3) or (two_way and indexed and not text[0]):
        return Form.WIDE
    listed = Form.LABELLED if len(columns) == 2 else Form.LONG
    if _is_named(columns[-1], _COUNTS):
        return listed
    # One row is a bin in each column, since one bin alone is no test.
    if len(frame) == 1:
        return Form.WIDE
    if not _is_named(columns[-1], _PERHAPS_COUNTS):
        return listed if len(columns) == 2 and not (two_way or indexed) else Form.WIDE
    if len(columns) == 2:
        certain = not two_way
    else:
        certain = _repeats(columns[0]) and (text[0] or _repeats(columns[1]))
    if not certain:
        raise _table_or_list(columns[-1], name)
    return listed


def read_form(frame: Any, name: str, two_way: bool) -> tuple[Form, list[Any]]:
    """Return a frame's form and its columns, with the counts last, or refuse it as ambiguous."""
    columns = frame_columns(frame)
    if not columns:
        raise ValueError(f"{name} is a data frame without columns")
    if len(columns) == 1:
        _check_row_numbers(frame, name)
        return Form.WIDE if two_way else Form.COLUMN, columns
    form = _form(frame, columns, name, two_way)
    if form is Form.LABELLED and is_text(columns[1]) and not is_text(columns[0]):
        columns.reverse()
    if form is not Form.WIDE:
        _check_counts_last(columns, _COUNTS | _PERHAPS_COUNTS, name)
    elif len(frame) > 1 and not _names_its_rows(frame):
        _check_counts_last(columns, _COUNTS, name)
    return form, columns
