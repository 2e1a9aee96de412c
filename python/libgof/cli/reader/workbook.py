"""From an xlsx workbook to cells."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterable
from typing import Any

from . import words
from .decoding import clean
from .numbers import is_number
from .request import Grid, InputError, Request, Row, quote, to_rows


def read_workbook(data: bytes, request: Request) -> Grid:
    """The cells of the chosen sheet, or of the only one that could hold the data."""
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise InputError(
            "reading xlsx needs openpyxl. Run `pip install openpyxl`, or save the sheet as CSV"
        ) from None

    wanted = request.options.sheet
    sheets: dict[str, list[Row]] = {}
    try:
        with warnings.catch_warnings():
            # These concern styles and extensions, never values.
            warnings.simplefilter("ignore")
            typed, saved = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=only).worksheets
                for only in (False, True)
            )
            names = [sheet.title for sheet in typed]
            for index, sheet in enumerate(typed):
                chosen = wanted == (sheet.title if wanted in names else str(index + 1))
                if chosen or (wanted is None and sheet.sheet_state == "visible"):
                    lines = list(enumerate(_cells(sheet, saved[index]), 1))
                    sheets[sheet.title] = to_rows(lines[request.options.skip :])
    except Exception as error:  # A damaged archive can fail in any layer of zip and XML.
        raise InputError(
            f"this is not an xlsx workbook that can be read ({error}). Save it as xlsx or CSV"
        ) from None

    if wanted is not None and not sheets:
        raise InputError(f"there is no --sheet {quote(wanted)}. The sheets are {_list(names)}")
    filled = [name for name, rows in sheets.items() if rows]
    if not request.draws or request.shape.numeric:
        filled = [name for name in filled if _has_numbers(sheets[name])] or filled
    if len(filled) > 1:
        raise InputError(f"the sheets {_list(filled)} all have data. Choose one with --sheet")
    return Grid(sheets[filled[0]] if filled else [], None)


def _list(names: Iterable[str]) -> str:
    return ", ".join(map(quote, names))


def _has_numbers(rows: list[Row]) -> bool:
    return any(is_number(cell) for row in rows for cell in row.cells)


def _cells(typed: Any, saved: Any) -> list[list[str]]:
    """A sheet's text. A formula gives its saved value, or stays as typed if it has none."""
    # Some programs record a size that leaves cells out.
    typed.reset_dimensions()
    saved.reset_dimensions()
    rows = [[_text(cell.value) for cell in row] for row in typed.rows]
    if any(text.startswith("=") for row in rows for text in row):
        for row, cells in zip(rows, saved.rows, strict=True):
            for index, cell in enumerate(cells):
                if cell.value is not None or cell.data_type != "n":
                    row[index] = _text(cell.value)
        _blank_unsaved_totals(rows)
    return rows


def _blank_unsaved_totals(rows: list[list[str]]) -> None:
    """Libraries write formulas without calculating them. A line of totals needs no values."""
    names = [
        (i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if words.TOTAL.fullmatch(x)
    ]
    for i, j in names:
        across = [(i, k) for k in range(j + 1, len(rows[i])) if rows[i][k]]
        down = [(k, j) for k in range(i + 1, len(rows)) if any(rows[k][j : j + 1])]
        for line in across, down:
            if line and all(rows[a][b].startswith("=") for a, b in line):
                for a, b in (i, j), *line:
                    rows[a][b] = ""


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 2**53:
            return str(int(value))
        # A fourth decimal keeps the stored number 1.234 from looking like 1234.
        text = repr(value)
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    return clean(str(getattr(value, "text", value)))  # An array formula is an object.
