"""C, Python and R give the same bits. Run by `tests/run cross`.

Python and R share this process, each with its own copy of the core, and the three use
different numbers of threads.
"""

import os
import re
import subprocess
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from cross_cases import CRESSIE_READ_LAMBDA, read_cases
from cross_verdicts import EFFECTS, EXPECTED, likelihood_values, verdict_values
from rpy2 import robjects

import libgof

HERE = Path(__file__).parent
CASES = read_cases()
SEEDS = (0, 2**32 + 5, 2**53 - 1)

pytestmark = pytest.mark.filterwarnings("ignore:.* (unreliable|too short) :libgof.GofWarning")
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
# With no models named: with zeros, without, with a long tail, and with both.
UNNAMED = [
    {"0": 447, "1": 132, "2": 42, "3": 21, "4": 3, "5": 2},
    {"1": 41, "2": 6, "3": 22, "4": 3, "6": 1},
    {"1": 61, "2": 15, "3": 9, "4": 3, "9": 2, "40": 1, "250": 1},
    {"0": 20, "1": 31, "2": 15, "3": 4, "7": 2, "90": 1},
    {"0": 9, "1": 12, "2": 26, "3-5": 39, "6-10": 13, "11+": 1},
]


@pytest.fixture(scope="module")
def from_c():
    command = [os.environ["LIBGOF_ANSWERS"], *map(str, SEEDS)]
    output = subprocess.check_output(command, cwd=HERE.parents[1], text=True)
    return {
        (name, int(seed)): bits(map(float.fromhex, values))
        for name, seed, *values in map(str.split, output.splitlines())
    }


@pytest.fixture(scope="module")
def r():
    robjects.r["source"](str(HERE / "run_case.R"))
    return robjects.globalenv


def bits(values):
    return [float(value).hex() for value in values]


def python_class(name):
    return getattr(libgof, name.title().replace("_", ""))


def python_model(case):
    if case.model == "custom":
        return libgof.Custom(lambda counts: (counts + counts[::-1]) / (2 * counts.sum()))
    model = python_class(case.model)(**case.model_arguments)
    return python_class(case.wrapper)(model, **case.wrapper_arguments) if case.wrapper else model


def python_data(case):
    if case.values is None:
        return case.data
    tables = [
        dict(zip(case.values, row, strict=True)) for row in np.atleast_2d(*case.data.values())
    ]
    return {"counts": tables if case.function == "gof_test_many" else tables[0]}


def python_result(case, seed):
    statistics = [
        libgof.CressieRead(CRESSIE_READ_LAMBDA) if name == "cressie_read" else name
        for name in case.statistics
    ]
    arguments = python_data(case) | case.options | {"seed": seed, "threads": 3}
    if statistics:
        arguments["statistics"] = statistics
    result = getattr(libgof, case.function)(python_model(case), **arguments)
    return result, list(result.tests.values())


def rivals(case):
    return case, replace(case, model=case.against)


def python_comparison(case, seed):
    models, simulations = map(python_model, rivals(case)), case.options["simulations"]
    options = {"simulations": simulations, "seed": seed, "threads": 3}
    return libgof.gof_compare(list(models), **python_data(case), **options)


def from_python(case, seed):
    result, tests = python_result(case, seed)
    verdict = verdict_values(result) if "verdict" in case.options else []
    if "actual" in case.data:
        rows = [np.column_stack([t.n, t.power, t.stderr]) for t in tests]
        return bits([*np.ravel(rows), *verdict])
    rows = [
        np.column_stack(
            [t.statistic, t.pvalue, t.stderr, np.atleast_2d(t.interval), t.hits, t.simulations]
        )
        for t in tests
    ]
    expected = result.expected.ravel()[:EXPECTED] if case.function == "gof_test" else []
    likelihood = likelihood_values(result, "verdict" in case.options) if case.likelihood else []
    ratio = []
    if case.against:
        comparison = python_comparison(case, seed)
        ratio = comparison.vuong[1], comparison.ratio_pvalue[1]
    return bits([*np.ravel(rows), *expected, *verdict, *likelihood, *ratio])


def to_r(value):
    if isinstance(value, dict):
        return robjects.r["list"](**{key: to_r(item) for key, item in value.items()})
    if isinstance(value, tuple):  # axes, which R numbers from 1, or a list of sets of them
        nested = isinstance(value[0], tuple)
        return robjects.r["list"](*map(to_r, value)) if nested else to_r(np.add(value, 1))
    if isinstance(value, np.ndarray) and value.dtype == bool:
        return robjects.globalenv["as_table"](to_r(value + 0), to_r(list(value.shape)))
    if isinstance(value, bool | str):
        return value
    return robjects.FloatVector(
        [robjects.NA_Real if item is None else float(item) for item in np.ravel(value)]
    )


def r_model(r, case):
    arguments = case.model, case.model_arguments, case.wrapper, case.wrapper_arguments
    return r["make_model"](*map(to_r, arguments))


def r_data(r, case):
    data = {role: r["as_table"](to_r(x), to_r(list(x.shape))) for role, x in case.data.items()}
    return {"counts": r["by_value"](data["counts"], to_r(case.values))} if case.values else data


def r_result(r, case, seed):
    statistics = r["make_statistics"](robjects.StrVector(case.statistics), CRESSIE_READ_LAMBDA)
    arguments = robjects.r["c"](
        robjects.r["list"](statistics=statistics, **r_data(r, case)),
        to_r(case.options | {"seed": seed, "threads": 2}),
    )
    return r["run_case"](case.function, r_model(r, case), arguments)


def r_comparison(r, case, seed):
    models = robjects.r["list"](*(r_model(r, rival) for rival in rivals(case)))
    options = {"simulations": case.options["simulations"], "seed": seed, "threads": 2}
    arguments = robjects.r["c"](robjects.r["list"](**r_data(r, case)), to_r(options))
    return r["run_case"]("gof_compare", models, arguments)


def from_r(r, case, seed):
    result = r_result(r, case, seed)
    values = list(r["answer_values"](result, EXPECTED))
    if "verdict" in case.options:
        values += r["verdict_values"](result, EXPECTED, robjects.StrVector(EFFECTS))
    if case.likelihood:
        values += r["likelihood_values"](result, EXPECTED, "verdict" in case.options)
    if case.against:
        comparison = r_comparison(r, case, seed)
        values += [comparison.rx2(name)[1] for name in ("vuong", "ratio_pvalue")]
    return bits(values)


def shared_text(lines):
    """What is printed, less the model's name, the notes and each language's spelling."""
    text = "\n".join(line for line in lines[1:] if not line.startswith("Note:"))
    text = re.sub(r"  index (\d+):", lambda found: f"  table {int(found[1]) + 1}:", text)
    return re.sub(r"(?<=tables) of \d+( x \d+)+", "", text).strip().replace("Inf", "inf")


def warning_words(messages):
    shared = [text for text in messages if re.search(" unreliable | too short ", text)]
    return [re.findall(r"[\w%]+", text.lower()) for text in shared]


@each_case
def test_python_gives_the_bits_of_c(case, from_c):
    for seed in SEEDS:
        assert from_python(case, seed) == from_c[case.name, seed]


@each_case
def test_r_gives_the_bits_of_c(case, from_c, r):
    for seed in SEEDS:
        assert from_r(r, case, seed) == from_c[case.name, seed]


@each_case
def test_python_and_r_print_and_warn_the_same(case, r):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        in_python, _ = python_result(case, SEEDS[0])
    in_r = r_result(r, case, SEEDS[0])
    assert shared_text(list(robjects.r["format"](in_r))) == shared_text(str(in_python).split("\n"))
    assert warning_words(in_r.rx2("notes")) == warning_words(str(w.message) for w in caught)


EXACT = {"conditional": True, "method": "exact"}
STRATA = np.arange(1, 25).reshape(2, 3, 4) % 7
SENTENCES = [
    *(
        (model, arguments, counts, {"alternative": side})
        for side in ("greater", "less")
        for model, arguments, counts in [
            ("uniform", {}, np.array([12, 5])),
            ("hardy_weinberg", {}, np.array([20, 9, 14])),
            ("symmetry", {}, np.arange(9).reshape(3, 3)),
            ("homogeneity", {}, np.arange(5, 21).reshape(2, 8)),
            ("independence", {"given": (1,)}, STRATA + 9),
        ]
    ),
    ("independence", {}, np.array([[9, 2], [3, 8]]), EXACT),
    ("uniform", {}, np.array([15, 5]), EXACT),
    ("independence", {}, np.array([[3, 4], [0, 0]]), {}),
    ("margins", {"margins": ((0, 1),)}, np.array([[3, 4], [5, 9]]), {}),
    ("independence", {}, STRATA.reshape(2, 2, 2, 3) ** 2 + 9, {}),
]


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize(("model", "arguments", "counts", "options"), SENTENCES)
def test_python_and_r_word_directions_and_remedies_alike(
    model, arguments, counts, options, labelled, r
):
    options = options | {"simulations": 200, "seed": 1}
    table = r["as_table"](to_r(counts), to_r(list(counts.shape)))
    if labelled and model != "hardy_weinberg":
        table, counts = r["lettered"](table), lettered(counts)
    in_python = libgof.gof_test(python_class(model)(**arguments), counts=counts, **options)
    given = robjects.r["c"](robjects.r["list"](counts=table), to_r(options))
    in_r = r["run_case"]("gof_test", r["make_model"](model, to_r(arguments), "", to_r({})), given)
    assert shared_text(list(robjects.r["format"](in_r))) == shared_text(str(in_python).split("\n"))


def lettered(counts):
    return dict(zip("abcdefgh", map(lettered, counts), strict=False)) if counts.ndim else counts


def comparison_text(lines, models):
    """What is printed, with each model's name replaced by its place."""
    text = "\n".join(["", *lines])
    for at, model in sorted(enumerate(models), key=lambda entry: -len(entry[1])):
        text = text.replace(model, f"<{at}>")
    return re.sub(" +", " ", shared_text(text.split("\n")))


def assert_same_comparison(in_python, in_r):
    for name in ("loglik", "aic", "delta_aic", "pvalue", "vuong", "ratio_pvalue"):
        assert bits(in_r.rx2(name)) == bits(getattr(in_python, name)), name
    in_words = comparison_text(robjects.r["format"](in_r), in_r.rx2("models"))
    assert in_words == comparison_text(str(in_python).split("\n"), in_python.models)


@pytest.mark.parametrize("case", [c for c in CASES if c.against], ids=lambda case: case.name)
def test_python_and_r_compare_the_same(case, r):
    assert_same_comparison(python_comparison(case, SEEDS[0]), r_comparison(r, case, SEEDS[0]))


@pytest.mark.parametrize("counts", UNNAMED)
def test_python_and_r_try_the_same_families(counts, r):
    options = {"simulations": 30, "seed": 1}
    named = robjects.r["unlist"](to_r(counts))
    arguments = robjects.r["c"](robjects.r["list"](counts=named), to_r(options))
    in_r = r["run_case"]("gof_compare", robjects.NULL, arguments)
    assert_same_comparison(libgof.gof_compare(counts=counts, **options), in_r)


def test_the_cases_reach_each_kind_of_verdict():
    text = "".join(str(python_result(c, SEEDS[0])[0]) for c in CASES if "verdict" in c.options)
    phrases = [
        *("There is evidence", "no clear evidence", "No conclusion", "too many", "too few"),
        *("leaves them out", "The fit is a limit", "Bonferroni", "adjusted P", "count as power"),
        *("a bin past", "The tail, from", "too short", "95% intervals", "were not observed"),
    ]
    assert [phrase for phrase in phrases if phrase not in text] == []


@each_case
def test_only_a_simulated_case_depends_on_its_seed(case, from_c):
    """If every simulation were a hit, or none, any stream would pass the tests above."""
    answers = {tuple(from_c[case.name, seed]) for seed in SEEDS}
    assert (len(answers) == 1) == (case.options.get("method") == "exact")


def test_every_model_has_a_case():
    exported = [getattr(libgof, name) for name in libgof.__all__]
    models = {
        kind for kind in exported if isinstance(kind, type) and issubclass(kind, libgof.Model)
    }
    used = {python_class(name) for case in CASES for name in (case.model, case.wrapper) if name}
    assert used == models - {libgof.Model}
