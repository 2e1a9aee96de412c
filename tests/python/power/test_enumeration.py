"""Simulated power and its standard error, against enumeration and against many seeds."""

import math

import numpy as np
import power_enumeration as twin
import pytest

import libgof

ZIPF = [6 / 11, 3 / 11, 2 / 11]
SPARSE = [0.3, 0.2, 0.2, 0.1, 0.1, 0.05, 0.03, 0.02, 0, 0]
HOLE = [0.5, 0.5, 0]
PROBLEMS = {
    "ties": (libgof.Uniform(), twin.fixed([1 / 3] * 3), [0.6, 0.3, 0.1], 12),
    "fewer draws than bins": (libgof.Fixed(SPARSE), twin.fixed(SPARSE), SPARSE[::-1], 3),
    "impossible bin": (libgof.Fixed(HOLE), twin.fixed(HOLE), [0.6, 0.35, 0.05], 9),
    "empty bin": (libgof.Fixed(ZIPF), twin.fixed(ZIPF), [0.7, 0, 0.3], 11),
    "ranked": (libgof.Ranked(libgof.PowerLaw(exponent=1)), twin.ranked(ZIPF), [0.1, 0.8, 0.1], 14),
    "tied": (libgof.Tied([0, 0, 1]), twin.first_two_tied, [0.55, 0.15, 0.3], 15),
    "genotypes": (libgof.HardyWeinberg(), twin.hardy_weinberg, [0.5, 0.2, 0.3], 13),
    "two-way": (libgof.Independence(), twin.independence, [[0.4, 0.1], [0.15, 0.35]], 10),
}


@pytest.mark.parametrize("problem", PROBLEMS)
def test_shared(problem):
    model, fit, actual, n = PROBLEMS[problem]
    options = {"alpha": 0.06, "simulations": 100_000}
    result = libgof.gof_power(model, actual, n=n, statistics=twin.NAMES, seed=1, **options)
    for name in twin.NAMES:
        exact = twin.expected_power(fit, actual, n, name, **options)
        assert result[name].power == pytest.approx(exact, abs=4.5 * result[name].stderr + 1e-5)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_nested(problem):
    model, fit, actual, n = PROBLEMS[problem]
    options = {"alpha": 0.06, "simulations": 1000, "calibration": "nested"}
    result = libgof.gof_power(model, actual, n=n, statistics=twin.NAMES, seed=1, **options)
    for name in twin.NAMES:
        exact = twin.expected_power(fit, actual, n, name, **options)
        error = math.sqrt(exact * (1 - exact) / 1000)
        assert result[name].power == pytest.approx(exact, abs=4.5 * error + 1e-5)


def over_seeds(model, actual, seeds, **options):
    """The estimates of rms's power, and their standard errors."""
    runs = [
        libgof.gof_power(model, actual, statistics=["rms"], seed=seed, threads=1, **options)["rms"]
        for seed in range(seeds)
    ]
    return np.array([(run.power, run.stderr) for run in runs]).T


@pytest.mark.parametrize("calibration", ["shared", "nested"])
@pytest.mark.parametrize(("alpha", "simulations"), [(0.1, 19), (0.0999, 19), (0.3, 9)])
def test_a_p_value_equal_to_alpha_rejects(calibration, alpha, simulations):
    """With so few simulations, one hit more or less changes the power plainly."""
    p, actual = [0.5, 0.3, 0.2], [0.3, 0.35, 0.35]
    options = {"alpha": alpha, "simulations": simulations, "calibration": calibration}
    powers, _ = over_seeds(p, actual, 200, n=20, **options)
    exact = twin.expected_power(twin.fixed(p), actual, 20, "rms", **options)
    assert powers.mean() == pytest.approx(exact, abs=4.5 * powers.std() / math.sqrt(powers.size))


@pytest.mark.parametrize(
    ("actual", "n", "alpha"),
    [
        pytest.param([0.13] * 5 + [0.07] * 5, 200, 0.01, id="nearly continuous"),
        pytest.param([0.6, 0.3, 0.1], 20, 0.05, id="discrete"),
        pytest.param([0.8, 0.2], 10, 0.06, id="alpha far from a jump"),
        pytest.param([0.8, 0.2], 10, 22 / 1024, id="alpha at a jump"),
    ],
)
def test_standard_error_is_the_spread_over_seeds(actual, n, alpha):
    powers, errors = over_seeds("uniform", actual, 300, n=n, alpha=alpha, simulations=4000)
    # At a jump the bootstrap's mean variance is 1/6 of the squared jump, and the truth 1/4.
    assert 0.75 < math.sqrt(np.mean(errors**2)) / powers.std() < 1.3


@pytest.mark.parametrize("calibration", ["shared", "nested"])
@pytest.mark.parametrize("n", [1, 5, 300, 10**12])
def test_size_is_at_most_alpha(calibration, n):
    p = [0.4, 0.25, 0.2, 0.1, 0.05]
    simulations = 40_000 if calibration == "shared" else 1000
    names = (*twin.NAMES, "ks", libgof.CressieRead(2 / 3))
    result = libgof.gof_power(
        p, p, n=n, statistics=names, simulations=simulations, calibration=calibration, seed=2
    )
    error = math.sqrt(2 * 0.05 * 0.95 / simulations)
    for name in names:
        assert result[name].power <= 0.05 + 4.5 * error
        # Ties make a test conservative, and at n = 300 ks still has many.
        if n > 300 or (n == 300 and name != "ks"):
            assert result[name].power >= 0.05 - 4.5 * error
