"""The command gives what the library gives."""

import csv
import io
import json
import re
import shlex
import sys

import pytest

import libgof
from libgof._input.ways import ShownFrom1
from libgof.cli.models import MODELS

RUN = {"seed": 1, "simulations": 400}
KICKS = [109, 65, 22, 3, 1]
TABLE = [[30, 7, 4], [12, 25, 9], [1, 5, 8]]


def as_json(result):
    return json.loads(json.dumps(result.to_dict()))


MODEL_LINES = {
    "fixed --p .5,.3,.1,1/20,5%": libgof.Fixed([0.5, 0.3, 0.1, 0.05, 0.05]),
    "fixed --weights 9,3,3,1,1": libgof.Fixed(weights=[9, 3, 3, 1, 1]),
    "uniform --bins 7": libgof.Uniform(7),
    "poisson": libgof.Poisson(),
    "poisson --mean 0.7 --high 4 --pool-tail": libgof.Poisson(0.7, high=4, pool_tail=True),
    "geometric --prob 1/2 --low 1": libgof.Geometric(0.5, low=1),
    "binomial --trials 6": libgof.Binomial(6),
    "Negative-Binomial --size 3": libgof.NegativeBinomial(3),
    "zero_inflated_poisson --zero-prob 0.1": libgof.ZeroInflatedPoisson(zero_prob=0.1),
    "log_series": libgof.LogSeries(),
    "power_law --high 9 --exponent 2": libgof.PowerLaw(2, high=9),
    "log_linear --scores -2,-1,0,1,2 --weights 1,2,2,1,1 --theta -1": libgof.LogLinear(
        [-2, -1, 0, 1, 2], [1, 2, 2, 1, 1], -1
    ),
    "ranked --head 1 power_law --bins 8": libgof.Ranked(libgof.PowerLaw(), 8, 1),
    "tied --groups -,a,a,b,b --known .5,-,-,-,-": libgof.Tied(
        [None, *"aabb"], [0.5, None, None, None, None]
    ),
    "beta_binomial --trials 6 --a 2": libgof.BetaBinomial(6, 2),
    "conway_maxwell_poisson --nu 1.5": libgof.ConwayMaxwellPoisson(nu=1.5),
    "power_law": libgof.PowerLaw(),
    "cutoff_power_law --exponent 1": libgof.CutoffPowerLaw(1),
    "zipf_mandelbrot --shift 2": libgof.ZipfMandelbrot(shift=2),
    "yule_simon --rho 2": libgof.YuleSimon(2),
    "log_normal --sigma 1/2": libgof.LogNormal(sigma=0.5),
    "poisson_log_normal --mu -1 --sigma 1": libgof.PoissonLogNormal(-1, 1),
    "zero_inflated geometric --zero-prob 0.1": libgof.ZeroInflated(libgof.Geometric(), 0.1),
    "hurdle poisson --mean 1 --high 5": libgof.Hurdle(libgof.Poisson(1), high=5),
    "tail power_law --low 2": libgof.Tail(libgof.PowerLaw(), 2),
    "geometric --edges 0,1,2,4,8": libgof.Geometric(edges=[0, 1, 2, 4, 8]),
    "step": libgof.Step(),
    "benford --digits 1": libgof.Benford(),
    "second_digit": libgof.SecondDigit(),
    "last_two_digits --decimals 2": libgof.LastTwoDigits(2),
    "hardy_weinberg": libgof.HardyWeinberg(),
    "symmetry": libgof.Symmetry(),
    "independence": libgof.Independence(),
    "homogeneity": libgof.Homogeneity(),
    "margins --margins 1+2": libgof.Margins([ShownFrom1(0), ShownFrom1(1)]),
}


@pytest.mark.filterwarnings("ignore:the tail has")
@pytest.mark.parametrize("line", MODEL_LINES)
def test_each_model_gives_the_librarys_result(result, line):
    model = MODEL_LINES[line]
    counts, text = KICKS, "109,65,22,3,1"
    if line == "benford --digits 1":
        counts, text = [*KICKS, 4, 3, 2, 1], text + ",4,3,2,1"
    elif "_digit" in line:
        counts = KICKS * (2 if line == "second_digit" else 20)
        text = ",".join(map(str, counts))
    elif model._two_way:
        counts, text = TABLE, "'30,7,4;12,25,9;1,5,8'"
    expected = libgof.gof_test(model, counts=counts, **RUN)
    assert result(f"test {line} --counts {text}") == as_json(expected)


def test_every_built_in_model_is_reached():
    exported = (getattr(libgof, name) for name in libgof.__all__)
    kinds = {kind for kind in exported if isinstance(kind, type) and issubclass(kind, libgof.Model)}
    assert kinds - {libgof.Model, libgof.Custom} == set(map(type, MODEL_LINES.values()))


@pytest.mark.parametrize(
    ("line", "settings"),
    [
        ("--conditional", {"conditional": True}),
        ("--conditional --method exact", {"conditional": True, "method": "exact"}),
        ("--stop-after 5 --threads 2", {"stop_after": 5}),
        (
            "--statistics nll,cressie_read:2/3 --statistics RMS",
            {"statistics": ["nll", libgof.CressieRead(2 / 3), "rms"]},
        ),
    ],
)
def test_settings_reach_the_library(result, line, settings):
    expected = libgof.gof_test("independence", counts=[[3, 1], [1, 3]], **RUN, **settings)
    assert result(f"test independence --counts '3,1;1,3' {line}") == as_json(expected)


def test_fishers_tea_tasting(result):
    found = result(
        "test independence --counts '3,1;1,3' --conditional --method exact --statistic nll"
    )
    assert found["tests"]["nll"]["pvalue"] == pytest.approx(34 / 70, rel=1e-12)


def test_a_data_set_prints_as_in_python(gof):
    expected = libgof.gof_test("hardy_weinberg", counts=libgof.datasets.load("rhesus"), **RUN)
    line = "test hardy_weinberg --dataset rhesus --seed 1 --simulations 4e2"
    assert gof(line) == (0, f"{expected}\n", "")


@pytest.mark.parametrize(
    "model",
    [
        "fixed --p 6=.25,4=.5,8=.25",
        "fixed --p p.tsv --p-column fair",
        "fixed --p rolls.csv --p-column p --label-column face",
        "tied --groups rolls.csv --groups-column group --known 4=0.5",
    ],
)
def test_labels_are_matched(result, model):
    found = result(f"test {model} --counts rolls.csv --label-column face --statistics chi2")
    assert found["statistic"] == pytest.approx(6.1875)


def test_groups_and_known_from_files(result):
    found = result("test tied --groups groups.csv --counts 4=11,6=7,8=14")
    assert dict(zip(found["labels"], found["expected"], strict=True)) == {4: 11, 6: 10.5, 8: 10.5}
    known = "--groups 6=x,8=x --known rolls.csv --known-column known"
    assert sorted(result(f"test tied {known} --counts 4=11,6=7,8=14")["expected"]) == [8, 8, 16]


def test_a_model_without_labels_shows_the_order_that_it_took(gof):
    assert "'a', 'b', in that order" in gof("test fixed --p .9,.1 --draws b,a,b")[2]
    assert gof("test fixed --p .9,.1 --draws 2,1,2")[2] == ""


def test_a_last_label_pools_the_tail(result):
    expected = libgof.gof_test(
        libgof.Poisson(high=3, pool_tail=True), counts=[109, 65, 22, 4], **RUN
    )
    assert result("test poisson --counts pooled.csv") == as_json(expected)


def test_axes_are_aligned_by_label(result):
    assert result("test symmetry --counts crossed.csv")["observed"] == [[40, 5], [15, 20]]
    found = result("test symmetry --draws visits.csv --column before --column after")
    assert found["observed"] == [[0, 2], [1, 1]]


def test_the_models_labels_reveal_a_header_and_missing_draws_are_reported(gof):
    status, output, messages = gof("test fixed --p cat=.5,dog=.5 --draws pets.csv --json")
    assert (status, json.loads(output)["observed"]) == (0, [2, 1])
    assert "gof: warning: --draws: dropped 1 missing value" in messages


def test_spectrum(result):
    found = result("test ranked power_law --counts spectrum.csv --spectrum")
    assert found["observed"] == [9, 2, 2, 1, 1, 1, 1]


def test_standard_input(result, monkeypatch, tmp_path):
    data = io.BytesIO((tmp_path / "kicks.csv").read_text().encode("utf-16"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(data))
    assert result("test poisson --counts -") == result("test poisson --counts kicks.csv")


def test_notes_go_to_standard_error_unless_quiet(gof):
    _, output, messages = gof("test poisson --counts titled.csv --seed 1")
    assert "gof: note: titled.csv: left out the total in line 8" in messages
    assert gof("test poisson --counts titled.csv --seed 1 --quiet") == (0, output, "")


def test_json_is_strict_where_a_statistic_is_infinite(gof):
    status, output, messages = gof("test fixed --p .5,.5,0 --counts 8,3,5 --json")
    found = json.loads(output, parse_constant=pytest.fail)
    assert (status, found["format_version"]) == (0, libgof.FORMAT_VERSION)
    assert float(found["tests"]["chi2"]["statistic"]) == float("inf")
    assert "warning" in messages
    assert "bin 3" in messages


@pytest.mark.parametrize(
    ("line", "model", "actual", "settings"),
    [
        ("uniform --actual .4,.3,.3 --n 50", "uniform", [0.4, 0.3, 0.3], {"n": 50}),
        (
            "poisson --actual 'negative_binomial(size=4, mean=2)' --n 20,1e2 --alpha 0.1",
            "poisson",
            libgof.NegativeBinomial(4, 2),
            {"n": [20, 100], "alpha": 0.1},
        ),
        (
            "independence --actual-weights '3,1;1,3' --n 20 --calibration nested",
            "independence",
            [[3 / 8, 1 / 8], [1 / 8, 3 / 8]],
            {"n": 20, "calibration": "nested"},
        ),
        (
            "poisson --actual-weights kicks.csv --n 50",
            "poisson",
            [count / 200 for count in KICKS],
            {"n": 50},
        ),
    ],
)
def test_power(result, line, model, actual, settings):
    assert result(f"power {line}") == as_json(libgof.gof_power(model, actual, **RUN, **settings))


def test_sample_size(result):
    actual = {6: 0.1, 4: 0.1, 8: 0.8}
    expected = libgof.gof_sample_size("uniform", actual, power=0.9, max_n=1000, **RUN)
    line = "sample-size uniform --actual p.tsv --column loaded --power .9 --max-n 1000"
    assert result(line) == as_json(expected)


@pytest.mark.parametrize(
    ("line", "name", "start"),
    [
        ("test poisson --counts kicks.csv", "fit.png", b"\x89PNG"),
        ("power uniform --actual .6,.4 --n 20,40", "power.svg", b"<?xml"),
        ("sample-size uniform --actual .8,.2", "n.pdf", b"%PDF"),
    ],
)
def test_plot(result, tmp_path, line, name, start):
    assert result(f"{line} --plot {name}") == result(line)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_help_and_version(gof):
    assert gof("--version") == (0, f"gof {libgof.__version__}\n", "")
    assert "examples:" in gof("--help")[1]
    assert gof("") == (2, "", gof("--help")[1])


@pytest.mark.parametrize("command", ["test", "power", "sample-size"])
def test_the_examples_in_the_help_run(gof, result, command):
    status, text, _ = gof(f"{command} --help")
    assert status == 0
    assert all(f"\n  {name} " in text for name in MODELS)
    examples = re.findall(r"^  gof (?!.*\.xlsx)(.*)", text, re.MULTILINE)
    assert examples
    for example in examples:
        assert result(example)["tests"]


@pytest.mark.parametrize(
    ("line", "name", "chi2"),
    [
        ("symmetry", "vision_women.csv", 19.10655),
        ("benford --digits 2", "benford_payments_first_two.csv", 32100.90),
    ],
)
def test_outside_data(result, data_folder, line, name, chi2):
    found = result(f"test {line} --counts {shlex.quote(str(data_folder / name))}")
    assert found["tests"]["chi2"]["statistic"] == pytest.approx(chi2, rel=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "visits,people\n0,30\n1,25\n2-4,18\n5-9,3\n",
        "0;30\n1;25\n2 to 4;18\n5\u20139;3\n",
        "0,1,2-4,5-9\n30,25,18,3\n",
    ],
)
def test_grouped_classes_in_a_file(result, tmp_path, text):
    (tmp_path / "classes.csv").write_text(text, encoding="utf-8")
    expected = libgof.gof_test("poisson", counts={0: 30, 1: 25, "2-4": 18, "5-9": 3}, **RUN)
    assert libgof.from_dict(result("test poisson --counts classes.csv")) == expected


def test_a_sparse_file_and_the_fit_in_a_table(result, tmp_path):
    counts = {1: 900, 2: 230, 3: 99, 40: 2, 2**53 - 1: 1}
    (tmp_path / "sizes.csv").write_text("".join(f"{k},{n}\n" for k, n in counts.items()))
    expected = libgof.gof_test(libgof.Tail("power_law", 2), counts=counts, **RUN)
    found = result("test tail power_law --low 2 --counts sizes.csv --output fit.csv")
    assert libgof.from_dict(found) == expected
    row = next(csv.DictReader((tmp_path / "fit.csv").read_text().splitlines()))
    assert (float(row["aic"]), int(row["tail_size"])) == (expected.aic, 332)
    assert float(row["exponent_interval_low"]) == expected.parameter_intervals["exponent"][0]


def test_compare(result, tmp_path):
    models = [libgof.Binomial(6, 0.1), libgof.Hurdle("poisson"), libgof.BetaBinomial(6)]
    expected = libgof.gof_compare(models, counts=KICKS, **RUN)
    line = "compare 'binomial(prob=0.1)' hurdle poisson --trials 6 beta_binomial --counts kicks.csv"
    assert libgof.from_dict(result(f"{line} --output fits.csv")) == expected
    rows = csv.DictReader((tmp_path / "fits.csv").read_text().splitlines())
    assert [float(row["aic"]) for row in rows] == expected.aic.tolist()
    assert result("compare --counts kicks.csv --output fits.html")["best"] == "Poisson()"
    assert "<img" in (tmp_path / "fits.html").read_text()
