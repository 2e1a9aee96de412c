"""Counts in every form, with and without labels."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import libgof
from libgof import GofWarning

CYLINDERS = {4: 11, 6: 7, 8: 14}
SHARES = {6: 0.25, 4: 0.5, 8: 0.25}
CARS = [4] * 11 + [6] * 7 + [8] * 14
LABELLED = {
    "dict": CYLINDERS,
    "Counter": Counter(CARS),
    "NumPy keys": {np.int8(k): np.uint16(v) for k, v in CYLINDERS.items()},
    "float keys": {float(k): v for k, v in CYLINDERS.items()},
    "Series": pd.Series(CYLINDERS),
    "nullable Series": pd.Series(CYLINDERS, dtype="Int64"),
    "value_counts": pd.Series(CARS).value_counts(),
    "value_counts of a frame": pd.DataFrame({"cyl": CARS}).value_counts(),
    "groupby": pd.DataFrame({"cyl": CARS}).groupby("cyl").size(),
    "one column": pd.DataFrame({"cars": CYLINDERS}).rename_axis("cyl"),
    "two columns": pd.DataFrame({"cyl": [8, 4, 6], "cars": [14, 11, 7]}),
    "counts first": pd.DataFrame({"cars": [14, 11, 7], "cyl": pd.Categorical([8, 4, 6])}),
    "sorted rows": pd.DataFrame({"cyl": [8, 4, 6], "cars": [14, 11, 7]}).sort_values("cars"),
    "one row": pd.DataFrame([CYLINDERS]),
    "Polars value_counts": pl.Series("cyl", CARS).value_counts(),
    "Polars group_by": pl.DataFrame({"cyl": CARS}).group_by("cyl").len(),
}


@pytest.mark.parametrize("form", LABELLED)
@pytest.mark.parametrize("model", [SHARES, pd.Series(SHARES)], ids=["dict", "Series"])
def test_labels_are_matched_in_the_order_of_the_model(run, model, form):
    result = run(model, counts=LABELLED[form])
    assert result["chi2"].statistic == pytest.approx(6.1875)
    assert result.labels == (6, 4, 8)
    assert result.tests == run([0.25, 0.5, 0.25], counts=[7, 11, 14]).tests


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.permutations(range(5)), st.lists(st.integers(0, 9), min_size=5, max_size=5).filter(any))
def test_the_order_of_labelled_counts_is_irrelevant(run, order, counts):
    for model in ("poisson", libgof.Fixed(weights=dict(enumerate([5, 4, 3, 2, 1])))):
        shuffled = {k: counts[k] for k in order if counts[k]}
        assert run(model, counts=shuffled) == run(model, counts=counts)


def test_a_label_that_the_data_lacks_counts_0(run):
    assert run(SHARES, counts={8: 3, 6: 2}).observed.tolist() == [2, 0, 3]


@pytest.mark.parametrize(
    ("label", "message"),
    [
        ("Red ", "'Red ', which the model lacks; did you mean 'red'"),
        ("darkblue", "did you mean 'dark blue'"),
        ("green", "'green', which the model lacks; its labels are 'red', 'dark blue'"),
    ],
)
def test_a_label_that_the_model_lacks_is_named(run, label, message):
    with pytest.raises(ValueError, match=message):
        run({"red": 0.5, "dark blue": 0.5}, counts={"red": 3, label: 2})


def test_a_label_that_the_model_lacks_may_be_empty(run):
    assert run(SHARES, counts=CYLINDERS | {5: 0}) == run(SHARES, counts=CYLINDERS)


def test_a_number_is_not_taken_for_text(run):
    with pytest.raises(ValueError, match="label '4', which the model lacks; did you mean 4"):
        run(SHARES, counts={"4": 11})


def test_labels_on_one_side_go_by_position(run):
    assert run([0.25, 0.75], counts={"b": 1, "a": 5}).labels == ("b", "a")
    assert run({"b": 0.25, "a": 0.75}, counts=pd.Series([1, 5])).labels == ("b", "a")


def test_counts_sorted_by_frequency_warn_where_order_matters(run):
    counts = pd.Series(CARS).value_counts()
    for model in ([0.5, 0.25, 0.25], "step"):
        with pytest.warns(GofWarning, match="value_counts.*8, 4, 6"):
            run(model, counts=counts)
    with pytest.warns(GofWarning, match="value_counts"):
        run("uniform", counts=counts, statistics="ks")
    assert run("uniform", counts=counts).labels == (8, 4, 6)


def test_a_categorical_index_gives_the_order(run):
    sizes = pd.Series(pd.Categorical(list("LLLMSS"), categories=["S", "M", "L", "XL"]))
    result = run([0.25] * 4, counts=sizes.value_counts())
    assert result.labels == ("S", "M", "L", "XL")
    assert result.observed.tolist() == [2, 1, 3, 0]


@pytest.mark.parametrize(
    "counts",
    [
        {0: 5, 1: 3, 4: 2},
        {"4": 2, "0": 5, "1.0": 3},
        pd.Series([4, 4, 1, 1, 1, 0, 0, 0, 0, 0]).value_counts(ascending=True),
        [5, 3, 0, 0, 2, 0, 0],
    ],
)
def test_absent_values_of_a_family_count_0(run, counts):
    assert run("poisson", counts=counts) == run("poisson", counts=[5, 3, 0, 0, 2])


def test_unlabelled_counts_start_at_low(run):
    assert run(libgof.Poisson(low=2), counts=[5, 3, 1]).labels == (2, 3, 4)
    assert run("log_series", counts=[5, 3, 1]).labels == (1, 2, 3)
    with pytest.raises(ValueError, match="default index.*to_numpy"):
        run("log_series", counts=pd.Series([5, 3, 1]))


@pytest.mark.parametrize("tail", ["3+", ">=3", "≥ 3", "> 2", "3 or more"])
def test_a_last_label_pools_the_tail(run, tail):
    pooled = libgof.Poisson(high=3, pool_tail=True)
    result = run("poisson", counts={0: 109, 1: 65, 2: 22, tail: 4})
    assert result == run(pooled, counts=[109, 65, 22, 3, 1])
    assert result.labels == (0, 1, 2, "3+")


@pytest.mark.parametrize(
    ("model", "counts", "message"),
    [
        ("poisson", {0: 1, "1+": 2, 2: 3}, "overlap"),
        (libgof.Poisson(high=5), {0: 1, "1+": 2}, "high=5"),
        ("poisson", {-1: 1, 0: 2}, "value -1, but the model starts at 0"),
        ("poisson", {0.5: 1}, "0.5, but this model counts whole numbers"),
        (libgof.Poisson(high=2), [1, 2, 3, 4], "value 3, but the model ends at 2"),
        ("benford", {0: 1, 1: 3}, "not among the leading digits"),
        ("poisson", pd.DataFrame({"count": [5, 3], "k": [0, 1]}), "either could be the counts"),
        ([0.5, 0.5], [1, 2, 3], "3 bins and the model has 2"),
        ("uniform", pd.Series([1, 2], index=["a", "a"]), "label 'a' twice"),
    ],
)
def test_bins_that_do_not_fit_the_model(run, model, counts, message):
    with pytest.raises(ValueError, match=message):
        run(model, counts=counts)


@pytest.mark.parametrize(("p", "total"), [((1, 0.5, 1), "2.5"), ((0.333,) * 3, "0.999")])
def test_probabilities_must_sum_to_1(run, p, total):
    with pytest.raises(ValueError, match=f"{total}.*weights"):
        run(p, counts=[1, 2, 3])


def test_float32_probabilities_are_renormalised(run):
    p = np.array([0.1, 0.2, 0.3, 0.4], np.float32)
    assert p.astype(float).sum() > 1
    assert run(p, counts=[1, 2, 3, 4]).expected.sum() == pytest.approx(10, rel=1e-14)


def test_fractions_serve_as_probabilities(run):
    p = [Fraction(1, 4), Decimal("0.75")]
    assert run(p, counts=[2, 6]).expected.tolist() == [2, 6]


def test_an_empty_bin_of_probability_0_adds_nothing(run):
    names = ("chi2", "g2", "ft", "nll")
    padded = run([0.5, 0.3, 0.2, 0], counts=[8, 3, 0, 0], statistics=names)
    plain = run([0.5, 0.3, 0.2], counts=[8, 3, 0], statistics=names)
    for name in names:
        assert padded[name].statistic == pytest.approx(plain[name].statistic)


@pytest.mark.parametrize(
    ("model", "name"), [([0.5, 0.5, 0], "bin 3,"), ({"a": 0.5, "b": 0.5, "c": 0}, r"bin 3 \('c'\)")]
)
def test_a_count_of_probability_0_is_named(run, model, name):
    with pytest.warns(GofWarning, match=name) as caught:
        result = run(model, counts=[8, 3, 5])
    assert result["chi2"].statistic == result["g2"].statistic == np.inf
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "dtype", ["i1", "u1", "i4", ">i4", "i8", ">i8", "u8", "f2", "f4", "f8", "O"]
)
def test_every_type_and_layout_gives_the_same(run, dtype):
    table = [[120, 100, 7], [90, 127, 60]]
    expected = run("independence", counts=table)
    plain = np.array(table, dtype)
    read_only = plain.copy()
    read_only.flags.writeable = False
    strided = np.repeat(plain, 2, axis=1)[:, ::2]
    for counts in (plain, read_only, strided, np.asfortranarray(plain)):
        assert run("independence", counts=counts) == expected
        assert counts.tolist() == table


def test_one_row_of_two_numbers_is_two_bins(run):
    assert run("uniform", counts=pd.DataFrame({"a": [3], "b": [4]})).observed.tolist() == [3, 4]


def test_an_unaligned_array_is_read(run):
    counts = np.frombuffer(b"\0" + np.array([3, 4, 9]).tobytes(), np.int64, offset=1)
    assert run("uniform", counts=counts).observed.tolist() == [3, 4, 9]


@pytest.mark.parametrize("form", [tuple, iter, pl.Series, pd.Series, lambda x: [x], np.vstack])
def test_unlabelled_forms(run, form):
    assert run("uniform", counts=form([3, 4, 9])) == run("uniform", counts=[3, 4, 9])


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([1, 2.5, 3], "bin 2 is 2.5, not a whole number"),
        ({"a": 1, "b": -1}, r"bin 2 \('b'\) is -1"),
        ([1, 2, np.nan], "bin 3 is missing"),
        ([1, None], "bin 2 is missing"),
        (pd.Series([1, None], dtype="Int64"), "bin 2 is missing"),
        (pl.Series([1, None]), "bin 2 is missing"),
        (np.ma.array([1, 2], mask=[0, 1]), "bin 2 is missing"),
        ([np.inf, 1], "bin 1 is inf"),
        ([0, 0, 0], "all zero"),
        ([0.2, 0.3, 0.5], "bin 1 is 0.2.*fractions"),
        ([], "empty"),
        ([1, 2**53], r"bin 2 .* 2\^53"),
        ([1, 10**400], r"bin 2 .* 2\^53"),
        (np.array([1, 2**64 - 1], np.uint64), r"bin 2 .* 2\^53"),
        ([2**52] * 4096, r"add up to .* 2\^53"),
        ([[1, 2], [3]], "rows of different lengths"),
        ([[1, 2], [3, 4]], "2 x 2 table, but Uniform"),
        (np.ones((2, 2, 2)), "gof_test_many"),
        (range(2**25 + 1), r"2\^25"),
        (np.broadcast_to(1, 2**40), r"2\^25"),
    ],
)
def test_bad_counts(run, counts, message):
    with pytest.raises(ValueError, match=message):
        run("uniform", counts=counts)


@pytest.mark.parametrize("counts", [["a", "b"], [1, "2"], [True, False], [1j, 2], "123", 7, {1, 2}])
def test_counts_that_are_not_numbers(run, counts):
    with pytest.raises(TypeError, match="counts must be"):
        run("uniform", counts=counts)


def test_missing_labels_and_totals_are_left_out(run):
    with pytest.warns(GofWarning, match="dropped 2 draws with a missing label"):
        assert (
            run("uniform", counts=pd.Series([*CARS, None, None]).value_counts(dropna=False)).n == 32
        )
    with pytest.warns(GofWarning, match="left out 'Total'"):
        assert run("uniform", counts=CYLINDERS | {"Total": 32}).n == 32
    assert run("uniform", counts={"none": 2, "some": 3, "all": 4}).n == 9


@pytest.mark.parametrize(
    ("model", "data"),
    [("poisson", {"draws": [0, 0, 0]}), ("uniform", {"counts": [7]}), ([1.0], {"counts": [7]})],
)
def test_a_perfect_fit(run, model, data):
    assert [test.pvalue for test in run(model, **data).tests.values()] == [1] * 4


KICKS = [109, 65, 22, 3, 1]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_counts_that_come_first_are_not_taken_for_labels(run, frame):
    for first, last in ("n", "deaths"), ("count", "deaths"), ("count", "size"):
        with pytest.raises(ValueError, match="either could be the counts"):
            run("poisson", counts=frame({first: KICKS, last: range(5)}))
    for first, last in ("size", "n"), ("n", "count"):
        assert run("poisson", counts=frame({first: range(5), last: KICKS})).n == 200
    assert run("uniform", counts=frame({"n": [3, 4], "g": ["a", "b"]})).labels == ("a", "b")


@pytest.mark.parametrize("names", ["YN", "YMN"])
def test_one_row_is_a_bin_in_each_column_whatever_its_name(run, names):
    assert run("uniform", counts=pd.DataFrame([dict.fromkeys(names, 4)])).labels == tuple(names)


def test_the_row_numbers_of_a_subset_are_not_values(run):
    frame = pd.DataFrame({"count": [9, 9, *KICKS]})
    for subset in frame.iloc[2:], frame[frame["count"] != 9]:
        with pytest.raises(ValueError, match="labels or only row numbers"):
            run("poisson", counts=subset)
        assert run("poisson", counts=subset.reset_index(drop=True)).observed.tolist() == KICKS


@pytest.mark.parametrize("last", ["2+", ">= 2", "> 1", "2 or more", "2 and over", "2 And Above"])
def test_the_ways_to_write_a_pooled_tail(run, last):
    assert run("poisson", counts={0: 9, 1: 5, last: 3}).labels == (0, 1, "2+")


def test_a_wrong_total_is_not_a_bin(run):
    with pytest.raises(ValueError, match="13 under 'Total', but the others add up to 12"):
        run("uniform", counts={"a": 5, "b": 7, "Total": 13})
    assert run("uniform", counts={"none": 5, "some": 7, "all": 13}).n == 25
    assert run("uniform", counts={"all": 12, "some": 7, "none": 5}).n == 24


@pytest.mark.parametrize("labels", [None, "abcde"])
def test_ranks_keep_their_labels_when_empty_bins_are_cut(run, labels):
    counts = [0, 0, 2, 5, 3]
    model = libgof.Ranked(libgof.PowerLaw(1), bins=3)
    result = run(model, counts=dict(zip(labels, counts, strict=True)) if labels else counts)
    assert result.labels == (("d", "e", "c") if labels else (4, 5, 3))
    stored = libgof.from_dict(result.to_dict())
    assert stored == result
    assert str(stored) == str(result)


def test_a_word_list_that_ends_in_total_is_told_the_remedy():
    with pytest.raises(ValueError, match="such as a word, rename it or pass the counts without"):
        libgof.gof_test("uniform", counts={"the": 120, "of": 70, "total": 3})


def test_counts_in_place_of_the_model_are_told_the_remedy():
    with pytest.raises(TypeError, match="counts="):
        libgof.gof_test([109, 65, 22, 3, 1])
    with pytest.raises(ValueError, match=r"as Fixed\(weights=\.\.\.\)"):
        libgof.gof_test([9, 3], counts=[5, 2])


@pytest.mark.parametrize(
    ("model", "counts"),
    [
        ("log_series", pd.Series([17, 4, 1])),
        ("log_series", {"oak": 17, "ash": 4, "elm": 1}),
        ("benford", [362.33, 5.26]),
        ("benford", [-362, 5]),
        ("benford", range(100, 130)),
        ("hardy_weinberg", ["AA", "AG"]),
        ("hardy_weinberg", pd.DataFrame({"a1": ["A", "A"], "a2": ["A", "G"]})),
    ],
)
def test_draws_given_as_counts_are_offered_draws(model, counts):
    with pytest.raises((TypeError, ValueError), match="draws="):
        libgof.gof_test(model, counts=counts)


def test_zipf_points_to_its_model():
    with pytest.raises(ValueError, match=r"Ranked\(PowerLaw\(exponent=1\)\)"):
        libgof.gof_test("zipf", counts=[9, 4, 3])


def sites(column):
    return pd.DataFrame({"site": list("aaaaabbbbb"), column: KICKS * 2})


@pytest.mark.parametrize("column", ["count", "n", "corps"])
@pytest.mark.parametrize("rows", [[5, 6, 7, 8, 9], [1, 2, 3], [0, 5, 6], [3, 5, 7]])
@pytest.mark.parametrize("model", ["poisson", stats.poisson(0.6)])
def test_a_column_of_a_subset_warns_of_its_row_numbers(run, model, rows, column):
    subset = sites(column).iloc[rows][column]
    with pytest.warns(GofWarning, match=f"index {rows[0]}, {rows[1]}.*row numbers.*to_numpy"):
        run(model, counts=subset)
    assert run(model, counts=subset.to_numpy()).observed.tolist() == subset.tolist()
    assert run(model, counts=subset.rename_axis("value")).observed[rows].tolist() == subset.tolist()


def test_row_numbers_are_doubted_as_digits_and_after_sorting(run):
    with pytest.warns(GofWarning, match="index 3, 4, 7"):
        run("benford", counts=pd.Series([30, 18, 12], [3, 4, 7], name="count"))
    frame = pd.DataFrame({"deaths": [1, 0, 2], "corps": [3, 5, 1]}).sort_values("deaths")
    with pytest.warns(GofWarning, match="index 1, 0, 2"):
        run("poisson", counts=frame["corps"])


@pytest.mark.parametrize("mean", [0.5, 4, 30])
@pytest.mark.parametrize("name", [None, "x"])
def test_tallies_of_unnamed_values_are_not_doubted(run, mean, name):
    draws = pd.Series(np.random.default_rng(1).poisson(mean, 500), name=name)
    for tally in (
        draws.value_counts(),
        draws.value_counts(sort=False),
        draws.value_counts().sort_index(),
        draws.groupby(draws).size(),
        draws.to_frame().groupby(draws.to_numpy()).size(),
        pd.Series(Counter(draws)),
    ):
        assert run("poisson", counts=tally) == run("poisson", draws=draws)


def test_parts_of_one_column_warn_as_rows(run):
    parts = [pd.Series([5, 3], [1, 2], name="count"), pd.Series([4, 4], [3, 4], name="count")]
    with pytest.warns(GofWarning, match="share no label"):
        run("homogeneity", counts=parts)
    groups = {site: rows["count"] for site, rows in sites("count").iloc[1:].groupby("site")}
    with pytest.warns(GofWarning, match="share no label"):
        libgof.gof_test_many("uniform", counts=groups, simulations=9)
    tallies = [pd.Series(draws).value_counts() for draws in ([1, 1, 2], [2, 2, 3])]
    assert run("homogeneity", counts=tallies).observed.tolist() == [[2, 1, 0], [0, 2, 1]]


ABUNDANCES = [31, 12, 7, 4, 4, 2, 2, *[1] * 8]


@pytest.mark.parametrize("model", ["log_series", libgof.Geometric(low=1), stats.logser(0.9)])
@pytest.mark.parametrize("order", [1, -1])
def test_abundances_given_as_counts_warn(run, model, order):
    with pytest.warns(GofWarning, match="8 entries of 1 .* were 1, 2, 3 and so on.*draws="):
        assert run(model, counts=ABUNDANCES[::order]).n == 70
    assert run(model, draws=ABUNDANCES).n == 15
    assert run(model, counts=dict(enumerate(ABUNDANCES, 1))).n == 70


def test_a_thin_tail_is_not_taken_for_abundances(run):
    assert run("log_series", counts=[*ABUNDANCES, 0, 1]).n == 71
    assert run("log_series", counts=ABUNDANCES[:-1]).n == 69
    assert run(libgof.PowerLaw(high=15), counts=ABUNDANCES).n == 70
