"""Every way of giving a table of three or more ways, its axes and its impossible cells."""

import itertools
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import libgof
from libgof import Independence, Margins

NAMES = ["sex", "dose", "site"]
LABELS = (("f", "m"), ("a", "b", "c"), ("x", "y"))
TABLE = np.array([[[9, 4], [3, 8], [0, 0]], [[2, 7], [11, 5], [6, 10]]])
CELLS = dict(zip(itertools.product(*LABELS), TABLE.ravel().tolist(), strict=True))
LONG = pd.DataFrame([(*cell, count) for cell, count in CELLS.items()], columns=[*NAMES, "Freq"])
DRAWS = LONG.loc[LONG.index.repeat(LONG.Freq), NAMES].reset_index(drop=True)
RUN = {"simulations": 400, "seed": 1}


def run(model, **data):
    return libgof.gof_test(model, **data, **RUN)


def hits(result):
    return [test.hits for test in result.tests.values()]


NAMED_FORMS = {
    "draws by name": {"data": DRAWS.assign(other=1), "draws": NAMES},
    "a frame of draws": {"draws": DRAWS},
    "counts by name": {"data": LONG, "counts": "Freq", "labels": NAMES},
    "a long frame": {"counts": LONG},
    "a Series": {"counts": LONG.set_index(NAMES).Freq},
    "a crosstab": {"counts": pd.crosstab([DRAWS.sex, DRAWS.dose], DRAWS.site)},
}
OTHER_FORMS = {
    "tuples": {"draws": list(DRAWS.itertuples(index=False))},
    "an array of draws": {"draws": DRAWS.to_numpy()},
    "a mapping": {"counts": CELLS},
    "nested mappings": {
        "counts": {
            s: {d: {x: CELLS[s, d, x] for x in LABELS[2]} for d in LABELS[1]} for s in LABELS[0]
        }
    },
    "a wide frame": {
        "data": LONG.pivot_table("Freq", NAMES[:2], "site").reset_index(),
        "counts": ["x", "y"],
        "labels": NAMES[:2],
    },
}


@pytest.mark.parametrize("form", NAMED_FORMS | OTHER_FORMS)
def test_each_form_gives_the_same_table(form):
    named = form in NAMED_FORMS
    data = (NAMED_FORMS | OTHER_FORMS)[form]
    for model, plain in [
        (Independence(given="site" if named else -1), Independence(given=[2])),
        (Margins([("sex", "dose"), "site"] if named else [(1, 0), 2, 0]), Margins([(0, 1), (2,)])),
    ]:
        result = run(model, **data)
        assert result.labels == LABELS
        assert np.array_equal(result.observed, TABLE)
        assert hits(result) == hits(run(plain, counts=TABLE))


def test_labelled_strata_are_aligned():
    f, m = (pd.DataFrame(table, LABELS[1], LABELS[2]) for table in TABLE)
    for strata in ({"f": f, "m": m.iloc[::-1, ::-1]}, [f.T.to_dict(), m.iloc[::-1].T.to_dict()]):
        assert np.array_equal(run(Independence(0), counts=strata).observed, TABLE)


def test_a_frame_of_zeros_is_aligned_and_its_model_can_be_compared():
    moves = pd.DataFrame([[0, 5, 2], [3, 0, 7], [6, 1, 0]], list("abc"), list("abc"))
    model = Margins([0, 1], zeros=(moves == 0).iloc[::-1])
    assert np.array_equal(run(model, counts=moves).expected == 0, np.eye(3))
    # Hardly any table from independence has an empty diagonal.
    comparison = libgof.gof_compare([Independence(), model], counts=moves, **RUN)
    assert comparison.ratio_pvalue[1] < 0.01


def test_plain_independence_keeps_combined_labels_as_rows():
    for data in (NAMED_FORMS["a crosstab"], OTHER_FORMS["a wide frame"]):
        assert run("independence", **data).observed.ndim == 2
    assert run("independence", counts=LONG).observed.shape == TABLE.shape


def test_labelled_totals_are_left_out():
    frame = pd.concat([LONG, LONG.groupby(["sex", "site"], as_index=False).Freq.sum()])
    with pytest.warns(libgof.GofWarning, match="left out 'Total'"):
        result = run("independence", counts=frame.fillna({"dose": "Total"}))
    assert np.array_equal(result.observed, TABLE)


def test_each_form_of_zeros_marks_the_same_cells():
    mask = TABLE == 0
    backwards = LONG.set_index(NAMES[::-1]).Freq[::-1] == 0
    forms = [mask, mask.ravel().astype(int), [{"sex": "f", 1: "c"}], backwards]
    forms.append({("f", "c", "x"): True, ("f", "c", "y"): True})
    for zeros in forms:
        model = Margins(NAMES, zeros)
        assert np.array_equal(run(model, counts=LONG).expected == 0, mask)
        assert pickle.loads(pickle.dumps(model)) == model
        assert hash(model) == hash(Margins(NAMES, zeros))


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (lambda: Independence("Site"), {}, "did you mean 'site'"),
        (lambda: Independence(3), {}, "has 3 axes, numbered from 0"),
        (lambda: Independence((0, 1)), {}, "needs two axes"),
        (lambda: Independence((0, "sex")), {}, "twice"),
        (lambda: Independence(1.5), {}, "by name or by number"),
        (Independence, {"conditional": True}, "mutual independence model has no conditional"),
        (
            lambda: Margins([0, 1]),
            {"conditional": True},
            r"use Independence\(given=.*`conditional`",
        ),
        (lambda: Margins([0, 1]), {"alternative": "less"}, "no one-sided test.*given="),
        (Independence, {"alternative": "less"}, "given=.*leave out `alternative`"),
        (lambda: Margins([0, 1]), {"method": "exact"}, "no exact method"),
        (lambda: Margins([0, 1]), {"statistics": ["ks"]}, "order"),
        (lambda: Margins([]), {}, "empty"),
        (lambda: Margins("sex"), {}, "list of margins"),
        (lambda: Margins([0], np.zeros((2, 3), bool)), {}, "shape"),
        (lambda: Margins([0], TABLE), {}, "True for impossible cells"),
        (lambda: Margins([0], [{"dose": "d"}]), {}, "label 'd'"),
        (
            lambda: Margins([0], TABLE == 11),
            {},
            r"^row 2 \('m'\), column 2 \('b'\), layer 1 \('x'\) has",
        ),
    ],
)
def test_mistakes_are_named(model, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        run(model(), counts=LONG, **options)


def test_names_need_named_axes():
    with pytest.raises(ValueError, match="no names for its axes"):
        run(Independence("site"), counts=TABLE)


def test_a_result_is_printed_stored_and_shared_out():
    result = run(Independence("site"), counts=LONG)
    assert "65 draws in 12 bins (2 x 3 x 2)" in str(result)
    assert "f, a, x" in str(result)
    assert result.bin_pvalues.shape == result.band[0].shape == TABLE.shape
    assert libgof.from_dict(json.loads(json.dumps(result.to_dict()))) == result
    with ThreadPoolExecutor(2) as pool:
        assert run(Independence("site"), counts=LONG, executor=pool) == result


def test_a_batch_gives_each_table_its_single_test():
    both = pd.concat([LONG.assign(year=1), LONG.assign(year=2, Freq=LONG.Freq + 1)])
    stack = np.array([TABLE, TABLE + 1])
    for model, data in [
        (Independence(), {"counts": stack}),
        (Independence(2), {"counts": stack.tolist()}),
        (Margins([(0, 1), 2]), {"data": both, "counts": "Freq", "labels": NAMES, "by": "year"}),
    ]:
        many = libgof.gof_test_many(model, **data, **RUN)
        for at, table in enumerate(stack):
            one = libgof.gof_test(model, counts=table, simulations=400, seed=int(many.seeds[at]))
            assert many["g2"].pvalue[at] == one["g2"].pvalue


def test_the_tiles_of_a_mosaic_follow_the_counts():
    figure = pytest.importorskip("matplotlib.figure").Figure
    result = run(Independence(), counts=LONG)
    ax = result.plot(figure().subplots(), "mosaic")
    boxes = [path.get_extents() for path in ax.collections[0].get_paths()]
    areas = np.array([box.width * box.height for box in boxes])
    assert areas / areas.sum() == pytest.approx(TABLE.ravel() / TABLE.sum())
    assert not any(
        a.fully_overlaps(b) for a, b in itertools.combinations(boxes, 2) if a.width and b.width
    )
    assert [label.get_text() for label in ax.get_yticklabels()] == ["f", "m"]
    for text in ax.texts:
        (cell,) = (at for at, box in enumerate(boxes) if box.contains(*text.get_position()))
        assert text.get_text().replace("\n", ", ") == result._label(cell)[3:]
    assert len(ax.texts) == np.count_nonzero(TABLE)
    for kind in result.plot_kinds:
        result.plot(figure().subplots(), kind)


def test_each_axis_of_an_unlabelled_cell_has_its_own_name():
    counts = np.full((2,) * 5, 9)
    counts[0, 1, 0, 1, 0] = 90
    cell = "row 1, column 2, layer 1, 4th-axis level 2, 5th-axis level 1"
    assert f"{cell}: too many" in str(run(Independence(), counts=counts))


def test_an_impossible_cell_is_named_by_its_place():
    model, counts = Margins([0, 1], np.eye(3)), [[0, 1, 2], [3, 4, 5], [6, 7, 0]]
    with pytest.raises(ValueError, match=r"^row 2, column 2 has a count.*out$"):
        run(model, counts=counts)
    with pytest.warns(libgof.GofWarning, match="row 2, column 2 has a count"):
        libgof.gof_test_many(model, counts=[1 - np.eye(3), counts], verdict=False, **RUN)


def test_a_thin_tile_shows_its_colour_inside_its_outline():
    agg = pytest.importorskip("matplotlib.backends.backend_agg")
    from matplotlib.figure import Figure

    result = run(Independence(), counts=[[[500, 500], [500, 500]], [[500, 500], [2, 900]]])
    canvas = agg.FigureCanvasAgg(Figure(dpi=200))
    ax = result.plot(canvas.figure.subplots(), "mosaic")
    canvas.draw()
    tiles, pixels = ax.collections[0], np.asarray(canvas.buffer_rgba())[::-1]
    x, y = ax.transData.transform(tiles.get_paths()[6].vertices[:4].mean(0)).astype(int)
    assert result.bin_pvalues[1, 1, 0] < 0.05
    assert pixels[y, x] / 255 == pytest.approx(tiles.get_facecolor()[6], abs=0.01)
