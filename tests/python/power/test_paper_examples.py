"""Power and sample size in the examples of the paper's section 5."""

import pytest

import libgof

# Section, m or t, n, and ranges for the power of rms, g2, chi2 and ft at alpha = 0.01,
# from an independent simulation.
CASES = [
    ("5.1.1", 16, 200, (0.987, 0.999), (0.786, 0.826), (0.765, 0.809), (0.598, 0.681)),
    ("5.1.2", 64, 25, (0.96, 0.976), (0, 0.01), (0, 0.005), (0.071, 0.1)),
    ("5.1.3", 64, 80, (0.919, 0.946), (0.896, 0.921), (0.915, 0.943), (0.451, 0.495)),
    ("5.1.4", 64, 60, (0.862, 0.887), (0.254, 0.297), (0.074, 0.1), (0.377, 0.424)),
    ("5.1.5", 64, 10, (0.518, 0.595), (0.874, 0.899), (0.545, 0.579), (0.785, 0.816)),
    ("5.1.6", 32, 80, (0.9, 0.924), (0.668, 0.71), (0.011, 0.022), (0.52, 0.573)),
    ("5.1.7", 0.9, 100, (0.679, 0.731), (0.062, 0.086), (0, 0.007), (0.086, 0.117)),
    ("5.2.1", 0.9, 80, (0.907, 0.937), (0.051, 0.072), (0, 0.007), (0.024, 0.041)),
    ("5.2.2", 1, 50, (0.718, 0.753), (0.652, 0.691), (0.513, 0.586), (0.45, 0.492)),
    ("5.2.3", 4, 200, (0.837, 0.871), (0.927, 0.948), (0.458, 0.639), (0.822, 0.856)),
    ("5.2.4", 16, 200, (0.55, 0.595), (0.157, 0.193), (0.145, 0.182), (0.093, 0.136)),
    ("5.2.5", 32, 50, (0.346, 0.405), (0.094, 0.126), (0, 0.006), (0.458, 0.521)),
    ("5.2.6", 64, 20, (0.971, 0.983), (0.965, 0.988), (0.87, 0.88), (0.977, 0.993)),
    ("5.2.7", 32, 100, (0.737, 0.778), (0.22, 0.259), (0.148, 0.188), (0.122, 0.152)),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_power(examples, case):
    section, point, n, *ranges = case
    model, actual = examples[section].model(point), examples[section].actual(point)
    result = libgof.gof_power(model, actual, n=n, alpha=0.01, simulations=200_000, seed=1)
    for name, (low, high) in zip(("rms", "g2", "chi2", "ft"), ranges, strict=True):
        assert low <= result[name].power <= high, name


@pytest.mark.parametrize(("m", "chi2"), [(16, 350), (128, 750)])
def test_sample_sizes_of_the_first_example(examples, m, chi2):
    model, actual = examples["5.1.1"].model(m), examples["5.1.1"].actual(m)
    result = libgof.gof_sample_size(
        model, actual, alpha=0.01, power=0.99, statistics=("rms", "chi2"), seed=1
    )
    assert result["rms"].n == pytest.approx(185, rel=0.06)
    assert result["chi2"].n == pytest.approx(chi2, rel=0.06)
