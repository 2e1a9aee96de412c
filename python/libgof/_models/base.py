"""What every model provides."""

from __future__ import annotations

import math
import re
from dataclasses import MISSING, Field, dataclass, fields
from functools import cache, cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .._calls import BinNamer, Handle, call, pointer
from .._gof import ffi, lib
from .._input.counts import check_distinct, read_counts, read_values
from .._input.data import Array, Axis, Data, Labels, Origin, bin_name
from .._input.doubts import warn_of_labels
from .._input.draws import tally
from .._input.labels import as_vector
from .._input.totals import warn_of_counted_totals, warn_of_unnamed_totals

# Enough bins for all but the largest tables of probabilities.
_ROOM = 2**20

#: The models that a name stands for. A class enters itself with ``class M(Model, name="m")``.
NAMED: dict[str, type[Model]] = {}


class Binned(NamedTuple):
    """Data in the order of a model's bins."""

    model: Model  # with whatever the data settles, such as a pooled tail
    values: Array
    labels: tuple[Labels | None, ...]  # for each axis of one table
    # In a batch, those of the tables that are labelled otherwise.
    other_labels: tuple[tuple[Labels | None, ...], ...] = ()

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of one table, as the core takes them."""
        return math.prod(self.values.shape[-len(self.labels) : -1]), self.values.shape[-1]

    def name_bins(self, message: str, index: int = -1) -> str:
        """A `BinNamer`. The core numbers a table's cells as bins, by rows."""
        if len(self.labels) == 1:
            return label_namer(self.labels[0])(message, index)
        shape = self.values.shape[-len(self.labels) :]
        labels = (None,) * len(shape) if self.other_labels else self.labels

        def cell(found: re.Match[str]) -> str:
            at = int(found[1]) - 1
            return bin_name(at, shape, labels) if at < math.prod(shape) else found[0]

        return re.sub(r"\bbin (\d+)", cell, message, count=1)


def label_namer(labels: Labels | None) -> BinNamer:
    def name_bins(message: str, index: int) -> str:
        if labels is None or not 0 <= index < len(labels):
            return message
        return f"{message} (bin {index + 1} has the label {labels[index]!r})"

    return name_bins


def _show(value: object) -> str:
    if isinstance(value, (float, np.floating)):
        return f"{value:.6g}"
    if isinstance(value, (np.ndarray, tuple)):
        if len(value) > 6:
            return f"<{len(value):,} values>"
        return f"[{', '.join(map(_show, value))}]"
    if isinstance(value, np.generic):
        return str(value)
    return getattr(value, "__name__", None) or repr(value)


@cache
def _arguments(kind: type) -> list[Field[Any]]:
    """The fields of a model, in the order of its constructor's arguments."""
    return sorted((f for f in fields(kind) if f.init), key=lambda f: f.kw_only is True)


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """The base of all models, which are immutable and picklable. See `Custom` for your own."""

    # Whether data may be a two-way table, or a larger one, and what its bins are, for display.
    _two_way: ClassVar[bool] = False
    _any_ways: ClassVar[bool] = False
    _layout: ClassVar[str] = "bins"
    # Whether it depends on the data even with no parameter to show for it.
    _always_fitted: ClassVar[bool] = False
    # What its conditional test holds fixed.
    _held: ClassVar[str | None] = None
    # Its default statistics, if they are not the usual four.
    _statistics: ClassVar[tuple[str, ...] | None] = None

    def __init_subclass__(cls, name: str | None = None) -> None:
        super().__init_subclass__()
        if name is not None:
            NAMED[name] = cls

    def __post_init__(self) -> None:
        self._handle  # noqa: B018  (the core checks the arguments here, not at first use)

    @cached_property
    def _handle(self) -> Handle:
        return self._create()

    def _create(self) -> Handle:
        """Create the core's model."""
        raise TypeError("Model is only a base class; choose a model such as Poisson(), or Custom")

    @property
    def _bins_from_data(self) -> bool:
        """Whether it has as many bins as the data has."""
        return False

    @property
    def _names_axes(self) -> bool:
        """Whether it refers to the axes of a table, so that each kind of label must be one."""
        return False

    def _null_hypothesis(self, fitted: bool, conditional: bool) -> str:
        if conditional:
            return f"the model, with {self._held} held fixed"
        if fitted or self._always_fitted:
            return "the model at its fitted parameters"
        return "the model as given"

    def _tabulate(self) -> tuple[Array, Axis | None, bool]:
        """The probabilities, if nothing is fitted; their labels; and whether a tail goes on."""
        bins, unbounded = ffi.new("int64_t *"), ffi.new("int32_t *")
        # Asking for the size costs as much as the table, and room that is never written is free.
        p = np.empty(_ROOM)
        call(lib.gof_model_tabulate, self._handle, p.size, pointer(p), bins, unbounded)
        if bins[0] > p.size:
            p = np.empty(bins[0])
            call(lib.gof_model_tabulate, self._handle, p.size, pointer(p), bins, unbounded)
        return p[: bins[0]], self._own_labels(bins[0]), bool(unbounded[0])

    def _own_labels(self, bins: int) -> Axis | None:
        """The labels that the model itself gives its first `bins` bins."""
        return None

    def _read(self, counts: object, name: str) -> Data:
        return read_counts(counts, name, self._two_way)

    def _tally(self, draws: object, named: bool) -> Data:
        """Count draws. With `named`, the caller has said what each column is."""
        return tally(draws)

    @property
    def _takes_labels(self) -> bool:
        """Whether it accepts the data's labels as they come, with none of its own to check them."""
        axis = getattr(self, "_axis", None)
        return axis is None or axis.origin is Origin.ROW_NUMBERS

    @property
    def _shares_bins(self) -> bool:
        """Whether a label that one group of a batch lacks is an empty bin of that group."""
        return self._layout in ("bins", "table") and self._takes_labels

    def _bin(self, data: Data, ordered: bool) -> Binned:
        """Question checked counts, and arrange them. `ordered` is for a statistic such as ks."""
        if self._takes_labels:
            warn_of_labels(data)
        free = self._bins_from_data or self._layout == "integers"
        # The top rank often has about half of the draws, and so equals the others by chance.
        if self._layout != "genotypes" and (self._layout != "ranks" or data.labels() is not None):
            warn_of_counted_totals(data)
            warn_of_unnamed_totals(data, sized=not free)
        if ordered:
            self._warn_of_order(data)
        return self._arrange(data)

    def _warn_of_order(self, data: Data) -> None:
        """Warn of doubts about the order of the bins that matter only to an ordered statistic."""

    def _arrange(self, data: Data) -> Binned:
        """Put checked counts or probabilities in the model's bins."""
        data = as_vector(data, self)
        return Binned(self, data.values, (data.labels(),))

    def _sized(self, binned: Binned, n: int) -> Binned:
        """Settle what depends on the most draws that a table will have."""
        return binned

    def _sizes(self, binned: Binned) -> Array:
        """A number for each table of a stack. Tables that share one are `_sized` alike."""
        return np.zeros(len(binned.values), np.int64)

    def _result_labels(self, binned: Binned, bins: int) -> tuple[Labels | None, ...]:
        """Label a result of `bins` bins, to which the core may have padded or cut the data."""
        labels = binned.labels[0]
        if labels is None or len(binned.labels) > 1 or len(labels) == bins:
            return binned.labels
        return ([*labels[:bins], *[None] * (bins - len(labels))],)

    def _set(self, **values: object) -> None:
        self.__dict__.update(values)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "_handle"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def _key(self) -> tuple[object, ...]:
        # A model that an earlier release pickled lacks the later fields, which are None.
        state = sorted(item for item in self.__getstate__().items() if item[1] is not None)
        return type(self), *((k, v.tobytes() if isinstance(v, np.ndarray) else v) for k, v in state)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        shown = []
        kind: type = type(self)
        for field in _arguments(kind):
            value = getattr(self, field.name)
            if field.default is MISSING:
                shown.append(_show(value))
            elif value is not None and (field.default is None or value != field.default):
                shown.append(f"{field.name}={_show(value)}")
        return f"{type(self).__name__}({', '.join(shown)})"


def read_per_bin(source: object, name: str) -> Data:
    """Read an argument of a model that has a value for each bin, and perhaps labels."""
    data = read_values(source, name)
    if len(data.axes) != 1:
        raise ValueError(f"{name} must be a vector, not of shape {data.shape}; flatten it")
    axis = data.axes[0]
    if axis is None:
        return data
    check_distinct(axis.labels, name)
    return Data(name, data.values, (Axis(tuple(axis.labels), axis.origin, tallied=axis.tallied),))


def frozen(array: Array, dtype: type[np.generic] = np.float64) -> Array:
    """Return a copy that cannot be made writeable."""
    return np.frombuffer(array.astype(dtype, copy=False).tobytes(), dtype)
