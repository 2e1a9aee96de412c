"""What a result says of a one-sided test, of an exact overall P-value and of a saturated fit."""

import functools
import json

import numpy as np
import pytest
from scipy import stats

import libgof as g

run = functools.partial(g.gof_test, simulations=2000, seed=1)
TREND = {"low": {"no": 9, "yes": 1}, "mid": {"no": 5, "yes": 5}, "high": {"no": 2, "yes": 8}}
STRATA = np.array([[[9, 2], [3, 8]], [[7, 1], [2, 6]]])


@pytest.mark.parametrize(
    ("model", "counts", "greater", "less"),
    [
        ([0.5, 0.5], [18, 2], "too many draws in the first bin", "too few draws in the first bin"),
        ("uniform", {"H": 18, "T": 2}, 'too many draws in the first bin, "H"', "too few"),
        (g.Binomial(1, 0.5), [18, 2], 'too many draws in the first bin, "0"', "too few"),
        (stats.bernoulli(0.5), [18, 2], 'too many draws in the first bin, "0"', "too few"),
        (g.Poisson(0.05), [10, 10], "too much spread", "too little spread"),
        (stats.poisson(0.05), [10, 10], "too much spread", "too little spread"),
        ("poisson", [20, 0, 0, 0, 9], "too much spread", "too little spread"),
        ("hardy_weinberg", [20, 2, 20], "too few heterozygotes", "too many heterozygotes"),
        (
            "symmetry",
            {"a": {"a": 5, "b": 19}, "b": {"a": 2, "b": 5}},
            'more draws above the diagonal, as in row "a", column "b"',
            'more draws below the diagonal, as in row "b", column "a"',
        ),
        (
            "homogeneity",
            TREND,
            'a trend of row "low" going with column "no", and row "high" with column "yes"; '
            'the rows run "low", "mid", "high"',
            'row "low" going with column "yes", and row "high" with column "no"',
        ),
        (
            g.Independence(given=0),
            STRATA,
            "column 1 going with layer 1, and column 2 with layer 2, within each stratum",
            "column 1 going with layer 2",
        ),
    ],
)
def test_a_one_sided_test_names_what_the_data_shows(model, counts, greater, less):
    high, low = (run(model, counts=counts, alternative=side) for side in ("greater", "less"))
    assert high.pvalue < 0.05 < low.pvalue
    assert str(high).split("\n")[1] == f"One-sided: the test looks only for {greater}."
    assert less in low.direction
    assert g.from_dict(json.loads(json.dumps(high.to_dict()))).direction == greater
    many = g.gof_test_many(model, counts=[counts] * 2, alternative="greater", simulations=10)
    assert f"only for {greater}." in str(many)
    assert run(model, counts=counts, simulations=10).direction is None


def test_the_direction_follows_the_sorting_of_draws():
    counts = {"Admitted": {"Male": 9, "Female": 2}, "Rejected": {"Male": 3, "Female": 8}}
    draws = [(a, b) for a, row in counts.items() for b, k in row.items() for _ in range(k)]
    test = functools.partial(run, "independence", alternative="greater", verdict=False)
    assert 'row "Admitted" going with column "Male"' in str(test(counts=counts))
    assert 'row "Admitted" going with column "Female"' in str(test(draws=draws))


def test_a_batch_says_that_its_tables_have_their_own_labels():
    draws = {"coin": list("HHT"), "answer": list("yyn")}
    many = g.gof_test_many("uniform", draws=draws, alternative="less", simulations=10)
    assert many.direction.endswith('"H" (or the like, in a table with other labels)')


def test_a_bound_that_weakens_the_verdict_is_explained():
    options = {"conditional": True, "method": "exact"}
    test = functools.partial(run, "independence", **options)
    assert str(test(counts=[[9, 2], [3, 8]])).split("\n")[2:5] == [
        "There is no clear evidence against the model (overall P = 0.15).",
        "That is a cautious bound, which allows for having tried 5 statistics: the smallest of "
        "their P-values is 0.03.",
        "One statistic chosen beforehand, such as nll (Fisher's test), needs no such allowance.",
    ]
    assert "cautious" in str(test(counts=[[11, 1], [2, 10]]))  # evidence, but not strong
    assert "such as nll, needs" in str(run("uniform", counts=[15, 5], method="exact"))
    assert "cautious" not in str(test(counts=[[9, 2], [3, 8]], statistics="nll"))
    plain = [[[5, 6], [6, 5]], [[20, 1], [1, 20]]]
    assert all("cautious" not in str(test(counts=counts)) for counts in plain)
    many = functools.partial(g.gof_test_many, "independence", **options)
    assert "cautious" not in str(many(counts=plain))
    assert "in 1 table it is above 0.05" in str(many(counts=[*plain, [[9, 2], [3, 8]]]))


@pytest.mark.parametrize(
    ("model", "counts", "remedy"),
    [
        (g.Margins([(0, 1)]), [[3, 4], [5, 9]], "Drop a margin, or split"),
        ("independence", [[3, 4], [0, 0]], "draws in more of its categories"),
        ("hardy_weinberg", [9, 0, 0], "draws in more of its categories"),
        (g.Binomial(1), [3, 4], "Hold a parameter"),
    ],
)
def test_a_saturated_model_is_told_a_remedy_that_it_has(model, counts, remedy):
    assert remedy in str(run(model, counts=counts))
