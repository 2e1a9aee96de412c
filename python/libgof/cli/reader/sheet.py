"""From cells to a table: titles and footnotes go, and the header is found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from . import numbers, words
from .request import Grid, InputError, Label, Number, Request, Row, Shape, quote

_PREAMBLE = 50
_SAMPLE = 500


@dataclass
class Sheet:
    """A table's rows. Columns are known by their place in the file, from 0."""

    header: Row | None
    rows: list[Row]
    columns: list[int]
    grid: Grid
    request: Request

    def name(self, column: int) -> str:
        """A column's name, or the empty string."""
        return self.header.cell(column) if self.header else ""

    def cells(self, column: int) -> list[str]:
        """A column's cells, below the header."""
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    def values(self, column: int) -> list[Number] | None:
        """A column's rough values, less a last label such as 5+, or None for text."""
        cells = [c for c in self.cells(column) if not numbers.is_missing(c, self.request)]
        if cells and (words.TAIL.fullmatch(cells[-1]) or words.TOTAL.fullmatch(cells[-1])):
            cells.pop()
        return numbers.rough_values(cells)

    def is_numeric(self, column: int) -> bool:
        """Whether at least half of a column's filled cells are numbers."""
        cells = [row.cell(column) for row in self.rows[:_SAMPLE]]
        found = sum(numbers.is_value(cell, self.request) for cell in cells)
        return 0 < found and 2 * found >= sum(cell not in ("", "-", "NA") for cell in cells)

    def has_row_names(self) -> bool:
        """Whether the first column is what R and pandas write for rows, with no name above."""
        if self.header is None or len(self.columns) < 2:
            return False
        return bool(words.ROW_NUMBERS.fullmatch(self.name(self.columns[0])))

    def promote_header(self) -> None:
        """Take the first row as the header."""
        if self.header:
            skipped([self.header], self.request)
        self.header = self.rows.pop(0)
        if not self.rows:
            raise InputError(f"there is no data below the header on line {self.header.line}")

    def describe(self, columns: Iterable[int]) -> str:
        """Some columns as a message names them."""
        names = [quote(self.name(c)) if self.name(c) else str(c + 1) for c in columns]
        return ", ".join(names if len(names) <= 12 else [*names[:12], "..."])

    def find(self, wanted: Sequence[str], flag: str) -> list[int]:
        """The columns that an option gives by name, or else by number from 1."""
        found = []
        for text in wanted:
            named = [c for c in self.columns if self.name(c) == text] or [
                c for c in self.columns if self.name(c).casefold() == text.strip().casefold()
            ]
            if len(named) > 1:
                raise InputError(f"several columns are named {quote(text)}. Give {flag} a number")
            named = named or [c for c in self.columns if str(c + 1) == text]
            if not named:
                raise InputError(
                    f"there is no {flag} {quote(text)}. "
                    f"The columns are {self.describe(self.columns)}"
                )
            found.append(named[0])
        return found

    def numbers(self, columns: Sequence[int], *, empty: bool = False) -> list[list[Number]]:
        """Each row's counts or weights in some columns. With `empty`, no value means 0."""
        request = self.request
        cells = ((row.line, row.cell(c)) for row in self.rows for c in columns)
        mark = numbers.decimal_mark(cells, self.grid.separator, request, whole=request.whole)
        empty = empty or request.options.empty_as_zero
        return [[self._number(row, c, mark, empty) for c in columns] for row in self.rows]

    def _number(self, row: Row, column: int, mark: str, empty: bool) -> Number:
        cell, whole = row.cell(column), self.request.whole
        value = numbers.parse(cell, mark)
        if value is None and not whole:
            value = numbers.parse_fraction(cell)
        if value is not None and (not whole or (isinstance(value, int) and value >= 0)):
            return value
        place = f"line {row.line}, column {self.describe([column])}"
        if value is not None:
            raise InputError(
                f"{place}: {quote(cell)} is not a count. Counts are whole numbers from 0 up to "
                "2^53, not shares or averages. If it is the wrong column, choose with --column"
            )
        if numbers.is_missing(cell, self.request) or cell in ("-", "\u2013", "."):
            if empty:
                return 0
            raise InputError(
                f"{place} has {quote(cell) if cell else 'nothing'} where a number should be. "
                "Fill it in, or give --empty-as-zero if it means 0"
            )
        remedy = "Correct it"
        if numbers.is_number(cell):
            remedy = "Check --decimal"
        elif row.line <= self.rows[min(2, len(self.rows) - 1)].line and not numbers.is_spoiled(
            cell
        ):
            remedy += f", or give --skip {row.line} if the data starts below this line"
        raise InputError(f"{place}: {quote(cell)} is not a number. {remedy}")

    def labels(self, columns: Sequence[int]) -> list[list[Label | None]]:
        """The labels in each of some columns, with None where one is missing."""
        lines = [row.line for row in self.rows]
        return [self.to_labels(self.cells(column), lines) for column in columns]

    def to_labels(self, cells: Sequence[str], lines: Sequence[int]) -> list[Label | None]:
        """Labels from cells: numbers if they all are, or if the model's bins are."""
        request = self.request
        first_line = dict(zip(reversed(cells), reversed(lines), strict=True))
        present = {c: line for c, line in first_line.items() if not numbers.is_missing(c, request)}
        meaning: dict[str, Label] = {}
        if request.shape in (Shape.INTEGERS, Shape.DIGITS) or all(map(numbers.is_number, present)):
            in_order = sorted((line, cell) for cell, line in present.items())
            whole = request.shape is Shape.INTEGERS
            mark = numbers.decimal_mark(in_order, self.grid.separator, request, whole=whole)
            for line, cell in in_order:
                meaning[cell] = self._numeric_label(cell, line, mark)
        else:
            for cell in present:
                plain = cell.isdecimal() and len(cell) < 19 and str(int(cell)) == cell
                meaning[cell] = int(cell) if plain else cell
        return [meaning.get(cell) for cell in cells]

    def _numeric_label(self, cell: str, line: int, mark: str) -> Label:
        shape = self.request.shape
        value = numbers.parse(cell, mark)
        if shape is Shape.INTEGERS and not isinstance(value, int):
            if words.TAIL.fullmatch(cell):
                return cell
            raise InputError(
                f"line {line}: {quote(cell)} is not a whole number, as this model's values are. "
                "Correct it, or give it to --missing if it marks a missing value"
            )
        if shape is Shape.DIGITS and value is None:
            # Accounts put negative amounts in brackets.
            value = numbers.parse(cell.removeprefix("(").removesuffix(")"), mark)
            if value is None:
                raise InputError(
                    f"line {line}: {quote(cell)} is not a number. "
                    "Correct it, or give it to --missing if it marks a missing value"
                )
        return cell if value is None else value


def skipped(rows: Sequence[Row], request: Request) -> None:
    """Tell the user of lines that are not part of the table."""
    if rows:
        more = f" and {len(rows) - 1} more" if len(rows) > 1 else ""
        text = quote(" ".join(rows[0].filled))
        request.notes.append(f"skipped line {rows[0].line} ({text}){more}")


def frame(grid: Grid, request: Request) -> Sheet:
    """Find the table in a grid.

    A header of text is found here. One made of numbers, or one above text, is
    left as the first row, for the layouts to judge.
    """
    rows = grid.rows
    if not rows:
        raise InputError("there is no data" + (" after --skip" if request.options.skip else ""))
    start, has_header = _Top(rows, grid, request).find()
    end = len(rows)
    while end > start + 1 and _is_footnote(rows[end - 1], rows[start:end], request):
        end -= 1
    skipped(rows[:start], request)
    skipped(rows[end:], request)
    rows = rows[start:end]

    width = max(len(row.cells) for row in rows)
    columns = [c for c in range(width) if any(row.cell(c) for row in rows)]
    sheet = Sheet(None, rows, columns, grid, request)
    if has_header:
        sheet.promote_header()
        while len(sheet.rows) > 1 and all(c[0] + c[-1] in ("()", "[]") for c in rows[0].filled):
            if any(map(str.isdigit, "".join(rows[0].cells))):
                break
            skipped([sheet.rows.pop(0)], request)  # Units.
    if grid.separator is not None:
        _check_widths(sheet)
    return sheet


def _is_footnote(row: Row, rows: list[Row], request: Request) -> bool:
    text = " ".join(row.filled)
    if words.FOOTNOTE.fullmatch(text) and not numbers.is_number(row.cells[-1]):
        return True
    if len(row.filled) > 1 or " " not in text or numbers.is_number(text):
        return False
    # Prose is a footnote if a gap parts it from the numbers above.
    for above in reversed(rows[-6:]):
        if len(above.filled) > 1 or numbers.is_number(above.filled[0]):
            return False
        if above.after_gap:
            return not request.draws or any(map(numbers.is_number, rows[len(rows) // 2].cells))
    return False


def _check_widths(sheet: Sheet) -> None:
    """Refuse a row with extra cells: an unquoted 1,234 would otherwise count as 1."""
    if sheet.request.shape is Shape.GENOTYPES and not sheet.request.draws:
        return
    widths = Counter(len(row.cells) for row in sheet.rows)
    width = len(sheet.header.cells) if sheet.header else widths.most_common(1)[0][0]
    if max(widths) <= width:
        return
    if sheet.header is None and sheet.request.draws:
        width = max(width, len(sheet.rows[0].cells))
    for row in sheet.rows:
        extra = row.cells[width:]
        remark = numbers.is_number(row.cell(width - 1)) and not any(map(numbers.is_number, extra))
        if extra and not remark:
            reference = f"line {sheet.header.line} has" if sheet.header else "most lines have"
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells, but {reference} {width}. Put quotes "
                "around cells that hold the separator, or name the separator with --separator"
            )
    sheet.columns = [column for column in sheet.columns if column < width]


class _Top:
    """The first rows of a grid, where titles, export details and the header lie."""

    def __init__(self, rows: list[Row], grid: Grid, request: Request) -> None:
        self.rows = rows[:_SAMPLE]
        self.grid = grid
        self.request = request
        data = [row for row in self.rows if self._has_value(row)]
        self.numeric = 2 * len(data) >= len(self.rows) or (bool(data) and not request.draws)
        body = data if self.numeric else self.rows
        # Later rows decide ties, since titles come first.
        self.width = Counter(len(row.filled) for row in reversed(body)).most_common(1)[0][0]
        self.ragged = request.shape is Shape.GENOTYPES and not request.draws

    def find(self) -> tuple[int, bool]:
        """The index of the table's first row, and whether that is a header."""
        options = self.request.options
        if self.grid.counts_first:
            return 0, bool(options.header)
        names = {
            name.casefold()
            for name in (*options.column, *options.label_column)
            if not name.isdecimal() and name not in ("all", "none")
        }
        for index, row in enumerate(self.rows[:_PREAMBLE] if names else ()):
            if names <= {cell.casefold() for cell in row.cells}:
                return index, True
        start, header = self._above_numbers() if self.numeric else (self._above_text(), False)
        return start, header if options.header is None else options.header

    def _has_value(self, row: Row) -> bool:
        return any(numbers.is_value(cell, self.request) for cell in row.cells)

    def _is_header(self, row: Row) -> bool:
        if self._has_value(row) or any(map(numbers.is_spoiled, row.filled[-1:])):
            return False
        if self.width > 2 and len(set(row.filled)) == 1:
            return False
        return len(row.filled) + (not row.cells[0]) >= self.width

    def _is_prose(self, row: Row) -> bool:
        """Whether a row is too unlike the others to be data, though it may hold a year."""
        if numbers.is_value(row.filled[0], self.request):
            return False
        if self.ragged:
            return not all(numbers.is_value(c, self.request) for c in row.filled[1:] or [""])
        if not self._has_value(row):
            return len(row.filled) != self.width
        text = sum(not numbers.is_value(cell, self.request) for cell in row.filled)
        return text > 1 and len(row.filled) > self.width and self.grid.separator == " "

    def _above_numbers(self) -> tuple[int, bool]:
        rows = self.rows
        start = self._after_details()
        first = start
        while first < len(rows) - 1 and (
            not self._has_value(rows[first]) or self._is_prose(rows[first])
        ):
            first += 1
        headers = [i for i in range(start, first) if self._is_header(rows[i])]
        if not headers:
            while start < first and self._is_title(start):
                start += 1
            return start, False
        fitting = [i for i in headers if len(rows[i].filled) <= self.width] or headers
        named = [i for i in fitting if any(map(words.COUNT.fullmatch, rows[i].cells))]
        # Of several rows of text, the lower could be data with a word for its count.
        header = named[-1] if named else fitting[0]
        for index in fitting:
            between = rows[header + 1 : index + 1]
            sentence = self.width == 1 and " " in rows[header].filled[0]
            if index > header and (sentence or any(row.after_gap for row in between)):
                header = index
        if len(rows[header].filled) > self.width and self.grid.separator == " ":
            return header + 1, False  # Its names have spaces, and cannot be told apart.
        return header, True

    def _after_details(self) -> int:
        """Pass over blocks such as `Year,2024`, which end in a gap."""
        start = 0
        for index, row in enumerate(self.rows[: min(_PREAMBLE, len(self.rows) - 1)]):
            if not row.after_gap or not index:
                continue
            block = [above for above in self.rows[start:index] if self._has_value(above)]
            if any(numbers.is_value(above.filled[0], self.request) for above in block):
                break
            narrow = not self.ragged and all(len(r.filled) < self.width - 1 for r in block)
            if block and (narrow or (len(block) == 1 and self._is_header(row))):
                start = index
        return start

    def _is_title(self, index: int) -> bool:
        row, below = self.rows[index], self.rows[index + 1]
        if not self._is_prose(row) or numbers.is_spoiled(row.filled[-1]):
            return False
        # Directly above labelled counts, one word could be a label that lacks its count.
        if self.width == 2 and len(row.filled) == 1 and not below.after_gap:
            if self._has_value(below) and not numbers.is_number(below.filled[0]):
                return len(row.filled[0].split()) > 2
        return True

    def _above_text(self) -> int:
        """Pass over what stands above a table of words."""
        seen = Counter(cell for row in self.rows for cell in row.filled)
        start = 0
        for index, row in enumerate(self.rows[: min(10, len(self.rows) - 1)]):
            if any(seen[cell] > 1 for cell in row.filled):
                break
            narrow = len(row.filled) + (not row.cells[0]) < self.width and index == start
            prose = any(" " in cell for above in self.rows[: index + 1] for cell in above.cells)
            if narrow or (prose and self.rows[index + 1].after_gap):
                start = index + 1
        return start
