"""The Compare page's stacks and distributions, against the pulses that the STFs were made of."""

import base64
from xml.etree import ElementTree

import numpy as np
import polars as pl
import pytest

from stfdb.app.pages.compare import stacks
from tests.app.earthquakes import TWO_PULSES
from tests.app.pages import MARKUP, charts, downloaded, script_result, table, traces, visit, words
from tests.samples import gaussians

CENTROID_S = (8 * 4 + 20 * 1) / 5  # of TWO_PULSES


def test_normalising_lays_stfs_of_milliseconds_and_of_weeks_on_one_curve(varied):
    drawn = traces(visit("compare", pick=["user:small", "user:slow", "user:ratio"]), "stack_A")
    time, rate = gaussians(*TWO_PULSES)
    curves = [trace for name, trace in drawn.items() if name != "Middle half"]
    assert len(curves) == 4  # with the median
    for trace in curves:
        expected = np.interp(trace["x"] * CENTROID_S, time, rate * CENTROID_S / 5e18)
        assert trace["y"] == pytest.approx(expected, abs=0.01, nan_ok=True)


def test_in_real_time_and_size_a_name_gives_its_own_curve_and_a_relative_stf_none(varied):
    app = visit("compare", pick=["tohoku", "user:ratio", MARKUP], time="Real", size="Real")
    ((name, curve),) = traces(app, "stack_A").items()
    assert name == "Tohoku-oki 2011, Mw 9.00"
    assert curve["x"][np.nanargmax(curve["y"])] == pytest.approx(75, abs=0.1)
    assert np.nanmax(curve["y"]) == pytest.approx(3e22 / (9 * np.sqrt(2 * np.pi)), rel=1e-3)
    assert "no absolute moment: user:ratio" in words(app)
    assert f"There is no STF or earthquake {MARKUP!r}" in words(app)


def test_real_time_takes_the_unit_that_suits_the_selection(varied):
    figure = charts(visit("compare", pick="user:slow", time="Real"))["stack_A"]
    assert figure["layout"]["xaxis"]["title"]["text"] == "Time (days)"
    assert figure["data"][0]["x"][np.nanargmax(figure["data"][0]["y"])] == pytest.approx(8, abs=0.05)


def test_two_selections_share_their_axes_and_download_as_drawn(varied, monkeypatch):
    app = visit("compare", setting="interface", versus="true", b_setting="intraslab")
    first, second = (charts(app)[f"stack_{side}"]["layout"] for side in "AB")
    assert (first["xaxis"], first["yaxis"]) == (second["xaxis"], second["yaxis"])
    drawn = traces(app, "stack_B")
    medians, curves = (
        pl.read_csv(downloaded(app, label, monkeypatch), infer_schema_length=None).filter(selection="B")
        for label in ("Stack as CSV", "Every curve as CSV")
    )
    deep = varied.sql("FROM events WHERE setting = 'intraslab'")["preferred_stf_id"]
    matrix = curves.select(*deep).to_numpy()
    assert drawn["Median"]["y"] == pytest.approx(np.median(matrix, axis=1))
    assert drawn["Middle half"]["y"][: len(matrix)] == pytest.approx(np.quantile(matrix, 0.25, axis=1))
    assert drawn["Median"]["y"] == pytest.approx(medians["median"].to_numpy())
    assert drawn["Median of A"]["y"] == pytest.approx(traces(app, "stack_A")["Median"]["y"])
    script = app.code[1].value.removesuffix("stack.plot()")
    assert script_result(script, "stack").median == pytest.approx(drawn["Median"]["y"])


@pytest.mark.parametrize(("tab", "on_axes"), [("Shapes", np.asarray), ("Spectra", np.log10)])
def test_many_curves_are_an_image_that_lies_true_on_the_axes(db, tab, on_axes):
    app = visit("compare", tab=tab, size="Real")
    (image,) = charts(app)["stack_A"]["layout"]["images"]
    svg = ElementTree.fromstring(base64.b64decode(image["source"].partition(",")[2]))
    _, *paths = svg
    step = np.array([image["sizex"], -image["sizey"]]) / float(svg.get("viewBox").split()[-1])
    stack = script_result(app.code[0].value.removesuffix("stack.plot()"), "stack")
    assert len(paths) == 100
    for path, values in zip(paths, stack.matrix, strict=True):
        steps = np.array(path.get("d")[1:].split(), float).reshape(-1, 2)
        expected = on_axes(np.column_stack([stack.axis, values])[: len(steps)])
        assert len(steps) > 20
        assert steps == pytest.approx((expected - (image["x"], image["y"])) / step, abs=0.51)


def test_a_spectrum_is_that_of_the_pulses(varied):
    app = visit("compare", pick="user:west", tab="Spectra", time="Real", size="Real")
    (curve,) = traces(app, "stack_A").values()
    frequency = curve["x"][curve["x"] < 0.02]
    turns = 2 * np.pi * frequency
    expected = abs(sum(m * np.exp(-1j * turns * t - (turns * s) ** 2 / 2) for t, s, m in TWO_PULSES))
    assert len(frequency) > 5
    assert curve["y"][: len(frequency)] == pytest.approx(expected, rel=0.01)


def test_the_distributions_are_those_of_the_stored_values(db, monkeypatch):
    address = {"mechanism": "reverse", "versus": "true", "b_mechanism": "normal", "convention": "duration"}
    app = visit("compare", tab="Distributions", **address)
    query = """
        FROM stfs JOIN stress_drops USING (stf_id) JOIN decompositions USING (stf_id)
        WHERE stfs.catalog = 'scardec' AND mechanism = 'normal' AND convention = 'duration'
            AND method = 'gaussian'
    """
    stored = db.sql(query)
    counts = stored.filter("is_in_range_1")["n_subevents"].to_numpy()
    shares = traces(app, "n_subevents")[f"B ({len(counts)})"]["y"][1:-1:2]
    assert shares == pytest.approx(100 * np.bincount(counts, minlength=len(shares)) / len(counts))
    median = float(table(app)["stress_drop_mpa"][1].split()[0])
    assert median == pytest.approx(stored["stress_drop_mpa"].median(), rel=0.005)
    assert "3,900 m/s at every depth" in words(app)
    values = pl.read_csv(downloaded(app, "Values as CSV", monkeypatch)).join(
        db.sql("FROM energies"), "stf_id"
    )
    known = values.drop_nulls("scaled_energy")
    assert len(known) > 30
    assert known["scaled_energy"].equals(known["scaled_energy_right"], check_names=False)


def test_a_value_out_of_its_methods_range_is_left_out_and_counted(varied):
    app = visit("compare", pick=["user:small", "user:west"], tab="Distributions")
    assert table(app)["n_subevents"].to_list() == ["2 (2 to 2); 1 left out"]


@pytest.mark.parametrize("tab", ["Shapes", "Spectra", "Distributions", "Earthquakes"])
def test_a_selection_of_three_samples_stands_beside_an_empty_one(varied, tab):
    app = visit("compare", pick="user:tiny", versus="true", b_region="nowhere", tab=tab)
    assert "1 STF against 0 earthquakes" in words(app)
    assert "Nothing passes the filters of selection B" in words(app)
    assert app.dataframe or "stack_A" in charts(app)


def test_a_selection_beyond_the_limits_is_thinned_evenly_and_says_so(db, monkeypatch):
    monkeypatch.setattr(stacks, "MAX_STACKED", 50)
    monkeypatch.setattr(stacks, "MAX_DRAWN", 10)
    app = visit("compare", catalog="scardec_optimal")
    assert "of 50 STFs, taken evenly by magnitude from the 100" in words(app)
    assert "10 of the curves are drawn" in words(app)
    stack = script_result(app.code[0].value.removesuffix("stack.plot()"), "stack")
    by_size = db.sql("FROM stfs WHERE catalog = 'scardec_optimal' ORDER BY mw DESC")["stf_id"].to_list()
    assert stack.stf_ids == by_size[::2]
