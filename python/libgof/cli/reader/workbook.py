"""From an xlsx workbook to cells."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterable

from .decoding import clean
from .request import Grid, InputError, Request, Row, quote, to_rows


def read_workbook(data: bytes, request: Request) -> Grid:
    """The cells of the chosen sheet, or of the only one that has any."""
    try:
        import openpyxl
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
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            names = [sheet.title for sheet in book.worksheets]
            for number, sheet in enumerate(book.worksheets, 1):
                chosen = wanted == (sheet.title if wanted in names else str(number))
                if chosen or (wanted is None and sheet.sheet_state == "visible"):
                    # Some programs record a size that leaves cells out.
                    sheet.reset_dimensions()  # type: ignore[attr-defined]
                    sheets[sheet.title] = _rows(sheet.values, request.options.skip)
            book.close()
    except Exception as error:  # A damaged archive can fail in any layer of zip and XML.
        raise InputError(
            f"this is not an xlsx workbook that can be read ({error}). Save it as xlsx or CSV"
        ) from None

    if wanted is not None and not sheets:
        raise InputError(f"there is no --sheet {quote(wanted)}. The sheets are {_list(names)}")
    filled = {name: rows for name, rows in sheets.items() if rows}
    if len(filled) > 1:
        raise InputError(f"the sheets {_list(filled)} all have data. Choose one with --sheet")
    return Grid(next(iter(filled.values()), []), None)


def _list(names: Iterable[str]) -> str:
    return ", ".join(map(quote, names))


def _rows(values: Iterable[Iterable[object]], skip: int) -> list[Row]:
    lines = enumerate(values, 1)
    return to_rows((line, [_text(value) for value in row]) for line, row in lines if line > skip)


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 2**53:
            return str(int(value))
        # A fourth decimal keeps the stored number 1.234 from looking like 1234.
        text = repr(value)
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    return clean(str(value))
