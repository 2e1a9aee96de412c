"""python/examples/paper.py, in its quick mode."""

import json
import math
import os
import sys

import pytest

FIGURES = ["paper-4.png", "paper-5-1.png", "paper-5-2.png", "paper-data.png", "why.png"]


@pytest.fixture
def run(script, tmp_path, monkeypatch):
    def run(*arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", ["paper.py", *map(str, arguments)])
        script("paper").main()

    return run


def test_quick_mode(run, tmp_path, capsys):
    data = os.environ.get("LIBGOF_DATA")
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- pvalues -->\nstale\n<!-- end -->\nafter\n")
    run("--quick", "--page", page, *(["--data", os.path.abspath(data)] if data else []))
    printed = capsys.readouterr().out
    assert printed == (tmp_path / "paper" / "tables.md").read_text()
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == FIGURES
    table = printed.split("\n\n")[0]
    assert page.read_text() == f"before\n<!-- pvalues -->\n\n{table}\n\n<!-- end -->\nafter\n"

    rows = {line.split(" | ")[1]: line for line in table.splitlines()[2:]}
    assert len(rows) == (8 if data else 6)
    assert {name for name, row in rows.items() if "**" in row} <= {"words", "moths"}

    curves = json.loads((tmp_path / "paper" / "results.json").read_text())["curves"]
    sizes = [curve for curve in curves if curve["quantity"] == "draws needed"]
    assert len({curve["section"] for curve in sizes}) == 14
    assert all(1 <= n < math.inf for curve in sizes for y in curve["y"].values() for n in y)
    assert curves[0]["y"]["rms"][-1] < 0.01 < 0.5 < curves[0]["y"]["chi2"][-1]


@pytest.mark.parametrize(
    ("ours", "cell"),
    [(0.0394, ".039 / .0394"), (0.0399, ".039 / .0399"), (0.041, "**.039 / .0410**")],
)
def test_a_p_value_is_bold_past_rounding_and_noise(script, ours, cell):
    row = script("paper_common").Comparison("4.5", "", 4_000_000, {"rms": ".039"}, {"rms": ours})
    assert script("paper_tables").pvalue_cell(row, "rms") == cell


@pytest.mark.parametrize("arguments", [["--data", "nowhere"], ["--page", "none.md"], ["--redraw"]])
def test_a_missing_file_is_named_at_once(run, arguments, capsys):
    with pytest.raises(SystemExit, match="2"):
        run(*arguments)
    assert "there is no file" in capsys.readouterr().err
