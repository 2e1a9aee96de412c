"""The result of one test."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._errors import plural
from .record import Record, Result
from .report import Report, Table, label_text, number_text, statistic_text, with_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WORST_BINS = 3
_VALUES_SHOWN = 6


@dataclass(frozen=True, eq=False)
class GofStatistic(Record, kind="test_statistic"):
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
    """

    statistic: float
    pvalue: float
    stderr: float
    interval: tuple[float, float]
    hits: int
    simulations: int

    def _bound(self) -> str | None:
        """What can be said of a P-value that is too small for the run, or for a float."""
        if self.simulations and not self.hits:
            return f"< {1 / self.simulations:.2g}"
        return "< 1e-300" if self.pvalue < 1e-300 else None


@dataclass(frozen=True, eq=False, repr=False)
class GofResult(Result[GofStatistic], kind="test"):
    """The result of `gof_test`. ``result[name]`` is a `GofStatistic`.

    Attributes
    ----------
    parameters : mapping
        The model's parameters by name, as floats or arrays.
    fitted : tuple of str
        Those of them that were fitted.
    observed, expected, residuals, contributions : ndarray
        For each bin: the count, the fitted count, Pearson's residual, and what the bin adds
        to the first statistic. A two-way table keeps its shape; a ranked model's are by rank.
    order : ndarray or None
        For a ranked model, the index of the input's bin at each rank.
    layout : {"bins", "integers", "ranks", "genotypes", "table"}
        What the bins are, which decides how they are plotted.
    n, simulations, seed, stream_version : int
    model, method, null_hypothesis : str
    conditional : bool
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
        """The label of each bin; for a two-way table, (row labels, column labels).

        Bins that came without labels are numbered from 1.
        """
        if len(self._axes) == 2:
            return tuple(map(tuple, self._axes))
        if self.order is not None:
            return tuple(self._axes[0][at] for at in self.order.tolist())
        return tuple(self._axes[0])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the data against the fit, on `ax` or in a new figure, and return the Axes."""
        from .plot import plot_test

        return plot_test(self, ax)

    def _public(self) -> dict[str, Any]:
        first = {"statistic": self.statistic, "pvalue": self.pvalue}
        return first | super()._public() | {"labels": self.labels}

    def _label(self, index: int) -> str:
        if len(self._axes) == 2:
            row, column = divmod(index, self.observed.shape[1])
            down, across = self._axes[0][row], self._axes[1][column]
            if (down, across) == (row + 1, column + 1):
                return f"row {down}, column {across}"
            return f"{label_text(down, 20)}, {label_text(across, 20)}"
        if self.order is not None:
            return f"{label_text(self._axes[0][int(self.order[index])])} (rank {index + 1})"
        return label_text(self._axes[0][index])

    def _parameter_lines(self) -> list[str]:
        def show(value: Any) -> str:
            if np.ndim(value) == 0:
                return number_text(value, 6)
            more = [f"... {len(value):,} in all"] * (len(value) > _VALUES_SHOWN)
            return f"[{', '.join([*(f'{x:.4g}' for x in value[:_VALUES_SHOWN]), *more])}]"

        shown = [
            f"{name} = {show(self.parameters[name])}"
            for name in self.fitted
            if np.size(self.parameters[name])
        ]
        return [f"Fitted: {', '.join(shown)}"] if shown else []

    def _statistics_table(self) -> Table:
        header = ["statistic", "value", "P-value", "std. error", "simulations"]
        rows = []
        for name, test in self.tests.items():
            pvalue, stderr = with_error(test.pvalue, test.stderr)
            if bound := test._bound():
                pvalue, stderr = bound, ""
            rows.append(
                [
                    statistic_text(name),
                    number_text(test.statistic),
                    pvalue,
                    stderr,
                    f"{test.simulations:,}",
                ]
            )
        columns = 3 if self.method == "exact" else 5 if self.stop_after else 4
        return Table(header[:columns], [row[:columns] for row in rows])

    def _notes(self) -> list[str]:
        if self.method == "exact":
            return ["Exact P-values, with no simulation."]
        runs = plural(self.simulations, "simulation")
        if self.stop_after:
            runs = f"At most {runs}, stopping after {plural(self.stop_after, 'hit')}"
        notes = [f"{runs}, seed {self.seed}."]
        if none := [statistic_text(name) for name, test in self.tests.items() if not test.hits]:
            notes.append(f"No hits for {', '.join(none)}: P is below this run's resolution.")
        return notes

    def _misfit_table(self) -> Table | None:
        terms = np.abs(self.contributions.ravel())
        candidates = np.flatnonzero(terms)
        worst = candidates[np.argsort(-terms[candidates], kind="stable")[:_WORST_BINS]]
        rows = [
            [
                self._label(at),
                f"{self.observed.flat[at]:,}",
                number_text(self.expected.flat[at], 4),
                number_text(self.residuals.flat[at], 3),
            ]
            for at in worst.tolist()
            if abs(self.residuals.flat[at]) > 1e-6
        ]
        title = f"largest misfit ({statistic_text(self.statistics[0])})"
        return Table([title, "observed", "expected", "residual"], rows) if rows else None

    def _report(self) -> Report:
        bins = plural(self.observed.size, "bin")
        if self.observed.ndim == 2:
            bins += " ({} x {})".format(*self.observed.shape)
        lead = [
            f"{plural(self.n, 'draw')} in {bins}",
            *self._parameter_lines(),
            f"Null hypothesis: {self.null_hypothesis}",
        ]
        return Report(
            f"Goodness of fit to {self.model}",
            lead,
            [self._statistics_table(), self._notes(), self._misfit_table() or []],
        )
