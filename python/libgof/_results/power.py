"""The results of power and sample-size calculations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import plural
from .record import Record, Result
from .report import Report, Table, statistic_text, with_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class PowerStatistic(Record, kind="power_statistic"):
    """One statistic's `power` and its `stderr` at `n`: numbers, or arrays if n was a list."""

    n: Any
    power: Any
    stderr: Any


@dataclass(frozen=True, eq=False)
class SampleSizeStatistic(Record, kind="sample_size_statistic"):
    """The `n` that one statistic needs, with the `power` there and its `stderr`.

    If the target was not `reached` by ``max_n``, `n` is None and `power` is that at the cap.
    """

    n: int | None
    power: float
    stderr: float
    reached: bool


def _note(simulations: int, calibration: str, seed: int) -> str:
    return f"{plural(simulations, 'simulation')}, {calibration} calibration, seed {seed}."


@dataclass(frozen=True, eq=False, repr=False)
class PowerResult(Result[PowerStatistic], kind="power"):
    """The result of `gof_power`. ``result[name]`` is a `PowerStatistic`.

    Attributes
    ----------
    n : int or ndarray
    alpha : float
    simulations, seed, stream_version : int
    model, calibration : str
    """

    n: Any
    alpha: float
    calibration: str

    @property
    def power(self) -> Any:
        """The power of the first statistic."""
        return self._first.power

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each statistic's power against n, on `ax` or in a new figure."""
        from .plot import plot_power

        return plot_power(self, ax)

    def _report(self) -> Report:
        names = [statistic_text(name) for name in self.tests]
        if np.ndim(self.n) == 0:
            lead = [f"alpha = {self.alpha:g}, n = {self.n:,}"]
            cells = [with_error(test.power, test.stderr) for test in self.tests.values()]
            rows = [[name, *cell] for name, cell in zip(names, cells, strict=True)]
            table = Table(["statistic", "power", "std. error"], rows)
        else:
            errors = max(test.stderr.max() for test in self.tests.values())
            lead = [f"alpha = {self.alpha:g}; standard errors are at most {errors:.2g}"]
            rows = [
                [f"{n:,}", *(with_error(t.power[at], errors)[0] for t in self.tests.values())]
                for at, n in enumerate(self.n.tolist())
            ]
            table = Table(["n", *names], rows)
        notes = [_note(self.simulations, self.calibration, self.seed)]
        return Report(f"Power of a test of {self.model}", lead, [table, notes])


@dataclass(frozen=True, eq=False, repr=False)
class SampleSizeResult(Result[SampleSizeStatistic], kind="sample_size"):
    """The result of `gof_sample_size`. ``result[name]`` is a `SampleSizeStatistic`.

    Attributes
    ----------
    alpha, target_power : float
    max_n, simulations, seed, stream_version : int
    model, calibration : str
    """

    alpha: float
    target_power: float
    max_n: int
    calibration: str

    @property
    def n(self) -> int | None:
        """The number of draws that the first statistic needs."""
        return self._first.n

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the n that each statistic needs, on `ax` or in a new figure."""
        from .plot import plot_sample_size

        return plot_sample_size(self, ax)

    def _n_text(self, test: SampleSizeStatistic) -> str:
        return f"{test.n:,}" if test.reached else f"> {self.max_n:,}"

    def _report(self) -> Report:
        rows = [
            [statistic_text(name), self._n_text(test), *with_error(test.power, test.stderr)]
            for name, test in self.tests.items()
        ]
        notes = [_note(self.simulations, self.calibration, self.seed)]
        if short := [statistic_text(name) for name, t in self.tests.items() if not t.reached]:
            notes.append(f"The target was not reached by max_n for {', '.join(short)}.")
        return Report(
            f"Sample size for a test of {self.model}",
            [f"alpha = {self.alpha:g}, target power = {self.target_power:g}"],
            [Table(["statistic", "n", "power", "std. error"], rows), notes],
        )
