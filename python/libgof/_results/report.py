"""A result laid out for people, as plain text or as HTML."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from .._errors import plural

UNRELIABLE = "unreliable"

_LONGEST_LABEL = 40


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def text(self) -> str:
        lines = [self.header, *self.rows]
        first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
        return "\n".join(
            "  ".join([line[0].ljust(first), *map(str.rjust, line[1:], widths)]).rstrip()
            for line in lines
        )

    def html(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            head = f'<th style="text-align:left">{_escape(cells[0])}</th>'
            return f"<tr>{head}{''.join(f'<{tag}>{_escape(c)}</{tag}>' for c in cells[1:])}</tr>"

        body = "".join(row(cells, "td") for cells in self.rows)
        return f"<table><thead>{row(self.header, 'th')}</thead><tbody>{body}</tbody></table>"


class Report(NamedTuple):
    title: str
    lead: Sequence[str]
    blocks: Sequence[Table | Sequence[str]]  # tables and paragraphs

    def text(self) -> str:
        blocks = [[self.title, *self.lead], *self.blocks]
        return "\n\n".join(b.text() if isinstance(b, Table) else "\n".join(b) for b in blocks if b)

    def html(self) -> str:
        body = "".join(
            block.html()
            if isinstance(block, Table)
            else f"<p>{'<br>'.join(map(_escape, block))}</p>"
            for block in (self.lead, *self.blocks)
            if block
        )
        # The classes keep MathJax from typesetting labels that have dollar signs.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<p><strong>{_escape(self.title)}</strong></p>{body}</div>"
        )


def _escape(text: str) -> str:
    from html import escape

    return escape(text)


def label_text(label: object, longest: int = _LONGEST_LABEL) -> str:
    """Write a label on one short line, with no control characters."""
    if label is None:
        return "unseen"
    text = ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)
    text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[: longest + 1])
    return text if len(text) <= longest else text[: longest - 3] + "..."


def statistic_text(name: str) -> str:
    """Shorten the lambda in a statistic's name."""
    return re.sub(r"\((.{9,})\)", lambda match: f"({float(match[1]):.4g})", name)


def listed(items: Sequence[str]) -> str:
    """Join items as a sentence does."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def side_lines(alternative: str | None, direction: str | None) -> list[str]:
    if alternative not in ("greater", "less"):
        return []
    score = f"a {'high' if alternative == 'greater' else 'low'} score"
    return [f"One-sided: the test looks only for {direction or score}."]


def mid_p_lines(mid_p: bool | None) -> list[str]:
    return ["Mid-P: tables that tie with the data count as half."] * bool(mid_p)


def one_statistic_line(model: str) -> str:
    """The way round Bonferroni's bound, for an exact test of this model."""
    name = " (Fisher's test)" * (model in ("Independence()", "Homogeneity()"))
    return f"One statistic chosen beforehand, such as nll{name}, needs no such allowance."


def run_text(simulations: int, stop_after: int | None, seed: int, each: str = "") -> str:
    runs = plural(simulations, "simulation") + each
    if stop_after:
        runs = f"At most {runs}, stopping after {plural(stop_after, 'hit')}"
    return f"{runs}, seed {seed}."


def pvalue_text(value: float) -> str:
    """Write a P-value to two digits, or to as many more as keep it on its side of 0.05."""
    texts = (f"{value:.{digits}g}" for digits in range(2, 18))
    return next(text for text in texts if (float(text) <= 0.05) == (value <= 0.05))


def upper_bound(value: float) -> str:
    """Write a probability to two digits, rounded up."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return f"{min(math.ceil(value / unit) * unit, 1):.2g}"


def number_text(value: float, digits: int = 5) -> str:
    if 10**digits <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value:.{digits}g}"


def with_error(value: float, stderr: float) -> tuple[str, str]:
    """Write a probability and its standard error, both to the error's first digit."""
    if not stderr > 0:
        return f"{value:.6g}", "0"
    place = math.floor(math.log10(float(f"{stderr:.0e}")))
    if value >= 1e-4 or value == 0:
        return f"{value:.{-place}f}", f"{stderr:.{-place}f}"
    return f"{value:.{max(0, math.floor(math.log10(value)) - place)}e}", f"{stderr:.0e}"
