"""The result of a batch of tests."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._errors import plural
from .._statistics import CressieRead
from .record import Record, Result
from .report import (
    UNRELIABLE,
    Report,
    Table,
    label_text,
    mid_p_lines,
    one_statistic_line,
    pvalue_text,
    run_text,
    side_lines,
    statistic_text,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ERRORS_SHOWN = 3
_TABLES_NAMED = 5
_CONTROLS = {
    "bh": "at a false discovery rate of 5%",
    "holm": "with a 5% chance of any false rejection",
    None: "at the 5% level for each",
}


@dataclass(frozen=True, eq=False)
class ManyStatistic(Record, kind="many_statistic"):
    """The fields of `GofStatistic`, as float arrays with NaN for a bad table.

    `interval` has a row (low, high) for each table. `level` is NaN too where the self-check is
    skipped, and `reliable` is an array of bools that is False only where it fails.
    """

    statistic: NDArray[np.float64]
    pvalue: NDArray[np.float64]
    stderr: NDArray[np.float64]
    interval: NDArray[np.float64]
    hits: NDArray[np.float64]
    simulations: NDArray[np.float64]
    level: NDArray[np.float64] | None = None
    reliable: NDArray[np.bool_] | None = None


@dataclass(frozen=True, eq=False)
class ManyOverall(Record, kind="many_overall"):
    """The fields of `GofOverall`, as arrays with an entry for each table.

    Attributes
    ----------
    adjusted_pvalue : ndarray
        `pvalue`, allowing for the number of tables by the method `adjust`.
    adjust : {"bh", "holm", None}
    statistics : tuple of str
        Those that it covers in some table. Each table leaves out its own unreliable ones.
    """

    pvalue: NDArray[np.float64]
    adjusted_pvalue: NDArray[np.float64]
    stderr: NDArray[np.float64]
    interval: NDArray[np.float64]
    hits: NDArray[np.float64]
    simulations: NDArray[np.float64]
    statistics: tuple[str, ...]
    reliable: NDArray[np.bool_]
    adjust: str | None


@dataclass(frozen=True, eq=False, repr=False)
class ManyResult(Result[ManyStatistic], kind="many"):
    """The result of `gof_test_many`. ``result[name]`` is a `ManyStatistic`.

    Attributes
    ----------
    overall : ManyOverall
        This and the next three are the verdict, and are None without it.
    distance, chance_distance : ndarray
    effect_sizes : mapping of ndarray
        As in `GofResult`. The exact method gives no chance distance in a batch.
    n, loglik, aic : ndarray
        Each table's number of draws, log-likelihood and AIC, or NaN.
    seeds : ndarray
        The seed with which `gof_test` gives each table's result.
    errors : mapping
        What is wrong with each bad table, by its position from 0.
    index : tuple or None
        The tables' names, if `counts` was a data frame with an index or a mapping.
    simulations, seed, stream_version : int
    method : {"simulate", "exact", "auto"}
        "auto" only if it chose both. An exact table's statistics have 0 `simulations`.
    model, alternative : str
    direction : str or None
        What a one-sided test looks for, in words.
    conditional, mid_p : bool
    stop_after : int or None
    """

    method: str
    conditional: bool
    stop_after: int | None
    n: NDArray[np.float64]
    seeds: NDArray[np.int64]
    errors: Mapping[int, str]
    index: tuple[Any, ...] | None
    overall: ManyOverall | None = None
    distance: NDArray[np.float64] | None = None
    chance_distance: NDArray[np.float64] | None = None
    effect_sizes: Mapping[str, NDArray[np.float64]] | None = None
    loglik: NDArray[np.float64] | None = None
    aic: NDArray[np.float64] | None = None
    alternative: str | None = None
    direction: str | None = None
    mid_p: bool | None = None

    @property
    def names(self) -> tuple[Any, ...] | None:
        """The name of each table, or None if they came without names."""
        return self.index

    @property
    def statistic(self) -> NDArray[np.float64]:
        """The values of the first statistic."""
        return self._first.statistic

    @property
    def pvalue(self) -> NDArray[np.float64]:
        """The P-values of the first statistic."""
        return self._first.pvalue

    def to_columns(self) -> dict[str, Any]:
        """Return columns with a row for each table, as ``polars.DataFrame`` takes them."""
        columns: dict[str, Any] = {"n": self.n}
        for name, test in self.tests.items():
            for field in ("statistic", "pvalue", "stderr", "hits", "simulations"):
                columns[f"{name}_{field}"] = getattr(test, field)
        errors = [self.errors.get(at) for at in range(len(self.n))]
        columns |= {"seed": self.seeds, "error": errors}
        if self.overall is not None:
            for field in ("pvalue", "adjusted_pvalue", "stderr", "reliable"):
                columns[f"overall_{field}"] = getattr(self.overall, field)
            columns |= {f"{name}_reliable": test.reliable for name, test in self.tests.items()}
            columns |= {"distance": self.distance, "chance_distance": self.chance_distance}
            columns |= self.effect_sizes or {}
        if self.loglik is not None:
            columns |= {"loglik": self.loglik, "aic": self.aic}
        return columns

    def to_frame(self) -> Any:
        """Return `to_columns` as a pandas DataFrame, indexed as `counts` was."""
        return self._frame(self.to_columns(), self.index)

    @property
    def plot_kinds(self) -> tuple[str, ...]:
        """The kinds of `plot` that apply: "qq", or none if no table could be tested."""
        return ("qq",) * (len(self.errors) < len(self.n))

    def plot(
        self,
        ax: Axes | None = None,
        kind: str | None = None,
        statistic: str | CressieRead | None = None,
    ) -> Axes:
        """Draw a Q-Q plot of the P-values, on `ax` or in a new figure, and return the Axes.

        They are the overall ones, or those of `statistic`, or without the verdict the first
        statistic's. Under a true model they keep to the diagonal, or below it if counts are small.
        """
        from .plot import plot_batch

        return plot_batch(self, ax, kind, statistic)

    def _name(self, at: int) -> str:
        return f"index {at}" if self.index is None else label_text(self.index[at])

    def _verdict(self, overall: ManyOverall) -> list[str]:
        tested = np.count_nonzero(~np.isnan(overall.pvalue))
        off = np.flatnonzero((overall.adjusted_pvalue <= 0.05) & overall.reliable)
        worst = off[np.argsort(overall.pvalue[off], kind="stable")[:_TABLES_NAMED]].tolist()
        kind = "overall" if overall.adjust is None else "adjusted"
        found = f"{off.size:,}" if off.size else "none"
        lines = [
            f"There is evidence against the model in {found} of {plural(int(tested), 'table')}, "
            f"{_CONTROLS[overall.adjust]}{':' if worst else '.'}"
        ]
        for at in worst:
            adjusted = overall.adjusted_pvalue[at]
            least = overall.simulations[at] > 0 and overall.interval[at, 0] == 0
            shown = f"= {pvalue_text(adjusted)}{' (no hits)' * bool(least)}"
            shown = shown if adjusted >= 1e-300 else "< 1e-300"
            lines.append(f"  {self._name(at)}: {kind} P {shown}")
        lines += [f"  and {off.size - len(worst):,} more"] * (off.size > len(worst))
        least = np.min([test.pvalue for test in self.tests.values()], axis=0)
        weakened = (overall.simulations == 0) & (least <= 0.05) & (overall.pvalue > 0.05)
        if weakened.any():
            lines += [
                "An exact overall P-value is a cautious bound, which allows for having tried "
                f"several statistics: in {plural(int(weakened.sum()), 'table')} it is above 0.05 "
                "and the smallest P-value is not.",
                one_statistic_line(self.model),
            ]
        if doubtful := int(np.count_nonzero(~overall.reliable)):
            lines.append(f"The test is {UNRELIABLE} on {plural(doubtful, 'table')}, left out here.")
        if off.size + doubtful < tested:
            lines.append("Where there is none, that does not show that the model is right.")
        return lines

    def _table(self) -> Table:
        tests: dict[str, ManyStatistic | ManyOverall] = dict(self.tests)
        if self.overall is not None:
            tests["overall"] = self.overall
        rows = []
        for name, test in tests.items():
            p = test.pvalue[~np.isnan(test.pvalue)]
            counts = (f"{np.count_nonzero(p <= level):,}" for level in (0.05, 0.01))
            least = "" if not p.size else "< 1e-300" if p.min() < 1e-300 else f"{p.min():.2g}"
            doubtful = 0 if test.reliable is None else np.count_nonzero(~test.reliable)
            rows.append([statistic_text(name), *counts, least, f"{doubtful:,}"])
        header = ["statistic", "P <= 0.05", "P <= 0.01", "smallest P", UNRELIABLE]
        columns = 4 + any(row[4] != "0" for row in rows)
        return Table(header[:columns], [row[:columns] for row in rows])

    def _report(self) -> Report:
        lead = [plural(len(self.n), "table") + ", tested conditionally" * self.conditional]
        lead += side_lines(self.alternative, self.direction)
        runs = run_text(self.simulations, self.stop_after, self.seed, " each")
        notes = ["Exact P-values." if self.method == "exact" else runs]
        if self.method == "auto" and (summed := np.count_nonzero(self._first.simulations == 0)):
            notes.insert(0, f"Exact P-values for {plural(int(summed), 'table')}. For the others:")
        notes += mid_p_lines(self.mid_p)
        if self.errors:
            notes.append(f"{plural(len(self.errors), 'bad table')}, listed in .errors:")
            notes += [f"  {at}: {why}" for at, why in islice(self.errors.items(), _ERRORS_SHOWN)]
        verdict = [] if self.overall is None else self._verdict(self.overall)
        return Report(f"Goodness of fit to {self.model}", lead, [verdict, self._table(), notes])
