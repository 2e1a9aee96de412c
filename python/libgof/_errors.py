"""The package's warning, and the wording that its messages share."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class GofWarning(UserWarning):
    """The result stands, but something in the data deserves a look."""


def warn(message: str) -> None:
    """Issue a GofWarning from the first frame outside the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("libgof."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, GofWarning, stacklevel=level)


def or_draws(name: str) -> str:
    """End a message about the argument `name`, which if it is counts may really be draws."""
    remedy = (
        "; if each entry is one observation, such as an amount or a species' abundance, "
        "pass the entries as draws="
    )
    return remedy if name == "counts" else ""


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_few(items: Iterable[str], total: int, most: int = 5) -> str:
    """List the first of `total` items, and count the rest."""
    shown = ", ".join(item for _, item in zip(range(most), items, strict=False))
    return shown if total <= most else f"{shown} and {total - most:,} more"
