"""Tables of three ways, strata and margins, from the command."""

import itertools
import json
import shlex

import numpy as np
import pytest

import libgof
from libgof import Independence, Margins
from libgof.cli import axes, main

TABLE = np.array([[[9, 4], [3, 8], [0, 0]], [[2, 7], [11, 5], [6, 10]]])
CELLS = [",".join(cell) for cell in itertools.product("fm", "abc", "xy")]
LINES = [f"{cell},{count}\n" for cell, count in zip(CELLS, TABLE.flat, strict=True)]
FLAT = ",".join(map(str, TABLE.flat))
MOVES = np.array([[0, 5, 2], [3, 0, 7], [6, 1, 0]])
FILES = {
    "long.csv": "sex,dose,site,Freq\n" + "".join(LINES),
    "draws.csv": "sex,dose,site\n" + "".join(f"{c}\n" for c in np.repeat(CELLS, TABLE.flat)),
    "wide.csv": "sex,dose,x,y\n"
    + "".join(
        f"{c[:3]},{x},{y}\n" for c, (x, y) in zip(CELLS[::2], TABLE.reshape(6, 2), strict=True)
    ),
    "years.csv": "year,sex,dose,site,Freq\n" + "".join(f"{y},{x}" for y in (1, 2) for x in LINES),
    "moves.csv": ",a,b,c\na,0,5,2\nb,3,0,7\nc,6,1,0\n",
}
LABELS = "--label-column sex --label-column dose"


@pytest.fixture
def gof(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def run(line):
        status = main(shlex.split(f"{line} --seed 1 --simulations 400 --json"))
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else err

    return run


@pytest.mark.parametrize(
    ("line", "model", "table"),
    [
        ("independence --given site --counts long.csv", Independence(2), TABLE),
        ("independence --given 3 --draws draws.csv", Independence(2), TABLE),
        (
            f"independence --given 3 --counts wide.csv {LABELS} --column x --column y",
            Independence(2),
            TABLE,
        ),
        (f"independence --counts long.csv {LABELS} --label-column site", Independence(), TABLE),
        (
            "independence --draws draws.csv --column sex --column dose --column 3",
            Independence(),
            TABLE,
        ),
        (f"independence --counts {FLAT} --shape 2,3,2", Independence(), TABLE),
        ("margins --margins 'sex*dose + 3' --counts long.csv", Margins([(0, 1), 2]), TABLE),
        (
            "margins --margins 1+2+3 --zeros sex=f,2=c --counts long.csv",
            Margins(range(3), TABLE == 0),
            TABLE,
        ),
        (
            "margins --margins 1+2 --zeros '1,0,0;0,1,0;0,0,1' --counts moves.csv",
            Margins([0, 1], MOVES == 0),
            MOVES,
        ),
    ],
)
def test_the_command_gives_the_hits_of_the_library(gof, line, model, table):
    printed = gof(f"test {line}")
    assert printed["observed"] == table.tolist()
    result = libgof.gof_test(model, counts=table, seed=1, simulations=400)
    assert printed["tests"] == result.to_dict()["tests"]


def test_groups_and_power(gof):
    assert gof("test independence --given site --counts years.csv --by year")["n"] == [65, 65]
    power = gof(f"power independence --given 3 --actual-weights {FLAT} --shape 2,3,2 --n 30")
    ours = libgof.gof_power(Independence(2), TABLE / 65, n=30, seed=1, simulations=400)
    assert power["tests"] == ours.to_dict()["tests"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("independence --counts long.csv", "once for each axis"),
        ("independence --given 0 --counts long.csv", "by number from 1"),
        ("independence --given 4 --counts long.csv", "--given has the axis 4, but"),
        ("independence --given 4 --counts long.csv", "3 axes, numbered from 1"),
        ("independence --given 3,site --counts long.csv", "twice in [3, 'site']"),
        ("independence --given Site --counts long.csv", "did you mean 'site'"),
        ("margins --margins 1+2 --conditional --counts long.csv", "independence with --given"),
        ("margins --margins .^2 --counts long.csv", "'(A+B+C)^2' for every pair"),
        ("margins --margins '(1+2' --counts long.csv", "cannot read"),
        ("margins --margins '1+2)' --counts long.csv", "cannot read"),
        ("margins --margins '(1+2)^0' --counts long.csv", "cannot read"),
        ("margins --margins 1+ --counts long.csv", "cannot read"),
        ("margins --margins 1+2 --zeros 1=a,2=b --counts moves.csv", "row 1 ('a'), column 2 ('b')"),
        ("margins --counts long.csv", "needs --margins"),
        ("homogeneity --given 1 --counts long.csv", "does not apply"),
        (f"independence --counts {FLAT} --shape 2,2,2", "has 8 cells"),
        (f"uniform --counts {FLAT} --shape 2,3,2", "--shape is for"),
    ],
)
def test_mistakes_are_named(gof, line, message):
    assert message in gof(f"test {line}")


def test_the_model_is_printed_with_the_numbers_that_were_typed(gof):
    assert gof("test independence --given 3 --counts long.csv")["model"] == "Independence(given=3)"
    printed = gof("test margins --margins 1*2+site --zeros 1=f,2=c --counts long.csv")
    assert printed["model"] == "Margins([(1, 2), ('site',)], zeros=[{1: 'f', 2: 'c'}])"


@pytest.mark.parametrize(
    ("text", "margins"),
    [
        ("~ (a + b+c) ^ 2", "ab ac bc"),
        ("(a+b)^3", "ab"),
        ("(a+b)*c + d", "ac bc d"),
        ("((a+b+c)^2):d", "abd acd bcd"),
        ("a,c; b,c", "ac bc"),
    ],
)
def test_margins_are_read_as_r_reads_them(text, margins):
    assert axes.margins(text) == [list(margin) for margin in margins.split()]


def test_a_name_in_margins_may_have_signs_of_its_own():
    assert axes.margins("(age (years) + m^2)^2") == [["age (years)", "m^2"]]
