"""The command says what is wrong or doubtful, and the options that it offers settle that."""

import re
import sys

import pytest


def test_a_result_is_printed_even_if_its_figure_cannot_be_saved(gof, tmp_path):
    (tmp_path / "fit.png").mkdir()
    status, output, messages = gof("test poisson --counts kicks.csv --plot fit.png")
    assert status == 2
    assert "200 draws" in output
    assert "cannot save the figure" in messages


@pytest.mark.parametrize(
    ("module", "line"), [("matplotlib", "kicks.csv --plot a.png"), ("openpyxl", "a.xlsx")]
)
def test_a_missing_extra_is_named(gof, monkeypatch, tmp_path, module, line):
    (tmp_path / "a.xlsx").write_bytes(b"PK\x03\x04")
    monkeypatch.setitem(sys.modules, module, None)
    status, _, messages = gof(f"test poisson --counts {line}")
    assert status == 2
    assert f"pip install {module}" in messages


BAD_LINES = {
    "poisson": "a command comes first, as in `gof test poisson`",
    "test poisson": "--counts --draws --dataset",
    "test poison --counts 1,2": "Did you mean poisson?",
    "test zipf --counts 1,2": "ranked power_law --exponent 1",
    "test .5,.5 --counts 1,2": "fixed --p .5,.5",
    "test ranked --counts 1,2": "ranked needs a model",
    "test ranked symmetry --counts 1,2": "ranked cannot hold symmetry",
    "test fixed --counts 1,2": "--p or --weights",
    "test poisson --counts 1,2 --sed 1": "did you mean --seed?",
    "test poisson --counts 1,2 --seed 1.5": "'1.5' is not a whole number",
    "test poisson --counts 1,2 --mean nan": "'nan' is not a number",
    "test poisson --counts 1,2 --prob .5": "--prob does not apply to poisson",
    "test poisson --counts 1,2 --column 2": "--column has no file",
    "test poisson --counts 1,2 --spectrum": "--spectrum goes with the model ranked",
    "test poisson --counts 1,2 --plot fit.doc": "such as .png",
    "test poisson --counts 1,2 --plot none/fit.png": "no folder 'none'",
    "test poisson --counts absent.csv": "cannot read 'absent.csv'",
    "test poisson --counts 1,x": "'x' is not a number",
    "test poisson --counts 12,000,5": "write thousands without them",
    "test poisson --counts 0=1,2": "'2' has no label",
    "test poisson --counts 0=1,0=2": "twice",
    "test poisson --counts kicks.csv --column corps": "The columns are 'deaths', 'count'",
    "test poisson --counts kicks.csv --encoding klingon": "not a known text encoding",
    "test poisson --counts kicks.csv --sheet 1": "--sheet is for xlsx",
    "test poisson --draws kicks.csv": "--counts in place of --draws",
    "test poisson --dataset yest": "yeast",
    "test fixed --p p.tsv --counts 1,2,3": "Choose one with --p-column",
    "test fixed --p p.tsv --column fair --counts 1,2,3": "Did you mean --p-column?",
    "test fixed --weights kicks.csv --counts kicks.csv": "--weights-column",
    "power uniform --actual .6,.4 --n 1,000": "write 1000",
    "power uniform --actual-weights 0,0 --n 9": "at least one must be above 0",
    "power poisson --actual 'poisson(2)' --n 9": "name=number",
    "power poisson --actual 'poisson(size=2)' --n 9": "poisson has no parameter 'size'",
    # The library's messages, with options in place of Python's arguments.
    "test poisson --counts 1,2.5": "--counts: bin 2",
    "test poisson --counts 1,2 --mean -1": "--mean must",
    "test poisson --counts 1,2 --stop-after 0": "--stop-after must",
    "test poisson --counts 1,2 --pool-tail": "--pool-tail needs --high",
    "test poisson --counts 1,2 --conditional": "--conditional",
    "test poisson --counts 1,2 --method exact": "--method simulate",
    "test poisson --counts 1,2 --statistics foo": "cressie_read:LAMBDA",
    "compare --low 1 --counts 3,4": "--low applies to no model",
    "compare poisson power_law --draws 1,2,3,1": "give both --low 1",
    "test hurdle --counts 3,4": "as in `hurdle poisson`",
    "test beta_binomial --trials 3 --a -1 --counts 1,2,3": "--a must be",
    "test poisson --counts 0=3,2-5=4": "no class for the value 1",
    "test poisson --draws 1e17,2": "past the limit of 2^53",
    "test poisson --dataset health": "choose a two-way model",
    "test independence --counts 3,1,1,3": "'3,1;1,3'",
    "test fixed --p 1,.5,1 --counts 1,2,3": "--weights",
    "test fixed --p .5,.3,.2 --draws a,b": "as in a=0.25",
    "test fixed --p a=.5,b=.5 --draws b,low=1": "'low=1'",
    "power uniform --actual 3,2 --n 9": "--actual-weights",
    "power uniform --actual .6,.4 --n 9 --alpha 1e-9": "--simulations",
    "sample-size uniform --actual .5,.5": "fits --actual exactly",
}


@pytest.mark.parametrize("line", BAD_LINES)
def test_bad_input_gets_status_2_and_one_line(gof, line):
    status, output, messages = gof(line)
    assert (status, output) == (2, "")
    assert re.fullmatch("gof: error: .*\n", messages)
    assert BAD_LINES[line] in messages


@pytest.mark.parametrize("word", ["total", "sum", "All"])
@pytest.mark.parametrize("count", [3, 230])
def test_no_totals_keeps_a_bin_named_like_a_total(result, tmp_path, word, count):
    (tmp_path / "words.csv").write_text(f"word,count\nthe,120\nof,70\nand,40\n{word},{count}\n")
    for source in ("words.csv", f"the=120,of=70,and=40,{word}={count}"):
        assert result(f"test ranked power_law --counts {source} --no-totals")["n"] == 230 + count


def test_no_totals_applies_to_tables_and_to_weights(result, tmp_path):
    (tmp_path / "loss.csv").write_text("loss,x,y\nnone,5,6\npartial,7,8\ntotal,1,2\n")
    assert result("test independence --counts loss.csv --no-totals")["n"] == 29
    power = "power uniform --n 20 --actual-weights"
    assert result(f"{power} a=3,b=2,total=1 --no-totals")["n"] == 20


def test_messages_on_a_list_name_the_option_to_give_or_given(gof):
    assert "give --no-totals if" in gof("test uniform --counts a=3,b=2,total=1")[2]
    assert "--no-header has no file" in gof("test uniform --counts 3,2,1 --no-header")[2]


@pytest.mark.parametrize(
    ("code", "option"),
    [
        ("NN", "--missing NN"),
        ("--", "--missing=--"),
        ("--", "--missing --"),
        ("-/-", "--missing -/-"),
        ("00", "--missing 00"),
    ],
)
def test_codes_for_missing_genotypes(gof, result, tmp_path, code, option):
    (tmp_path / "g.csv").write_text("genotype\n" + f"AA\nAG\nGG\n{code}\n" * 3)
    line = "test hardy_weinberg --draws g.csv"
    assert re.search("(note|error): .*missing values.*--missing", gof(f"{line} --simulations 9")[2])
    assert result(f"{line} {option}")["n"] == 9


@pytest.mark.parametrize(
    ("option", "text"),
    [
        ("--draws", "rs1,rs2\n" + "AA,AG\nGG,AA\nAG,GG\n" * 4),
        ("--counts", "AA,AB,BB\n30,50,20\n40,45,15\n25,50,25\n"),
        ("--counts", "AA,AB,BB\n30,50,20\n40,45,15\n"),
        ("--counts", "snp,AA,AB,BB\nrs1,30,50,20\nrs2,40,45,15\n"),
    ],
)
def test_several_loci_are_not_one(gof, tmp_path, option, text):
    (tmp_path / "g.csv").write_text(text)
    status, _, message = gof(f"test hardy_weinberg {option} g.csv")
    assert status == 2
    assert "one locus at a time" in message


def test_probabilities_with_another_sum_point_to_weights(gof):
    assert "as --weights to have" in gof("test fixed --p 9,3 --counts 5,2")[2]


@pytest.mark.parametrize(
    ("model", "text"),
    [
        ("log_series", "species,count\noak,17\nash,4\nelm,1\n"),
        ("benford", "amount\n362.33\n5.26\n"),
        ("benford", "invoice,amount\n0,($362.33)\n1,$5.26\n2,$7.10\n"),
        ("hardy_weinberg --column rs1", "id,rs1\na,NA\nb,AA\nc,AG\n"),
    ],
)
def test_draws_given_as_counts_are_offered_draws(gof, tmp_path, model, text):
    (tmp_path / "draws.csv").write_text(text)
    message = gof(f"test {model} --counts draws.csv")[2]
    assert "give --draws" in message
    assert "--skip" not in message


@pytest.mark.parametrize(
    ("model", "cells", "options", "observed"),
    [
        ("hardy_weinberg", "AA AG GG NA NN AG", "--missing NN", [1, 2, 1]),
        ("uniform", "a b NA 0 NaN a", "--missing 0", [2, 1]),
        ("uniform", "EU NA NA NULL ?", "--not-missing NA --missing ?", [1, 2]),
        ("fixed --p EU=.5,NA=.5", "EU NA NA ?", "--missing ?", [1, 2]),
        ("fixed --p EU=.5,NA=.5", "EU NA EU", "--missing NA", [2, 0]),
        ("poisson", "1.0 99.0 NaN 0.0 1.0 -9.0", "--missing 99 --missing -9", [1, 2]),
    ],
)
def test_missing_adds_to_the_usual_markers(result, tmp_path, model, cells, options, observed):
    (tmp_path / "d.csv").write_text("\n".join(["value", *cells.split()]))
    for source in "d.csv", ",".join(cells.split()):
        assert result(f"test {model} --draws {source} {options}")["observed"] == observed


def test_a_marker_that_may_be_a_label_is_told_the_remedy(gof, result, tmp_path):
    (tmp_path / "c.csv").write_text("region,count\nEU,5\nNA,7\nAS,2\n?,1\n")
    for data in "--draws pets.csv --header", "--counts c.csv":
        messages = gof(f"test uniform {data} --missing ? --simulations 9")[2]
        assert re.findall("--not-missing (.*) if", messages) == ["NA"]
    assert result("test uniform --counts c.csv --missing ?")["observed"] == [5, 2]
    assert result("test uniform --counts c.csv --not-missing NA")["observed"] == [5, 7, 2, 1]
    assert "both" in gof("test uniform --counts c.csv --missing NA --not-missing NA")[2]


def test_blank_lines_that_uniq_counted_are_not_the_label_na(gof, result, tmp_path):
    (tmp_path / "u.txt").write_text("      2 \n      5 EU\n      7 NA\n")
    line = "test uniform --counts u.txt --not-missing NA"
    assert "line 1 has no label" in gof(line)[2]
    assert result(f"{line} --missing ''")["observed"] == [5, 7]


def test_abundances_given_as_counts_are_offered_draws(gof):
    messages = gof("test log_series --simulations 9 --counts 31,7,2" + ",1" * 8)[2]
    assert re.search("warning: --counts has 8 entries of 1.*give --draws in place of", messages)
