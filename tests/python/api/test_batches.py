"""gof_test_many."""

import functools

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import libgof as g

many = functools.partial(g.gof_test_many, simulations=500, seed=1)

LOCI = {"a": [30, 50, 20], "b": [40, 20, 40], "c": [1, 9, 90]}
FRAME = pd.DataFrame(LOCI, index=["A/A", "A/B", "B/B"]).T
VECTORS = np.random.default_rng(1).poisson([9, 6, 3, 1, 0.3, 0.1], (5, 6)) * [
    [1],
    [1],
    [1],
    [1],
    [50],
]
# Under this law, 9 draws reach fewer than 256 values, and 100,000 reach more.
SPREAD = [np.bincount(np.random.default_rng(1).geometric(0.16, n) - 1) for n in (9, 10**5, 30)]
TABLES = np.random.default_rng(1).poisson(5, (4, 3, 3))


@pytest.mark.filterwarnings("ignore:.* unreliable ")
@pytest.mark.parametrize(
    ("model", "counts", "options"),
    [
        ("uniform", VECTORS, {}),
        ("poisson", VECTORS, {"stop_after": 10}),
        ("hardy_weinberg", VECTORS, {"conditional": True}),
        (g.Ranked(g.PowerLaw()), VECTORS, {}),
        (stats.binom(9, 0.1), VECTORS, {}),
        (stats.geom(0.5, loc=-1), VECTORS, {}),
        (stats.geom(0.16, loc=-1), SPREAD, {}),
        (stats.zipf(6), [[95, 4, 1], [9, 1], [9830, 150, 15, 5], [20]], {}),
        (stats.poisson(1), [{0: 4, 1: 3, 2: 2}, {0: 4, 1: 3, 700: 1}, {0: 40, 1: 35, 2: 25}], {}),
        (stats.skellam(1, 2), [{-2: 4, -1: 3, 1: 2}, {-3: 20, -1: 30, 0: 20, 1: 9}], {}),
        (g.Custom(lambda c: (c + c[::-1]) / (2 * c.sum())), VECTORS, {}),
        ("symmetry", TABLES, {}),
        ("homogeneity", TABLES, {}),
        ("independence", TABLES[:, :2, :2], {"conditional": True, "method": "exact"}),
        ("poisson", [[5, 3], [4, 4, 0, 1]], {}),
        ({"x": 0.2, "y": 0.3, "z": 0.5}, [{"z": 4, "x": 1}, pd.Series({"y": 3})], {}),
    ],
)
def test_each_row_is_the_single_test_with_its_seed(run, model, counts, options):
    batch = many(model, counts=counts, **options)
    assert len(set(batch.seeds)) == len(counts)
    for at, table in enumerate(counts):
        single = run(model, counts=table, seed=batch.seeds[at], **options)
        assert batch.n[at] == single.n
        for name, test in single.tests.items():
            for field, values in vars(batch[name]).items():
                value = getattr(test, field)
                np.testing.assert_array_equal(values[at], np.nan if value is None else value, field)
        assert batch.overall.pvalue[at] == single.overall.pvalue


@pytest.mark.parametrize(
    "counts",
    [
        LOCI,
        FRAME,
        FRAME[["A/A", "B/B", "A/B"]].astype("Int32"),
        FRAME.reset_index(),
        pl.DataFrame(FRAME.reset_index().to_dict("list")),
        {name: row.to_dict() for name, row in FRAME.iterrows()},
    ],
)
def test_names_and_labels_are_kept(counts):
    result = many("hardy_weinberg", counts=counts)
    assert result.index == ("a", "b", "c")
    assert result.tests == many("hardy_weinberg", counts=list(LOCI.values())).tests


@pytest.mark.parametrize(
    ("model", "bad", "message"),
    [
        ("uniform", [1, -2, 3], "bin 2 is -2"),
        ("uniform", [1, np.nan, 3], "bin 2 is missing"),
        ("uniform", [1, None, 3], "bin 2 is missing"),
        ("uniform", [1, "two", 3], "must be numbers"),
        ("uniform", [0, 0, 0], "all zero"),
        ("uniform", [2**53 - 1, 1, 1], "2^53"),
        ("uniform", [1, 2], "shape"),
        (g.Poisson(high=2), [1, 2, 3, 4], "ends at 2"),
        (stats.binom(2, 0.5), [1, 2, 3, 4], "ends at 2"),
    ],
)
def test_a_bad_row_costs_no_other_its_result(model, bad, message):
    clean = many(model, counts=list(LOCI.values()))
    with pytest.warns(g.GofWarning, match="1 bad table.*index 1"):
        result = many(model, counts=[LOCI["a"], bad, LOCI["c"]])
    assert list(result.errors) == [1]
    assert message in result.errors[1]
    assert message in str(result)
    np.testing.assert_array_equal(result.pvalue, clean.pvalue * [1, np.nan, 1])


def test_a_label_that_one_row_should_not_have():
    counts = pd.DataFrame({"1": [5, 6], "2": [3, 2], "0": [0, 1]})
    for model in ("benford", {"1": 0.5, "2": 0.5}, "log_series"):
        with pytest.warns(g.GofWarning, match="index 1"):
            assert many(model, counts=counts).n.tolist()[0] == 8


def test_a_column_of_totals_is_left_out():
    with pytest.warns(g.GofWarning, match="left out 'Total'"):
        result = many("uniform", counts=FRAME.assign(Total=100))
    assert result.tests == many("uniform", counts=FRAME).tests
    assert any("left out 'Total'" in note for note in result.notes)


def test_a_row_that_the_core_refuses():
    with pytest.warns(g.GofWarning, match="index 0.*mirror"):
        result = many("hardy_weinberg", counts=[[[5, 2], [2, 7]], [[5, 0], [2, 7]]])
    assert np.isnan(result.pvalue).tolist() == [True, False]


def test_counts_of_probability_0_warn_by_row():
    with pytest.warns(g.GofWarning, match="probability 0.*index 1"):
        result = many([0.5, 0.5, 0], counts=[[1, 2, 0], [1, 2, 3]])
    assert np.isinf(result["chi2"].statistic).tolist() == [False, True]


def test_the_input_is_unchanged():
    counts = np.array([[1, 2, 3, 0], [1, 2, 3, 4]])
    with pytest.warns(g.GofWarning):
        many(g.Poisson(high=2), counts=counts)
    assert counts.tolist() == [[1, 2, 3, 0], [1, 2, 3, 4]]


def test_data_frames():
    with pytest.warns(g.GofWarning):
        result = many("hardy_weinberg", counts=LOCI | {"d": [0, 0, 0]})
    frame = result.to_frame()
    assert frame.index.tolist() == ["a", "b", "c", "d"]
    np.testing.assert_array_equal(frame["g2_pvalue"], result["g2"].pvalue)
    assert frame["error"].isna().tolist() == [True, True, True, False]
    assert pl.DataFrame(result.to_columns()).columns == list(frame)


@pytest.mark.parametrize(
    ("counts", "message"),
    [([], "empty"), (pd.DataFrame(), "empty"), ([1, 2, 3], "gof_test takes a single")],
)
def test_what_is_not_a_batch(counts, message):
    with pytest.raises(ValueError, match=message):
        many("uniform", counts=counts)


@pytest.mark.parametrize("total", ["Total", "All"])
@pytest.mark.parametrize("bad", [[1, 1, 3], [np.nan, 1, 3], [1, "?", 3]], ids=str)
@pytest.mark.parametrize("form", [pd.DataFrame, list])
def test_a_bad_row_leaves_no_total_in_the_others(form, bad, total):
    rows = [dict(zip(["a", "b", total], row, strict=True)) for row in ([5, 5, 10], bad, [6, 9, 15])]
    with pytest.warns(g.GofWarning, match="left out|no result for 1 bad"):
        result = g.gof_test_many("uniform", counts=form(rows), simulations=100, seed=1)
    assert list(result.errors) == [1]
    assert result["chi2"].statistic[[0, 2]] == pytest.approx([0, 0.6])


def test_one_word_does_not_turn_a_column_of_counts_into_names():
    with pytest.raises(ValueError, match="numbers and text in its first column, 'a'"):
        g.gof_test_many("uniform", counts=pd.DataFrame({"a": [5, "?"], "b": [5, 1], "c": [2, 2]}))


def test_rows_that_follow_a_tail_to_different_lengths_are_one_batch():
    model, reports = stats.geom(0.16, loc=-1), []
    with pytest.warns(g.GofWarning, match="1 bad table"):
        batch = many(model, counts=[*SPREAD, [-1]], progress=lambda *both: reports.append(both))
    assert list(batch.errors) == [3]
    assert batch.pvalue[:3].tolist() == many(model, counts=SPREAD).pvalue.tolist()
    assert batch.pvalue[0] == many(model, counts=SPREAD[:1]).pvalue[0]
    assert reports == sorted(reports)
    assert reports[-1] == (4, 4)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_long_batch_leaves_out_no_table(threads):
    """Threads take tables several at a time, and the last few are left over."""
    heads = np.random.default_rng(1).binomial(4000, 0.3, 20_011)
    counts = np.column_stack([heads, 4000 - heads])
    counts[777] = 0
    options = {"alternative": "greater", "method": "exact", "verdict": False}
    with pytest.warns(g.GofWarning, match="1 bad table.*index 777"):
        result = g.gof_test_many([0.3, 0.7], counts=counts, threads=threads, **options)
    expected = stats.binom.sf(heads - 1, 4000, 0.3)
    expected[777] = np.nan
    np.testing.assert_allclose(result.pvalue, expected, rtol=1e-11)
