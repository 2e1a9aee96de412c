"""What power and sample size refuse, and what they say."""

import math

import numpy as np
import pytest
from scipy import stats

import libgof

COIN = "uniform", [0.7, 0.3]


def mirrored(counts):
    return (counts + counts[::-1]) / (2 * counts.sum())


@pytest.mark.parametrize(
    ("model", "actual"),
    [
        (libgof.Uniform(), [1 / 3] * 3),
        (libgof.Uniform(), [1.0]),
        (libgof.Fixed([0.1, 0.2, 0.7]), np.float32([0.1, 0.2, 0.7])),
        (libgof.Poisson(), stats.poisson.pmf(range(40), 3)),
        (libgof.Poisson(), stats.poisson.pmf(range(16), 3)),
        (libgof.NegativeBinomial(), stats.nbinom.pmf(range(90), 2.5, 0.4)),
        (libgof.Binomial(trials=5), stats.binom.pmf(range(6), 5, 0.3)),
        (libgof.Ranked(libgof.PowerLaw()), [2 / 11, 6 / 11, 3 / 11]),
        (libgof.HardyWeinberg(), [0.09, 0.42, 0.49]),
        (libgof.Independence(), np.outer([0.3, 0.7], [0.2, 0.5, 0.3])),
        (libgof.Homogeneity(), np.outer([0.3, 0.7], [0.2, 0.5, 0.3])),
        (libgof.Custom(mirrored), [1 / 7, 5 / 7, 1 / 7]),
    ],
)
def test_an_exact_fit_has_a_power_but_no_sample_size(model, actual):
    with pytest.raises(ValueError, match="fits `actual` exactly"):
        libgof.gof_sample_size(model, actual)
    result = libgof.gof_power(model, actual, n=200, simulations=4000, seed=1)["g2"]
    assert result.power <= 0.05 + 4.5 * result.stderr


def test_a_tail_that_is_cut_short_is_not_an_exact_fit():
    actual = stats.poisson.pmf(range(8), 3)
    result = libgof.gof_sample_size("poisson", actual / actual.sum(), simulations=1000, seed=1)
    assert result["g2"].reached


def test_the_least_alpha():
    assert libgof.gof_power(*COIN, n=500, alpha=0.01, simulations=99)["rms"].power == 1
    with pytest.raises(ValueError, match="raise `simulations` to at least 99 "):
        libgof.gof_power(*COIN, n=500, alpha=0.01, simulations=98)
    with pytest.raises(ValueError, match="no P-value is below 2.5e-05"):
        libgof.gof_sample_size(*COIN, alpha=5e-8)


def test_the_greatest_power():
    assert libgof.gof_sample_size(*COIN, power=0.999, simulations=999)["rms"].power == 1
    with pytest.raises(ValueError, match="998 simulations cannot tell from 1.*about 100000$"):
        libgof.gof_sample_size(*COIN, power=0.999, simulations=998)


def test_a_misfit_counts_once_the_cap_can_show_it():
    problem = [0.5, 0.5, 0], [0.5, 0.5 - 1e-13, 1e-13]
    with pytest.raises(ValueError, match="too closely for `max_n` draws"):
        libgof.gof_sample_size(*problem)
    found = libgof.gof_sample_size(*problem, max_n=10**15, statistics=["g2"], seed=1)
    # A test rejects unless the last bin is empty and the rest passes, which 95% of them do.
    assert found.n == pytest.approx(math.log(0.95 / 0.2) * 1e13, rel=0.04)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *[({"alpha": alpha}, "alpha") for alpha in (0, 1, 5, -0.1, math.nan)],
        *[({"n": n}, r"\bn\b") for n in (0, -1, 2**53, [], [10, 0])],
        ({"simulations": 10**12}, "at most 335544320 simulations"),
        ({"actual": [0.7, 0.7]}, "1.4"),
        ({"actual": [1.5, -0.5]}, "bin 2"),
        ({"actual": [math.nan, 0.5]}, "bin 1"),
        ({"model": "independence", "actual": np.eye(2) / 2, "statistics": ["ks"]}, "ks"),
    ],
)
def test_bad_arguments_of_power(options, message):
    with pytest.raises(ValueError, match=message):
        libgof.gof_power(**{"model": "uniform", "actual": [0.7, 0.3], "n": 10, **options})


@pytest.mark.parametrize(
    "options", [{"power": p} for p in (0, 0.05, 1, 80, math.nan)] + [{"max_n": 0}, {"max_n": 2**53}]
)
def test_bad_arguments_of_the_search(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        libgof.gof_sample_size(*COIN, **options)


@pytest.mark.parametrize("calibration", ["shared", "nested"])
def test_a_custom_fit_that_fails_on_a_data_set_ends_the_call(calibration):
    def raises(counts):
        if counts.sum() == 10:
            raise KeyError("mine")
        return mirrored(counts)

    def goes_wrong(counts):
        return mirrored(counts) * (2 if counts.sum() == 10 else 1)

    with pytest.raises(KeyError, match="mine"):
        libgof.gof_power(libgof.Custom(raises), [0.7, 0.3], n=10, calibration=calibration)
    with pytest.raises(ValueError, match="sum"):
        libgof.gof_power(libgof.Custom(goes_wrong), [0.7, 0.3], n=10, calibration=calibration)
