"""What gof_power and gof_sample_size take and give. The numbers are tested in ../power."""

import functools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import libgof as g

power = functools.partial(g.gof_power, n=40, simulations=2000, seed=1)


def test_the_labels_of_actual_are_matched():
    model = {"a": 0.5, "b": 0.3, "c": 0.2}
    expected = power(list(model.values()), [0.3, 0.7, 0])
    for actual in ({"b": 0.7, "a": 0.3}, pd.Series({"b": 0.7, "a": 0.3})):
        assert power(model, actual).tests == power(model, g.Fixed(actual)).tests == expected.tests


@pytest.mark.parametrize(
    ("model", "actual", "p"),
    [
        ("uniform", g.Fixed(weights=[2, 1, 1]), [0.5, 0.25, 0.25]),
        ("uniform", "benford", np.log10(1 + 1 / np.arange(1, 10))),
        ("benford", g.Uniform(9), [1 / 9] * 9),
        ("uniform", g.LogLinear([0, 1], theta=np.log(2)), [1 / 3, 2 / 3]),
        ("poisson", g.Binomial(4, 0.4), stats.binom(4, 0.4).pmf(range(5))),
        ("poisson", stats.binom(4, 0.4), stats.binom(4, 0.4).pmf(range(5))),
        ("poisson", g.Geometric(0.6), 0.6 * 0.4 ** np.arange(50)),
        ("poisson", stats.geom(0.6), [0, *0.6 * 0.4 ** np.arange(50)]),
        (stats.poisson(0.5), g.Geometric(0.6), 0.6 * 0.4 ** np.arange(50)),
    ],
)
def test_actual_may_be_a_model(model, actual, p):
    given, listed = (power(model, a, simulations=10_000, statistics="g2") for a in (actual, p))
    assert given.power == pytest.approx(listed.power, abs=6.5 * listed["g2"].stderr)
    assert listed.power > 0.1


def test_a_list_of_n_gives_arrays():
    single, curve = (power([0.5, 0.5], [0.7, 0.3], n=n) for n in (np.array(40), range(20, 61, 20)))
    assert isinstance(single.power, float)
    assert curve.n.tolist() == [20, 40, 60]
    assert curve["g2"].power.shape == curve["g2"].stderr.shape == (3,)
    assert curve.power[1] == pytest.approx(single.power, abs=6.5 * single["rms"].stderr)
    assert "n = 40" in str(single)


def test_a_target_out_of_reach_has_no_n():
    result = g.gof_sample_size([0.5, 0.5], [0.51, 0.49], max_n=50, simulations=500, seed=1)
    assert result.n is None
    assert not result["g2"].reached
    assert "> 50" in str(result)


@pytest.mark.parametrize(
    ("actual", "options", "message"),
    [
        ([7, 3], {}, "actual.*sum"),
        ([1.2, -0.2], {}, "actual: bin 2"),
        ([0.2, 0.3, 0.5], {}, "actual has 3 bins"),
        ("poisson", {}, "depends on data"),
        ([0.7, 0.3], {"n": []}, "n is empty"),
        ([0.7, 0.3], {"n": [10, 0]}, "n must be"),
        ([0.7, 0.3], {"alpha": 5}, "alpha"),
        ([0.7, 0.3], {"calibration": "own"}, "'shared', 'nested'"),
    ],
)
def test_bad_arguments(actual, options, message):
    with pytest.raises(ValueError, match=message):
        power([0.5, 0.5], actual, **options)


@pytest.mark.parametrize("model", ["poisson", stats.poisson(2.3)], ids=["family", "SciPy"])
@pytest.mark.parametrize(
    "actual", [g.Geometric(0.3), stats.nbinom(1, 0.3)], ids=["family", "SciPy"]
)
def test_an_unbounded_actual_is_cut_alike_for_every_n(model, actual):
    alone, among = (power(model, actual, n=n) for n in ([5], [5, 10**9]))
    assert all(alone[name].power[0] == among[name].power[0] for name in alone)


@pytest.mark.parametrize("model", ["uniform", "step", g.Ranked("power_law"), g.Custom(abs)])
@pytest.mark.parametrize("actual", [g.Geometric(0.05), stats.geom(0.05)], ids=["family", "SciPy"])
def test_an_unbounded_actual_cannot_say_how_many_bins_there_are(model, actual):
    with pytest.raises(ValueError, match="no last bin.*high="):
        power(model, actual)


@pytest.mark.parametrize("bins", [3, 2**20, 2**20 + 1])
def test_a_model_is_tabulated_whole_at_any_size(bins):
    p, _, unbounded = g.Uniform(bins)._tabulate()
    assert p.shape == (bins,)
    assert (p == 1 / bins).all()
    assert not unbounded
