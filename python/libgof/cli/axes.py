"""The options that refer to the axes of a table. The command numbers axes from 1."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from itertools import chain, combinations, product
from typing import Any

import numpy as np

from .._input.ways import ShownFrom1
from .reader import InputError

_Terms = list[list[int | str]]
# A power, a name or a sign. A name may have parentheses after its start, as "age (years)" does.
_TOKEN = re.compile(r"\^\s*\d+|[^\s+;*:,()](?:[^+;*:,()]|\([^()]*\))*|\S")


def axis(text: str, option: str) -> int | str:
    """One axis, as the library takes it."""
    text = text.strip()
    if not text or re.fullmatch(r"-\d+|0+", text):
        raise InputError(f"{option} takes axes by name, or by number from 1, not {text!r}")
    return ShownFrom1(int(text) - 1) if text.isdecimal() else text


def given(text: str) -> list[int | str]:
    return [axis(item, "--given") for item in text.split(",")]


def margins(text: str) -> list[list[int | str]]:
    """Read 'A*C + B*C' or 'A,C; B,C', with R's parentheses and powers, as in '(A+B+C)^2'."""
    tokens = ["", *reversed(_TOKEN.findall(text.strip().removeprefix("~")))]
    fault = InputError(
        f"--margins cannot read {text!r}. Give each axis by name or number, as in 'A*C + B*C', "
        "or '(A+B+C)^2' for every pair"
    )

    def take(*wanted: str) -> bool:
        return tokens[-1] in wanted and bool(tokens.pop())

    def factor() -> _Terms:
        if not take("("):
            if re.fullmatch(r"[+;*:,)]?|\.?(\^.*)?", tokens[-1].strip()):
                raise fault
            return [[axis(tokens.pop(), "--margins")]]
        terms = total()
        if not take(")"):
            raise fault
        if power := re.fullmatch(r"\^\s*([1-9]\d?)", tokens[-1]):
            tokens.pop()
            return _joined(combinations(terms, min(int(power[1]), len(terms))))
        return terms

    def term() -> _Terms:
        terms = factor()
        while take("*", ":", ","):
            terms = _joined(product(terms, factor()))
        return terms

    def total() -> _Terms:
        terms = term()
        while take("+", ";"):
            terms += term()
        return terms

    found = total()
    if tokens != [""]:
        raise fault
    return found


def _joined(groups: Iterable[Iterable[list[int | str]]]) -> _Terms:
    return [list(dict.fromkeys(chain(*group))) for group in groups]


def reshaped(values: Any, text: str, option: str) -> Any:
    """Lay out a list in the shape that --shape gives."""
    sizes = [size.strip() for size in re.split(r"[,x]", text)]
    if not 2 <= len(sizes) <= 32 or not all(size.isdecimal() for size in sizes):
        raise InputError(f"--shape is the size of each axis, such as 2,2,6, not {text!r}")
    if not isinstance(values, list):
        raise InputError(f"--shape is for numbers without labels, and {option} has labels")
    flat = [x for row in values for x in (row if isinstance(row, list) else [row])]
    if len(flat) != (cells := math.prod(map(int, sizes))):
        raise InputError(f"--shape {text} has {cells:,} cells, but {option} has {len(flat):,}")
    return np.array(flat, object).reshape(list(map(int, sizes))).tolist()
