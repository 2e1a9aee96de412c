"""Models that give structure to a list of bins."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._arguments import MAX_BINS, parameter, whole, whole_or_default
from .._calls import Handle, new_model, pointer
from .._gof import lib
from .._input.columns import as_series, index_axis
from .._input.data import Array, Axis, Data, Labels, is_a, is_missing, plain, sort_labels
from .._input.labels import (
    as_vector,
    match_bins,
    warn_if_by_frequency,
    warn_if_continuous,
    warn_if_gaps,
)
from .._input.values import checked_probabilities, numeric
from .base import Binned, Model, frozen, label_namer, read_per_bin
from .resolve import resolve


@dataclass(frozen=True, eq=False, repr=False)
class LogLinear(Model):
    """Probabilities in proportion to ``weights[j] * exp(theta * scores[j])``.

    The fit matches the mean score. If every draw has the highest score, or the lowest, `theta` is
    infinite. Scores that are all equal are an error.

    Parameters
    ----------
    scores : sequence, mapping or Series
        A number for each bin. Labels are matched to the data's.
    weights : sequence, mapping or Series, optional
        All 1 by default.
    theta : float, optional
        Held if given, and otherwise fitted.
    """

    scores: Any
    weights: Any = None
    theta: float | None = None
    _axis: Axis | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        scores = read_per_bin(self.scores, "scores")
        self._set(scores=frozen(numeric(scores)), _axis=scores.axes[0])
        if self.weights is not None:
            weights = checked_probabilities(read_per_bin(self.weights, "weights"))
            if weights.shape != scores.shape:
                raise ValueError(
                    f"weights has {weights.shape[0]} values and scores has {scores.shape[0]}; "
                    "give one of each for every bin"
                )
            self._set(weights=frozen(match_bins(weights, self._axis, scores.shape[0])[0]))
            self._set(_axis=self._axis or weights.axes[0])
        super().__post_init__()

    def _create(self) -> Handle:
        return new_model(
            lib.gof_model_log_linear,
            pointer(self.scores),
            pointer(self.weights),
            len(self.scores),
            parameter(self.theta, "theta"),
            namer=label_namer(self._axis.labels if self._axis else None),
        )

    def _own_labels(self, bins: int) -> Axis | None:
        return self._axis

    def _arrange(self, data: Data) -> Binned:
        values, labels = match_bins(as_vector(data, self), self._axis, len(self.scores))
        return Binned(self, values, (labels,))


@dataclass(frozen=True, eq=False, repr=False)
class Ranked(Model):
    """A model of the counts in order of size; the order is refitted in every simulation.

    A family takes its `low` and `high` from `head` and `bins`. Data with no draw outside the head
    leaves nothing to test, which is an error.

    Parameters
    ----------
    model : Model, str or probabilities
        The model of ranks ``head + 1`` onward.
    bins : int, optional
        The number of bins, unseen ones included; by default as many as the data has.
    head : int
        How many of the top ranks are fitted exactly.

    Examples
    --------
    Zipf's law:

    >>> libgof.Ranked(libgof.PowerLaw(exponent=1))
    Ranked(PowerLaw(exponent=1))
    """

    model: Any
    bins: int | None = None
    head: int = 0

    _layout = "ranks"
    _always_fitted = True

    def __post_init__(self) -> None:
        self._set(model=resolve(self.model))
        super().__post_init__()

    @property
    def _bins_from_data(self) -> bool:
        return self.bins is None

    def _create(self) -> Handle:
        return new_model(
            lib.gof_model_ranked,
            self.model._handle,
            whole_or_default(self.bins, "bins", 1, MAX_BINS),
            whole(self.head, "head", 0, MAX_BINS),
        )

    def _arrange(self, data: Data) -> Binned:
        warn_if_continuous(data)
        return super()._arrange(data)

    def _result_labels(self, binned: Binned, bins: int) -> tuple[Labels | None, ...]:
        """Label every bin of the input, since any of them may be among the ranks."""
        size = max(bins, binned.shape[1])
        return (super()._result_labels(binned, size)[0] or range(1, size + 1),)


def _entries(source: Any, name: str) -> tuple[list[Any], Axis | None]:
    """Read a value for each bin, of any type, with None for those that are missing."""
    axis = None
    if isinstance(source, Mapping):
        source, axis = source.values(), Axis(tuple(map(plain, source)))
    elif is_a(source, "pandas", "Series"):
        index = index_axis(source.index)
        axis = Axis(tuple(index.labels), index.origin)
    elif isinstance(source, str | set) or not isinstance(source, Iterable):
        raise TypeError(f"{name} must have an entry for each bin, not be {source!r}")
    items = list(source) if (column := as_series(source)) is None else column.items()
    if any(isinstance(item, list | dict | set | np.ndarray) for item in items):
        raise TypeError(f"{name} must have one entry for each bin, such as [0, 0, 1], not lists")
    return [None if is_missing(item) else plain(item) for item in items], axis


@dataclass(frozen=True, eq=False, repr=False)
class Tied(Model):
    """Bins of one group share a fitted probability.

    The groups divide the mass that is not known in proportion to their counts. The result's
    parameter "groups" is the probability of one bin of each.

    Parameters
    ----------
    groups : sequence, mapping or Series
        Each bin's group, as a number or a name, or None where its probability is known.
        Labels are matched to the data's.
    known : sequence, mapping or Series, optional
        Each bin's probability, or None where it has a group.

    Examples
    --------
    >>> libgof.Tied([0, 0, None], known=[None, None, 0.5])
    Tied([0, 0, None], known=[None, None, 0.5])
    """

    groups: Any
    known: Any = None
    _axis: Axis | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        groups, axis = _entries(self.groups, "groups")
        if self.known is not None:
            known, known_axis = _entries(self.known, "known")
            if axis and known_axis:
                group_of = dict(zip(axis.labels, groups, strict=True))
                known_of = dict(zip(known_axis.labels, known, strict=True))
                axis = Axis(tuple(group_of | known_of), axis.origin)
                groups, known = ([of.get(k) for k in axis.labels] for of in (group_of, known_of))
            if len(known) != len(groups):
                raise ValueError(
                    f"known has {len(known)} entries and groups has {len(groups)}; "
                    "give one of each for every bin, with None where it does not apply"
                )
            axis = axis or known_axis
            # A known probability overrides the bin's group.
            groups = [g if p is None else None for g, p in zip(groups, known, strict=True)]
            self._set(known=tuple(known))
        self._set(groups=tuple(groups), _axis=axis)
        super().__post_init__()

    def _group_numbers(self) -> Array:
        """Number the groups in sorted order, which is that of the fitted parameter."""
        number = {name: at for at, name in enumerate(sort_labels(set(self.groups) - {None}))}
        return np.array([number.get(name, -1) for name in self.groups], np.int64)

    def _create(self) -> Handle:
        known = None
        if self.known is not None:
            known = numeric(Data("known", np.array(self.known, object), (self._axis,)))
        return new_model(
            lib.gof_model_tied,
            pointer(self._group_numbers()),
            pointer(known),
            len(self.groups),
            namer=label_namer(self._axis.labels if self._axis else None),
        )

    def _own_labels(self, bins: int) -> Axis | None:
        return self._axis

    def _arrange(self, data: Data) -> Binned:
        values, labels = match_bins(as_vector(data, self), self._axis, len(self.groups))
        return Binned(self, values, (labels,))


@dataclass(frozen=True, eq=False, repr=False)
class Step(Model, name="step"):
    """Half of the mass spread over the first theta bins, and half over the rest.

    The fit tries every theta, and takes the smallest on a tie.
    """

    @property
    def _bins_from_data(self) -> bool:
        return True

    def _create(self) -> Handle:
        return new_model(lib.gof_model_step)

    def _arrange(self, data: Data) -> Binned:
        warn_if_by_frequency(data)
        warn_if_gaps(data)
        return super()._arrange(data)
