"""The true distribution of a power calculation, given as probabilities or as a model."""

from __future__ import annotations

from .._input.data import Data
from .base import Model
from .distribution import is_distribution
from .resolve import resolve


def read_actual(model: Model, actual: object) -> Data:
    if not (isinstance(actual, Model | str) or is_distribution(actual)):
        return model._read(actual, "actual")
    actual = resolve(actual)
    try:
        p, axis, unbounded = actual._tabulate()
    except ValueError as error:
        raise ValueError(f"actual is {actual}: {error}") from None
    if unbounded and model._bins_from_data:
        raise ValueError(
            f"actual is {actual}, which has no last bin, and {model} takes its bins from the "
            "data; give actual a high=, or pass probabilities"
        )
    return Data("actual", p, (axis,))
