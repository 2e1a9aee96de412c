"""What a one-sided test looks for, in the terms of the model and of the data's labels."""

from __future__ import annotations

from collections.abc import Iterable

from .._input.data import Labels, axis_nouns
from .._models.base import Binned, Model
from .._models.tables import Symmetry
from .report import label_text

_LEVELS_SHOWN = 6


def _levels(labels: Labels | None, size: int) -> list[str]:
    """The first few levels of an axis and its last: labels in quotes, or else numbers from 1."""
    places = [*range(min(size, _LEVELS_SHOWN) - 1), size - 1]
    texts = [label_text(at + 1 if labels is None else labels[at], 20) for at in places]
    if texts != [str(at + 1) for at in places]:
        texts = [f'"{text}"' for text in texts]
    return [*texts[:-1], *["..."] * (size > _LEVELS_SHOWN), texts[-1]]


def _of_table(binned: Binned, greater: bool) -> str | None:
    ways = len(binned.labels)
    nouns, shape = axis_nouns(ways), binned.values.shape[-ways:]
    given = sum(getattr(binned.model, "_sets", ()))
    axes = [(nouns[at], _levels(binned.labels[at], shape[at])) for at in range(ways)]
    axes = [axis for at, axis in enumerate(axes) if not given >> at & 1]
    if len(axes) != 2 or min(len(levels) for _, levels in axes) < 2:
        return None
    (row, rows), (column, columns) = axes
    if isinstance(binned.model, Symmetry):
        first, second = rows[:2] if greater else rows[1::-1]
        text = (
            f"more draws {'above' if greater else 'below'} the diagonal, "
            f"as in row {first}, column {second}"
        )
        axes = axes[:1]
    else:
        first, last = (columns[0], columns[-1]) if greater else (columns[-1], columns[0])
        text = (
            f"{'a trend of ' * (len(rows + columns) > 4)}{row} {rows[0]} going with {column} "
            f"{first}, and {row} {rows[-1]} with {column} {last}"
            + ", within each stratum"
            * bool(given)
        )
    return text + "".join(
        f"; the {noun}s run {', '.join(levels)}"
        for noun, levels in axes
        if len(levels) > 2 and levels[0] != "1"
    )


def _is_two_given_bins(model: Model) -> bool:
    try:
        p, _, unbounded = model._tabulate()
    except ValueError:  # something is fitted
        return False
    return p.size == 2 and not unbounded


def _in_words(binned: Binned, greater: bool) -> str | None:
    """The score of the core's `score.c`."""
    model = binned.model
    if model._layout == "table":
        return _of_table(binned, greater)
    if model._layout == "genotypes":
        return f"too {'few' if greater else 'many'} heterozygotes"
    if model._layout == "bins" or _is_two_given_bins(model):
        first = _levels(model._result_labels(binned, 2)[0], 2)[0]
        label = f", {first}" * (first != "1")
        return f"too {'many' if greater else 'few'} draws in the first bin{label}"
    return f"too {'much' if greater else 'little'} spread"


def direction(stacks: Iterable[Binned], alternative: str) -> str | None:
    """None for a two-sided test. The tables of a batch may each have their own labels."""
    if alternative not in ("greater", "less"):
        return None
    texts = (
        _in_words(binned._replace(labels=labels), alternative == "greater")
        for binned in stacks
        for labels in (binned.labels, *binned.other_labels)
    )
    first = next(texts)
    mixed = any(text != first for text in texts)
    return first and first + " (or the like, in a table with other labels)" * mixed
