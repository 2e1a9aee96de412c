"""The result of one test."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._input.data import bin_name
from .._statistics import CressieRead
from .record import Record, Result
from .report import Report, label_text, pvalue_text, upper_bound, with_error
from .single_report import report_test

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _PValue:
    """How a P-value is written."""

    pvalue: float
    stderr: float
    interval: tuple[float, float]
    simulations: int

    def _bound(self) -> str | None:
        """What can be said of a P-value that is too small for the run, or for a float."""
        if self.simulations and self.interval[0] == 0:
            return f"< {upper_bound(self.interval[1])}"
        return "< 1e-300" if self.pvalue < 1e-300 else None

    def _cells(self) -> tuple[str, str]:
        """The P-value and its standard error, for a table."""
        bound = self._bound()
        return (bound, "") if bound else with_error(self.pvalue, self.stderr)

    def _relation(self) -> str:
        """What follows "P" in a sentence."""
        return self._bound() or f"= {pvalue_text(self.pvalue)}"


@dataclass(frozen=True, eq=False)
class GofStatistic(_PValue, Record, kind="test_statistic"):
    """One statistic's part of a test.

    Attributes
    ----------
    statistic : float
        Its value on the data.
    pvalue : float
        ``(hits + 1) / (simulations + 1)``, unless the run was exact or stopped early.
    stderr : float
        The standard error of `pvalue`.
    interval : (float, float)
        The 95% Clopper-Pearson interval of `pvalue`.
    hits, simulations : int
        How many simulations gave at least `statistic`, and of how many. 0 if exact.
    level : float or None
        The self-check's estimate of how often this test rejects a true model at the 5% level.
        None where that is not in doubt.
    reliable : bool or None
        False if `level` is above 0.10. None without the verdict.
    histogram : (counts, edges) or None
        Its distribution on the leading simulations, as `numpy.histogram` gives one.
    """

    statistic: float
    pvalue: float
    stderr: float
    interval: tuple[float, float]
    hits: int
    simulations: int
    level: float | None = None
    reliable: bool | None = None
    histogram: tuple[NDArray[np.int64], NDArray[np.float64]] | None = field(
        default=None, repr=False
    )


@dataclass(frozen=True, eq=False)
class GofOverall(_PValue, Record, kind="test_overall"):
    """The one P-value to report, which allows for having tried several statistics.

    Attributes
    ----------
    pvalue : float
        The share of tables whose smallest P-value is at most the data's. With the exact
        method, the smallest P-value times their number.
    stderr : float
    interval : (float, float)
        An approximate 95% interval of `pvalue`.
    hits, simulations : int
        How many simulations counted, and of how many. Where hits are plenty, a leading part of
        the run is enough.
    statistics : tuple of str
        Those that it covers.
    reliable : bool
        False if no statistic is reliable, and it covers them all.
    """

    pvalue: float
    stderr: float
    interval: tuple[float, float]
    hits: int
    simulations: int
    statistics: tuple[str, ...]
    reliable: bool


@dataclass(frozen=True, eq=False, repr=False)
class GofResult(Result[GofStatistic], kind="test"):
    """The result of `gof_test`. ``result[name]`` is a `GofStatistic`.

    Attributes
    ----------
    overall : GofOverall
        Whether the model fits. This and the attributes down to `parameter_intervals` are the
        verdict, and are None without it.
    bin_pvalues : ndarray
        Where it does not: each bin's P-value, which allows for the number of bins.
    band : (ndarray, ndarray)
        For each bin, the lowest and the highest count whose P-value would be above 0.05.
    peak : GofStatistic
        The statistic that those two come from. They are as reliable as it is.
    bin_simulations : int
        How many simulations they come from.
    deviance_residuals, adjusted_residuals : ndarray
        The second are Haberman's, and None but for a two-way table not under `Margins`.
    distance, chance_distance : float
        The share of the draws that would have to move for a perfect fit, and its mean where
        the model is true.
    effect_sizes : mapping
        Those that apply of "cohens_w", "cramers_v", "mad", "dispersion" and "inbreeding".
    parameter_intervals : mapping
        For each fitted parameter that is a number, the 2.5% and 97.5% points of its refits.
    loglik, aic : float
        The sum of k log p, with no multinomial coefficient, and Akaike's criterion.
    survival : ndarray or None
        Where the arrays list only the values observed, as for a long-tailed family, the fit's
        probability of each value or more.
    tail_size : int or None
        For a `Tail`, the number of its draws. The arrays and `loglik` are theirs.
    tail_is_short : bool or None
        Whether they are too few, or too close together, to tell one family from another.
    below : (values, counts) or None
        The draws that lie below the tail.
    cuts, cut_distances : ndarray or None
        Where a tail's `low` was fitted, each candidate and its ks.
    limit : str or None
        If the fit is a limit of the model, which.
    saturated : bool
        Whether the model fits every table that it could give, so that nothing is tested.
    notes : tuple of str
        How the input was read, and every warning.
    expected_beyond : float or None
        Where the support is unbounded, the expected count of the bins that are not listed.
    ranks_from_data : bool
        Whether a ranked model took the data's bins as all that there are.
    parameters : mapping
        The model's parameters by name, as floats or arrays.
    fitted : tuple of str
        Those of them that were fitted.
    observed, expected, residuals, contributions : ndarray
        For each bin: the count, the fitted count, Pearson's residual, and what the bin adds
        to the first statistic. A table keeps its shape; a ranked model's are by rank.
    order : ndarray or None
        For a ranked model, the index of the input's bin at each rank.
    layout : {"bins", "integers", "ranks", "genotypes", "table"}
        What the bins are, which decides how they are plotted.
    n, simulations, seed, stream_version : int
    odds_ratio, odds_ratio_interval : float, (float, float)
        For a conditional test of a 2 x 2 table, the conditional estimate and its exact 95%
        interval, which is one-sided if the test is. Otherwise None.
    method : {"simulate", "exact"}
        The one that was used.
    model, alternative, null_hypothesis : str
    direction : str or None
        What a one-sided test looks for, in words and by the data's labels.
    conditional, mid_p : bool
    stop_after : int or None
    """

    n: int
    method: str
    conditional: bool
    null_hypothesis: str
    stop_after: int | None
    parameters: Mapping[str, Any]
    fitted: tuple[str, ...]
    observed: NDArray[np.int64]
    expected: NDArray[np.float64]
    residuals: NDArray[np.float64]
    contributions: NDArray[np.float64]
    order: NDArray[np.int64] | None
    layout: str
    _axes: tuple[Sequence[Any], ...]  # labels, of the input's bins if ranked
    expected_beyond: float | None = None
    ranks_from_data: bool | None = None
    limit: str | None = None
    saturated: bool | None = None
    alternative: str | None = None
    direction: str | None = None
    mid_p: bool | None = None
    odds_ratio: float | None = None
    odds_ratio_interval: tuple[float, float] | None = None
    overall: GofOverall | None = None
    peak: GofStatistic | None = None
    bin_pvalues: NDArray[np.float64] | None = None
    band: tuple[NDArray[np.int64], NDArray[np.int64]] | None = None
    bin_simulations: int | None = None
    deviance_residuals: NDArray[np.float64] | None = None
    adjusted_residuals: NDArray[np.float64] | None = None
    distance: float | None = None
    chance_distance: float | None = None
    effect_sizes: Mapping[str, float] | None = None
    parameter_intervals: Mapping[str, tuple[float, float]] | None = None
    loglik: float | None = None
    aic: float | None = None
    survival: NDArray[np.float64] | None = None
    tail_size: int | None = None
    tail_is_short: bool | None = None
    below: tuple[NDArray[np.int64], NDArray[np.int64]] | None = None
    cuts: NDArray[np.int64] | None = None
    cut_distances: NDArray[np.float64] | None = None

    @property
    def statistic(self) -> float:
        """The value of the first statistic."""
        return self._first.statistic

    @property
    def pvalue(self) -> float:
        """The P-value of the first statistic."""
        return self._first.pvalue

    @cached_property
    def labels(self) -> tuple[Any, ...]:
        """The label of each bin; for a table, the labels of each axis.

        Bins that came without labels are numbered from 1.
        """
        if len(self._axes) > 1:
            return tuple(map(tuple, self._axes))
        if self.order is not None:
            return tuple(self._axes[0][at] for at in self.order.tolist())
        return tuple(self._axes[0])

    @property
    def plot_kinds(self) -> tuple[str, ...]:
        """The kinds of `plot` that apply to this result, with the default first."""
        table = self.observed.ndim > 1
        listed, values = self.survival is not None, self._axes[0]
        single = self.layout == "integers" and (
            isinstance(values, range) or str not in set(map(type, values))
        )
        ccdf = single and values[int(np.flatnonzero(self.observed)[-1])] > 0
        applies = {
            "residuals": table or self.layout == "genotypes",
            "mosaic": table,
            "counts": True,
            "rootogram": True,
            "ccdf": ccdf,
            "cuts": self.cuts is not None,
            "distribution": self._first.histogram is not None,
        }
        kinds = [kind for kind in applies if applies[kind]]
        return tuple(sorted(kinds, key=lambda kind: not (listed and kind == "ccdf")))

    def plot(
        self,
        ax: Axes | None = None,
        kind: str | None = None,
        statistic: str | CressieRead | None = None,
    ) -> Axes:
        """Draw the data against the fit, on `ax` or in a new figure, and return the Axes.

        Parameters
        ----------
        kind : str, optional
            One of `plot_kinds`. "counts" has the observed and expected counts, with the band.
            "rootogram" hangs their square roots from the fit. "residuals" is a heat map, and
            "mosaic" gives each cell an area. "distribution" is a statistic's simulated one.
            "ccdf" has the share of draws at or above each value, on log axes, and "cuts" has
            the KS distance at each candidate for a tail's `low`.
        statistic : str, optional
            Whose distribution to draw; by default the first. "peak" is always there.
        """
        from .plot import plot_test

        return plot_test(self, ax, kind, statistic)

    @property
    def _off(self) -> NDArray[np.bool_]:
        """Which bins are further off than chance explains, as far as that can be judged."""
        if self.bin_pvalues is None or self.peak is None or not self.peak.reliable:
            return np.zeros(self.observed.shape, np.bool_)
        return self.bin_pvalues <= 0.05

    @property
    def _measured(self) -> dict[str, GofStatistic]:
        """The statistics that were asked for, and the verdict's peak."""
        return dict(self.tests) | ({} if self.peak is None else {"peak": self.peak})

    def _public(self) -> dict[str, Any]:
        first = {"statistic": self.statistic, "pvalue": self.pvalue}
        return first | super()._public() | {"labels": self.labels}

    def _label(self, index: int) -> str:
        if len(self._axes) > 1:
            place = [int(at) for at in np.unravel_index(index, self.observed.shape)]
            labels = [axis[at] for axis, at in zip(self._axes, place, strict=True)]
            if labels == [at + 1 for at in place]:
                return bin_name(index, self.observed.shape, [None] * len(place))
            return ", ".join(label_text(label, 20) for label in labels)
        if self.order is not None:
            return f"{label_text(self._axes[0][int(self.order[index])])} (rank {index + 1})"
        return label_text(self._axes[0][index])

    def _report(self) -> Report:
        return report_test(self)
