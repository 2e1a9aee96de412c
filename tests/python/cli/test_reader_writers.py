"""Files that pandas, Polars, NumPy, openpyxl, R and `uniq -c` write."""

import io
import os
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

from libgof.cli.reader import FileOptions, InputError, Request, Shape, read_bins, read_draws

KICKS = {0: 109, 1: 65, 2: 22, 3: 3, 4: 1}
COLOURS = {"blue": 100_000, "green": 7, "red": 1250}
SMOKERS = {
    ("no", "dead"): 30,
    ("no", "ill"): 7,
    ("no", "well"): 40,
    ("yes", "dead"): 12,
    ("yes", "ill"): 25,
    ("yes", "well"): 9,
}
CODED = {(int(a == "yes"), ["dead", "ill", "well"].index(b)): n for (a, b), n in SMOKERS.items()}
BINARY = {("female", 0): 81, ("female", 1): 233, ("male", 0): 468, ("male", 1): 109}
MATRIX = [[30, 7, 40], [12, 25, 9]]


def check(kind, data, name=""):
    """Assert that a file holds the table of this kind."""
    if kind == "deaths":
        assert Counter(read_draws(data, Request(Shape.INTEGERS), name)) == KICKS
    elif kind == "people":
        assert Counter(read_draws(data, Request(Shape.TABLE), name)) == SMOKERS
    elif kind == "matrix":
        found = read_bins(data, Request(Shape.TABLE), name)
        assert found == MATRIX or list(found.values()) == [*MATRIX[0], *MATRIX[1]]
    else:
        shape, meaning = {
            "kicks": (Shape.INTEGERS, KICKS),
            "colours": (Shape.CATEGORIES, COLOURS),
            "smokers": (Shape.TABLE, SMOKERS),
            "coded": (Shape.TABLE, CODED),
            "binary": (Shape.TABLE, BINARY),
        }[kind]
        assert read_bins(data, Request(shape), name) == meaning


def observations(counts, names):
    return pd.DataFrame(Counter(counts).elements(), columns=names)


deaths = observations(KICKS, ["deaths"])["deaths"]
people = observations(SMOKERS, ["smoker", "state"])
coded = observations(CODED, ["smoker", "state"])
binary = observations(BINARY, ["sex", "survived"])
FRAMES = {
    "kicks_value_counts": deaths.value_counts(),
    "kicks_reset": deaths.value_counts().reset_index(),
    "kicks_size": deaths.groupby(deaths).size().rename(None),
    "kicks_unnamed": pd.Series(KICKS),
    "kicks_floats": pd.concat([deaths, pd.Series([np.nan])]).value_counts().astype(float),
    "kicks_across": deaths.value_counts().to_frame().T,
    "colours_series": pd.Series(COLOURS),
    "colours_named": pd.Series(COLOURS).rename_axis("colour"),
    "colours_frame": pd.DataFrame({"colour": list(COLOURS), "sold": list(COLOURS.values())}),
    "colours_across": pd.DataFrame([COLOURS]),
    "deaths_series": deaths,
    "deaths_unnamed": deaths.rename(None),
    "deaths_shuffled": deaths.sample(frac=1, random_state=1),
    "people_frame": people,
    "smokers_crosstab": pd.crosstab(people.smoker, people.state),
    "smokers_margins": pd.crosstab(people.smoker, people.state, margins=True),
    "smokers_value_counts": people.value_counts(),
    "smokers_size": people.groupby(["smoker", "state"]).size(),
    "smokers_reset": people.value_counts().reset_index(),
    "smokers_pivot": people.assign(n=1).pivot_table(["n"], "smoker", "state", "sum"),
    "coded_crosstab": pd.crosstab(coded.smoker, coded.state),
    "coded_margins": pd.crosstab(coded.smoker, coded.state, margins=True),
    "coded_value_counts": coded.value_counts(),
    "binary_crosstab": pd.crosstab(binary.sex, binary.survived),
    "matrix_frame": pd.DataFrame(MATRIX),
}
WAYS = {
    "csv": lambda frame, file: frame.to_csv(file),
    "european": lambda frame, file: frame.to_csv(file, sep=";", decimal=",", encoding="utf-8-sig"),
    "utf16": lambda frame, file: frame.to_csv(file, sep="\t", encoding="utf-16", quoting=1),
    "gzip": lambda frame, file: frame.to_csv(file, compression="gzip", lineterminator="\r\n"),
    "xlsx": lambda frame, file: frame.to_excel(file),
    "offset": lambda frame, file: frame.to_excel(file, startrow=2, startcol=1),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", FRAMES)
def test_pandas(name, way):
    file = io.BytesIO()
    WAYS[way](FRAMES[name], file)
    check(name.split("_")[0], file.getvalue())


@pytest.mark.parametrize(
    "name", ["kicks_reset", "colours_frame", "deaths_series", "people_frame", "smokers_reset"]
)
def test_frames_without_an_index(name):
    frame, kind = pd.DataFrame(FRAMES[name]), name.split("_")[0]
    check(kind, frame.to_csv(index=False).encode())
    check(kind, frame.to_string(index=False).encode())
    check(kind, pl.DataFrame(frame.to_dict("list")).write_csv().encode())


@pytest.mark.parametrize("name", ["kicks_value_counts", "colours_series", "smokers_crosstab"])
def test_printed_by_pandas(name):
    check(name.split("_")[0], str(FRAMES[name]).encode())


@pytest.mark.parametrize("settings", [{}, {"delimiter": ","}, {"fmt": "%4d"}, {"header": "a b"}])
def test_numpy(settings):
    for kind, array in ("kicks", list(KICKS.items())), ("deaths", deaths), ("matrix", MATRIX):
        file = io.BytesIO()
        np.savetxt(file, array, **settings)
        check(kind, file.getvalue())


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_r(tmp_path):
    subprocess.run(["Rscript", Path(__file__).with_name("write_files.R"), tmp_path], check=True)
    faults = {}
    paths = sorted(tmp_path.iterdir())
    for path in paths:
        try:
            check(path.name.split("_")[0], path.read_bytes(), path.name)
        except (AssertionError, InputError) as error:
            faults[path.name] = str(error)
    assert len(paths) > 80
    assert not faults


@pytest.mark.skipif(os.name != "posix", reason="needs sort and uniq")
@pytest.mark.parametrize("then", ["", "| sort -n", "| sort -rn"])
def test_uniq(then):
    for kind, counts in ("kicks", KICKS), ("colours", COLOURS), ("smokers", SMOKERS):
        draws = (",".join(x) if kind == "smokers" else x for x in Counter(counts).elements())
        lines = "".join(f"{draw}\n" for draw in draws).encode()
        check(kind, subprocess.check_output(f"sort | uniq -c {then}", shell=True, input=lines))


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_workbook_with_title_formula_and_other_sheets():
    rows = [["Horse kicks"], [], ["deaths", "corps"], *KICKS.items(), ["Total", "=SUM(B4:B8)"]]
    check("kicks", workbook(about=[["Read me"], ["From Bortkiewicz"]], data=rows, hidden=[[1, 2]]))


def test_workbook_with_numbers_stored_as_text():
    check("kicks", workbook(data=[(str(k), f" {n}") for k, n in KICKS.items()]))


def test_workbook_keeps_three_decimals_from_looking_like_thousands():
    data = workbook(data=[["amount"], [1.234], [5.678], [12]])
    assert read_draws(data, Request(Shape.DIGITS)) == [1.234, 5.678, 12]


def test_formulas_that_were_never_calculated_are_not_missing_draws():
    with pytest.raises(InputError, match="line 3.*=A2"):
        read_draws(workbook(data=[["x"], [1], ["=A2+1"], [3]]), Request(Shape.INTEGERS))


def test_choosing_a_sheet():
    data = workbook(first=[[1], [2]], second=[[3], [4]])
    with pytest.raises(InputError, match="'first', 'second'.*--sheet"):
        read_bins(data, Request())
    assert read_bins(data, Request(options=FileOptions(sheet="second"))) == [3, 4]
    assert read_bins(data, Request(options=FileOptions(sheet="2"))) == [1, 2]
    with pytest.raises(InputError, match="no --sheet 'third'"):
        read_bins(data, Request(options=FileOptions(sheet="third")))
