"""The search for a sample size."""

import numpy as np
import pytest
from scipy import optimize, stats

import libgof


def coin_power(n, p, alpha=0.05):
    """The exact power of the two-sided test of a fair coin."""
    k = np.arange(n + 1)
    rejected = 2 * stats.binom.cdf(np.minimum(k, n - k), n, 0.5) <= alpha
    return stats.binom.pmf(k[rejected], n, p).sum()


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("p", [0.7, 0.8, 0.9])
def test_power_that_rises_in_teeth(p, seed):
    found = libgof.gof_sample_size("uniform", [p, 1 - p], statistics=["chi2"], seed=seed)["chi2"]
    exact = {n: coin_power(n, p) for n in range(1, 80)}
    assert found.reached
    assert found.power >= 0.8
    assert found.power == pytest.approx(exact[found.n], abs=4.5 * found.stderr)
    # It is past the teeth that dip below the target, and no further.
    assert min(exact[found.n + step] for step in range(4)) > 0.79
    assert found.n <= 1 + max(n for n, power in exact.items() if power < 0.81)


@pytest.mark.parametrize("gap", [1e-2, 1e-4, 1e-6])
def test_large_sizes_agree_with_the_noncentral_chi_squared(gap):
    actual = np.array([0.25 + gap, 0.25 - gap, 0.25, 0.25])
    critical = stats.chi2.isf(0.05, 3)
    shift = optimize.brentq(lambda x: stats.ncx2.sf(critical, 3, x) - 0.8, 1, 50)
    result = libgof.gof_sample_size("uniform", actual, statistics=["chi2"], max_n=10**15, seed=1)
    assert result["chi2"].n == pytest.approx(shift / (8 * gap**2), rel=0.04)


def test_the_answer_is_centred_on_the_true_size():
    """Interpolating, and stopping at a run that is close, must not favour either side."""
    actual = [0.26, 0.24, 0.25, 0.25]
    options = {"statistics": ["chi2"], "simulations": 4000}
    sizes = [libgof.gof_sample_size("uniform", actual, seed=s, **options).n for s in range(25)]
    powers = stats.ncx2.sf(stats.chi2.isf(0.05, 3), 3, 8e-4 * np.array(sizes))
    # One run has a standard error of 0.012.
    assert powers.mean() == pytest.approx(0.8, abs=0.012)
    assert powers.std() < 0.018


def test_it_reports_the_power_that_gof_power_gives():
    problem = libgof.HardyWeinberg(), [0.3, 0.4, 0.3]
    result = libgof.gof_sample_size(*problem, power=0.9, simulations=8000, seed=3)
    for name in result.statistics:
        again = libgof.gof_power(*problem, n=result[name].n, simulations=8000, seed=3)[name]
        assert (result[name].power, result[name].stderr) == (again.power, again.stderr)
        assert result[name].power >= 0.9


def test_a_statistic_that_falls_short_leaves_the_others_alone():
    # rms all but ignores the rare bin.
    problem = [0.5, 0.4999, 0.0001], [0.5, 0.498, 0.002]
    options = {"max_n": 20_000, "simulations": 8000, "seed": 1}
    both = libgof.gof_sample_size(*problem, statistics=["rms", "g2"], **options)
    alone = libgof.gof_sample_size(*problem, statistics=["g2"], **options)
    at_cap = libgof.gof_power(*problem, n=20_000, simulations=8000, seed=1)
    assert not both["rms"].reached
    assert both["rms"].n is None
    assert both["rms"].power == at_cap["rms"].power < 0.2
    assert both["g2"].reached
    assert both["g2"].n == alone["g2"].n < 2000


@pytest.mark.parametrize(("max_n", "n"), [(1, None), (5, None), (6, 6), (7, 6), (10**9, 6)])
def test_the_cap_itself_is_tried(max_n, n):
    """Six heads in a row are the fewest with a P-value, 1/32, below 0.05."""
    assert libgof.gof_sample_size("uniform", [1, 0], max_n=max_n, seed=1)["rms"].n == n


def test_one_draw_can_be_enough():
    assert libgof.gof_sample_size([0.99, 0.01], [0, 1], seed=1)["chi2"].n == 1


def test_nested_search_agrees_with_shared():
    problem = libgof.HardyWeinberg(), [0.35, 0.3, 0.35]
    shared = libgof.gof_sample_size(*problem, statistics=["g2"], seed=1)
    nested = libgof.gof_sample_size(
        *problem, statistics=["g2"], simulations=499, calibration="nested", seed=1
    )
    assert nested["g2"].n == pytest.approx(shared["g2"].n, rel=0.25)
