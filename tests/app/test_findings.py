"""The Findings page draws what the warehouse holds."""

import numpy as np
import pytest

import stfdb
from tests.app.pages import charts, metrics, table, traces, visit

FINDINGS = {
    "Scaling": {"moment_scaling", "by_method", "by_catalog"},
    "Durations": {"subevent_moment", "main_moment"},
    "Counts": {"by_magnitude", "histogram", "by_depth", "by_faulting_type", "by_dip"},
    "Stress drop": {"with_depth", "largest", "corners"},
    "Two-pulse earthquakes": {"large", "small", "order", "both"},
    "Early warning": {"skill", "early"},
    "Trust": {"support", "true_by_support", "null_test", "recovery"},
    "Two-pulse model": {
        "pulses",
        "pulses_spectrum",
        "two_pulse_by_delay",
        "two_pulse_by_corners",
        "ratio_bias",
    },
}


@pytest.mark.parametrize("topic", FINDINGS)
def test_each_topic_of_the_findings_has_its_figures_and_a_table(db, topic):
    app = visit("findings", topic=topic)
    assert set(charts(app)) == FINDINGS[topic]
    assert all(len(figure["data"][0]["x"]) for figure in charts(app).values())
    assert topic == "Durations" or len(table(app, -1))


def test_the_scaling_line_is_the_least_squares_fit_to_the_points_drawn(db):
    drawn = traces(visit("findings", of="scardec_optimal", using="brune"), "moment_scaling")
    (line,) = (trace for name, trace in drawn.items() if name.startswith("Slope"))
    fit = np.polyfit(*(np.log10(drawn["Subevents"][axis].astype(float)) for axis in "xy"), 1)
    assert np.polyval(fit, np.log10(line["x"])) == pytest.approx(np.log10(line["y"]), abs=1e-5)


def test_near_points_are_merged_unless_every_point_is_asked_for(db, monkeypatch):
    monkeypatch.setattr("stfdb.app.charts.fits._MERGED_FROM", 10)
    monkeypatch.setattr("stfdb.app.charts.fits._CELLS", 3)
    n_subevents = db.sql("SELECT count(*) FROM subevents WHERE catalog = 'scardec'").item()
    merged = traces(visit("findings", of="scardec"), "moment_scaling")[
        f"Subevents ({n_subevents}; near ones merged)"
    ]
    assert 3 < len(merged["x"]) <= 16
    assert (
        len(traces(visit("findings", of="scardec", every_point="true"), "moment_scaling")["Subevents"]["x"])
        == n_subevents
    )


def test_every_published_result_is_listed(db):
    shown = table(visit("findings", topic="Published results"))
    assert shown["claim"].to_list() == db.sql("FROM published_results")["claim"].to_list()


def test_the_two_pulse_model_gives_the_papers_corner_and_follows_its_sliders(folder):
    app = visit("findings", topic="Two-pulse model")
    assert float(metrics(app)["Fitted corner"].split()[0]) == pytest.approx(0.19, abs=0.005)
    same = visit("findings", topic="Two-pulse model", delay="0", large_hz="0.4", small_hz="0.4")
    assert metrics(same)["Fitted corner"] == "0.400 Hz"


def test_every_topic_copes_with_one_stf_of_three_samples_and_no_origin(folder):
    stfdb.Warehouse(folder).ingest(
        stfdb.StfRecord(np.array([0, 0.1, 0.2]), np.array([0, 1e15, 0]), name="tiny")
    )
    for topic in FINDINGS:
        assert not any("alert" in block.proto.body for block in visit("findings", topic=topic).get("html"))
