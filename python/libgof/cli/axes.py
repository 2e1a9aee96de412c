"""The options that refer to the axes of a table. The command numbers axes from 1."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from .._input.ways import ShownFrom1
from .reader import InputError


def axis(text: str, option: str) -> int | str:
    """One axis, as the library takes it."""
    text = text.strip()
    if not text or re.fullmatch(r"-\d+|0+", text):
        raise InputError(f"{option} takes axes by name, or by number from 1, not {text!r}")
    return ShownFrom1(int(text) - 1) if text.isdecimal() else text


def given(text: str) -> list[int | str]:
    return [axis(item, "--given") for item in text.split(",")]


def margins(text: str) -> list[list[int | str]]:
    """Read 'A*C + B*C', or 'A,C; B,C'."""
    terms = re.split(r"[+;]", text.strip().removeprefix("~"))
    return [[axis(item, "--margins") for item in re.split(r"[*:,]", term)] for term in terms]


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
