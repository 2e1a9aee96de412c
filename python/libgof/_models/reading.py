"""From the arguments of a test, or of a batch, to data in a model's bins."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._errors import collected_notes, held_warnings, note, plural, warn
from .._input.batch import Entries, read_batch, read_entries, side_by_side
from .._input.columns import Column, Frame
from .._input.data import Array, Axis, Data, Labels
from .._input.dosages import tally_loci
from .._input.named import (
    Named,
    by_name,
    columns_of_samples,
    groups,
    named_counts,
    pick,
    tally_samples,
)
from .._input.values import checked_counts
from .._input.ways import tables_of
from .base import Binned, Model
from .integers import AtValues

# The counts of a batch take 2 GB at this size.
_MOST_CELLS = 2**28
# What differs between the warnings of one kind: numbers, and labels in quotes.
_PARTICULARS = re.compile(r"\d[\d,.]*|'[^']*'|s\b")


class Given(NamedTuple):
    """The arguments that hold data."""

    counts: object
    draws: object
    samples: object
    data: object
    labels: object
    by: object = None
    each: str | None = None

    def checked(self) -> Given:
        if sum(value is not None for value in self[:3]) != 1:
            raise TypeError(
                "give the data as either counts= (a number for each bin), draws= (an item for "
                "each observation) or samples= (several samples of draws)"
                + ", each of which names columns of data="
                * (self.data is not None)
            )
        if self.labels is not None and self.counts is None and self.each != "row":
            raise TypeError("labels= goes with counts=; draws are their own labels")
        if self.by is not None and self.each is not None:
            raise TypeError("by= and each= are two ways to split the data; give one of them")
        return self

    @property
    def is_named(self) -> bool:
        return any(value is not None for value in (self.data, self.labels, self.by))

    def columns(self) -> Named:
        names = ("counts", "draws", "samples", "labels", "by")
        return pick(self.data, **{name: getattr(self, name) for name in names})


def _from_samples(model: Model, samples: Mapping[Any, Any]) -> Data:
    if not model._two_way or model._held not in (None, "both margins"):
        raise ValueError(
            f"samples= compares samples with each other, which {model} does not; use the model "
            "'homogeneity', or pass them as draws= to gof_test_many to test each one"
        )
    if lacking := [name for name, sample in samples.items() if sample is None]:
        raise ValueError(f"the sample {lacking[0]!r} lacks this column")
    return tally_samples(samples)


def _from_draws(model: Model, draws: object, named: bool = False) -> Data:
    return model._tally(draws, named)._replace(named=named)


def _from_table(model: Model, counts: object) -> Data:
    return checked_counts(model._read(counts, "counts"))


def _from_columns(model: Model, named: Named) -> Data:
    if named.samples:
        return _from_samples(model, by_name(Frame(named.samples), "samples"))
    if named.draws:
        return _from_draws(model, Frame(named.draws), named=True)
    return _from_table(model, named_counts(named, model._two_way, model._any_ways))


def read_one(model: Model, given: Given) -> Data:
    """The checked counts of one test."""
    if given.is_named:
        return _from_columns(model, given.columns())
    if given.samples is not None:
        return _from_samples(model, by_name(given.samples, "samples"))
    if given.draws is not None:
        return _from_draws(model, given.draws)
    return _from_table(model, given.counts)


class Stack(NamedTuple):
    """Those tables of a batch that have one model and one shape."""

    binned: Binned
    places: Array  # in the batch
    tables: int  # in the whole batch

    def spread(self, part: Array) -> Binned:
        """The whole batch, in which only the tables that `part` marks are not empty."""
        kept = part[self.places]
        if kept.all() and kept.size == self.tables:
            return self.binned
        values = np.zeros((self.tables, *self.binned.values.shape[1:]), np.int64)
        values[self.places[kept]] = self.binned.values[kept]
        return self.binned._replace(values=values)


class Stacks(NamedTuple):
    stacks: list[Stack]
    errors: dict[int, str]
    names: Labels | None


def _whole(model: Model, data: Data, names: Labels | None, ordered: bool) -> Stacks:
    """Arrange a batch whose tables have their bins in common."""
    binned, tables = model._bin(data, ordered), len(data.values)
    return Stacks([Stack(binned, np.arange(tables), tables)], data.errors or {}, names)


def _stacked(tables: Mapping[int, Binned], total: int) -> Stack:
    first = next(iter(tables.values()))
    columns: list[Any] = [slice(table.shape[1]) for table in tables.values()]
    width = max(table.shape[1] for table in tables.values())
    if isinstance(first.model, AtValues):
        listed = [t.model.values for t in tables.values() if isinstance(t.model, AtValues)]
        every = np.unique(np.concatenate(listed))
        columns, width = [np.searchsorted(every, own) for own in listed], every.size
        first = first._replace(model=AtValues(first.model.model, every))
    shape = (*first.values.shape[:-1], width)
    if total * np.prod(shape, dtype=np.float64) > _MOST_CELLS:
        raise ValueError(
            f"{total:,} tables of {int(np.prod(shape)):,} bins are past a batch's limit of 2^28 "
            "counts; test fewer at a time, or pool the tail"
        )
    values = np.zeros((len(tables), *shape), np.int64)
    for row, own, table in zip(values, columns, tables.values(), strict=True):
        row[..., own] = table.values
    if first.model._layout != "integers":
        others = (table.labels for table in tables.values() if table.labels != first.labels)
        first = first._replace(other_labels=tuple(others))
    return Stack(first._replace(values=values), np.array(list(tables)), total)


def _one_by_one(
    model: Model, readers: Iterable[Callable[[], Data]], names: Labels | None, ordered: bool
) -> Stacks:
    """Read each table as a single test would, with one warning for each kind of doubt."""
    kinds: dict[object, dict[int, Binned]] = {}
    doubts: dict[str, dict[int, str]] = {}
    errors, total = {}, 0
    for at, read in enumerate(readers):
        total += 1
        try:
            # The notes of the first table speak for all.
            with held_warnings() as messages, collected_notes() if at else nullcontext():
                table = model._bin(read(), ordered)
        except (TypeError, ValueError) as error:
            errors[at] = str(error)
            continue
        # Zeros beyond the last value drawn change nothing for a family on the integers.
        shape = None if model._layout == "integers" else table.values.shape
        kind = AtValues if isinstance(table.model, AtValues) else table.model
        kinds.setdefault((kind is model or kind, shape), {})[at] = table
        for message in messages:
            doubts.setdefault(_PARTICULARS.sub("", message), {})[at] = message
    if not kinds:
        raise ValueError(f"no table can be read; the first: {errors.get(0, 'there is none')}")
    for found in doubts.values():
        at, message = next(iter(found.items()))
        where = f"index {at}" if names is None else repr(names[at])
        others = f", and likewise in {plural(len(found) - 1, 'other test')}" * (len(found) > 1)
        warn(f"{message} (in {where}{others})")
    return Stacks([_stacked(tables, total) for tables in kinds.values()], errors, names)


def _dosages(draws: Sequence[Any] | Array) -> Array | None:
    """The draws as a matrix with a row for each locus, if they are numbers of one length."""
    if isinstance(draws, np.ndarray):
        return draws if draws.dtype.kind in "iuf" and draws.size else None
    plain = all(isinstance(x, Column) and x.is_numeric and x.weights is None for x in draws)
    if plain and len({len(column) for column in draws} - {0}) == 1 and all(map(len, draws)):
        return side_by_side(draws).T
    return None


def _from_entries(model: Model, entries: Entries, ordered: bool, named: bool) -> Stacks:
    if model._layout == "genotypes" and (loci := _dosages(entries.draws)) is not None:
        return _whole(model, tally_loci(loci), entries.names, ordered)
    readers = (partial(_from_draws, model, draws, named) for draws in entries.draws)
    return _one_by_one(model, readers, entries.names, ordered)


def _from_counts(model: Model, counts: object, each: str | None, ordered: bool) -> Stacks:
    if model._any_ways and not each and (found := tables_of(counts, model._names_axes)):
        readers = (partial(_from_table, model, table) for table in found[0])
        return _one_by_one(model, readers, found[1], ordered)
    data, errors, names = read_batch(counts, model._two_way, model._layout == "integers", each)
    return _whole(model, data, names, ordered)._replace(errors=errors)


def _line_names(labels: Sequence[Column]) -> Labels | None:
    names = [column.labels() for column in labels]
    return None if not names else names[0] if len(names) == 1 else list(zip(*names, strict=True))


def _from_named(model: Model, named: Named, each: str | None, ordered: bool) -> Stacks:
    if named.by:
        names, parts = groups(named, model._shares_bins)
        return _one_by_one(model, (partial(_from_columns, model, p) for p in parts), names, ordered)
    if model._layout == "table" or named.samples:
        raise ValueError(
            f"{model} needs by= to split data= into tests; gof_test takes a single one"
        )
    if named.draws:
        entries = Entries(named.draws, [column.name for column in named.draws])
        if each == "row":
            entries = Entries(side_by_side(named.draws), _line_names(named.labels))
        return _from_entries(model, entries, ordered, named=True)
    if each == "column":
        tests = (named._replace(counts=[column]) for column in named.counts)
        names = [column.name for column in named.counts]
        return _one_by_one(model, (partial(_from_columns, model, t) for t in tests), names, ordered)
    if len(named.counts) < 2:
        raise ValueError(
            "counts names one column, so each line is a bin; split the lines into tests with by=, "
            "or use gof_test"
        )
    lines = _line_names(named.labels)
    axes = (lines and Axis(lines)) or None, Axis([column.name for column in named.counts])
    values = np.column_stack([column.array() for column in named.counts])
    return _from_counts(model, Data("counts", values, axes, named=True), each, ordered)


def read_many(model: Model, given: Given, ordered: bool) -> Stacks:
    """The tables of a batch, in the model's bins."""
    if given.is_named:
        return _from_named(model, given.columns(), given.each, ordered)
    if given.samples is not None:
        columns = columns_of_samples(given.samples)
        note("samples: a test for each column")
        readers = (partial(_from_samples, model, parts) for parts in columns.values())
        return _one_by_one(model, readers, list(columns), ordered)
    if given.draws is not None:
        return _from_entries(model, read_entries(given.draws, given.each), ordered, named=False)
    return _from_counts(model, given.counts, given.each, ordered)
