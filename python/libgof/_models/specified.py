"""Models with nothing to fit."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._arguments import MAX_BINS, whole, whole_or_default
from .._gof import lib
from .._input.data import Axis, Data, Labels
from .._input.digits import tally_digits
from .._input.integers import values_of
from .._input.labels import as_vector, match_bins, warn_if_by_frequency, warn_if_gaps
from .._input.values import checked_probabilities
from .._native.calls import Handle, new_model, pointer
from .base import Binned, Model, frozen, read_per_bin


@dataclass(frozen=True, eq=False, repr=False)
class Fixed(Model):
    """Given probabilities.

    Parameters
    ----------
    p : sequence, mapping or Series
        Probabilities that sum to 1 within 1e-6. Labels are matched to the data's.
    weights : sequence, mapping or Series
        In place of `p`, numbers in proportion to the probabilities.

    Examples
    --------
    >>> libgof.Fixed(weights=[9, 3, 3, 1])
    Fixed(weights=[9, 3, 3, 1])
    """

    p: Any = None
    weights: Any = field(default=None, kw_only=True)
    _axis: Axis | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        if (self.p is None) == (self.weights is None):
            raise TypeError("Fixed takes either probabilities p or weights=, and not both")
        name = "p" if self.weights is None else "weights"
        data = checked_probabilities(read_per_bin(getattr(self, name), name))
        self._set(**{name: frozen(data.values)}, _axis=data.axes[0])
        super().__post_init__()

    @property
    def labels(self) -> Labels | None:
        """The labels of the bins, if they were given."""
        return self._axis.labels if self._axis else None

    @property
    def _values(self) -> Any:
        return self.p if self.weights is None else self.weights

    def _create(self) -> Handle:
        function = lib.gof_model_fixed if self.weights is None else lib.gof_model_weights
        return new_model(function, pointer(self._values), len(self._values))

    def _own_labels(self, bins: int) -> Axis | None:
        return self._axis

    def _arrange(self, data: Data) -> Binned:
        values, labels = match_bins(as_vector(data, self), self._axis, len(self._values))
        return Binned(self, values, (labels,))


@dataclass(frozen=True, eq=False, repr=False)
class Uniform(Model):
    """Equal probabilities on `bins` bins, by default as many as the data has.

    Give `bins` with raw draws, which cannot show a bin that was never drawn.
    """

    bins: int | None = None

    def _create(self) -> Handle:
        return new_model(lib.gof_model_uniform, whole_or_default(self.bins, "bins", 1, MAX_BINS))

    @property
    def _bins_from_data(self) -> bool:
        return self.bins is None

    def _warn_of_order(self, data: Data) -> None:
        warn_if_by_frequency(data)
        if self.bins not in (None, data.values.size):
            warn_if_gaps(data)

    def _arrange(self, data: Data) -> Binned:
        if self.bins is None:
            warn_if_gaps(data)
        return super()._arrange(data)


@dataclass(frozen=True, eq=False, repr=False)
class Benford(Model):
    """Benford's law for the first `digits` digits, from 1 to 7.

    Draws are the numbers themselves. Counts are of 1 to 9, or of 10 to 99, and so on.
    """

    digits: int = 1

    def _create(self) -> Handle:
        return new_model(lib.gof_model_benford, whole(self.digits, "digits", 1, 7))

    def _own_labels(self, bins: int) -> Axis:
        first = 10 ** (int(self.digits) - 1)
        return Axis(range(first, first + bins))

    def _tally(self, draws: object) -> Data:
        return tally_digits(draws, int(self.digits))

    def _arrange(self, data: Data) -> Binned:
        data = as_vector(data, self)
        leading = range(10 ** (int(self.digits) - 1), 10 ** int(self.digits))
        if data.labels() is None:
            return Binned(self, match_bins(data, None, len(leading))[0], (leading,))
        numbers, tail = values_of(data, leading.start)
        inside = (numbers >= leading.start) & (numbers < leading.stop)
        stray = np.flatnonzero((~inside & data.occupied()) | (numbers == tail))
        for entry in stray.tolist():
            data.refuse(
                entry,
                f"{data.name}: {data.bin_name(entry)} is not among the leading digits "
                f"{leading[0]} to {leading[-1]}; set digits=, or pass the numbers as draws=",
            )
        positions = np.where(inside, numbers - leading.start, -1)
        return Binned(self, data.gathered(positions, len(leading)), (leading,))
