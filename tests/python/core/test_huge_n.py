"""With one vast bin and misfit in the small ones, a P-value is right or refused."""

import numpy as np
import pytest
from scipy import special, stats

import libgof

SIMULATIONS = 20_000
THIRTEEN_OR_MORE = stats.poisson(5).sf(12)


def three_bins():
    """The P-value of rms for counts of 11 and 3 in two Poisson(5) bins beside a vast one."""
    x, y = np.mgrid[-5:60, -5:60]
    mass = stats.poisson(5).pmf(x + 5) * stats.poisson(5).pmf(y + 5)
    return mass[x**2 + y**2 + (x + y) ** 2 >= 36 + 4 + 16].sum()


def g2_of_rare_bins(counts):
    """The P-value of g2 for counts in Poisson(5) bins beside a vast one."""
    tables = np.indices([60] * len(counts)).reshape(len(counts), -1).T
    observed = special.kl_div(counts, 5).sum()
    extreme = tables[special.kl_div(tables, 5).sum(axis=1) >= observed - 1e-9]
    return stats.poisson(5).pmf(extreme).prod(axis=1).sum()


def pooled(n):
    return libgof.Geometric(1 - 5 / n, high=1, pool_tail=True), [n - 13, 13], THIRTEEN_OR_MORE


def from_scipy(n):
    return stats.poisson(5 / n), [n - 13, 13], THIRTEEN_OR_MORE


def listed(n):
    return libgof.Fixed(weights=[n - 10, 5, 5]), [n - 14, 11, 3], three_bins()


@pytest.mark.parametrize(
    ("problem", "method"),
    [(pooled, "simulate"), (from_scipy, "simulate"), (listed, "simulate"), (listed, "exact")],
)
def test_rms_is_right_until_it_is_refused(problem, method):
    refused = []
    for power in range(7, 16):
        model, counts, right = problem(10**power)
        options = {"counts": counts, "method": method, "simulations": SIMULATIONS, "seed": 1}
        try:
            found = libgof.gof_test(model, statistics=["rms"], **options).pvalue
        except ValueError as error:
            refused.append((power, str(error)))
            found = libgof.gof_test(model, statistics=["g2"], **options).pvalue
            right = g2_of_rare_bins(counts[1:])
            assert found == pytest.approx(right, abs=4 * np.sqrt(right / SIMULATIONS))
        else:
            assert found == pytest.approx(right, abs=4 * np.sqrt(right / SIMULATIONS))
    assert all(power > 8 and "use g2 or chi2" in message for power, message in refused)
    assert refused


@pytest.mark.parametrize("model", [[0.25, 0.5, 0.25], "hardy_weinberg"])
def test_a_close_fit_is_not_refused_where_every_bin_is_large(model):
    counts = [10**15, 2 * 10**15 + 1, 10**15]
    assert libgof.gof_test(model, counts=counts, simulations=1000, seed=1).pvalue > 0.99


@pytest.mark.parametrize("calibration", ["shared", "nested"])
def test_the_power_of_rms_is_right_until_it_is_refused(calibration):
    # At 7.5%, the test rejects where the rare count is 5 or more from its mean of 5.
    right = stats.poisson(12).sf(9) + stats.poisson(12).pmf(0)
    options = {"statistics": ["rms"], "alpha": 0.075, "simulations": 2000, "seed": 1}
    refused = []
    for power in range(7, 16):
        n = 10**power
        try:
            found = libgof.gof_power(
                pooled(n)[0], [1 - 12 / n, 12 / n], n=n, calibration=calibration, **options
            ).power
        except ValueError as error:
            refused.append((power, str(error)))
        else:
            assert found == pytest.approx(right, abs=0.04)
    assert all(power > 8 and "use g2 or chi2" in message for power, message in refused)
    assert refused
