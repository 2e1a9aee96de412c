"""The true distribution of a power calculation, given as probabilities or as a model."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._arguments import MAX_BINS
from .._gof import lib
from .._input.data import Array, Axis, Data
from .._native.calls import Created, call, copied, pointer
from .base import Model
from .distribution import Distribution, is_distribution
from .families import Family
from .resolve import resolve
from .specified import Benford, Fixed, Uniform
from .structured import LogLinear


def _probabilities(actual: Model, bins: int) -> Array:
    """Ask the core for at least `bins` probabilities, as the expected counts of one draw."""
    counts = np.zeros(bins, np.int64)
    counts[-1] = 1
    with Created("gof_options", lib.gof_options_new) as options:
        call(lib.gof_options_set_blocks, options, 0, 0)
        arguments = actual._handle, pointer(counts), 1, bins, options
        with Created("gof_result", lib.gof_test, *arguments) as raw:
            return copied(lib.gof_result_expected(raw), lib.gof_result_columns(raw), np.float64)


def _family_probabilities(actual: Family, n: int) -> Array:
    """Tabulate a family, through all that n draws can reach if it is unbounded."""
    p = _probabilities(actual, 1)
    if actual.high is not None or getattr(actual, "trials", None) is not None:
        return p
    while len(p) < MAX_BINS:
        p = _probabilities(actual, max(64, 2 * len(p)))
        if p.sum() > 1 - 1e-6 and n * p[len(p) // 2 :].sum() < 2.0**-55:
            return p[: np.count_nonzero(n * np.cumsum(p[::-1]) >= 2.0**-54)]
    raise ValueError(f"actual has mass beyond the limit of 2^25 bins; give {actual} a high=")


def _on_integers(p: Array, low: int, pooled: bool) -> Data:
    values = range(low, low + len(p))
    labels: Sequence[object] = [*values[:-1], f"{values[-1]}+"] if pooled else values
    return Data("actual", p, (Axis(labels),))


def _from_model(actual: Model, n: int) -> Data:
    if isinstance(actual, Fixed):
        p = actual.p if actual.weights is None else _probabilities(actual, len(actual.weights))
        return Data("actual", p, (actual._axis,))
    if isinstance(actual, Benford):
        first = 10 ** (int(actual.digits) - 1)
        return _on_integers(_probabilities(actual, 9 * first), first, False)
    if isinstance(actual, Uniform) and actual.bins is not None:
        return Data("actual", _probabilities(actual, int(actual.bins)), (None,))
    if isinstance(actual, LogLinear) and actual.theta is not None:
        return Data("actual", _probabilities(actual, len(actual.scores)), (actual._axis,))
    if isinstance(actual, Family) and None not in actual._parameters().values():
        return _on_integers(_family_probabilities(actual, n), actual._low, actual.pool_tail)
    if isinstance(actual, Distribution):
        table = actual._table(n, 1)
        return _on_integers(
            np.exp(table.values) if table.unbounded else table.values, table.low, False
        )
    raise ValueError(
        f"actual must be one distribution, but {actual} depends on data; "
        "give all of its parameters, or pass probabilities"
    )


def read_actual(model: Model, actual: object, n: int) -> Data:
    if isinstance(actual, Model | str) or is_distribution(actual):
        return _from_model(resolve(actual), n)
    return model._read(actual, "actual")
