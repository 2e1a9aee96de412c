"""What holds for any file: the right table or a clear refusal, and never a crash."""

import contextlib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from random_files import LAYOUTS, Dialect, labelled

from libgof.cli.reader import (
    FileOptions,
    InputError,
    Request,
    Shape,
    numbers,
    read_bins,
    read_draws,
    read_entries,
)

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
randoms = st.randoms(use_true_random=True)


@pytest.mark.parametrize("layout", LAYOUTS)
@seeded
@given(rng=randoms)
def test_a_file_is_read_right_or_refused_and_options_settle_it(layout, rng):
    case = layout(rng, Dialect.draw(rng))
    try:
        found = case.read()
    except InputError as error:
        found = str(error)
    assert "--" in found if isinstance(found, str) else found == case.meaning
    assert case.read(case.options) == case.meaning


@seeded
@given(rng=randoms)
def test_labelled_counts_under_a_telling_header_need_no_option(rng):
    dialect = Dialect.draw(rng)
    # One or two decimals show the decimal mark, which 3.000 does not.
    dialect.header, dialect.places = True, rng.randint(1, 2)
    case = labelled(rng, dialect, ["count"])
    assert case.read() == case.meaning


PIECES = [*'0123,,;;\t\t  \n\n\n\n\r"|.-+/#%', "Total", "count", "NA", "a", "A/B", "5+", "e9", "é"]
options = st.builds(
    FileOptions,
    column=st.sampled_from([(), (), (), ("1",), ("2", "3"), ("count",), ("all",)]),
    label_column=st.sampled_from([(), (), (), ("1",), ("none",), ("1", "2")]),
    header=st.sampled_from([None, None, True, False]),
    totals=st.sampled_from([None, None, True, False]),
    skip=st.sampled_from([0, 0, 0, 1, 99]),
    separator=st.sampled_from([None, None, None, ",", " ", "", "|"]),
    empty_as_zero=st.booleans(),
)


def read_in_every_way(data, options):
    for shape in Shape:
        for read in read_bins, read_draws, read_entries:
            for whole in True, False:
                with contextlib.suppress(InputError):
                    read(data, Request(shape, options, whole=whole))


@seeded
@given(pieces=st.lists(st.sampled_from(PIECES), max_size=30), options=options)
def test_scrambled_text_raises_nothing_but_input_errors(pieces, options):
    read_in_every_way("".join(pieces).encode(), options)


@seeded
@given(rng=randoms, options=options)
def test_a_damaged_file_raises_nothing_but_input_errors(rng, options):
    data = bytearray(rng.choice(LAYOUTS)(rng, Dialect.draw(rng)).data[:200])
    for _ in range(rng.randint(0, 3)):
        start = rng.randrange(len(data) + 1)
        data[start : start + rng.randint(0, 8)] = rng.choice([b"", b"\n", b",", rng.randbytes(2)])
    read_in_every_way(bytes(data), options)


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_a_float_survives_being_written(value, mark):
    assert float(numbers.parse(repr(value).replace(".", mark), mark)) == value
