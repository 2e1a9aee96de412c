"""Read counts, draws and probabilities from the files that people have.

A file passes through four steps: bytes become text (`decoding`), text becomes
cells (`splitting`, or `workbook`), cells become a table (`framing`), and the table
is read in one of the layouts (`lists`, `tables`, `draws`). Each step decides
only what the file or the model settles, and otherwise raises an `InputError`
that names the option which does.
"""

from __future__ import annotations

import dataclasses
import gzip
import zlib

from . import draws, lists, tables
from .decoding import decode
from .framing import frame
from .request import Bins, Draws, FileOptions, InputError, Label, Number, Request, Shape
from .sheet import Sheet
from .splitting import split
from .workbook import read_workbook

__all__ = [
    "Bins",
    "Draws",
    "FileOptions",
    "InputError",
    "Label",
    "Number",
    "Request",
    "Shape",
    "read_bins",
    "read_draws",
    "read_entries",
]

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an xls workbook, or one with a password",
    b"%PDF": "a PDF file",
    b"PAR1": "a Parquet file",
    b"<?xml": "XML",
    b"<!DOCTYPE": "a web page",
    b"<html": "a web page",
    b'{"': "JSON",
    b"[{": "JSON",
}


def read_bins(data: bytes, request: Request, name: str = "") -> Bins:
    """The counts, probabilities or weights in a file's bytes."""
    sheet = _sheet(data, request, name)
    bins = tables.read_table(sheet) if request.shape.two_way else lists.read_list(sheet)
    if request.options.totals and not sheet.request.found_total:
        raise InputError(
            "no last row or column is the sum of the others. Correct the total, or leave "
            "--totals out if there is none"
        )
    return bins


def read_draws(data: bytes, request: Request, name: str = "") -> Draws:
    """The observations in a file's bytes."""
    return draws.read_draws(_sheet(data, dataclasses.replace(request, draws=True), name))


def read_entries(
    data: bytes, request: Request, name: str = ""
) -> list[Label | None] | dict[Label, Label | None]:
    """A name for each bin or, unless `request.whole`, a number. Some may be missing."""
    return draws.read_entries(_sheet(data, dataclasses.replace(request, draws=True), name))


def _sheet(data: bytes, request: Request, name: str) -> Sheet:
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"this gzip file is damaged ({error})") from None
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"this is {kind}. Save the table as CSV or xlsx")
    if data.startswith(b"PK\x03\x04"):
        grid = read_workbook(data, request)
    elif request.options.sheet is not None:
        raise InputError("--sheet is for xlsx workbooks, and this is not one")
    else:
        named_csv = name.lower().removesuffix(".gz").endswith(".csv")
        grid = split(decode(data, request), request, named_csv=named_csv)
    sheet = frame(grid, request)
    if request.options.column == ("all",) and "all" not in map(sheet.name, sheet.columns):
        sheet = draws.flatten(sheet)
        options = dataclasses.replace(request.options, column=(), header=False)
        sheet.request = dataclasses.replace(request, options=options)
    return sheet
