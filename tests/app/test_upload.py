"""A visitor's own file gets the Earthquake page, with an account of how it was read."""

import pytest

from tests.app.earthquakes import TWO_PULSES
from tests.app.pages import charts, metrics, rerun, table, visit, words
from tests.samples import gaussians, table_text


def uploaded(content, name="mine.csv", **parameters):
    app = visit("earthquake", **parameters)
    return rerun(app.file_uploader[0].set_value((name, content.encode(), "text/csv")))


def test_an_upload_needs_no_warehouse_follows_the_sliders_and_stores_nothing(folder):
    app = uploaded(table_text(*TWO_PULSES))
    assert table(app)["peak_time_s"].to_list() == pytest.approx([8, 20], abs=0.04)
    assert metrics(app)["Moment"] == "5e18 N m"
    app = rerun(app.slider(key="threshold").set_value(0.3))  # the second peak is 0.25 of the first
    assert table(app)["peak_time_s"].to_list() == pytest.approx([8], abs=0.04)
    assert not list(folder.parent.iterdir())


def test_an_upload_gets_the_panels_of_a_stored_stf(db):
    app = uploaded(table_text(*TWO_PULSES))
    for tab, chart in {
        "Spectrum and stress drop": "spectrum",
        "Energy and growth": "energy",
        "Early warning": "warning",
        "Similar earthquakes": "similar",
    }.items():
        app.session_state["tab"] = tab
        assert chart in charts(rerun(app))
        assert "your file, not stored" in words(app)


def test_a_bad_upload_is_refused_with_its_place_and_cause(db):
    app = uploaded("time_s,moment_rate_nm_s\n0,0\n2,1e18\n1,2e18\n3,0\n")
    assert "mine.csv: line 4: time goes back from 2 s to 1 s" in words(app)
    assert not app.metric


def test_the_page_says_what_was_assumed_and_what_looks_wrong(folder):
    time, rate = gaussians(*TWO_PULSES)
    rows = [f"{1000 * t},{r}\n" for t, r in zip(time, rate, strict=True)]  # in milliseconds
    app = uploaded("".join(["time,moment_rate_nm_s\n", *rows]))
    assert "Assumed: time unit s." in words(app)
    assert any(
        "caution" in block.proto.body and "time in ms" in block.proto.body for block in app.get("html")
    )
    app = rerun(app.text_input(key="read_time_units").set_value("ms"))
    assert metrics(app)["Moment"] == "5e18 N m"
    assert "Given: time unit ms" in words(app)
    assert "check the units" not in words(app)


def test_each_of_a_files_stfs_takes_the_magnitude_and_the_time_origin_that_are_given(folder):
    time, rate = gaussians(*TWO_PULSES)
    rows = [
        f"{station},{stretch * (t - time[0]) + 100},{r / 1e18}\n"
        for station, stretch in (("NEAR", 1), ("FAR", 2))
        for t, r in zip(time, rate, strict=True)
    ]
    app = visit("earthquake")
    for name, value in {"mw": "6.6", "time_origin": "first", "id_column": "station"}.items():
        app.text_input(key=f"read_{name}").set_value(value)
    content = "".join(["station,time_s,amplitude\n", *rows]).encode()
    app = rerun(app.file_uploader[0].set_value(("egf.csv", content, "text/csv")))
    (stfs,) = (box for box in app.selectbox if box.label == "Your file holds 2 STFs")
    app = rerun(stfs.set_value(["FAR" in option for option in stfs.options].index(True)))
    assert metrics(app)["Moment"] == "1e19 N m"
    assert table(app)["peak_time_s"].to_list() == pytest.approx([2 * (t - time[0]) for t in (8, 20)], abs=0.1)
    assert "--mw must be a number, not 'big'" in words(rerun(app.text_input(key="read_mw").set_value("big")))
