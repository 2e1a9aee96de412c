"""Random tables, saved in random dialects, together with what they mean."""

import io
from dataclasses import dataclass
from typing import NamedTuple

import openpyxl

from libgof.cli.reader import FileOptions, Request, Shape, read_bins, read_draws

WORDS = ["red", "light blue", "crème", "green", "Zürich", "salt, fine", 'the "best"', "x1", "no"]
TITLES = ["Survey results", "Table 3: deaths per corps, 1875 to 1894", "Décès par année", "Data"]
# The decimal mark, and the marks that go with it between thousands.
LOCALES = {".": ["", "", ",", "'"], ",": ["", "", ".", "\xa0", " "]}


@dataclass
class Dialect:
    """One way of saving a table. A workbook's separator is None."""

    separator: str | None
    decimal: str
    thousands: str
    places: int
    encoding: str
    newline: str
    quote_text: bool
    title: str
    gaps: bool
    header: bool
    totals: bool

    @classmethod
    def draw(cls, rng):
        decimal = rng.choice(".,")
        return cls(
            separator=rng.choice([",", ",", ";", ";", "\t", "\t", " ", "|", None]),
            decimal=decimal,
            thousands=rng.choice(LOCALES[decimal]),
            places=rng.choice([0, 0, 0, 1, 2, 3]),
            encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
            newline=rng.choice(["\n", "\r\n", "\r"]),
            quote_text=rng.random() < 0.3,
            title=rng.choice(TITLES) if rng.random() < 0.3 else "",
            gaps=rng.random() < 0.3,
            header=rng.random() < 0.7,
            totals=rng.random() < 0.3,
        )

    def number(self, value):
        """A count, or a measurement with two decimals."""
        if self.separator is None:
            return value
        text = f"{value:,.{self.places if isinstance(value, int) else 2}f}"
        return text.translate({ord(","): self.thousands, ord("."): self.decimal})

    def _cell(self, cell):
        text = str(cell)
        if self.separator in text or '"' in text or (self.quote_text and text[:1].isalpha()):
            return '"' + text.replace('"', '""') + '"'
        return text or '""' * (self.separator == " ")

    def save(self, rng, header, rows):
        lines = [[self.title], *[[]] * self.gaps] if self.title else []
        lines += [header] * self.header + rows
        if self.gaps:
            lines.insert(rng.randint(len(lines) - len(rows) + 1, len(lines)), [])
        if self.separator is None:
            book, file = openpyxl.Workbook(), io.BytesIO()
            for line in lines:
                book.active.append(line)
            book.save(file)
            return file.getvalue()
        # Spreadsheets fill out every line to the width of the table.
        width = len(header) if self.separator in ",;\t" and rng.random() < 0.5 else 0
        padded = [[*line, *[""] * (width - len(line))] for line in lines]
        text = "".join(self.separator.join(map(self._cell, x)) + self.newline for x in padded)
        return text.encode(self.encoding)

    def options(self, **more):
        """The options that leave nothing about the file to be inferred."""
        if self.separator is not None:
            more.update(separator=self.separator, decimal=self.decimal, encoding=self.encoding)
        return FileOptions(header=self.header, totals=self.totals, skip=bool(self.title), **more)


class Case(NamedTuple):
    data: bytes
    shape: Shape
    meaning: object
    options: FileOptions
    draws: bool = False

    def read(self, options=FileOptions()):  # noqa: B008  (it is immutable)
        if self.draws:
            return read_draws(self.data, Request(self.shape, options))
        return read_bins(self.data, Request(self.shape, options))


def _counts(rng, size):
    top = rng.choice([9, 200, 3000, 2_000_000])
    return [rng.randint(1, top) if rng.random() < 0.9 else 0 for _ in range(size - 1)] + [top]


def column(rng, dialect):
    counts = _counts(rng, rng.randint(3, 9))
    dialect.totals = False
    data = dialect.save(rng, ["count"], [[dialect.number(count)] for count in counts])
    return Case(data, Shape.INTEGERS, counts, dialect.options())


def labelled(rng, dialect, headings=("count", "n", "Freq", "corps")):
    size = rng.randint(2, 8)
    if rng.random() < 0.5:
        shape, labels = Shape.CATEGORIES, rng.sample(WORDS, size)
    else:
        shape, labels = Shape.INTEGERS, sorted(rng.sample(range(size + 2), size))
        labels[-1] = rng.choice([labels[-1], f"{labels[-1]}+"])
    counts = _counts(rng, size)
    rng.shuffle(counts)
    pairs = [*zip(labels, counts, strict=True), *[("Total", sum(counts))] * dialect.totals]
    header = [rng.choice(["kind", "k", "Größe"]), rng.choice(headings)]
    data = dialect.save(rng, header, [[label, dialect.number(count)] for label, count in pairs])
    meaning = dict(pairs[:size])
    return Case(data, shape, meaning, dialect.options(column=("2",), label_column=("1",)))


def wide(rng, dialect):
    height, width = rng.randint(2, 5), rng.randint(2, 5)
    side = rng.sample(WORDS, height) if rng.random() < 0.7 else list(range(1, height + 1))
    top = rng.sample(WORDS, width) if rng.random() < 0.7 else list(range(1, width + 1))
    rows = [_counts(rng, width) for _ in side]
    meaning = {(a, b): rows[i][j] for i, a in enumerate(side) for j, b in enumerate(top)}
    if dialect.totals:
        rows = [[*row, sum(row)] for row in [*rows, list(map(sum, zip(*rows, strict=True)))]]
        side, top = [*side, "Total"], [*top, "Total"]
    dialect.header = True
    lines = [[label, *map(dialect.number, row)] for label, row in zip(side, rows, strict=True)]
    data = dialect.save(rng, [rng.choice(["", "group"]), *top], lines)
    return Case(data, Shape.TABLE, meaning, dialect.options(label_column=("1",)))


def matrix(rng, dialect):
    width = rng.randint(2, 5)
    rows = [_counts(rng, width) for _ in range(rng.randint(2, 5))]
    dialect.header = dialect.totals = False
    data = dialect.save(rng, [""] * width, [list(map(dialect.number, row)) for row in rows])
    return Case(data, Shape.TABLE, rows, dialect.options(label_column=("none",)))


def long(rng, dialect):
    keys = [(a, b) for a in rng.sample(WORDS, rng.randint(2, 3)) for b in ("yes", "no")]
    meaning = dict(zip(keys, _counts(rng, len(keys)), strict=True))
    rows = [[*key, dialect.number(count)] for key, count in meaning.items()]
    rows += [["Total", "", dialect.number(sum(meaning.values()))]] * dialect.totals
    data = dialect.save(rng, ["group", "answer", rng.choice(["count", "n", "people"])], rows)
    return Case(data, Shape.TABLE, meaning, dialect.options(column=("3",), label_column=("1", "2")))


def draws(rng, dialect):
    size, kind = rng.randint(8, 60), rng.choice(["words", "integers", "amounts", "pairs"])
    words = rng.sample(WORDS, 3)
    if kind == "pairs":
        shape, items = Shape.TABLE, [(rng.choice(words), rng.choice("ab")) for _ in range(size)]
        rows = [list(pair) for pair in items]
    elif kind == "words":
        shape, items = Shape.CATEGORIES, rng.choices(words, k=size)
        rows = [[item] for item in items]
    else:
        shape, items = Shape.INTEGERS, _counts(rng, size)
        if kind == "amounts":
            shape, items = Shape.DIGITS, [item / 100 for item in items]
        rows = [[dialect.number(item)] for item in items]
    dialect.totals = False
    data = dialect.save(rng, ["first", "second"][: len(rows[0])], rows)
    return Case(data, shape, items, dialect.options(), draws=True)


LAYOUTS = [column, labelled, wide, matrix, long, draws]
